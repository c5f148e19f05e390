//! The open nodes of a tree that is searched in lanes.
//!
//! A node is one lane of a *block* of words. In each step the surviving nodes of the working block
//! are packed to the low end of their 64-bit elements. Each element keeps 32 of them as parents,
//! and trades the difference with a stack of blocks. One child of each parent stays in its
//! element and the other moves to the next, which spreads every subtree over the whole word.

use crate::simd::{MAX_ELEMENTS, Wide, Word};

const PARENTS: u64 = 32;
/// More nodes are fetched from deeper in the stack when a step would lack this many parents.
const SHORTAGE: u64 = 16;

type Counts = [u64; MAX_ELEMENTS];

/// In each element, the lowest `counts` lanes hold nodes.
struct Block<W> {
    words: Vec<W>,
    counts: Counts,
}

pub struct Pool<W> {
    zero: W,
    rows: usize,
    /// The first `height` are in use, and the last of those is the top.
    blocks: Vec<Block<W>>,
    height: usize,
}

impl<W: Wide> Pool<W> {
    pub fn new(zero: W) -> Self {
        Self { zero, rows: 0, blocks: Vec::new(), height: 0 }
    }

    /// Empties the pool, for nodes of `rows` bits.
    pub fn reset(&mut self, rows: usize) {
        (self.rows, self.height) = (rows, 0);
        self.push();
    }

    pub fn height(&self) -> usize {
        self.height
    }

    fn push(&mut self) {
        if self.height == self.blocks.len() {
            self.blocks.push(Block { words: Vec::new(), counts: Counts::default() });
        }
        let block = &mut self.blocks[self.height];
        block.words.resize(self.rows, self.zero);
        block.counts = Counts::default();
        self.height += 1;
    }

    /// Replaces the nodes of `working` by twins of the next parents, and returns their lanes. Only
    /// the `alive` nodes are kept. [`first_twins`] tells the two of a pair apart.
    #[inline(always)]
    pub fn exchange(&mut self, working: &mut [W], alive: W) -> W {
        let (zero, own) = (self.zero.splat(0), alive.count_in_elements().elements());
        self.make_ready(&own);
        let top = &mut self.blocks[self.height - 1];
        let total: Counts = std::array::from_fn(|at| own[at] + top.counts[at]);
        top.counts = total.map(|count| count.saturating_sub(PARENTS));
        let (surplus, lack) =
            (own.map(|count| count.saturating_sub(PARENTS)), own.map(|count| PARENTS.saturating_sub(count)));
        let (own, surplus, lack) = (zero.load(&own), zero.load(&surplus), zero.load(&lack));
        let (own_lanes, surplus_lanes, packer) = (lowest(own), lowest(surplus), Packer::new(alive));
        for (word, stored) in working.iter_mut().zip(&mut top.words) {
            let (packed, old) = (packer.pack(*word), *stored);
            *word = twins(own_lanes.select(packed, old.shift_each_left(own)));
            let kept = old.shift_each_right(lack).shift_each_left(surplus);
            *stored = surplus_lanes.select(packed.shift_right(PARENTS as u32), kept);
        }
        twins(lowest(zero.load(&total)))
    }

    /// Gives the top room for the surplus of `own`, and enough nodes for its lack if the stack has them.
    #[inline(always)]
    fn make_ready(&mut self, own: &Counts) {
        for _ in 0..MAX_ELEMENTS {
            let top = &self.blocks[self.height - 1].counts;
            let lack: u64 = (0..MAX_ELEMENTS).map(|at| PARENTS.saturating_sub(own[at] + top[at])).sum();
            if self.height == 1 || lack < SHORTAGE {
                break;
            }
            self.refill(own);
        }
        let top = &self.blocks[self.height - 1].counts;
        if (0..MAX_ELEMENTS).any(|at| own[at] + top[at] > 64 + PARENTS) {
            self.push();
        }
    }

    /// Moves nodes from the block below into the top. What is left there moves on to the next
    /// elements, which may have more room.
    #[inline(always)]
    fn refill(&mut self, own: &Counts) {
        let zero = self.zero.splat(0);
        let [below, top] = self.blocks[self.height - 2..].first_chunk_mut().expect("two blocks");
        let room = |at: usize| (64 + PARENTS - own[at]).min(64).saturating_sub(top.counts[at]);
        let moved: Counts = std::array::from_fn(|at| below.counts[at].min(room(at)));
        let (held, gone) = (zero.load(&top.counts), zero.load(&moved));
        let held_lanes = lowest(held);
        for (upper, lower) in top.words.iter_mut().zip(&mut below.words) {
            *upper = held_lanes.select(*upper, lower.shift_each_left(held));
            *lower = lower.shift_each_right(gone).cycle_elements();
        }
        for (at, moved) in moved.into_iter().enumerate() {
            top.counts[at] += moved;
            below.counts[at] -= moved;
        }
        below.counts = zero.load(&below.counts).cycle_elements().elements();
        if below.counts == Counts::default() {
            std::mem::swap(below, top);
            self.height -= 1;
        }
    }
}

/// The lanes that hold the first of two twins.
#[inline(always)]
pub fn first_twins<W: Word>(zero: W) -> W {
    zero.splat((1 << PARENTS) - 1)
}

#[inline(always)]
fn twins<W: Word>(parents: W) -> W {
    first_twins(parents).select(parents, parents.cycle_elements().shift_left(PARENTS as u32))
}

/// In each element, as many low lanes as `counts` says.
#[inline(always)]
fn lowest<W: Word>(counts: W) -> W {
    counts.splat(!0).without(counts.splat(!0).shift_each_left(counts))
}

/// Moves chosen lanes to the low end of each element, in six shifts. This is the parallel suffix
/// method of Warren's "Hacker's Delight", and needs no `pext`, which some CPUs lack.
struct Packer<W> {
    /// The lanes that take a value in each shift.
    targets: [W; 6],
}

impl<W: Word> Packer<W> {
    #[inline(always)]
    fn new(mut chosen: W) -> Self {
        let mut targets = [chosen; 6];
        let mut gaps = chosen.splat(!0).without(chosen).shift_left(1);
        for (stage, target) in targets.iter_mut().enumerate() {
            // The lanes with an odd number of gaps below them.
            let mut odd = gaps;
            for step in 0..6 {
                odd = odd ^ odd.shift_left(1 << step);
            }
            *target = (odd & chosen).shift_right(1 << stage);
            (chosen, gaps) = (chosen.without(odd) | *target, gaps.without(odd));
        }
        Self { targets }
    }

    #[inline(always)]
    fn pack(&self, mut word: W) -> W {
        for (stage, target) in self.targets.iter().enumerate() {
            word = target.select(word.shift_right(1 << stage), word);
        }
        word
    }
}
