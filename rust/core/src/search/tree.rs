//! Depth-first search of a tree of assignments, in pieces that threads or workers can share.
//!
//! A piece is a [`Cube`]. [`explore`] searches one for a budget of work, and returns what is left
//! of it as smaller cubes. An algorithm supplies only a [`Brancher`], which looks at one node.
//!
//! Proofs. The lemma of a node is the negation of the decisions that lead to it. A leaf's lemma
//! follows by unit propagation, and an inner node's from those of its two children. A cube's
//! lemmas therefore need only those of the cubes that it was split from, and any number of cubes
//! can be searched at once.

pub use super::cube::Cube;
use super::cube::{Kind, Step};
use super::lanes::{Ending, Handover, LaneTree, Limits};
use super::propagate::{Occurrences, Propagator};
use super::residual::Residual;
use crate::io::Lemmas;
use crate::{Bits, Control, Lit, Live, Problem, Result, room_for};

/// A piece ends when it holds this many bytes of lemmas or models.
pub(crate) const MAX_OUTPUT: usize = 8 << 20;
/// Work is counted in rough nanoseconds, so that different searches can be given shares of it.
const WORK_A_VISIT: u64 = 3;
const WORK_A_NODE: u64 = 60;
/// A subtree in lanes is aimed at no more than this part of a piece's budget.
const SUBTREES_A_PIECE: u64 = 2;
/// It is given up at this many times the work that it was aimed at.
const MOST_TARGETS: u64 = 8;
/// With more free variables, a node's words would not fit in a core's cache.
const LANE_VARIABLES: usize = 1000;

/// What a [`Brancher`] makes of a node.
pub enum Verdict {
    /// The node is refuted: unit propagation has met a conflict, or the lanes have in every branch.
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
    /// The nanoseconds of a counted one in the lanes.
    const LANE_PACE: f64 = 1.0;

    /// Looks at a node whose units are propagated without conflict.
    fn look(&mut self, node: &mut Node) -> Result<Verdict>;

    /// Whether two models that differ in this decision are both wanted. Such decisions must come
    /// before all others on a path.
    fn lists_both_values(&self, _decision: Lit) -> bool {
        true
    }

    /// The rough nanoseconds of some counted work outside the lanes.
    fn nanoseconds(&self, counted: u64) -> u64 {
        counted
    }
}

/// A piece of a tree to search.
pub struct Request<C = Cube> {
    /// Where to search.
    pub cube: C,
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
pub struct Outcome<C = Cube> {
    /// Nodes visited, in lanes too.
    pub nodes: u64,
    /// Those in lanes.
    pub lane_nodes: u64,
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
    pub rest: Vec<C>,
    /// The lemmas that finish the cube once all of `rest` is refuted.
    pub closing: Vec<u8>,
}

/// A node that is handed to the lanes.
pub struct Handing {
    /// The formula at the node.
    pub residual: Residual,
    /// As given to [`Node::suits_lanes`].
    pub size: f32,
    /// As given to [`Node::suits_lanes`].
    pub best_work: u64,
    /// The guesses that a path may still make.
    pub guesses: usize,
    /// Whether one model finishes the subtree. If not, a subtree with models goes back to the brancher.
    pub take_model: bool,
}

/// The search's place in the tree.
pub struct Node<'a> {
    /// A brancher may assume more. That is taken back when the search leaves the node.
    pub propagator: Propagator<&'a Occurrences>,
    /// For a brancher to poll.
    pub control: &'a Control,
    /// A brancher adds its own work, beyond propagation.
    pub work: u64,
    problem: &'a Problem,
    path: Vec<Step>,
    /// For each decision, its place in the path and the length of the trail before it.
    decisions: Vec<(usize, usize)>,
    proving: bool,
    pub(super) lemmas: Lemmas,
    pub(super) budget: u64,
    pub(super) handover: Handover,
    /// The work that `handover` knows of.
    noted_work: u64,
    lane_nodes: u64,
    pub(super) lane_work: u64,
    lane_pace: f64,
}

/// Setting up takes time in proportion to the formula, and must stay a small part of a search.
fn least_work(problem: &Problem) -> u64 {
    50 * problem.cnf.literals() as u64
}

