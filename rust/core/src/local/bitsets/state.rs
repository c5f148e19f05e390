//! The state of a walk in the bitset kernel.

use std::hint::select_unpredictable;

use super::packing::LANES;
use super::sets::{MAX_WIDTH, Sets};
use crate::local::rule::{Rule, with_step};
use crate::local::step::{FalseClause, Stages, Step};
use crate::local::walker::Walker;
use crate::simd::{MAX_ELEMENTS, Word};
use crate::{Lit, Random};

#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Elements([u64; MAX_ELEMENTS]);

pub struct State<'a, W, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> {
    tables: &'a Sets<W, PLANES, TOGETHER, SINGLE>,
    counts: Vec<[W; PLANES]>,
    critical: Vec<W>,
    falsified: Vec<Elements>,
    /// The lanes in which some block has a false clause.
    false_lanes: Elements,
    candidates: Vec<u32>,
    drawn_among: u32,
}

impl<'a, W: Word, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool>
    State<'a, W, PLANES, TOGETHER, SINGLE>
{
    pub fn new(tables: &'a Sets<W, PLANES, TOGETHER, SINGLE>, values: &[bool]) -> Self {
        let none = vec![tables.zero; tables.words];
        let mut state = Self {
            tables,
            counts: vec![[tables.zero; PLANES]; tables.words],
            critical: none.clone(),
            falsified: vec![Elements::default(); tables.words],
            false_lanes: Elements::default(),
            candidates: vec![0; tables.blocks() + 1],
            drawn_among: 0,
        };
        tables.zero.enabled(
            #[inline(always)]
            || {
                state.update(&tables.empty, &none);
                for (variable, &value) in values.iter().enumerate() {
                    state.update(tables.set(Lit::new(variable, value)), &none);
                }
            },
        );
        state
    }

    /// Counts one more true literal in the clauses of `gaining`, and one less in those of `losing`.
    #[inline(always)]
    fn update(&mut self, gaining: &[W], losing: &[W]) {
        let (zero, blocks) = (self.tables.zero.splat(0), self.tables.blocks());
        for part in 0..MAX_ELEMENTS / W::ELEMENTS {
            let first = part * blocks;
            let (gaining, losing) = (&gaining[first..][..blocks], &losing[first..][..blocks]);
            let (counts, critical) = (&mut self.counts[first..][..blocks], &mut self.critical[first..][..blocks]);
            let falsified = &mut self.falsified[first..][..blocks];
            let mut false_lanes = zero;
            for block in 0..blocks {
                let (planes, down) = (&mut counts[block], losing[block]);
                let mut carry = gaining[block] | down;
                for plane in planes.iter_mut() {
                    (*plane, carry) = (*plane ^ carry, (*plane ^ down) & carry);
                }
                let mut several = planes[1];
                for &plane in &planes[2..] {
                    several = several | plane;
                }
                let none = zero.splat(!0).without(planes[0] | several);
                critical[block] = planes[0].without(several);
                none.store(&mut falsified[block].0);
                false_lanes = false_lanes | none;
            }
            false_lanes.store(&mut self.false_lanes.0[part * W::ELEMENTS..]);
        }
    }

    #[inline(always)]
    fn draw_among_all(&mut self, random: &mut Random) -> Option<usize> {
        let (blocks, falsified) = (self.tables.blocks(), &self.falsified);
        let column = |element: usize| {
            falsified[element / W::ELEMENTS * blocks..][..blocks].iter().map(move |word| word.0[element % W::ELEMENTS])
        };
        let mut before = [0; MAX_ELEMENTS + 1];
        for element in 0..MAX_ELEMENTS {
            before[element + 1] = before[element];
            for bits in column(element) {
                before[element + 1] += bits.count_ones();
            }
        }
        self.drawn_among = before[MAX_ELEMENTS];
        let (element, mut rank) = draw_element(&before, random)?;
        for (block, bits) in column(element).enumerate() {
            if rank < bits.count_ones() {
                return Some(LANES * block + 64 * element + nth_one(bits, rank) as usize);
            }
            rank -= bits.count_ones();
        }
        unreachable!("the rank is below the element's count")
    }

    #[inline(always)]
    fn draw_by_lane(&mut self, random: &mut Random) -> Option<usize> {
        let lanes = &self.false_lanes.0;
        let mut before = [0; MAX_ELEMENTS + 1];
        for element in 0..MAX_ELEMENTS {
            before[element + 1] = before[element] + lanes[element].count_ones();
        }
        self.drawn_among = before[MAX_ELEMENTS];
        let (element, rank) = draw_element(&before, random)?;
        let bit = nth_one(lanes[element], rank);
        if SINGLE {
            return Some(64 * element + bit as usize);
        }
        let blocks = self.tables.blocks();
        let (candidates, mut count) = (&mut self.candidates[..], 0);
        for (falsified, block) in self.falsified[element / W::ELEMENTS * blocks..][..blocks].iter().zip(0..) {
            candidates[count] = block;
            count += (falsified.0[element % W::ELEMENTS] >> bit & 1) as usize;
        }
        let block = candidates[if count == 1 { 0 } else { random.below(count) }] as usize;
        Some(LANES * block + 64 * element + bit as usize)
    }

    #[inline(always)]
    pub fn breaks(&self, lits: &[Lit; TOGETHER]) -> [u32; TOGETHER] {
        let (tables, zero) = (self.tables, self.tables.zero.splat(0));
        // Four literals' counts share an element.
        let mut totals = [zero; 2];
        for stack in tables.stacks() {
            let critical = &self.critical[stack.clone()];
            let mut sets = [critical; TOGETHER];
            for at in 0..TOGETHER {
                sets[at] = &tables.set(!lits[at])[stack.clone()];
            }
            let mut merged = [zero; TOGETHER];
            for word in 0..critical.len() {
                for at in 0..TOGETHER {
                    merged[at] = merged[at] | (critical[word] & sets[at][word]);
                }
            }
            for at in 0..TOGETHER {
                totals[at / 4] = totals[at / 4].plus(merged[at].count_in_elements().shift_left(16 * (at as u32 % 4)));
            }
        }
        let sums: [u64; 2] = [totals[0].elements().iter().sum(), totals[1].elements().iter().sum()];
        std::array::from_fn(|at| u32::from((sums[at / 4] >> (16 * (at % 4))) as u16))
    }

    /// How many clauses of `lit` are false, or else critical.
    #[inline(always)]
    pub fn count<const FALSE: bool>(&self, lit: Lit) -> u32 {
        let (set, zero) = (self.tables.set(lit), self.tables.zero.splat(0));
        let mut total = zero;
        for stack in self.tables.stacks() {
            let mut merged = zero;
            for word in stack {
                merged =
                    merged | (set[word] & if FALSE { zero.load(&self.falsified[word].0) } else { self.critical[word] });
            }
            total = total.plus(merged.count_in_elements());
        }
        total.elements().iter().sum::<u64>() as u32
    }
}

