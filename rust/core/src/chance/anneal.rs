//! An estimate of the chance that PPZ ends in one model, by annealed importance sampling.
//!
//! Source: R. M. Neal, "Annealed importance sampling", Statistics and Computing 11, 2001. A guess *costs* minus the
//! logarithm of its chance. The order starts as a try would draw it, and Metropolis moves then favour cheap orders more
//! and more. The mean cost along the way is the estimate, and its exponential is right on average.

use super::critical::Critical;
use super::eager::Eager;
use super::modify::Modify;
use super::orders::Order;
use crate::{Control, Random, Result, room_for};

/// The moves see no higher cost than this, since one may be infinite. The rest is paid at the end.
const MOST_COST: f64 = 10.0;

impl Critical {
    /// The logarithm of an estimate, after this many moves of each variable, and its work in rough nanoseconds.
    pub fn anneal(&self, sweeps: u64, random: &mut Random, control: &Control) -> Result<(f64, u64)> {
        room_for(80 * self.variables() + 12 * self.heads.len())?;
        let costs: Vec<f64> = self.chances.iter().map(|chance| (-chance.ln()).min(MOST_COST)).collect();
        let places = self.rates.iter().map(|rate| exponential(random) / rate).collect();
        if self.eager {
            self.anneal_order(Eager::new(self, &costs, places, control)?, sweeps, random, control)
        } else {
            self.anneal_order(Modify::new(self, &costs, places, control)?, sweeps, random, control)
        }
    }

    fn anneal_order(
        &self,
        mut order: impl Order,
        sweeps: u64,
        random: &mut Random,
        control: &Control,
    ) -> Result<(f64, u64)> {
        let (moves, mut made, mut paid) = ((sweeps * self.variables() as u64).max(1) as f64, 0, 0.0);
        for _ in 0..sweeps {
            for (variable, rate) in self.rates.iter().enumerate() {
                control.check_at(16 * made + 15)?;
                (made, paid) = (made + 1, paid + order.cost());
                // At the end, a rise of the cost by c passes with the chance e^-c.
                let allowance = exponential(random) * moves / made as f64;
                order.try_move(variable, exponential(random) / rate, allowance);
            }
        }
        let guessed = (0..self.variables()).filter(|&variable| order.is_guessed(variable));
        let unpaid: f64 = guessed.map(|variable| (-self.chances[variable].ln() - MOST_COST).max(0.0)).sum();
        Ok((-paid / moves - unpaid, order.work() + 30 * made as u64))
    }
}

/// A positive number with an exponential distribution of mean 1.
fn exponential(random: &mut Random) -> f64 {
    -(random.fraction() + f64::EPSILON / 4.0).ln()
}
