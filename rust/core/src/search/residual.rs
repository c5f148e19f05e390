//! What a partial assignment leaves of a formula.

use std::borrow::Borrow;

use super::propagate::{Occurrences, Propagator, TRUE};
use crate::{Bits, Cnf, Lit, Result, room_for};

/// The open clauses without their false literals, on the variables that occur in them.
pub struct Residual {
    /// Every clause has two literals or more.
    pub cnf: Cnf,
    /// For each variable, the literal of the whole formula that its positive literal stands for.
    pub names: Vec<Lit>,
}

impl Residual {
    /// `order` has a literal of every free variable in an open clause, and numbers them.
    pub fn new(
        cnf: &Cnf,
        propagator: &Propagator<impl Borrow<Occurrences>>,
        order: impl Iterator<Item = Lit>,
    ) -> Result<Self> {
        room_for(12 * cnf.variables)?;
        let (mut open, mut occurring) = (Cnf::default(), Bits::default());
        // An early exit would be a branch that cannot be predicted.
        let is_open = |clause: &[Lit]| clause.iter().fold(true, |open, &lit| open & (propagator.value(lit) != TRUE));
        for clause in cnf.clauses.iter().filter(|clause| is_open(clause)) {
            open.clauses.push_list(clause.iter().copied().filter(|&lit| propagator.is_free(lit)))?;
        }
        open.clauses.items().iter().for_each(|lit| occurring.insert(lit.variable()));
        let names: Vec<Lit> = order.filter(|lit| occurring.get(lit.variable())).collect();
        let mut own = vec![Lit::default(); 2 * cnf.variables];
        for (variable, &name) in names.iter().enumerate() {
            (own[name.index()], own[(!name).index()]) = (Lit::new(variable, true), Lit::new(variable, false));
        }
        open.clauses.items_mut().iter_mut().for_each(|lit| *lit = own[lit.index()]);
        Ok(Self { cnf: Cnf { variables: names.len(), ..open }, names })
    }

    /// The literals of the whole formula that an assignment of this one makes true.
    pub fn lift(&self, model: &Bits) -> Vec<Lit> {
        self.names.iter().enumerate().map(|(variable, &name)| if model.get(variable) { name } else { !name }).collect()
    }
}
