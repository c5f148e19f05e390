//! One descent, with a record of each step.

use super::branching::Search;
use super::descent::{Arrival, Chooser, Descent, Tables};
use crate::{Bits, Cnf, Control, Lit, Random, Result};

/// The way from one node of the search to the next.
pub struct Step {
    /// The branches of the paper's pseudocode that it took.
    pub branches: Vec<&'static str>,
    /// Of its choices.
    pub probability: f64,
    /// What it made true, by choice or by propagation.
    pub fixed: Vec<Lit>,
    /// The clauses that it added to the patterns.
    pub clauses: Vec<u32>,
}

struct Recorder {
    random: Random,
    branches: Vec<&'static str>,
}

impl Chooser for Recorder {
    fn choose(&mut self, probabilities: &[f64]) -> usize {
        self.random.choose(probabilities)
    }

    fn note(&mut self, branch: &'static str) {
        self.branches.push(branch);
    }
}

/// The steps of one random descent, and its model if it found one. Every clause must have two or three literals.
pub fn trace(cnf: &Cnf, search: Search, random: Random, control: &Control) -> Result<(Vec<Step>, Option<Bits>)> {
    let tables = Tables::new(cnf, control)?;
    let mut descent = Descent::new(cnf, &tables, control)?;
    let (mut recorder, mut position, mut steps) =
        (Recorder { random, branches: Vec::new() }, search.root(), Vec::new());
    loop {
        let (fixed, clauses) = (descent.propagator.trail().len(), descent.sequence.len());
        let log2_before = descent.log2_probability;
        let arrival = position.step(&mut descent, &mut recorder)?;
        steps.push(Step {
            branches: std::mem::take(&mut recorder.branches),
            probability: (descent.log2_probability - log2_before).exp2(),
            fixed: descent.propagator.trail().iter().skip(fixed).copied().collect(),
            clauses: descent.sequence.iter().skip(clauses).copied().collect(),
        });
        if let Arrival::Leaf(model) = arrival {
            return Ok((steps, model));
        }
    }
}
