//! CaDiCaL's derivations as DRAT text, in the input's numbering.

use std::sync::Arc;

use cadical_sys::ProofTracer;

use crate::io::write;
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

pub struct Lemmas {
    problem: Arc<Problem>,
    /// The highest number of a given clause. Those may differ from the input's, and are never deleted.
    last_given: i64,
    pub text: Vec<u8>,
}

impl Lemmas {
    pub fn new(problem: Arc<Problem>) -> Self {
        Self { problem, last_given: 0, text: Vec::new() }
    }

    fn write(&mut self, clause: &[i32]) {
        write::lemma(&mut self.text, &self.problem, clause.iter().map(|&number| Lit::from_dimacs(number)));
    }
}

impl ProofTracer for Lemmas {
    fn add_original_clause(&mut self, id: i64, _: bool, _: &[i32], _: bool) {
        self.last_given = self.last_given.max(id);
    }

    fn add_derived_clause(&mut self, _: i64, _: bool, _: i32, clause: &[i32], _: &[i64]) {
        if !clause.is_empty() {
            self.write(clause);
        }
    }

    fn delete_clause(&mut self, id: i64, _: bool, clause: &[i32]) {
        if id > self.last_given && clause.len() > 1 {
            self.text.extend_from_slice(b"d ");
            self.write(clause);
        }
    }

    ignore_other_events!();
}
