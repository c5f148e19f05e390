//! Unit propagation from 256 literals at once.
//!
//! Sweeps over the short clauses repeat until none changes a word. Leaving out a clause or a sweep
//! loses failed literals and nothing else.

use super::reduced::Reduced;
use super::sums::Sums;
use super::weights::Weights;
use crate::search::lanes::imply;
use crate::search::propagate::FALSE;
use crate::search::tree::Node;
use crate::simd::{Key, Quad, Table};
use crate::{Lit, Result};

/// The variables of one look. Lanes `2 * i` and `2 * i + 1` probe the two literals of the i-th.
pub const VARIABLES: usize = 128;
/// This bounds the work on long chains.
const MAX_SWEEPS: usize = 48;
/// It ranks the literals that shorten nothing.
const TIE_BREAK: f32 = 0.01;

pub struct Probes<W> {
    zero: W,
    truth: Table<W>,
    /// By lane.
    probed: Vec<Lit>,
    sums: Sums<W>,
}

impl<W: Quad> Probes<W> {
    pub fn new(zero: W, variables: usize) -> Self {
        Self { zero, truth: Table::new(variables, zero), probed: Vec::new(), sums: Sums::new(zero) }
    }

    #[inline(always)]
    pub fn start(&mut self, reduced: &Reduced, lits: impl Iterator<Item = Lit>) {
        let (truth, none) = (self.truth.view(), self.zero.splat(0));
        for &variable in reduced.free() {
            truth.of(variable).set(none);
            truth.of_negation(variable).set(none);
        }
        self.probed.clear();
        lits.for_each(|lit| self.probed.extend([lit, !lit]));
        for (&lit, lane) in self.probed.iter().zip(&LANES) {
            truth.of(Key::new(lit)).set(none.load(lane));
        }
    }

    /// Propagates in every lane, and makes failed literals false. False if that refutes the node.
    #[inline(always)]
    pub fn propagate(&mut self, reduced: &Reduced, node: &mut Node) -> Result<bool> {
        let none = self.zero.splat(0);
        let (mut failed, mut last_sum) = (none, none);
        for _ in 0..MAX_SWEEPS {
            node.control.check()?;
            node.work += reduced.pass_work(4);
            // Chains run mostly through 2-clauses, and clauses past 4 literals hardly ever propagate.
            self.sweep::<2>(reduced);
            self.sweep::<2>(reduced);
            self.sweep::<3>(reduced);
            self.sweep::<4>(reduced);
            // A sum of the words shows a change more cheaply than the sweep could track it.
            let (truth, mut conflicts, mut sum) = (self.truth.view(), none, none);
            for &variable in reduced.free() {
                let (positive, negative) = (truth.of(variable).get(), truth.of_negation(variable).get());
                conflicts = conflicts | (positive & negative);
                sum = sum.plus((positive | negative).without(failed));
            }
            let fresh = conflicts.without(failed);
            failed = failed | conflicts;
            if !fresh.is_zero() {
                if !self.fail(fresh, node) {
                    return Ok(false);
                }
            } else if (sum ^ last_sum).is_zero() {
                break;
            }
            last_sum = sum;
        }
        Ok(true)
    }

    #[inline(always)]
    fn sweep<const LENGTH: usize>(&self, reduced: &Reduced) {
        let truth = self.truth.view();
        for &clause in reduced.clauses::<LENGTH>() {
            imply::<W, LENGTH>(std::array::from_fn(|at| truth.both(clause[at])));
        }
    }

    /// Makes the literals of `lanes` false at the node, and so in every lane.
    #[inline(always)]
    fn fail(&mut self, lanes: W, node: &mut Node) -> bool {
        let assigned = node.propagator.trail().len();
        for (element, mut bits) in lanes.elements().into_iter().enumerate() {
            while bits != 0 {
                let lit = self.probed[64 * element + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                if node.propagator.value(lit) != FALSE && !node.fail(lit) {
                    return false;
                }
            }
        }
        for &lit in &node.propagator.trail()[assigned..] {
            self.truth.view().of(Key::new(lit)).set(self.zero.splat(!0));
        }
        true
    }

    /// The probed variable that shortens most on both sides, with the gentler side first.
    #[inline(always)]
    pub fn best_decision(&mut self, reduced: &Reduced, weights: &Weights, node: &mut Node) -> Result<Option<Lit>> {
        node.control.check()?;
        node.work += 40 * reduced.free().len() as u64;
        let shortened = self.shortened(reduced, weights);
        let (mut best, mut highest) = (None, 0.0);
        for (lits, sums) in self.probed.chunks_exact(2).zip(shortened.chunks_exact(2)) {
            let side = |at: usize| sums[at] + TIE_BREAK * weights.against(Key::new(lits[at]));
            let merit = side(0) * side(1);
            if merit > highest && node.propagator.is_free(lits[0]) && weights.occurs(Key::new(lits[0])) {
                (best, highest) = (Some(lits[usize::from(side(1) < side(0))]), merit);
            }
        }
        Ok(best)
    }

    /// For each lane, the weight of the clauses that it shortens. Those that it also satisfies
    /// count too: leaving them out gives a seventh fewer nodes, but costs more than that.
    #[inline(always)]
    fn shortened(&mut self, reduced: &Reduced, weights: &Weights) -> [f32; 256] {
        let truth = self.truth.view();
        for &variable in reduced.free() {
            for key in [variable, Key::new(!variable.lit())] {
                self.sums.add(truth.of_negation(key).get(), weights.loose_pull(key));
            }
        }
        self.sums.take()
    }
}

/// For each lane, the word that holds it alone.
static LANES: [[u64; 4]; 256] = {
    let mut words = [[0; 4]; 256];
    let mut lane = 0;
    while lane < 256 {
        words[lane][lane / 64] = 1 << (lane % 64);
        lane += 1;
    }
    words
};
