//! The form of a formula that the algorithms take.

use crate::memory::reserve;
use crate::{Bits, Cnf, Control, Draws, Lists, Lit, Result, room_for};

const LITERALS_A_CHECK: usize = 1 << 16;

/// A formula on densely numbered variables, in which no clause holds a variable twice.
#[derive(Clone, Default)]
pub struct Problem {
    /// Each clause is sorted.
    pub cnf: Cnf,
    /// The input's number for each variable, ascending.
    pub names: Vec<u32>,
    /// How the algorithms that take a start or an order draw them.
    pub draws: Draws,
}

impl Problem {
    /// Drops repeated literals and tautologies, and adds `units` as clauses.
    pub fn tidy(formula: &Cnf, units: &[Lit], control: &Control) -> Result<Self> {
        let mut clauses = Lists::default();
        let mut sorted = Vec::new();
        for (step, clause) in formula.clauses.iter().chain(units.chunks(1)).enumerate() {
            control.check_at(step)?;
            sorted.clear();
            reserve(&mut sorted, clause.len())?;
            sorted.extend_from_slice(clause);
            sorted.sort_unstable();
            sorted.dedup();
            if sorted.windows(2).all(|pair| pair[0] != !pair[1]) {
                clauses.push_list(sorted.iter().copied())?;
            }
        }
        Self::renumbered(clauses, |variable| variable as u32, control)
    }

    /// Numbers the variables that occur from 0. `name` gives the input's number for a variable of `clauses`.
    pub(crate) fn renumbered(mut clauses: Lists<Lit>, name: impl Fn(usize) -> u32, control: &Control) -> Result<Self> {
        let mut occurring = Bits::default();
        for piece in clauses.items().chunks(LITERALS_A_CHECK) {
            control.check()?;
            piece.iter().for_each(|lit| occurring.insert(lit.variable()));
        }
        room_for(4 * occurring.bytes().len() + 8 * occurring.ones().count())?;
        let rank = occurring.ranks();
        for piece in clauses.items_mut().chunks_mut(LITERALS_A_CHECK) {
            control.check()?;
            piece.iter_mut().for_each(|lit| *lit = lit.on(rank(lit.variable())));
        }
        let names: Vec<u32> = occurring.ones().map(name).collect();
        Ok(Self { cnf: Cnf { variables: names.len(), clauses }, names, draws: Draws::default() })
    }

    /// Turns an assignment of the input into one of this problem.
    pub fn restricted(&self, assignment: &Bits) -> Bits {
        self.names.iter().map(|&name| assignment.get(name as usize)).collect()
    }

    /// The inverse of [`Self::named`]. The variable must be one of this problem's.
    pub fn own(&self, lit: Lit) -> Lit {
        lit.on(self.names.binary_search(&(lit.variable() as u32)).expect("a variable of the problem"))
    }

    /// The input's name for `lit`.
    pub fn named(&self, lit: Lit) -> Lit {
        lit.on(self.names[lit.variable()] as usize)
    }
}
