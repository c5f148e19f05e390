//! A branching search that visits each leaf once, in pieces that threads or workers can share.
//!
//! Source: section 2 of Baumer and Schuler. The choices of a path turn like an odometer, and the
//! search goes on from the last node before the choice that changed. Combine keeps its theorem: of
//! any D distinct leaves, one has probability at most 1/D.

use std::sync::Arc;

use super::branching::{PatternSet, Position, Search};
use super::descent::{Arrival, Chooser, Descent, Mark, Tables};
use super::pattern::Patterns;
use super::refutation::Refutation;
use crate::search::tree::{MAX_OUTPUT, Outcome, Request};
use crate::{Control, Problem, Result};

/// The rough nanoseconds of a descent's step.
const WORK_A_STEP: u64 = 8;

/// The leaves whose paths start with the first `floor` of `choices`, from the first that starts with
/// them all. The default is the whole tree.
#[derive(Clone, Default)]
pub struct Leaves {
    /// The choices that are not this piece's to change.
    pub floor: usize,
    /// Each is the number of an option.
    pub choices: Vec<u8>,
}

/// The kernel of `--exhaust`.
pub struct Exhaust {
    /// The formula, whose clause numbers a [`PatternSet`] uses.
    pub problem: Arc<Problem>,
    search: Search,
    tables: Tables,
}

impl Exhaust {
    /// Every clause must have two or three literals.
    pub fn new(problem: Arc<Problem>, search: Search, control: &Control) -> Result<Self> {
        Ok(Self { tables: Tables::new(&problem.cnf, control)?, problem, search })
    }

    /// Searches one piece, up to its first model. Gives its best patterns too. `nodes` counts leaves,
    /// and `explored` their probability under sampling.
    pub fn run(&self, request: &Request<Leaves>, control: &Control) -> Result<(Outcome<Leaves>, PatternSet)> {
        let Leaves { floor, choices } = request.cube.clone();
        let mut descent = Descent::new(&self.problem.cnf, &self.tables, control)?;
        descent.refutation = request.prove.then(|| Refutation::new(&self.problem));
        let mut path = Path { odometer: Odometer { choices, ..Odometer::default() }, nodes: Vec::new() };
        let (mut patterns, mut best) = (Patterns::new(&self.problem.cnf), PatternSet::default());
        let (mut outcome, mut position, mut budget) = (Outcome::default(), self.search.root(), request.work);
        let finished = loop {
            let before = (position, descent.mark());
            let arrival = position.step(&mut descent, &mut path.odometer)?;
            if descent.mark().choices > before.1.choices {
                path.nodes.push(before);
            }
            let Arrival::Leaf(model) = arrival else { continue };
            best.improve(&mut descent, &mut patterns);
            outcome.nodes += 1;
            outcome.explored += descent.log2_probability.exp2();
            outcome.work = WORK_A_STEP * descent.steps();
            if outcome.nodes == 1 {
                // The way down from the root must stay a small part of a piece.
                budget = budget.max(8 * outcome.work);
            }
            if let Some(model) = model {
                outcome.models.push(model);
                return Ok((outcome, best));
            }
            let turned = path.odometer.turn(floor);
            descent.refutation.iter_mut().for_each(|proof| proof.close(turned.map_or(floor, |level| level + 1)));
            let Some(level) = turned else { break true };
            if outcome.work >= budget || descent.refutation.as_ref().is_some_and(|proof| proof.lemmas.fill(MAX_OUTPUT))
            {
                break false;
            }
            position = path.return_before(level, &mut descent);
        };
        if !finished {
            outcome.rest = path.odometer.split(floor, request.spare);
        }
        if let Some(proof) = &mut descent.refutation {
            outcome.lemmas = proof.lemmas.take()?;
            proof.forget(outcome.rest.first().map_or(floor, |kept| kept.floor));
            proof.close(floor);
            outcome.closing = proof.lemmas.take()?;
        }
        Ok((outcome, best))
    }
}

struct Path {
    odometer: Odometer,
    /// The nodes at which a step with choices began.
    nodes: Vec<(Position, Mark)>,
}

impl Path {
    /// Goes back to the step that makes choice number `level`.
    fn return_before(&mut self, level: usize, descent: &mut Descent) -> Position {
        let step = self.nodes.partition_point(|(_, mark)| mark.choices <= level) - 1;
        let (position, mark) = self.nodes[step];
        self.nodes.truncate(step);
        self.odometer.options.truncate(mark.choices);
        descent.return_to(mark);
        position
    }
}

/// Repeats `choices`, and then takes each first option.
#[derive(Default)]
struct Odometer {
    choices: Vec<u8>,
    /// For each choice that was made, the number of its options.
    options: Vec<u8>,
}

impl Chooser for Odometer {
    fn choose(&mut self, probabilities: &[f64]) -> usize {
        if self.options.len() == self.choices.len() {
            self.choices.push(0);
        }
        self.options.push(probabilities.len() as u8);
        self.choices[self.options.len() - 1].into()
    }
}

impl Odometer {
    /// Moves the last choice that can to its next option, and returns its number.
    fn turn(&mut self, floor: usize) -> Option<usize> {
        let level = (floor..self.choices.len()).rfind(|&at| self.choices[at] + 1 < self.options[at])?;
        self.choices.truncate(level + 1);
        self.choices[level] += 1;
        Some(level)
    }

    /// What is left, in the order of the search, with about `spare` of the highest branches as pieces of their own.
    fn split(&self, highest: usize, spare: usize) -> Vec<Leaves> {
        let (mut rest, mut floor) = (Vec::new(), highest);
        for level in highest..self.choices.len() {
            if rest.len() >= spare.min(MAX_OUTPUT / self.choices.len()) {
                break;
            }
            for option in (self.choices[level] + 1..self.options[level]).rev() {
                floor = level + 1;
                rest.push(Leaves { floor, choices: [&self.choices[..level], &[option]].concat() });
            }
        }
        rest.push(Leaves { floor, choices: self.choices.clone() });
        rest.reverse();
        rest
    }
}
