//! An estimate of the chance that the walk ends in one model, by sequential Monte Carlo.
//!
//! A population of tries is steered towards the model. Each has a weight: the likelihood ratio of its path, times the
//! [`Twist`]'s guess of its remaining chance. When the weights differ too much, heavy tries are copied and light ones
//! dropped. The mean weight at the end is right on average, whatever the guess. Small pilot populations improve that.

use super::twist::{Descents, Twist};
use crate::walk::{Agenda, Position};
use crate::{Bits, Control, Draws, Random, Result, room_for};

const PILOTS: usize = 3;
/// A pilot has this part of the population, and at least so many tries.
const PILOT_PART: usize = 16;
const LEAST_PILOT: usize = 8;
/// The population is drawn anew when it is worth no more than this share of as many equal tries.
const LEAST_WORTH: f64 = 0.7;

/// The logarithm of an estimate for tries of `steps` flips, from `size` of them, and its work in rough nanoseconds.
pub fn guided_walk(
    agenda: &Agenda,
    draws: &Draws,
    model: &Bits,
    steps: u64,
    size: usize,
    random: &mut Random,
    control: &Control,
) -> Result<(f64, u64)> {
    let cnf = &agenda.cnf;
    assert!(cnf.is_model(model), "a model failed its check");
    room_for(2 * size * (200 + cnf.variables + cnf.clauses.len() / 7))?;
    let least = 1.0 / cnf.width().max(2) as f64;
    let (mut descents, mut estimate, mut work) = (Descents::new(cnf.variables), 0.0, 0);
    for size in [(size / PILOT_PART).max(LEAST_PILOT); PILOTS].into_iter().chain([size]) {
        let twist = Twist::new(&descents.chances(cnf.variables, least), steps, control)?;
        descents = Descents::new(cnf.variables);
        let mut population =
            Population { agenda, model, twist, tries: Vec::new(), spare: Vec::new(), log_scale: 0.0, flips: 0 };
        population.start(draws, size, steps, random);
        estimate = population.walk(steps, &mut descents, random, control)?;
        let flip_work = 60 + 4 * (cnf.literals() / cnf.variables.max(1)) as u64;
        work += population.twist.work() + flip_work * population.flips + (2 * size * cnf.literals()) as u64;
    }
    Ok((estimate, work))
}

#[derive(Default)]
struct Try {
    position: Position,
    /// The variables that differ from the model.
    distance: usize,
    weight: f64,
}

struct Population<'a> {
    agenda: &'a Agenda,
    model: &'a Bits,
    twist: Twist,
    tries: Vec<Try>,
    /// The memory of the next generation.
    spare: Vec<Try>,
    /// The logarithm of a factor of all weights.
    log_scale: f64,
    flips: u64,
}

