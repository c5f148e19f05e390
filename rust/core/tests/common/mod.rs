//! Seeded formulas and plain references for the tests.
#![allow(dead_code)]

use std::sync::Arc;

use pyksat_core::search::batch::Span;
use pyksat_core::{Bits, Cnf, Control, Problem, Random};

pub type Clauses = Vec<Vec<i32>>;

/// `count` clauses on distinct variables, with lengths drawn from `lengths`.
pub fn random_clauses(random: &mut Random, variables: usize, count: usize, lengths: &[usize]) -> Clauses {
    let clause = |_| {
        let mut pool: Vec<i32> = (1..=variables as i32).collect();
        let length = lengths[random.below(lengths.len())].min(variables);
        (0..length).map(|_| pool.swap_remove(random.below(pool.len())) * [1, -1][random.below(2)]).collect()
    };
    (0..count).map(clause).collect()
}

/// Disjoint blocks of `width` variables, each with every clause that "all true" satisfies.
pub fn blocks(count: i32, width: i32) -> Clauses {
    let clause =
        |block: i32, signs: i32| (0..width).map(|at| (block * width + at + 1) * (1 - 2 * (signs >> at & 1))).collect();
    (0..count).flat_map(|block| (0..(1 << width) - 1).map(move |signs| clause(block, signs))).collect()
}

pub fn cnf(clauses: &Clauses) -> Cnf {
    Cnf::from_dimacs(clauses).unwrap()
}

pub fn problem(clauses: &Clauses) -> Arc<Problem> {
    Arc::new(Problem::tidy(&cnf(clauses), &[], &Control::default()).unwrap())
}

pub fn count_models(cnf: &Cnf) -> usize {
    (0..1u32 << cnf.variables).filter(|values| cnf.is_model(&Bits::from_bytes(&values.to_le_bytes()))).count()
}

pub fn counting(seed: u64, tries: u64) -> Span {
    Span { seed, batches: 0..u64::MAX, tries, count_all: true }
}

/// Within 4.5 standard deviations.
#[track_caller]
pub fn assert_rate(successes: u64, tries: u64, exact: f64) {
    let (expected, spread) = (tries as f64 * exact, (tries as f64 * exact * (1.0 - exact)).sqrt());
    assert!((successes as f64 - expected).abs() <= 4.5 * spread + 1e-6, "{successes} of {tries}, expected {expected}");
}
