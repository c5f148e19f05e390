//! A rough guess of a try's chance from where it stands, which steers the population.
//!
//! It is the chance of the proof's chain on the distance from the model, but with measured chances of a step down.

use crate::{Control, Result, room_for};

/// The distances share their measurements in about this many bins.
const BINS: usize = 32;
/// The chance of a step down stays this far from 0 and 1, so that no way to the model is ruled out.
const MARGIN: f64 = 0.02;

/// The steps that tries have made, and how many of them would go down without any steering.
pub struct Descents {
    width: usize,
    bins: Vec<(f64, f64)>,
}

impl Descents {
    pub fn new(variables: usize) -> Self {
        let width = variables.div_ceil(BINS).max(1);
        Self { width, bins: vec![(0.0, 0.0); variables / width + 1] }
    }

    #[inline]
    pub fn note(&mut self, distance: usize, chance: f64) {
        let (steps, down) = &mut self.bins[distance / self.width];
        (*steps, *down) = (*steps + 1.0, *down + chance);
    }

    /// For each distance up to `variables`. A bin with few steps leans on the one below it, and the first on `least`.
    pub fn chances(&self, variables: usize, least: f64) -> Vec<f64> {
        let mut before = least;
        let means = self.bins.iter().map(|(steps, down)| {
            before = (down + 10.0 * before) / (steps + 10.0);
            before.clamp(MARGIN, 1.0 - MARGIN)
        });
        means.flat_map(|mean| std::iter::repeat_n(mean, self.width)).take(variables + 1).collect()
    }
}

/// The logarithm of the chain's chance to reach 0, by the steps that are left and the distance.
pub struct Twist {
    distances: usize,
    logs: Vec<f64>,
}

impl Twist {
    /// `down` has the chance of a step down at each distance. More than three steps a variable count as that many.
    pub fn new(down: &[f64], steps: u64, control: &Control) -> Result<Self> {
        let (distances, last) = (down.len(), down.len() - 1);
        let rows = steps.min(3 * distances as u64) as usize + 1;
        room_for(8 * rows * distances)?;
        let mut logs = vec![f64::NEG_INFINITY; rows * distances];
        logs.iter_mut().step_by(distances).for_each(|log| *log = 0.0);
        for left in 1..rows {
            control.check()?;
            let (before, row) = logs[(left - 1) * distances..].split_at_mut(distances);
            for distance in 1..=last.min(left) {
                let (lower, higher) = (before[distance - 1], before[(distance + 1).min(last)]);
                row[distance] = lower + (down[distance] + (1.0 - down[distance]) * (higher - lower).exp()).ln();
            }
        }
        Ok(Self { distances, logs })
    }

    /// For each distance.
    pub fn row(&self, steps_left: u64) -> &[f64] {
        let left = steps_left.min((self.logs.len() / self.distances - 1) as u64) as usize;
        &self.logs[left * self.distances..][..self.distances]
    }

    /// The rough nanoseconds that making it took.
    pub fn work(&self) -> u64 {
        20 * self.logs.len() as u64
    }
}
