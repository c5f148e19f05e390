//! CaDiCaL's derivations as DRAT text, in the input's numbering.

use std::sync::Arc;

use cadical_sys::ProofTracer;

use crate::io::Lemmas;
use crate::{Lit, Problem};

/// The methods of a tracer that needs only the clauses that are added and deleted.
macro_rules! ignore_other_events {
    () => {
        fn weaken_minus(&mut self, _: i64, _: &[i32]) {}
        fn strengthen(&mut self, _: i64) {}
        fn finalize_clause(&mut self, _: i64, _: &[i32]) {}
        fn add_assumption(&mut self, _: i32) {}
        fn add_constraint(&mut self, _: &[i32]) {}
        fn reset_assumptions(&mut self) {}
        fn add_assumption_clause(&mut self, _: i64, _: &[i32], _: &[i64]) {}
        fn conclude_sat(&mut self, _: i32, _: &[i32]) {}
        fn conclude_unsat(&mut self, _: i32, _: &[i64]) {}
        fn conclude_unknown(&mut self, _: &[i32]) {}
    };
}
pub(super) use ignore_other_events;

pub struct Tracer {
    problem: Arc<Problem>,
    /// The highest number of a given clause. Those may differ from the input's, and are never deleted.
    last_given: i64,
    pub lemmas: Lemmas,
}

impl Tracer {
    pub fn new(problem: Arc<Problem>) -> Self {
        Self { problem, last_given: 0, lemmas: Lemmas::default() }
    }
}

fn literals(clause: &[i32]) -> impl Iterator<Item = Lit> {
    clause.iter().map(|&number| Lit::from_dimacs(number))
}

impl ProofTracer for Tracer {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        self.last_given = self.last_given.max(id);
    }

    fn add_derived_clause(&mut self, _: i64, _: bool, _: i32, clause: &[i32], _: &[i64]) {
        if !clause.is_empty() {
            self.lemmas.add(&self.problem, literals(clause));
        }
    }

    fn delete_clause(&mut self, id: i64, _: bool, clause: &[i32]) {
        if id > self.last_given && clause.len() > 1 {
            self.lemmas.delete(&self.problem, literals(clause));
        }
    }

    ignore_other_events!();
}
