//! What the two kernels share: the choice of a literal, and their interface.

use super::weights::Weights;
use crate::{Cnf, Lit, Random, Result};

/// Picks a literal of `clause`, given the running sums of their weights.
#[inline(always)]
pub fn pick(clause: &[Lit], sums: &[f64], random: &mut Random) -> Lit {
    let last = clause.len() - 1;
    let threshold = random.fraction() * sums[last];
    clause[sums[..last].iter().map(|&sum| usize::from(sum <= threshold)).sum::<usize>()]
}

/// What a kernel's threads share.
pub trait Tables: Send + Sync {
    fn walker<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Result<Box<dyn Walker + 'a>>;
}

/// The state of a walk. It is set up from an assignment alone.
pub trait Walker {
    /// Makes at most `flips` flips, and returns how many. Fewer means that `values` is a model.
    fn walk(&mut self, values: &mut [bool], flips: u64, weights: &Weights, random: &mut Random) -> u64;

    /// How many clauses are false now.
    fn false_clauses(&self) -> usize;

    /// The rough nanoseconds of its `flips` so far, if its tables stay in the cache.
    fn work(&self, flips: u64) -> u64;
}
