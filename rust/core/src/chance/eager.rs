//! The guesses when units are propagated at once: a variable is forced if the earlier ones lead to it by any rules.
//!
//! One move can change every later guess, so the order is followed anew. But most moves change nothing, since they
//! take a forced variable to a place at which it is still forced.

use super::critical::Critical;
use super::orders::Order;
use crate::{Control, Lists, Result};

/// How one order went.
#[derive(Clone)]
struct Course {
    /// For each variable, the place of the guess that set it. It is infinite for some that the last guess set.
    times: Vec<f64>,
    /// The place of the last guess.
    end: f64,
    guesses: usize,
    cost: f64,
}

pub struct Eager<'a> {
    costs: &'a [f64],
    uses: Lists<(u32, u32)>,
    sizes: Vec<u16>,
    places: Vec<f64>,
    /// The variables by their places.
    order: Vec<u32>,
    is_guessed: Vec<bool>,
    present: Course,
    /// For following an order: its course, the unset variables of each rule's body, and the forced variables.
    trial: Course,
    unset: Vec<u16>,
    queue: Vec<u32>,
    visits: u64,
}

impl<'a> Eager<'a> {
    pub fn new(critical: &Critical, costs: &'a [f64], places: Vec<f64>, control: &Control) -> Result<Self> {
        let n = critical.variables();
        let mut order: Vec<u32> = (0..n as u32).collect();
        order.sort_by(|&one, &other| places[one as usize].total_cmp(&places[other as usize]));
        let sizes: Vec<u16> = critical.bodies.iter().map(|body| body.len() as u16).collect();
        // Before the first order, every variable counts as guessed.
        let present = Course { times: vec![0.0; n], end: 0.0, guesses: n, cost: 0.0 };
        let (uses, trial, queue) = (critical.uses(control)?, present.clone(), vec![0; sizes.len() + 2]);
        let (unset, is_guessed) = (sizes.clone(), vec![true; n]);
        let mut this = Self { costs, uses, sizes, places, order, is_guessed, present, trial, unset, queue, visits: 0 };
        this.follow(f64::INFINITY);
        this.accept();
        Ok(this)
    }

    /// Follows the order into `trial`. False as soon as it costs more than `most`.
    fn follow(&mut self, most: f64) -> bool {
        let Self { trial, unset, queue, .. } = self;
        trial.times.fill(f64::INFINITY);
        unset.copy_from_slice(&self.sizes);
        (trial.guesses, trial.cost) = (0, 0.0);
        // The present guesses lead to every variable. So once they are all set, no guess follows.
        let mut missing = self.present.guesses;
        for &guess in &self.order {
            if trial.times[guess as usize] < f64::INFINITY {
                continue;
            }
            trial.end = self.places[guess as usize];
            (trial.guesses, trial.cost) = (trial.guesses + 1, trial.cost + self.costs[guess as usize]);
            if trial.cost > most {
                return false;
            }
            let (mut next, mut end) = (0, 1);
            queue[0] = guess;
            while next < end {
                let variable = queue[next] as usize;
                next += 1;
                if trial.times[variable] < f64::INFINITY {
                    continue;
                }
                trial.times[variable] = trial.end;
                missing -= usize::from(self.is_guessed[variable]);
                if missing == 0 {
                    return true;
                }
                for &(rule, head) in &self.uses[variable] {
                    unset[rule as usize] -= 1;
                    queue[end] = head;
                    end += usize::from((unset[rule as usize] == 0) & (trial.times[head as usize] == f64::INFINITY));
                }
                self.visits += 6 + self.uses[variable].len() as u64;
            }
        }
        true
    }

    fn accept(&mut self) {
        std::mem::swap(&mut self.present, &mut self.trial);
        for ((is_guessed, time), place) in self.is_guessed.iter_mut().zip(&self.present.times).zip(&self.places) {
            *is_guessed = time == place;
        }
    }

    fn move_to(&mut self, variable: usize, place: f64) {
        let rank = |place: f64| self.order.partition_point(|&other| self.places[other as usize] < place);
        let (from, to) = (rank(self.places[variable]), rank(place));
        if to > from {
            self.order[from..to].rotate_left(1);
        } else {
            self.order[to..=from].rotate_right(1);
        }
        self.places[variable] = place;
        self.visits += 30;
    }
}

impl Order for Eager<'_> {
    fn cost(&self) -> f64 {
        self.present.cost
    }

    fn is_guessed(&self, variable: usize) -> bool {
        self.is_guessed[variable]
    }

    fn try_move(&mut self, variable: usize, place: f64, allowance: f64) {
        let old = self.places[variable];
        self.move_to(variable, place);
        if !self.is_guessed[variable] && place > self.present.times[variable].min(self.present.end) {
            return;
        }
        if self.follow(self.present.cost + allowance) { self.accept() } else { self.move_to(variable, old) }
    }

    fn work(&self) -> u64 {
        2 * self.visits
    }
}
