//! The guesses of the paper's Modify: a variable is forced if the whole body of one of its rules comes before it.

use super::critical::Critical;
use super::orders::Order;
use crate::{Control, Lists, Result};

pub struct Modify<'a> {
    critical: &'a Critical,
    costs: &'a [f64],
    uses: Lists<(u32, u32)>,
    /// For each variable its first rule, and then the number of rules.
    first_rules: Vec<usize>,
    places: Vec<f64>,
    /// For each rule, the variables of its body that come after its head.
    late: Vec<u32>,
    /// For each variable, its rules without such a variable.
    ready: Vec<u32>,
    cost: f64,
    visits: u64,
}

impl<'a> Modify<'a> {
    pub fn new(critical: &'a Critical, costs: &'a [f64], places: Vec<f64>, control: &Control) -> Result<Self> {
        let (n, rules) = (critical.variables(), critical.heads.len());
        let first_rules =
            (0..=n).map(|variable| critical.heads.partition_point(|&head| (head as usize) < variable)).collect();
        let (uses, late, ready, cost) = (critical.uses(control)?, vec![0; rules], vec![0; n], costs.iter().sum());
        let mut order = Self { critical, costs, uses, first_rules, places, late, ready, cost, visits: 0 };
        (0..n).for_each(|variable| order.count_own_rules(variable));
        Ok(order)
    }

    fn set_ready(&mut self, variable: usize, ready: u32) {
        let before = std::mem::replace(&mut self.ready[variable], ready);
        self.cost += self.costs[variable] * (f64::from(ready == 0) - f64::from(before == 0));
    }

    fn count_own_rules(&mut self, variable: usize) {
        let (place, mut ready) = (self.places[variable], 0);
        for rule in self.first_rules[variable]..self.first_rules[variable + 1] {
            let body = &self.critical.bodies[rule];
            self.late[rule] = body.iter().map(|&other| u32::from(self.places[other as usize] > place)).sum();
            ready += u32::from(self.late[rule] == 0);
        }
        self.set_ready(variable, ready);
    }

    fn move_to(&mut self, variable: usize, place: f64) {
        let old = std::mem::replace(&mut self.places[variable], place);
        for at in self.uses.places(variable) {
            let (rule, head) = self.uses.items()[at];
            let (late, head) = (&mut self.late[rule as usize], head as usize);
            let before = *late;
            *late = before + u32::from(place > self.places[head]) - u32::from(old > self.places[head]);
            if (*late == 0) != (before == 0) {
                let ready = if before == 0 { self.ready[head] - 1 } else { self.ready[head] + 1 };
                self.set_ready(head, ready);
            }
        }
        self.count_own_rules(variable);
        self.visits += 6 + self.uses[variable].len() as u64;
    }
}

impl Order for Modify<'_> {
    fn cost(&self) -> f64 {
        self.cost
    }

    fn is_guessed(&self, variable: usize) -> bool {
        self.ready[variable] == 0
    }

    fn try_move(&mut self, variable: usize, place: f64, allowance: f64) {
        let (old, most) = (self.places[variable], self.cost + allowance);
        self.move_to(variable, place);
        if self.cost > most {
            self.move_to(variable, old);
        }
    }

    fn work(&self) -> u64 {
        6 * self.visits
    }
}
