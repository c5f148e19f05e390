//! One visit: what a flip of the variable would do in each lane, and which lanes take it.

use super::count::{Count, FULL, NARROW};
use super::layout::{Layout, Run};
use crate::simd::{Quad, Rows, full_add};
use crate::{Lists, Lit};

/// What a flip would do in each lane. A clause counts with its weight.
pub struct Effect<W, const PLANES: usize> {
    /// The clauses that it would falsify.
    pub breaks: Count<W, PLANES>,
    /// Those that it would satisfy.
    pub makes: Count<W, PLANES>,
}

/// In place of the number of slots that each clause of an even layout takes.
pub const ANY: usize = 0;

/// The assignments, seen through a layout.
#[derive(Clone, Copy)]
pub struct View<'a, W> {
    zero: W,
    table: Rows<'a, W>,
    runs: &'a Lists<Run>,
}

impl<'a, W: Quad> View<'a, W> {
    #[inline(always)]
    pub fn new(zero: W, rows: &'a mut [W], layout: &'a Layout) -> Self {
        Self { zero, table: Rows::new(rows, &layout.slots), runs: &layout.runs }
    }

    #[inline(always)]
    pub fn set(self, variable: usize, rows: [W; 2]) {
        let own = &self.table.words()[2 * variable..][..2];
        own[0].set(rows[0]);
        own[1].set(rows[1]);
    }

    #[cold]
    #[inline(never)]
    pub fn decide_in_full(self, variable: usize, falses: W, allowance: [W; NARROW]) -> W {
        self.zero.enabled(
            #[inline(always)]
            || self.effect::<FULL, ANY>(variable, falses).decide(allowance).0,
        )
    }

    #[inline(always)]
    pub fn effect<const PLANES: usize, const OTHERS: usize>(self, variable: usize, falses: W) -> Effect<W, PLANES> {
        let lit = Lit::new(variable, true);
        let (mut breaks, mut makes) = (self.resting_on::<PLANES, OTHERS>(lit), self.resting_on::<PLANES, OTHERS>(!lit));
        breaks.swap(&mut makes, falses);
        Effect { breaks, makes }
    }

    /// Counts the clauses of `lit` whose other literals are all false.
    #[inline(always)]
    fn resting_on<const PLANES: usize, const OTHERS: usize>(self, lit: Lit) -> Count<W, PLANES> {
        let mut count = Count::new(self.zero);
        if OTHERS != ANY {
            add_pairs(&mut count, self.table.slice(self.runs.items()[lit.index()].places()), OTHERS);
            return count;
        }
        for run in &self.runs[lit.index()] {
            let rows = self.table.slice(run.places());
            // With a constant, the loop over a clause is unrolled.
            match run.others {
                1 if PLANES == NARROW => add_pairs(&mut count, rows, 1),
                2 if PLANES == NARROW => add_pairs(&mut count, rows, 2),
                3 if PLANES == NARROW => add_pairs(&mut count, rows, 3),
                4 if PLANES == NARROW => add_pairs(&mut count, rows, 4),
                others => add_pairs(&mut count, rows, others as usize),
            }
        }
        count
    }
}

#[inline(always)]
fn add_pairs<W: Quad, const PLANES: usize>(count: &mut Count<W, PLANES>, rows: Rows<W>, others: usize) {
    for pair in rows.chunks(2 * others) {
        let (mut one, mut other) = (pair.at(0).get(), pair.at(others).get());
        for at in 1..others {
            (one, other) = (one & pair.at(at).get(), other & pair.at(others + at).get());
        }
        count.add(one, other);
    }
}

impl<W: Quad, const PLANES: usize> Effect<W, PLANES> {
    /// The lanes that flip, and those for which the counts are too narrow to say.
    ///
    /// A flip that makes nothing must break nothing. Any other may break as much as it makes, plus the allowance.
    #[inline(always)]
    pub fn decide(&self, allowance: [W; NARROW]) -> (W, W) {
        let (breaks, makes, zero) = (&self.breaks, &self.makes, allowance[0].splat(0));
        let needed = makes.positive();
        let (mut carry, mut too_many) = (zero, zero);
        for at in 0..PLANES {
            let limit;
            (limit, carry) = full_add(makes.planes[at], allowance.get(at).copied().unwrap_or(zero) & needed, carry);
            too_many = (breaks.planes[at] ^ limit).select(breaks.planes[at], too_many);
        }
        let high_limit = carry | makes.overflow;
        let staying = too_many.without(high_limit) | breaks.overflow;
        (staying ^ zero.splat(!0), breaks.overflow & high_limit)
    }
}
