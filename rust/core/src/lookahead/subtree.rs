//! Hands the bottom of the look-ahead's tree to the lanes.

use super::reduced::{LONGEST, Reduced};
use super::weights::Weights;
use crate::search::Residual;
use crate::search::lanes::LaneTree;
use crate::search::tree::{Handing, Node, Verdict};
use crate::simd::Key;
use crate::{Cnf, Result};

/// The work of a subtree at which the lanes, with their cruder branching, gain most over the look-ahead.
const BEST_WORK: u64 = 12_000_000;
/// The variables, first by their weights, among which a node in the lanes chooses.
pub const CANDIDATES: usize = 48;
/// More rounds for the weights, since they now order a whole subtree.
const REFINEMENTS: usize = 2;
/// The real tree is about this power of the first-moment estimate. The handover corrects the rest.
const EXPONENT: f32 = 0.3;

/// Finishes the node in lanes if its subtree is estimated to suit them. With `must_list`, one model
/// would not finish it.
pub fn finish(
    cnf: &Cnf,
    reduced: &Reduced,
    weights: &mut Weights,
    lanes: &mut LaneTree,
    must_list: bool,
    node: &mut Node,
) -> Result<Option<Verdict>> {
    let size = size(reduced);
    if !node.suits_lanes(reduced.free().len(), size, BEST_WORK) {
        return Ok(None);
    }
    for _ in 0..REFINEMENTS {
        weights.refine(reduced, node)?;
    }
    let mut order: Vec<Key> = reduced.free().to_vec();
    order.sort_unstable_by_key(|&variable| (!weights.promise(variable).to_bits(), variable.lit()));
    let residual = Residual::new(cnf, &node.propagator, order.into_iter().map(Key::lit))?;
    node.finish_in_lanes(
        lanes,
        Handing { residual, size, best_work: BEST_WORK, guesses: usize::MAX, take_model: !must_list },
    )
}

/// A first-moment estimate: the most assignments of some of the variables that are expected to
/// falsify no clause, in bits. Propagation and a good order make the real tree a root of that.
fn size(reduced: &Reduced) -> f32 {
    const PLACES: usize = 16;
    let counts = reduced.counts();
    let bits_at = |place: usize| {
        let (share, mut falsified) = (place as f32 / PLACES as f32, 1.0);
        let mut bits = share * reduced.free().len() as f32;
        for &count in &counts[1..=LONGEST] {
            falsified *= share / 2.0;
            bits -= count as f32 * falsified * std::f32::consts::LOG2_E;
        }
        bits
    };
    EXPONENT * (1..=PLACES).map(bits_at).fold(0.0, f32::max)
}
