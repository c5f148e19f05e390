//! The search of Hofmeister, Schöning, Schuler and Watanabe, 2002, as section 2 of Baumer and
//! Schuler gives it. With Combine it takes expected time O(1.330258^n).
//!
//! It guesses one of the seven models of each clause in a maximal independent set. Every other
//! 3-clause then has a fixed variable, so what is left is a 2-CNF.
//!
//! Departure: a descent ends at its first conflict.

use super::descent::{Chooser, Descent};
use crate::search::propagate::{FALSE, TRUE};
use crate::search::tractable::{Answer, two_sat};
use crate::{Bits, Lit, Result};

pub fn descend(descent: &mut Descent, chooser: &mut impl Chooser) -> Result<Option<Bits>> {
    let (cnf, independent) = (descent.cnf, &descent.tables.independent);
    descent.sequence.extend(independent);
    for &id in independent {
        descent.control.check()?;
        let (clause, model) = (&cnf.clauses[id as usize], 1 + descent.choose_among(chooser, 7));
        if !descent.fix(&[0, 1, 2].map(|at| if model >> at & 1 == 1 { clause[at] } else { !clause[at] })) {
            return Ok(None);
        }
    }
    descent.own_steps += 4 * cnf.literals() as u64;
    let propagator = &descent.propagator;
    let fixed = propagator.trail().iter().map(|&lit| [lit, lit]);
    let open = cnf.clauses.iter().filter(|clause| clause.iter().all(|&lit| propagator.value(lit) != TRUE));
    let shortened = |clause: &[Lit]| {
        let mut free = clause.iter().copied().filter(|&lit| propagator.value(lit) != FALSE);
        [(); 2].map(|()| free.next().expect("units are propagated"))
    };
    Ok(match two_sat(cnf.variables, || fixed.clone().chain(open.clone().map(shortened)), descent.control)? {
        Answer::Model(model) => Some(model),
        Answer::Contradiction(_) => None,
    })
}
