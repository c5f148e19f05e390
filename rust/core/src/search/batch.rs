//! The shape of a restarting algorithm: a numbered sequence of batches.
//!
//! A batch is a pure function of the formula, the options, the seed and its number. The Python
//! driver hands out ranges of batches to threads or workers, and [`run_range`] runs one range.

use std::ops::Range;

use crate::simd::MAX_ELEMENTS;
use crate::{Bits, Control, Error, Random, Result};

/// What one or more batches did.
#[derive(Clone, Debug, Default)]
pub struct Tally {
    /// Batches that were completed.
    pub batches: u64,
    /// Their tries.
    pub tries: u64,
    /// Tries that found a model.
    pub successes: u64,
    /// Flips of the walk, at most its steps in each try.
    pub flips: u64,
    /// Literals that propagation or a guess made true.
    pub propagations: u64,
    /// Runs of a branching search from its root to a leaf.
    pub descents: u64,
    /// The first model found.
    pub model: Option<Bits>,
    /// The flips of the walk's try that found it.
    pub model_flips: u64,
}

impl Tally {
    /// Adds the counts of later batches, and keeps the earlier model.
    pub fn add(&mut self, later: Self) {
        self.batches += later.batches;
        self.tries += later.tries;
        self.successes += later.successes;
        self.flips += later.flips;
        self.propagations += later.propagations;
        self.descents += later.descents;
        if self.model.is_none() {
            (self.model, self.model_flips) = (later.model, later.model_flips);
        }
    }
}

/// A bit for each of up to 512 tries.
pub type TryBits = [u64; MAX_ELEMENTS];

/// Whether the bit of this try is set.
pub fn has_try(bits: &TryBits, number: usize) -> bool {
    bits[number / 64] >> (number % 64) & 1 == 1
}

/// The numbers of the tries whose bits are set.
pub fn tries_of(bits: TryBits) -> impl Iterator<Item = usize> {
    (0..64 * MAX_ELEMENTS).filter(move |&number| has_try(&bits, number))
}

/// What some tries did whose random assignments were given. The tally's model is that of the first that has `won`.
#[derive(Default)]
pub struct Followed {
    /// As for any tries.
    pub tally: Tally,
    /// The successful tries.
    pub won: TryBits,
}

impl Followed {
    /// Counts the success of a try. They must come in their order.
    pub fn add_success(&mut self, number: usize, model: impl FnOnce() -> Bits) {
        self.won[number / 64] |= 1 << (number % 64);
        self.tally.successes += 1;
        self.tally.model.get_or_insert_with(model);
    }
}

/// A range of one run's batches.
#[derive(Clone)]
pub struct Span {
    /// With a batch's number, it names the batch's random stream.
    pub seed: u64,
    /// The numbers of the batches.
    pub batches: Range<u64>,
    /// The tries of the whole run; they shorten its last batch.
    pub tries: u64,
    /// Count models in place of stopping at the first.
    pub count_all: bool,
}

/// Runs the batches of `span`, of `size` tries each, by calling `batch(random, tries)`.
/// When stopped, returns the tally of those that were complete.
pub fn run_range(
    span: &Span,
    size: u64,
    control: &Control,
    mut batch: impl FnMut(&mut Random, u64) -> Result<Tally>,
) -> Result<Tally> {
    let mut total = Tally::default();
    for number in span.batches.clone() {
        let tries = span.tries.saturating_sub(number.saturating_mul(size)).min(size);
        if tries == 0 || control.stopped() || (total.model.is_some() && !span.count_all) {
            break;
        }
        match batch(&mut Random::new(span.seed, number), tries) {
            Ok(tally) => total.add(Tally { batches: 1, ..tally }),
            Err(Error::Stopped) => break,
            Err(error) => return Err(error),
        }
    }
    Ok(total)
}