impl<W: Word, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> Stages
    for State<'_, W, PLANES, TOGETHER, SINGLE>
{
    /// By block, then by lane.
    type Place = usize;

    #[inline(always)]
    fn draw(&mut self, random: &mut Random) -> Option<usize> {
        if !SINGLE && self.tables.uniform { self.draw_among_all(random) } else { self.draw_by_lane(random) }
    }

    #[inline(always)]
    fn drawn_among(&self) -> usize {
        self.drawn_among as usize
    }

    #[inline(always)]
    fn choose<S: Step>(&mut self, step: &S, place: usize, notes: &mut [S::Note], random: &mut Random) -> Option<Lit> {
        let tables = self.tables;
        let (padded, length) = (&tables.literals[place * tables.stride..], tables.lengths[place] as usize);
        // The first call is the second with a constant length, whose notes stay in registers.
        let chosen = if length == TOGETHER {
            step.choose(&Seen { state: self, padded, length: TOGETHER }, &mut [S::Note::default(); TOGETHER], random)
        } else {
            step.choose(&Seen { state: self, padded, length }, &mut notes[..length], random)
        };
        chosen.map(|at| padded[at])
    }

    #[inline(always)]
    fn make_true(&mut self, lit: Lit) {
        self.update(self.tables.set(lit), self.tables.set(!lit));
    }
}

/// A false clause, with the state in which it is false.
struct Seen<'a, W, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> {
    state: &'a State<'a, W, PLANES, TOGETHER, SINGLE>,
    /// Starts with its literals, up to a multiple of `TOGETHER`.
    padded: &'a [Lit],
    length: usize,
}

impl<W: Word, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> FalseClause
    for Seen<'_, W, PLANES, TOGETHER, SINGLE>
{
    #[inline(always)]
    fn length(&self) -> usize {
        self.length
    }

    #[inline(always)]
    fn breaks(&self, at: usize) -> u32 {
        self.state.count::<false>(!self.padded[at])
    }

    #[inline(always)]
    fn each_break(&self, mut visit: impl FnMut(usize, u32)) {
        for group in 0..self.length.div_ceil(TOGETHER) {
            let breaks = self.state.breaks(&self.padded.as_chunks().0[group]);
            for (at, breaks) in (group * TOGETHER..self.length).zip(breaks) {
                visit(at, breaks);
            }
        }
    }

    #[inline(always)]
    fn makes(&self, at: usize) -> u32 {
        self.state.count::<true>(self.padded[at])
    }

    #[inline(always)]
    fn second_makes(&self, at: usize) -> u32 {
        self.state.count::<false>(self.padded[at])
    }
}

/// Draws one of some things, given how many come before each element. Gives its element, and its rank there.
#[inline(always)]
fn draw_element(before: &[u32; MAX_ELEMENTS + 1], random: &mut Random) -> Option<(usize, u32)> {
    if before[MAX_ELEMENTS] == 0 {
        return None;
    }
    let rank = random.below(before[MAX_ELEMENTS] as usize) as u32;
    let mut element = 0;
    for step in [4, 2, 1] {
        element = select_unpredictable(before[element + step] <= rank, element + step, element);
    }
    Some((element, rank - before[element]))
}

/// The position of the set bit that has `rank` others below it. Low ranks take no branch.
#[inline(always)]
fn nth_one(mut bits: u64, rank: u32) -> u32 {
    for skipped in 0..4 {
        bits &= bits - u64::from(skipped < rank);
    }
    for _ in 4..rank {
        bits &= bits - 1;
    }
    bits.trailing_zeros()
}

impl<W: Word, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> Walker
    for State<'_, W, PLANES, TOGETHER, SINGLE>
{
    fn false_clauses(&self) -> usize {
        self.falsified.iter().flat_map(|word| &word.0[..W::ELEMENTS]).map(|bits| bits.count_ones() as usize).sum()
    }

    fn work(&self, flips: u64) -> u64 {
        flips * self.tables.work_a_flip
    }

    fn walk(&mut self, values: &mut [bool], flips: u64, rule: &Rule, random: &mut Random) -> u64 {
        with_step!(rule, |step| self.tables.zero.enabled(
            #[inline(always)]
            || self.walk_by(step, &mut [Default::default(); MAX_WIDTH], values, flips, random)
        ))
    }
}
