//! How much work a whole tree would take, by random probes.
//!
//! Source: D. Knuth, "Estimating the efficiency of backtrack programs", 1975. A probe takes a random
//! branch at each node, so a node at depth d stands for 2^d nodes. From its leaf the probe then
//! searches on, depth first, until its budget ends. The subtrees that it finishes grow, and soon go
//! to the lanes as those of the real search do. Their work, over their share of the tree, is the estimate.
//!
//! A probe mostly misses the deep side of a lopsided tree, and then its estimate is far too low.

use super::cube::{Kind, Step};
use super::lanes::Handover;
use super::propagate::Occurrences;
use super::tree::{Brancher, Node, Verdict};
use crate::{Bits, Control, Problem, Random, Result};

/// About a day, in nanoseconds. A probe ends as soon as its path alone stands for more.
const HOPELESS: f64 = 1e14;
/// A probe with less work leaves most lanes idle, and is slower than the real search by about as much
/// as it is shorter than this.
const FILLS_THE_LANES: f64 = 1e7;

/// One probe to make.
pub struct Request {
    /// The nanoseconds of search after the first leaf.
    pub work: u64,
    /// Whether the real search writes lemmas, and so does without the lanes.
    pub prove: bool,
    /// Whether the real search ends at its first model.
    pub one_model: bool,
}

/// What a probe found.
pub struct Estimate {
    /// The work of the whole tree, in rough nanoseconds. It is infinite if it is hopeless.
    pub size: f64,
    /// The probe's own work.
    pub work: u64,
    /// A model that it met, if one is enough.
    pub model: Option<Bits>,
}

/// Probes the tree that `brancher` defines. `occurrences` must be those of `problem`.
pub fn probe<B: Brancher>(
    problem: &Problem,
    occurrences: &Occurrences,
    brancher: &mut B,
    request: &Request,
    random: &mut Random,
    control: &Control,
) -> Result<Estimate> {
    let mut node = Node::new::<B>(problem, occurrences, request.work, request.prove, Handover::NEVER, control)?;
    let mut consistent = node.propagator.consistent();
    // The work that the path to the first leaf stands for, and its own once that leaf is reached.
    let (mut path_size, mut descent) = (0.0, None);
    let mut explored = 0.0;
    loop {
        let before = node.spent(brancher);
        let verdict = node.visit(brancher, consistent)?;
        node.lemmas.clear();
        let work = node.spent(brancher);
        if request.one_model && matches!(verdict, Verdict::Model) {
            return Ok(Estimate { size: work as f64, work, model: Some(node.propagator.assignment()) });
        }
        if descent.is_none() {
            path_size += (work - before) as f64 * 2f64.powi(node.depth() as i32);
            if path_size > HOPELESS {
                return Ok(Estimate { size: f64::INFINITY, work, model: None });
            }
        }
        if let Verdict::Branch(lit) = verdict {
            consistent = node.take(Step { lit: if random.below(2) == 0 { lit } else { !lit }, kind: Kind::First });
        } else {
            if descent.is_none() {
                (descent, node.handover) = (Some(work), Handover::default());
            }
            let (share, next) = node.leave(brancher, &verdict, 0);
            explored += share;
            let Some(next) = next else { return Ok(Estimate { size: work as f64, work, model: None }) };
            consistent = next;
        }
        if let Some(searched) = descent.map(|descent| work - descent).filter(|&searched| searched >= node.budget) {
            let use_of_lanes = if node.lane_work > 0 { (node.budget as f64 / FILLS_THE_LANES).min(1.0) } else { 1.0 };
            return Ok(Estimate { size: use_of_lanes * searched as f64 / explored, work, model: None });
        }
    }
}
