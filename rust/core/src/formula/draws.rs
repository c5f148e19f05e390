//! How a try draws its first assignment and its order of the variables.

use super::lit::Lit;
use crate::Random;

/// The default draws both uniformly.
#[derive(Clone, Default)]
pub struct Draws {
    /// For each variable, the chance that it starts as true, or is guessed to be.
    pub start: Option<Vec<f64>>,
    /// For each variable, a positive rate. The next in an order is drawn in proportion to these.
    pub rates: Option<Vec<f64>>,
}

impl Draws {
    /// The chance that `lit` is drawn as true.
    #[inline]
    pub fn chance(&self, lit: Lit) -> f64 {
        let positive = self.start.as_ref().map_or(0.5, |start| start[lit.variable()]);
        if lit.is_positive() { positive } else { 1.0 - positive }
    }

    /// The variable's rate.
    #[inline]
    pub fn rate(&self, variable: usize) -> f64 {
        self.rates.as_ref().map_or(1.0, |rates| rates[variable])
    }

    /// Draws the variable's value.
    #[inline]
    pub fn value(&self, variable: usize, random: &mut Random) -> bool {
        match &self.start {
            None => random.below(2) == 1,
            Some(start) => random.fraction() < start[variable],
        }
    }

    /// The same draws for some of the variables, which are numbered in the order given.
    pub fn of(&self, variables: impl Iterator<Item = usize> + Clone) -> Self {
        let chosen = |all: &Vec<f64>| variables.clone().map(|variable| all[variable]).collect();
        Self { start: self.start.as_ref().map(chosen), rates: self.rates.as_ref().map(chosen) }
    }
}

/// The binary digits of a chance, the first in the highest bit. All digits of 1 are set.
pub fn digits(chance: f64) -> u64 {
    (chance * 2f64.powi(64)) as u64
}