impl Population<'_> {
    /// Draws the starts, with a wrong value made less likely by one common factor.
    fn start(&mut self, draws: &Draws, size: usize, steps: u64, random: &mut Random) {
        let (n, guess) = (self.agenda.cnf.variables, self.twist.row(steps));
        let right: Vec<f64> = (0..n).map(|variable| draws.chance(self.model.literal(variable))).collect();
        let wrong = |right: f64, factor: f64| (1.0 - right) * factor / (right + (1.0 - right) * factor);
        // The best factor is the one by which the guess falls at the mean distance that it gives.
        let mut factor: f64 = 0.5;
        for _ in 0..if n == 0 { 0 } else { 40 } {
            let mean = (right.iter().map(|&right| wrong(right, factor)).sum::<f64>() as usize).min(n - 1);
            let (low, high) = (mean.saturating_sub(1), mean + 1);
            let fall = ((guess[high] - guess[low]) / (high - low) as f64).exp();
            factor = 0.8 * factor + 0.2 * if fall > 0.0 { fall.min(1.0) } else { 0.0 };
        }
        self.log_scale = right.iter().map(|right| (right + (1.0 - right) * factor).ln()).sum();
        let mut logs = Vec::new();
        for _ in 0..size {
            let mut own = Try::default();
            let values = right.iter().enumerate().map(|(variable, &right)| {
                let is_wrong = random.fraction() < wrong(right, factor);
                own.distance += usize::from(is_wrong);
                self.model.get(variable) != is_wrong
            });
            self.agenda.start(&mut own.position, values);
            logs.push(guess[own.distance] - own.distance as f64 * factor.ln());
            self.tries.push(own);
        }
        let top = logs.iter().copied().fold(f64::MIN, f64::max);
        self.tries.iter_mut().zip(logs).for_each(|(own, log)| own.weight = (log - top).exp());
        self.log_scale += top;
    }

    /// Gives the logarithm of the estimate.
    fn walk(&mut self, steps: u64, descents: &mut Descents, random: &mut Random, control: &Control) -> Result<f64> {
        for left in (0..steps).rev() {
            control.check()?;
            self.renew(random);
            if !self.step(left, descents, random) {
                break;
            }
        }
        let arrived: f64 = self.tries.iter().filter(|own| own.distance == 0).map(|own| own.weight).sum();
        Ok(self.log_scale + (arrived / self.tries.len() as f64).ln())
    }

    /// One flip of each try that is on its way, after which `left` steps remain. False if none is.
    fn step(&mut self, left: u64, descents: &mut Descents, random: &mut Random) -> bool {
        let (now, next, before) = (self.twist.row(left + 1), self.twist.row(left), self.flips);
        // By distance, the factors by which a step down and a step up change the guess.
        let mut factors = vec![None; now.len()];
        for own in self.tries.iter_mut().filter(|own| own.distance > 0 && own.weight > 0.0) {
            let (distance, is_right) = (own.distance, |lit: &&crate::Lit| self.model.satisfies(**lit));
            let Some(clause) = self.agenda.pick(&mut own.position, random) else {
                // It has ended in another model.
                own.weight = 0.0;
                continue;
            };
            let factor = |to: usize| (next[to.min(next.len() - 1)] - now[distance]).exp();
            let (down, up) = *factors[distance].get_or_insert_with(|| (factor(distance - 1), factor(distance + 1)));
            let right = clause.iter().filter(is_right).count();
            let (all_down, all_up) = (right as f64 * down, (clause.len() - right) as f64 * up);
            let goes_down = random.fraction() * (all_down + all_up) < all_down;
            let rank = random.below(if goes_down { right } else { clause.len() - right });
            let lit = clause.iter().filter(|lit| is_right(lit) == goes_down).nth(rank).expect("a literal of that kind");
            self.agenda.make_true(&mut own.position, *lit);
            own.distance = if goes_down { distance - 1 } else { distance + 1 };
            own.weight *= (all_down + all_up) / clause.len() as f64;
            descents.note(distance, right as f64 / clause.len() as f64);
            self.flips += 1;
        }
        self.flips > before
    }

    /// Scales the weights to a mean of 1. If they differ too much, it draws equal tries in proportion to them.
    fn renew(&mut self, random: &mut Random) {
        let size = self.tries.len();
        let mean = self.tries.iter().map(|own| own.weight).sum::<f64>() / size as f64;
        if mean == 0.0 {
            return;
        }
        self.log_scale += mean.ln();
        self.tries.iter_mut().for_each(|own| own.weight /= mean);
        if self.tries.iter().map(|own| own.weight.powi(2)).sum::<f64>() * LEAST_WORTH < size as f64 {
            return;
        }
        self.spare.resize_with(size, Try::default);
        let (mut chosen, mut reach) = (0, self.tries[0].weight - random.fraction());
        for (at, copy) in self.spare.iter_mut().enumerate() {
            while reach <= at as f64 && chosen + 1 < size {
                chosen += 1;
                reach += self.tries[chosen].weight;
            }
            let source = &self.tries[chosen];
            copy.position.copy(&source.position);
            (copy.distance, copy.weight) = (source.distance, f64::from(source.weight > 0.0));
        }
        std::mem::swap(&mut self.tries, &mut self.spare);
    }
}
