//! Root simplification: from a formula as read to the one that an algorithm sees, and back.

use std::sync::Arc;

use crate::propagate::{FALSE, Occurrences, Propagator, TRUE};
use crate::{Bits, Cnf, Control, Lists, Lit, Result, room_for, write};

/// A formula on densely numbered variables, in which no clause holds a variable twice.
#[derive(Clone, Default)]
pub struct Problem {
    pub cnf: Cnf,
    /// The input's number for each variable, ascending.
    pub names: Vec<u32>,
}

impl Problem {
    /// Drops repeated literals and tautologies, and adds `units` as clauses.
    pub fn tidy(formula: &Cnf, units: &[Lit]) -> Result<Self> {
        let mut clauses = Lists::default();
        let mut sorted = Vec::new();
        for clause in formula.clauses.iter().chain(units.chunks(1)) {
            sorted.clear();
            sorted.try_reserve(clause.len())?;
            sorted.extend_from_slice(clause);
            sorted.sort_unstable();
            sorted.dedup();
            if sorted.windows(2).all(|pair| pair[0] != !pair[1]) {
                clauses.push_list(sorted.iter().copied())?;
            }
        }
        Self::renumbered(clauses, |variable| variable as u32)
    }

    fn renumbered(mut clauses: Lists<Lit>, name: impl Fn(usize) -> u32) -> Result<Self> {
        let mut occurring = Bits::default();
        clauses.items().iter().for_each(|lit| occurring.insert(lit.variable()));
        room_for(4 * occurring.bytes().len() + 8 * occurring.ones().count())?;
        let rank = occurring.ranks();
        clauses.items_mut().iter_mut().for_each(|lit| *lit = lit.on(rank(lit.variable())));
        let names: Vec<u32> = occurring.ones().map(name).collect();
        Ok(Self { cnf: Cnf { variables: names.len(), clauses }, names })
    }

    /// The input's name for `lit`.
    pub fn named(&self, lit: Lit) -> Lit {
        lit.on(self.names[lit.variable()] as usize)
    }

    /// Appends a clause as a line of DRAT, in the input's numbering.
    pub fn write_lemma(&self, text: &mut Vec<u8>, lits: impl IntoIterator<Item = Lit>) {
        write::clause(text, lits.into_iter().map(|lit| self.named(lit)));
    }

    /// The clauses in the input's numbering, as a formula on `variables` variables.
    pub fn to_formula(&self, variables: usize) -> Result<Cnf> {
        room_for(4 * (self.cnf.literals() + self.cnf.clauses.len()))?;
        let mut clauses = self.cnf.clauses.clone();
        clauses.items_mut().iter_mut().for_each(|lit| *lit = self.named(*lit));
        Ok(Cnf { variables, clauses })
    }
}

/// What is left of a formula once its unit clauses are propagated.
pub struct Root {
    /// Every clause has two literals or more.
    pub problem: Arc<Problem>,
    /// The propagated literals, in the input's numbering.
    pub fixed: Vec<Lit>,
}

impl Root {
    /// `None` if propagation refutes the formula under the `assumptions`.
    pub fn new(formula: &Cnf, assumptions: &[Lit], control: &Control) -> Result<Option<Self>> {
        let tidy = Problem::tidy(formula, assumptions)?;
        if tidy.cnf.clauses.iter().all(|clause| clause.len() > 1) {
            return Ok(Some(Self { problem: tidy.into(), fixed: Vec::new() }));
        }
        control.check()?;
        let occurrences = Occurrences::new(&tidy.cnf)?;
        let propagator = Propagator::new(&occurrences)?;
        if !propagator.consistent() {
            return Ok(None);
        }
        control.check()?;
        let mut clauses = Lists::default();
        for clause in tidy.cnf.clauses.iter() {
            if clause.iter().all(|&lit| propagator.value(lit) != TRUE) {
                clauses.push_list(clause.iter().copied().filter(|&lit| propagator.value(lit) != FALSE))?;
            }
        }
        let fixed = propagator.trail().iter().map(|&lit| tidy.named(lit)).collect();
        Ok(Some(Self { problem: Problem::renumbered(clauses, |variable| tidy.names[variable])?.into(), fixed }))
    }

    /// Turns a model of the problem into one of the input. The variables that are neither fixed
    /// nor in the problem take the bits of `free_values`, lowest first; the caller keeps that
    /// number below 2 to the power of their count.
    pub fn lift(&self, model: &Bits, mut free_values: u64) -> Bits {
        let (mut lifted, mut bound) = (Bits::default(), Bits::default());
        let solved = (0..self.problem.cnf.variables).map(|variable| self.problem.named(model.literal(variable)));
        for lit in solved.chain(self.fixed.iter().copied()) {
            bound.insert(lit.variable());
            if lit.is_positive() {
                lifted.insert(lit.variable());
            }
        }
        for variable in (0..).filter(|&variable| !bound.get(variable)) {
            if free_values == 0 {
                break;
            }
            if free_values & 1 == 1 {
                lifted.insert(variable);
            }
            free_values >>= 1;
        }
        lifted
    }
}
