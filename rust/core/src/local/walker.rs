//! What the two kernels share: the weights, the choice of a literal, and their interface.

use crate::{Cnf, Lit, Random, Result};

/// The weight of a literal, by its break. Breaks past the table count as its last.
pub struct Weights([f64; 256]);

impl Weights {
    /// (eps + break)^-cb, or cb^-break without `eps`.
    pub fn new(cb: f64, eps: Option<f64>) -> Self {
        Self(std::array::from_fn(|breaks| {
            let weight = eps.map_or(cb.powi(-(breaks as i32)), |eps| (1.0 + breaks as f64 / eps).powf(-cb));
            weight.clamp(1e-200, 1e200)
        }))
    }

    /// Balint and Schöning's weights for clauses of this length.
    pub fn published(width: usize) -> Self {
        let (cb, eps) = Self::published_constants(width);
        Self::new(cb, eps)
    }

    /// Their `cb` and `eps`.
    pub fn published_constants(width: usize) -> (f64, Option<f64>) {
        match width {
            ..=3 => (2.06, Some(0.9)),
            4 => (2.85, None),
            5 => (3.7, None),
            6 => (5.1, None),
            _ => (5.4, None),
        }
    }

    #[inline(always)]
    pub(super) fn of(&self, breaks: u32) -> f64 {
        self.0[breaks.min(255) as usize]
    }
}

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
