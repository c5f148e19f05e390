//! Depth-first search of a tree of assignments, in pieces that threads or workers can share.
//!
//! A piece is a [`Cube`]. [`explore`] searches one for a budget of work, and returns what is left
//! of it as smaller cubes. An algorithm supplies only a [`Brancher`], which looks at one node.
//!
//! Proofs. The lemma of a node is the negation of the decisions that lead to it. A leaf's lemma
//! follows by unit propagation, and an inner node's from those of its two children. A cube's
//! lemmas therefore need only those of the cubes that it was split from, and any number of cubes
//! can be searched at once.

use super::propagate::{Occurrences, Propagator};
use crate::io::write;
use crate::{Bits, Control, Lit, Live, Problem, Result};

/// A piece ends when it holds this many bytes of lemmas or models.
const MAX_OUTPUT: usize = 8 << 20;
/// Work is counted in rough nanoseconds, so that different searches can be given shares of it.
const WORK_A_VISIT: u64 = 3;
const WORK_A_NODE: u64 = 60;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// It follows from the steps before it, by a lemma that is already written.
    Implied,
    /// A decision whose opposite is still to be searched.
    First,
    Second,
}

#[derive(Clone, Copy)]
struct Step {
    lit: Lit,
    kind: Kind,
}

/// The node at the end of `path`, and the opposites of the first decisions from `floor` on.
/// The default is the whole tree.
#[derive(Clone, Default)]
pub struct Cube {
    path: Vec<Step>,
    floor: usize,
}

impl Cube {
    /// The form in which a cube travels.
    pub fn to_numbers(&self) -> impl Iterator<Item = u32> {
        let steps = self.path.iter().map(|step| (step.lit.index() as u32) << 2 | step.kind as u32);
        std::iter::once(self.floor as u32).chain(steps)
    }

    /// The inverse of [`Self::to_numbers`]. No numbers give the whole tree.
    pub fn from_numbers(mut numbers: impl Iterator<Item = u32>) -> Self {
        let floor = numbers.next().unwrap_or(0) as usize;
        let kinds = [Kind::Implied, Kind::First, Kind::Second];
        let step = |number: u32| Step { lit: Lit::from_index(number as usize >> 2), kind: kinds[number as usize & 3] };
        Self { path: numbers.map(step).collect(), floor }
    }
}

/// What a [`Brancher`] makes of a node.
pub enum Verdict {
    /// Unit propagation has met a conflict.
    Conflict,
    /// The current values, with unassigned variables false, are a model.
    Model,
    /// Search below this free literal, then below its negation.
    Branch(Lit),
    /// Give up on this node without refuting it.
    Cut,
}

/// An algorithm's part in the search of a tree.
pub trait Brancher {
    /// Looks at a node whose units are propagated without conflict.
    fn look(&mut self, node: &mut Node) -> Result<Verdict>;
}

/// A piece of a tree to search.
pub struct Request {
    /// Where to search.
    pub cube: Cube,
    /// The piece ends after about this many nanoseconds of work.
    pub work: u64,
    /// How many branches to split off for others, if the cube is not finished.
    pub spare: usize,
    /// The piece ends with this many models.
    pub models: usize,
    /// Whether to write lemmas.
    pub prove: bool,
}

/// What the search of a piece found.
#[derive(Default)]
pub struct Outcome {
    /// Nodes visited.
    pub nodes: u64,
    /// Literals that propagation or a decision made true.
    pub propagations: u64,
    /// In rough nanoseconds.
    pub work: u64,
    /// The share of the whole tree that was finished, counting each branch as half of its node.
    pub explored: f64,
    /// In the order in which they were found.
    pub models: Vec<Bits>,
    /// Whether some node was given up without being refuted.
    pub cut: bool,
    /// DRAT text. It ends at the first model or cut.
    pub lemmas: Vec<u8>,
    /// What is left of the cube, in the order of the search.
    pub rest: Vec<Cube>,
    /// The lemmas that finish the cube once all of `rest` is refuted.
    pub closing: Vec<u8>,
}

/// The search's place in the tree.
pub struct Node<'a> {
    /// A brancher may assume more. That is taken back when the search leaves the node.
    pub propagator: Propagator<'a>,
    /// For a brancher to poll.
    pub control: &'a Control,
    /// A brancher adds its own work, beyond propagation.
    pub work: u64,
    problem: &'a Problem,
    path: Vec<Step>,
    /// For each decision, its place in the path and the length of the trail before it.
    decisions: Vec<(usize, usize)>,
    proving: bool,
    lemmas: Vec<u8>,
}

