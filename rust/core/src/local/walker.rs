//! The interface of the two kernels.

use super::rule::Rule;
use super::runs::{RunEnds, Runs};
use crate::{Cnf, Random, Result};

/// What a kernel's threads share.
pub trait Tables: Send + Sync {
    fn walker<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Result<Box<dyn Walker + 'a>>;

    /// The length of each run, unless it was cut off.
    fn run_lengths(&self, rule: &Rule, runs: &Runs) -> Result<RunEnds>;
}

/// The state of a walk. It is set up from an assignment alone.
pub trait Walker {
    /// Makes at most `flips` steps, and returns how many. Fewer means that `values` is a model.
    fn walk(&mut self, values: &mut [bool], flips: u64, rule: &Rule, random: &mut Random) -> u64;

    /// How many clauses are false now.
    fn false_clauses(&self) -> usize;

    /// The rough nanoseconds of its `flips` so far, if its tables stay in the cache.
    fn work(&self, flips: u64) -> u64;
}
