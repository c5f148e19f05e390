//! The search of Hofmeister, Schöning, Schuler and Watanabe, 2002, as section 2 of Baumer and
//! Schuler gives it. With Combine it takes expected time O(1.330258^n).
//!
//! It guesses one of the seven models of each clause in a maximal independent set. Every other
//! 3-clause then has a fixed variable, so what is left is a 2-CNF.
//!
//! Departure: a descent ends at its first conflict.

use super::descent::{Arrival, Chooser, Descent};
use crate::search::propagate::{FALSE, TRUE};
use crate::search::tractable::{Answer, two_sat};
use crate::{Lit, Result};

/// Guesses the independent clause number `next`, or after the last solves the rest.
pub fn step(next: &mut usize, descent: &mut Descent, chooser: &mut impl Chooser) -> Result<Arrival> {
    let (cnf, independent) = (descent.cnf, &descent.tables.independent);
    if *next == 0 {
        descent.sequence.extend(independent);
    }
    let Some(&id) = independent.get(*next) else { return solve_rest(descent) };
    *next += 1;
    let (clause, model) = (&cnf.clauses[id as usize], 1 + descent.choose_among(chooser, 7));
    let consistent = descent.decide(&[0, 1, 2].map(|at| if model >> at & 1 == 1 { clause[at] } else { !clause[at] }));
    Ok(if consistent { Arrival::Node } else { Arrival::Leaf(None) })
}

fn solve_rest(descent: &mut Descent) -> Result<Arrival> {
    let cnf = descent.cnf;
    descent.own_steps += 4 * cnf.literals() as u64;
    let propagator = &descent.propagator;
    let fixed = propagator.trail().iter().map(|&lit| [lit, lit]);
    let open = cnf.clauses.iter().filter(|clause| clause.iter().all(|&lit| propagator.value(lit) != TRUE));
    let shortened = |clause: &[Lit]| {
        let mut free = clause.iter().copied().filter(|&lit| propagator.value(lit) != FALSE);
        [(); 2].map(|()| free.next().expect("units are propagated"))
    };
    Ok(match two_sat(cnf.variables, || fixed.clone().chain(open.clone().map(shortened)), descent.control)? {
        Answer::Model(model) => Arrival::Leaf(Some(model)),
        Answer::Contradiction(lit) => {
            assert!(!descent.decide(&[lit]), "both of its values conflict");
            Arrival::Leaf(None)
        }
    })
}