impl<'a> Node<'a> {
    /// The root, for a search of about `work` nanoseconds.
    pub(super) fn new<B: Brancher>(
        problem: &'a Problem,
        occurrences: &'a Occurrences,
        work: u64,
        proving: bool,
        handover: Handover,
        control: &'a Control,
    ) -> Result<Self> {
        Ok(Self {
            propagator: Propagator::new(occurrences)?,
            control,
            work: 0,
            problem,
            path: Vec::new(),
            decisions: Vec::new(),
            proving,
            lemmas: Lemmas::default(),
            budget: work.max(least_work(problem)),
            handover,
            noted_work: 0,
            lane_nodes: 0,
            lane_work: 0,
            lane_pace: B::LANE_PACE,
        })
    }

    /// Asks the brancher about this node, unless propagation has refuted it.
    pub(super) fn visit(&mut self, brancher: &mut impl Brancher, consistent: bool) -> Result<Verdict> {
        self.control.check()?;
        self.work += WORK_A_NODE;
        if consistent { brancher.look(self) } else { Ok(Verdict::Conflict) }
    }

    /// Leaves a leaf for the next node. Gives the share of the tree that this finishes, and unless
    /// nothing is left from `floor` on, whether the next node is free of conflict.
    pub(super) fn leave(&mut self, brancher: &impl Brancher, verdict: &Verdict, floor: usize) -> (f64, Option<bool>) {
        let mut share = 0.5f64.powi(self.depth() as i32);
        if let Verdict::Model = verdict {
            share += self.skip_branches(floor, |lit| !brancher.lists_both_values(lit));
        }
        (share, self.advance(floor))
    }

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

    /// Whether to hand this node to the lanes, given its `free` variables, its [size](Handover) and the work
    /// at which they are best. They write no lemmas.
    pub fn suits_lanes(&mut self, free: usize, size: f32, best_work: u64) -> bool {
        if free > LANE_VARIABLES {
            return false;
        }
        let work = self.total_work();
        self.handover.worked(work - std::mem::replace(&mut self.noted_work, work), self.target(best_work));
        !self.proving && self.handover.wants(size)
    }

    /// Searches this node's subtree in lanes, for at most a few budgets of a piece. `None` leaves the
    /// node to the brancher.
    pub fn finish_in_lanes(&mut self, lanes: &mut LaneTree, handing: Handing) -> Result<Option<Verdict>> {
        let Handing { residual, size, best_work, guesses, take_model } = handing;
        let subtree = lanes.search(
            &residual.cnf,
            Limits { work: MOST_TARGETS * self.target(best_work), guesses },
            self.control,
        )?;
        let work = subtree.work + 4 * self.problem.cnf.literals() as u64;
        (self.work, self.noted_work) = (self.work + work, self.noted_work + work);
        (self.lane_nodes, self.lane_work) = (self.lane_nodes + subtree.nodes, self.lane_work + subtree.work);
        Ok(match subtree.ending {
            Ending::Refuted => {
                self.handover.finished(size, work, self.target(best_work));
                Some(Verdict::Conflict)
            }
            Ending::Model(model) if take_model => {
                assert!(self.propagator.assume_all(&residual.lift(&model)), "a model has no conflict");
                Some(Verdict::Model)
            }
            _ => {
                self.handover.failed(size);
                None
            }
        })
    }

    fn target(&self, best_work: u64) -> u64 {
        best_work.min((self.budget as f64 / self.lane_pace) as u64 / SUBTREES_A_PIECE).max(1)
    }

    /// The rough nanoseconds since this piece began.
    pub(super) fn spent(&self, brancher: &impl Brancher) -> u64 {
        brancher.nanoseconds(self.total_work() - self.lane_work) + (self.lane_pace * self.lane_work as f64) as u64
    }

    fn total_work(&self) -> u64 {
        self.work + WORK_A_VISIT * self.propagator.visits
    }

