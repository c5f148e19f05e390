//! Unit propagation from 256 literals at once.
//!
//! Each literal has a word: the lanes in which it is true. A sweep over the clauses only ever sets
//! bits, so sweeps repeat until none changes. A lane in which both literals of a variable are true
//! has failed.

use super::reduced::Reduced;
use super::sums::Sums;
use super::weights::Weights;
use crate::simd::Quad;
use crate::tree::Node;
use crate::{Lit, Result};

/// The variables of one look. Lanes `2 * i` and `2 * i + 1` probe the two literals of the i-th.
pub const VARIABLES: usize = 128;
/// Stopping early loses failed literals and nothing else. It bounds the work on long chains.
const MAX_SWEEPS: usize = 48;

pub struct Probes<W> {
    zero: W,
    /// By literal.
    truth: Vec<W>,
    /// By lane.
    probed: Vec<Lit>,
    sums: Sums<W>,
}

impl<W: Quad> Probes<W> {
    pub fn new(zero: W, variables: usize) -> Self {
        Self { zero, truth: vec![zero; 2 * variables], probed: Vec::new(), sums: Sums::new(zero) }
    }

    #[inline(always)]
    pub fn start(&mut self, reduced: &Reduced, variables: impl Iterator<Item = usize>) {
        for &variable in reduced.free() {
            self.truth[2 * variable as usize..][..2].fill(self.zero.splat(0));
        }
        self.probed.clear();
        self.probed.extend(variables.flat_map(|variable| [Lit::new(variable, true), Lit::new(variable, false)]));
        for (lane, lit) in self.probed.iter().enumerate() {
            self.truth[lit.index()] = self.zero.load(&LANES[lane]);
        }
    }

    /// Propagates in every lane, and makes failed literals false. False if that refutes the node.
    #[inline(always)]
    pub fn propagate(&mut self, reduced: &Reduced, node: &mut Node) -> Result<bool> {
        let mut failed = self.zero.splat(0);
        for _ in 0..super::tune("M", MAX_SWEEPS as f32) as usize {
            node.control.check()?;
            node.work += reduced.pass_work();
            let (changed, mut conflicts) = self.sweep(reduced);
            for &variable in reduced.free() {
                let both = &self.truth[2 * variable as usize..][..2];
                conflicts = conflicts | (both[0] & both[1]);
            }
            let fresh = conflicts.without(failed);
            failed = failed | conflicts;
            if !fresh.is_zero() {
                if !self.fail(fresh, node) {
                    return Ok(false);
                }
            } else if changed.without(failed).count_ones() <= super::tune("S", 0.0) as u64 {
                break;
            }
        }
        Ok(true)
    }

    /// Returns the lanes that changed, and those that falsify a long clause.
    #[inline(always)]
    fn sweep(&mut self, reduced: &Reduced) -> (W, W) {
        let (truth, none) = (&mut self.truth[..], self.zero.splat(0));
        let (mut changed, mut conflicts) = (none, none);
        for _ in 0..super::tune("P", 2.0) as usize {
            for &[a, b] in reduced.pairs() {
                let (not_a, not_b) = (truth[(!a).index()], truth[(!b).index()]);
                imply(truth, a, not_b, &mut changed);
                imply(truth, b, not_a, &mut changed);
            }
        }
        for &[a, b, c] in reduced.triples() {
            let (not_a, not_b, not_c) = (truth[(!a).index()], truth[(!b).index()], truth[(!c).index()]);
            imply(truth, a, not_b & not_c, &mut changed);
            imply(truth, b, not_a & not_c, &mut changed);
            imply(truth, c, not_a & not_b, &mut changed);
        }
        for clause in reduced.long.iter() {
            let (mut all_false, mut all_but_one) = (none.splat(!0), none.splat(!0));
            for &lit in clause {
                let is_false = truth[(!lit).index()];
                (all_false, all_but_one) = (all_false & is_false, all_false | (all_but_one & is_false));
            }
            conflicts = conflicts | all_false;
            if !all_but_one.is_zero() {
                for &lit in clause {
                    imply(truth, lit, all_but_one.without(truth[(!lit).index()]), &mut changed);
                }
            }
        }
        (changed, conflicts)
    }

    /// Makes the literals of `lanes` false at the node, and so in every lane.
    #[inline(always)]
    fn fail(&mut self, lanes: W, node: &mut Node) -> bool {
        let assigned = node.propagator.trail().len();
        for (element, mut bits) in lanes.elements().into_iter().enumerate() {
            while bits != 0 {
                let lit = self.probed[64 * element + bits.trailing_zeros() as usize];
                bits &= bits - 1;
                let is_false = node.propagator.value(lit) == crate::propagate::FALSE;
                if !is_false && !node.fail(lit) {
                    return false;
                }
            }
        }
        for lit in &node.propagator.trail()[assigned..] {
            self.truth[lit.index()] = self.zero.splat(!0);
        }
        true
    }

    /// The probed variable that shortens most on both sides, with the gentler side first.
    #[inline(always)]
    pub fn best_decision(&mut self, reduced: &Reduced, weights: &Weights, node: &mut Node) -> Result<Option<Lit>> {
        node.control.check()?;
        node.work += 4 * reduced.pass_work();
        let shortened = self.shortened(reduced, weights);
        let (mut best, mut highest) = (None, 0.0);
        for (lits, sums) in self.probed.chunks_exact(2).zip(shortened.chunks_exact(2)) {
            let side = |at: usize| sums[at] + super::tune("E", 0.01) * weights.against(lits[at]);
            let merit = side(0) * side(1);
            if merit > highest && node.propagator.is_free(lits[0]) && weights.occurs(lits[0].variable()) {
                (best, highest) = (Some(lits[usize::from(side(1) < side(0))]), merit);
            }
        }
        Ok(best)
    }

    /// For each lane, the weight of the clauses that it shortens and does not satisfy.
    #[inline(always)]
    fn shortened(&mut self, reduced: &Reduced, weights: &Weights) -> [f32; 256] {
        let (truth, sums, none) = (&self.truth[..], &mut self.sums, self.zero.splat(0));
        for &[a, b, c] in reduced.triples() {
            let satisfied = truth[a.index()] | truth[b.index()] | truth[c.index()];
            let [x, y, z] = [weights.against(a), weights.against(b), weights.against(c)];
            sums.add(truth[(!a).index()].without(satisfied), y * z);
            sums.add(truth[(!b).index()].without(satisfied), x * z);
            sums.add(truth[(!c).index()].without(satisfied), x * y);
        }
        for clause in reduced.long.iter() {
            let (mut satisfied, mut one_false, mut two_false) = (none, none, none);
            for &lit in clause {
                let is_false = truth[(!lit).index()];
                satisfied = satisfied | truth[lit.index()];
                (one_false, two_false) = (one_false | is_false, two_false | (one_false & is_false));
            }
            let product = weights.product(clause);
            sums.add(one_false.without(two_false | satisfied), product * weights.of_length(clause.len()));
            sums.add(two_false.without(satisfied), product * weights.of_length(clause.len() - 1));
        }
        sums.take()
    }
}

#[inline(always)]
fn imply<W: Quad>(truth: &mut [W], lit: Lit, lanes: W, changed: &mut W) {
    let before = truth[lit.index()];
    *changed = *changed | lanes.without(before);
    truth[lit.index()] = before | lanes;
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