impl Node<'_> {
    /// The number of decisions.
    pub fn depth(&self) -> usize {
        self.decisions.len()
    }

    /// `None` at the root.
    pub fn last_decision(&self) -> Option<Lit> {
        self.decisions.last().map(|&(place, _)| self.path[place].lit)
    }

    /// Records that propagating `lit` would conflict, and makes it false. False on a conflict.
    pub fn fail(&mut self, lit: Lit) -> bool {
        self.write_lemma(Some(lit));
        self.take(Step { lit: !lit, kind: Kind::Implied })
    }

    fn take(&mut self, step: Step) -> bool {
        if step.kind != Kind::Implied {
            self.decisions.push((self.path.len(), self.propagator.trail().len()));
        }
        self.path.push(step);
        self.propagator.assume(step.lit)
    }

    /// Takes back the last decision, and returns it, unless it is above `floor`.
    fn retreat(&mut self, floor: usize) -> Option<Step> {
        let (place, trail) = self.decisions.pop_if(|(place, _)| *place >= floor)?;
        self.propagator.undo_to(trail);
        self.path.drain(place..).next()
    }

    /// Leaves a finished node for the next one, and says whether that is free of conflict.
    fn advance(&mut self, floor: usize) -> Option<bool> {
        loop {
            self.write_lemma(None);
            let step = self.retreat(floor)?;
            if step.kind == Kind::First {
                return Some(self.take(Step { lit: !step.lit, kind: Kind::Second }));
            }
        }
    }

    /// The root's own lemma is the empty clause, which the driver writes last.
    fn write_lemma(&mut self, failed: Option<Lit>) {
        if self.proving && (failed.is_some() || self.depth() > 0) {
            let decided = self.decisions.iter().map(|&(place, _)| self.path[place].lit);
            write::lemma(&mut self.lemmas, self.problem, failed.into_iter().chain(decided).map(|lit| !lit));
        }
    }

    /// Gives away the highest open branches, which are the largest.
    fn split(&mut self, floor: usize, spare: usize, outcome: &mut Outcome) {
        let open = (floor..self.path.len()).filter(|&place| self.path[place].kind == Kind::First);
        let mut kept_floor = floor;
        for place in open.take(spare.min(MAX_OUTPUT / size_of_val(&self.path[..]).max(1) + 1)) {
            let opposite = Step { lit: !self.path[place].lit, kind: Kind::Second };
            kept_floor = place + 1;
            outcome.rest.push(Cube { path: [&self.path[..place], &[opposite]].concat(), floor: kept_floor });
        }
        outcome.rest.push(Cube { path: self.path.clone(), floor: kept_floor });
        outcome.rest.reverse();
        self.decisions.retain(|&(place, _)| place < kept_floor);
        while self.decisions.pop_if(|(place, _)| *place >= floor).is_some() {
            self.write_lemma(None);
        }
        outcome.closing = std::mem::take(&mut self.lemmas);
    }
}

/// Searches one piece of the tree that `brancher` defines. `occurrences` must be those of `problem`.
pub fn explore(
    problem: &Problem,
    occurrences: &Occurrences,
    brancher: &mut impl Brancher,
    request: &Request,
    control: &Control,
) -> Result<Outcome> {
    let propagator = Propagator::new(occurrences)?;
    let (path, decisions, lemmas) = Default::default();
    let mut node = Node { propagator, control, work: 0, problem, path, decisions, proving: request.prove, lemmas };
    let Cube { path, floor } = &request.cube;
    let mut consistent = node.propagator.consistent() && path.iter().all(|&step| node.take(step));
    (node.propagator.propagations, node.propagator.visits) = (0, 0);
    // Setting up takes time in proportion to the formula, and must stay a small part of a piece.
    let budget = request.work.max(50 * problem.cnf.literals() as u64);
    let mut outcome = Outcome::default();
    let mut reported = 0;
    let finished = loop {
        control.check()?;
        outcome.nodes += 1;
        node.work += WORK_A_NODE;
        let verdict = if consistent { brancher.look(&mut node)? } else { Verdict::Conflict };
        match verdict {
            Verdict::Model => outcome.models.push(node.propagator.assignment()),
            Verdict::Cut => outcome.cut = true,
            Verdict::Conflict | Verdict::Branch(_) => {}
        }
        node.proving &= !outcome.cut && outcome.models.is_empty();
        let next = if let Verdict::Branch(lit) = verdict {
            Some(node.take(Step { lit, kind: Kind::First }))
        } else {
            outcome.explored += 0.5f64.powi(node.depth() as i32);
            node.advance(*floor)
        };
        outcome.work = node.work + WORK_A_VISIT * node.propagator.visits;
        let Some(next) = next else { break true };
        consistent = next;
        let output = node.lemmas.len() + outcome.models.len() * (64 + problem.cnf.variables / 8);
        if outcome.work >= budget || outcome.models.len() >= request.models || output >= MAX_OUTPUT {
            break false;
        }
        if outcome.nodes >= reported + 1024 {
            control.advance(Live::Nodes, outcome.nodes - std::mem::replace(&mut reported, outcome.nodes));
        }
    };
    control.advance(Live::Nodes, outcome.nodes - reported);
    outcome.propagations = node.propagator.propagations;
    outcome.lemmas = std::mem::take(&mut node.lemmas);
    if !finished {
        node.split(*floor, request.spare, &mut outcome);
    }
    Ok(outcome)
}
