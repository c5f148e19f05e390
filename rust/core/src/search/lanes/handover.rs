//! When a search of one node at a time hands a subtree to the lanes.
//!
//! A subtree that is too small leaves lanes idle, and one that is too large breaks its budget, so
//! that its work is lost. The searcher gives each node a *size*: any estimate that grows by about
//! one where the subtree doubles. A node is handed over if its size is below a threshold, which
//! follows the work that earlier subtrees really took. Nothing depends on the kind of formula.

/// How far one subtree moves the threshold, for each doubling by which it missed the target.
const GAIN: f32 = 0.25;
/// The threshold goes this far below a subtree that was not finished.
const RETREAT: f32 = 1.5;
/// Work outside the lanes raises the threshold by this much for each target, so that they are tried
/// again. That bounds the share of work that unfinished subtrees can lose.
const DRIFT: f32 = 0.02;
/// The nanoseconds of search before the first handover. Most easy formulas need fewer.
const WARM_UP: u32 = 100_000;

/// What a search has learnt about its subtrees. It travels with the pieces of the tree.
#[derive(Clone, Copy)]
pub struct Handover {
    /// Infinite before the first handover.
    threshold: f32,
    warm_up: u32,
}

impl Default for Handover {
    fn default() -> Self {
        Self { threshold: f32::INFINITY, warm_up: WARM_UP }
    }
}

impl Handover {
    /// Hands over nothing.
    pub const NEVER: Self = Self { threshold: f32::NEG_INFINITY, warm_up: 0 };

    /// Whether to hand over a node of this size.
    pub fn wants(&self, size: f32) -> bool {
        self.warm_up == 0 && size <= self.threshold
    }

    /// Notes work outside the lanes. `target` is the work that one subtree should take in them.
    pub fn worked(&mut self, work: u64, target: u64) {
        self.warm_up = u64::from(self.warm_up).saturating_sub(work) as u32;
        self.threshold += DRIFT * work as f32 / target as f32;
    }

    /// Notes a subtree that the lanes finished. One far below the threshold says little about it.
    pub fn finished(&mut self, size: f32, work: u64, target: u64) {
        let doublings = target.ilog2() as f32 - work.max(1).ilog2() as f32;
        if self.threshold.is_infinite() {
            self.threshold = size + doublings;
        } else if doublings < 0.0 {
            self.threshold += GAIN * doublings;
        } else {
            self.threshold += GAIN * (size + doublings - self.threshold).clamp(0.0, 1.0);
        }
    }

    /// Notes a subtree whose work was lost.
    pub fn failed(&mut self, size: f32) {
        self.threshold = size - RETREAT;
    }

    pub(crate) fn to_numbers(self) -> [u32; 2] {
        [self.threshold.to_bits(), self.warm_up]
    }

    pub(crate) fn from_numbers([threshold, warm_up]: [u32; 2]) -> Self {
        Self { threshold: f32::from_bits(threshold), warm_up }
    }
}