    pub(super) fn take(&mut self, step: Step) -> bool {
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

    /// Takes back the last decisions while they are `unwanted`, and gives the share of their open branches.
    fn skip_branches(&mut self, floor: usize, unwanted: impl Fn(Lit) -> bool) -> f64 {
        let mut skipped = 0.0;
        while self.last_decision().is_some_and(&unwanted) {
            let share = 0.5f64.powi(self.depth() as i32);
            let Some(step) = self.retreat(floor) else { break };
            skipped += if step.kind == Kind::First { share } else { 0.0 };
        }
        skipped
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
            self.lemmas.add(self.problem, failed.into_iter().chain(decided).map(|lit| !lit));
        }
    }

    /// Gives away the highest open branches, which are the largest.
    fn split(&mut self, floor: usize, spare: usize, outcome: &mut Outcome) -> Result<()> {
        let open = (floor..self.path.len()).filter(|&place| self.path[place].kind == Kind::First);
        let mut kept_floor = floor;
        for place in open.take(spare.min(MAX_OUTPUT / size_of_val(&self.path[..]).max(1) + 1)) {
            // The caller copies each cube twice.
            room_for(3 * size_of_val(&self.path[..]))?;
            let opposite = Step { lit: !self.path[place].lit, kind: Kind::Second };
            kept_floor = place + 1;
            outcome.rest.push(Cube {
                path: [&self.path[..place], &[opposite]].concat(),
                floor: kept_floor,
                handover: self.handover,
            });
        }
        outcome.rest.push(Cube { path: self.path.clone(), floor: kept_floor, handover: self.handover });
        outcome.rest.reverse();
        self.decisions.retain(|&(place, _)| place < kept_floor);
        while self.decisions.pop_if(|(place, _)| *place >= floor).is_some() {
            self.write_lemma(None);
        }
        outcome.closing = self.lemmas.take()?;
        Ok(())
    }
}

/// Searches one piece of the tree that `brancher` defines. `occurrences` must be those of `problem`.
pub fn explore<B: Brancher>(
    problem: &Problem,
    occurrences: &Occurrences,
    brancher: &mut B,
    request: &Request,
    control: &Control,
) -> Result<Outcome> {
    let mut node = Node::new::<B>(problem, occurrences, request.work, request.prove, request.cube.handover, control)?;
    let Cube { path, floor, .. } = &request.cube;
    let mut consistent = node.propagator.consistent() && path.iter().all(|&step| node.take(step));
    (node.propagator.propagations, node.propagator.visits) = (0, 0);
    let mut outcome = Outcome::default();
    let mut reported = 0;
    let finished = loop {
        outcome.nodes += 1;
        let verdict = node.visit(brancher, consistent)?;
        match verdict {
            Verdict::Model => {
                room_for(2 * (64 + problem.cnf.variables / 8))?;
                outcome.models.push(node.propagator.assignment());
            }
            Verdict::Cut => outcome.cut = true,
            Verdict::Conflict | Verdict::Branch(_) => {}
        }
        node.proving &= !outcome.cut && outcome.models.is_empty();
        let next = if let Verdict::Branch(lit) = verdict {
            Some(node.take(Step { lit, kind: Kind::First }))
        } else {
            let (share, next) = node.leave(brancher, &verdict, *floor);
            outcome.explored += share;
            next
        };
        outcome.work = node.spent(brancher);
        outcome.nodes += node.lane_nodes - std::mem::replace(&mut outcome.lane_nodes, node.lane_nodes);
        let Some(next) = next else { break true };
        consistent = next;
        let output = outcome.models.len() * (64 + problem.cnf.variables / 8);
        // The least work is a number of passes, however slow the cache makes them.
        let is_spent = outcome.work >= node.budget && node.total_work() >= least_work(problem);
        if is_spent || outcome.models.len() >= request.models || node.lemmas.fill(MAX_OUTPUT.saturating_sub(output)) {
            break false;
        }
        if outcome.nodes >= reported + 1024 {
            control.advance(Live::Nodes, outcome.nodes - std::mem::replace(&mut reported, outcome.nodes));
        }
    };
    control.advance(Live::Nodes, outcome.nodes - reported);
    outcome.propagations = node.propagator.propagations;
    outcome.lemmas = node.lemmas.take()?;
    if !finished {
        node.split(*floor, request.spare, &mut outcome)?;
    }
    Ok(outcome)
}
