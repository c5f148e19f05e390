//! One step of the walk in every lane, on one group of clauses.
//!
//! Each lane holds a choice of a literal's position, made before it sees the group. It flips that
//! literal of the first clause that it falsifies, and rests for the remainder of the group. Some
//! random values name no position; such a lane rests for the whole group. So the position is
//! exactly uniform, and independent of which clause it meets. `agenda.rs` describes the same rule for one try.

use std::cell::Cell;

use super::layout::{Group, TRIPLES};
use crate::simd::{RandomWords, Rows, Word};

/// What a group did.
pub struct Step<W> {
    pub flipped: W,
    /// Lanes that are known to satisfy the group.
    pub content: W,
}

/// The choice among three literals: two bits, of which `00` is no choice.
#[derive(Clone, Copy)]
pub struct ChoiceOfThree<W> {
    low: W,
    high: W,
    /// Lanes whose choice has had no effect yet. They keep it, which is sound, and makes them
    /// sure to test every later clause.
    unused: W,
}

impl<W: Word> ChoiceOfThree<W> {
    #[inline(always)]
    pub fn new(zero: W) -> Self {
        Self { low: zero, high: zero, unused: zero }
    }

    #[inline(always)]
    pub fn step(&mut self, group: &Group, rows: Rows<W>, random: &mut RandomWords<W>) -> Step<W> {
        self.low = self.low ^ random.word().without(self.unused);
        self.high = self.high ^ random.word().without(self.unused);
        let rows = rows.slice(group.start..group.start + 3 * TRIPLES);
        self.unused = match group.negated {
            0 => self.flip::<0>(rows),
            1 => self.flip::<1>(rows),
            2 => self.flip::<2>(rows),
            _ => self.flip::<3>(rows),
        };
        Step { flipped: (self.low | self.high) ^ self.unused, content: self.unused }
    }

    /// Returns the lanes that have a choice and met no false clause.
    #[inline(always)]
    fn flip<const NEGATED: u32>(&self, rows: Rows<W>) -> W {
        let mut ready = self.low | self.high;
        let both = self.low & self.high;
        for clause in 0..TRIPLES {
            let (first, second, third) = (rows.at(3 * clause), rows.at(3 * clause + 1), rows.at(3 * clause + 2));
            let (x, y, z) = (first.get(), second.get(), third.get());
            let flipping = match NEGATED {
                0 => ready.without(x | y | z),
                1 => ready & x.without(y | z),
                2 => ready & (x & y).without(z),
                _ => ready & (x & y & z),
            };
            ready = ready ^ flipping;
            first.set(x ^ flipping.without(self.high));
            second.set(y ^ flipping.without(self.low));
            third.set(z ^ (flipping & both));
        }
        ready
    }
}

/// The choice among the literals of clauses of one other length.
pub struct Choice<W, const LENGTH: usize> {
    /// A lane is in at most one.
    positions: [W; LENGTH],
    /// As for [`ChoiceOfThree`].
    unused: W,
}

impl<W: Word, const LENGTH: usize> Choice<W, LENGTH> {
    #[inline(always)]
    pub fn new(zero: W) -> Self {
        Self { positions: [zero; LENGTH], unused: zero }
    }

    #[inline(always)]
    pub fn step(&mut self, group: &Group, rows: Rows<W>, random: &mut RandomWords<W>) -> Step<W> {
        let mut positions = self.positions;
        let chosen = random.scatter(&mut positions) | self.unused;
        for (position, &kept) in positions.iter_mut().zip(&self.positions) {
            *position = self.unused.select(kept, *position);
        }
        let rows = rows.slice(group.start..group.start + LENGTH * group.clauses as usize);
        let content = match group.negated {
            0 => Self::flip::<0>(rows, positions),
            1 => Self::flip::<1>(rows, positions),
            2 if LENGTH > 2 => Self::flip::<2>(rows, positions),
            3 if LENGTH > 3 => Self::flip::<3>(rows, positions),
            4 if LENGTH > 4 => Self::flip::<4>(rows, positions),
            5 if LENGTH > 5 => Self::flip::<5>(rows, positions),
            6 if LENGTH > 6 => Self::flip::<6>(rows, positions),
            _ => Self::flip::<LENGTH>(rows, positions),
        };
        (self.positions, self.unused) = (positions, chosen & content);
        Step { flipped: chosen.without(content), content }
    }

    /// Returns the lanes that met no false clause.
    #[inline(always)]
    fn flip<const NEGATED: usize>(rows: Rows<W>, positions: [W; LENGTH]) -> W {
        let all = positions[0].splat(!0);
        let mut content = all;
        for clause in rows.chunks(LENGTH) {
            let cells: [_; LENGTH] = std::array::from_fn(|at| clause.at(at));
            let (values, mut is_false) = (cells.map(Cell::get), all);
            for (at, &value) in values.iter().enumerate() {
                is_false = if at < NEGATED { is_false & value } else { is_false.without(value) };
            }
            let flipping = is_false & content;
            content = content ^ flipping;
            for at in 0..LENGTH {
                cells[at].set(values[at] ^ (flipping & positions[at]));
            }
        }
        content
    }
}

/// The step for clauses of any length. `positions` is scratch space for the longest.
#[inline(always)]
pub fn step_any<W: Word>(group: &Group, rows: Rows<W>, random: &mut RandomWords<W>, positions: &mut [W]) -> Step<W> {
    let (length, negated) = (group.length as usize, group.negated as usize);
    let positions = &mut positions[..length];
    let chosen = random.scatter(positions);
    let all = chosen.splat(!0);
    let mut content = all;
    for clause in 0..group.clauses as usize {
        let start = group.start + clause * length;
        let rows = rows.slice(start..start + length);
        let mut flipping = content;
        for place in 0..negated {
            flipping = flipping & rows.at(place).get();
        }
        for place in negated..length {
            flipping = flipping.without(rows.at(place).get());
        }
        content = content ^ flipping;
        // A long clause is nearly always true in every lane.
        if length < 10 || !flipping.is_zero() {
            for (place, &position) in positions.iter().enumerate() {
                rows.at(place).set(rows.at(place).get() ^ (flipping & position));
            }
        }
    }
    Step { flipped: chosen.without(content), content }
}
