//! A tree search with one node in each lane. It finishes subtrees for the driver in `search::tree`.
//!
//! In a step, 256 open nodes each set one free variable both ways, the 512 children are
//! swept, and those without a conflict go back to the pool. A fixed point of propagation would cost
//! more than it saves, so a node may guess a variable that more sweeps would have forced.

use super::pool::{Pool, first_twins};
use super::scores::Scores;
use super::sweep::LaneClauses;
use crate::simd::{Level, Wide, increment, with_word};
use crate::{Bits, Cnf, Control, Result, room_for};

/// A pool that needs more blocks holds a tree too large to finish.
const MAX_HEIGHT: usize = 64;
/// The rough nanoseconds of a step apart from its sweeps, and of each variable in it.
const WORK_A_STEP: u64 = 150;
const WORK_A_VARIABLE: u64 = 14;

/// When a search gives up.
#[derive(Clone, Copy)]
pub struct Limits {
    /// In rough nanoseconds.
    pub work: u64,
    /// The most guesses on one path.
    pub guesses: usize,
}

/// How a search ended.
#[derive(Debug)]
pub enum Ending {
    /// Every path met a conflict, within the limits.
    Refuted,
    /// One path reached this model, within the limits.
    Model(Bits),
    /// A limit was reached, and nothing is known.
    Unfinished,
}

/// What a search did.
pub struct Subtree {
    /// Its result.
    pub ending: Ending,
    /// Nodes visited.
    pub nodes: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

/// The memory of one thread. The search is the same at every level.
///
/// ```
/// use pyksat_core::search::lanes::{Ending, LaneTree, Limits};
/// use pyksat_core::{Cnf, Control, simd::Level};
///
/// let cnf = Cnf::from_dimacs([[1, 2], [1, -2], [-1, 2], [-1, -2]])?;
/// let limits = Limits { work: 1_000_000, guesses: 1 };
/// let subtree = LaneTree::new(Level::Portable, 0).search(&cnf, limits, &Control::default())?;
/// assert!(matches!(subtree.ending, Ending::Refuted));
/// # Ok::<(), pyksat_core::Error>(())
/// ```
pub struct LaneTree(Box<dyn Search>);

impl LaneTree {
    /// Each node picks the best of the first `candidates` variables, or else its first free one.
    pub fn new(level: Level, candidates: usize) -> Self {
        Self(with_word!(level, wide, |zero| Box::new(Nodes {
            zero,
            candidates,
            working: Vec::new(),
            pool: Pool::new(zero)
        })))
    }

    /// Searches `cnf` with the most promising variables first. No clause may be empty or hold a variable twice.
    pub fn search(&mut self, cnf: &Cnf, limits: Limits, control: &Control) -> Result<Subtree> {
        self.0.search(cnf, limits, control)
    }
}

trait Search {
    fn search(&mut self, cnf: &Cnf, limits: Limits, control: &Control) -> Result<Subtree>;
}

struct Nodes<W> {
    zero: W,
    candidates: usize,
    /// A word for each literal, then the bit planes of a counter that overflows at the first guess too many.
    working: Vec<W>,
    pool: Pool<W>,
}

impl<W: Wide> Search for Nodes<W> {
    fn search(&mut self, cnf: &Cnf, limits: Limits, control: &Control) -> Result<Subtree> {
        room_for((MAX_HEIGHT + 2) * 2 * cnf.variables * size_of::<W>())?;
        let clauses = LaneClauses::new(cnf, control)?;
        let mut scores = Scores::new(self.zero, cnf, self.candidates, control)?;
        self.working.clear();
        self.working.resize(2 * cnf.variables, self.zero);
        if limits.guesses < cnf.variables {
            let bit = |plane: u32| self.zero.splat(if limits.guesses >> plane & 1 == 0 { !0 } else { 0 });
            self.working.extend((0..=limits.guesses.max(1).ilog2()).map(bit));
        }
        self.pool.reset(self.working.len());
        self.zero.enabled(
            #[inline(always)]
            || self.run(&clauses, &mut scores, cnf, limits.work, control),
        )
    }
}

impl<W: Wide> Nodes<W> {
    #[inline(always)]
    fn run(
        &mut self,
        clauses: &LaneClauses,
        scores: &mut Scores<W>,
        cnf: &Cnf,
        budget: u64,
        control: &Control,
    ) -> Result<Subtree> {
        let (variables, sweeps) = (cnf.variables, sweeps_a_step(cnf));
        let step_work =
            scores.work() + WORK_A_STEP + WORK_A_VARIABLE * variables as u64 + sweeps * clauses.sweep_work();
        let mut alive = self.zero.load(&[1, 0, 0, 0, 0, 0, 0, 0]);
        let (mut nodes, mut work) = (0, 0);
        let ending = loop {
            control.check()?;
            let children = self.pool.exchange(&mut self.working, alive);
            if children.is_zero() {
                break Ending::Refuted;
            }
            let (truth, counter) = self.working.split_at_mut(2 * variables);
            let waiting = scores.guess(truth, children);
            let complete = if waiting.is_zero() { waiting } else { guess_first_free(truth, waiting) };
            let too_deep = !counter.is_empty() && !increment(counter, children.without(complete)).is_zero();
            if too_deep || work >= budget || self.pool.height() > MAX_HEIGHT {
                break Ending::Unfinished;
            }
            for _ in 0..sweeps {
                clauses.sweep(truth);
            }
            alive = children;
            for pair in truth.as_chunks::<2>().0 {
                alive = alive.without(pair[0] & pair[1]);
            }
            (nodes, work) = (nodes + children.count_ones(), work + step_work);
            if let Some(lane) = (alive & complete).first_lane() {
                break Ending::Model(truth.iter().step_by(2).map(|word| word.has_lane(lane)).collect());
            }
        };
        Ok(Subtree { ending, nodes, work })
    }
}

/// Short clauses make long chains of units, which repay more sweeps.
pub fn sweeps_a_step(cnf: &Cnf) -> u64 {
    match 2 * cnf.literals() / cnf.clauses.len().max(1) {
        ..=8 => 3,
        9 | 10 => 2,
        _ => 1,
    }
}

/// Gives two twins the two values of their first free variable. Returns the lanes that have none.
#[inline(always)]
fn guess_first_free<W: Wide>(truth: &mut [W], mut waiting: W) -> W {
    let first = first_twins(waiting);
    for [positive, negative] in truth.as_chunks_mut().0 {
        let guessing = waiting.without(*positive | *negative);
        (*positive, *negative) = (*positive | (guessing & first), *negative | guessing.without(first));
        waiting = waiting ^ guessing;
    }
    waiting
}
