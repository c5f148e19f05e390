//! All that a swarm needs to go on, on any machine.

use super::lanes::{LANES, Lanes, has, those};
use crate::{Bits, Cnf, Draws, Random};

/// A swarm between two sweeps.
#[derive(Clone, Debug, PartialEq)]
pub struct State {
    /// For each variable, the lanes in which it is true.
    pub values: Vec<Lanes>,
    /// For each variable, the lanes in which both its literals count as true for now.
    pub blanks: Vec<Lanes>,
    /// For each clause, what sets its weight.
    pub blames: Vec<u32>,
    /// For each lane, as counted at the end of the last round. It is empty before the first.
    pub false_clauses: Vec<u32>,
    /// Their mean before any lane was copied, or 0 before the first round ends.
    pub level: f64,
    /// The fewest false clauses that a lane without blanks was counted with, or `u32::MAX`.
    pub fewest: u32,
    /// Whether the lanes melt and settle in turn, and no longer descend.
    pub cycles: bool,
    /// For each lane, how often it and its ancestors were copied.
    pub debts: Vec<u32>,
    /// The chance of a flip that breaks one clause more than it makes.
    pub eta: f64,
    /// The sweeps so far.
    pub sweeps: u64,
}

impl State {
    /// With a random assignment in each lane.
    pub(super) fn new(cnf: &Cnf, draws: &Draws, eta: f64, random: &mut Random) -> Self {
        let lanes = |variable| match draws.start {
            None => std::array::from_fn(|_| random.word()),
            Some(_) => those(|_| draws.value(variable, random)),
        };
        Self {
            values: (0..cnf.variables).map(lanes).collect(),
            blanks: vec![Lanes::default(); cnf.variables],
            blames: vec![0; cnf.clauses.len()],
            false_clauses: Vec::new(),
            level: 0.0,
            fewest: u32::MAX,
            cycles: false,
            debts: vec![0; LANES],
            eta,
            sweeps: 0,
        }
    }

    pub(super) fn assignment(&self, lane: usize) -> Bits {
        self.values.iter().map(|values| has(values, lane)).collect()
    }

    /// Gives the assignments of `lanes`, and puts random ones in their place.
    pub(super) fn take(&mut self, lanes: &Lanes, random: &mut Random) -> Vec<Bits> {
        let assignments = (0..LANES).filter(|&lane| has(lanes, lane)).map(|lane| self.assignment(lane)).collect();
        for values in &mut self.values {
            values.iter_mut().zip(lanes).for_each(|(values, lanes)| *values ^= lanes & random.word());
        }
        assignments
    }
}
