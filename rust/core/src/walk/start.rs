//! The walk's starting assignments: uniform, with a chance for each variable, or biased on disjoint blocks.

use std::sync::Arc;

use crate::formula::digits;
use crate::search::scramble;
use crate::simd::{MAX_ELEMENTS, RandomWords, Word, transpose};
use crate::{Draws, Lit};

/// So many digits of a chance are compared in all lanes at once. That leaves one lane in 1,024 undecided.
const COMMON_DIGITS: u32 = 10;

/// Draws an assignment of a few variables from 32 random bits, by Walker's alias method.
pub struct Sampler {
    variables: usize,
    /// For each assignment: how much of its share of the random numbers it keeps, and who gets
    /// the rest.
    columns: Vec<(u32, u32)>,
}

impl Sampler {
    /// What the weights sum to.
    pub const TOTAL: u64 = 1 << 32;

    /// There is a weight for each assignment of one or more variables, and they sum to
    /// [`Self::TOTAL`]. They are met exactly.
    pub fn new(weights: &[u64]) -> Self {
        assert_eq!(weights.iter().sum::<u64>(), Self::TOTAL);
        let share = Self::TOTAL / weights.len() as u64;
        let mut left = weights.to_vec();
        let (mut light, mut heavy): (Vec<_>, Vec<_>) = (0..weights.len()).partition(|&at| weights[at] < share);
        let mut columns = vec![(share as u32, 0); weights.len()];
        while let (Some(small), Some(&large)) = (light.pop(), heavy.last()) {
            columns[small] = (left[small] as u32, large as u32);
            left[large] -= share - left[small];
            if left[large] < share {
                light.extend(heavy.pop());
            }
        }
        Self { variables: weights.len().ilog2() as usize, columns }
    }

    /// The assignment that these random bits stand for.
    #[inline(always)]
    pub fn draw(&self, random: u32) -> u32 {
        let column = random & (self.columns.len() as u32 - 1);
        let (kept, alias) = self.columns[column as usize];
        std::hint::select_unpredictable(random >> self.variables < kept, column, alias)
    }
}

/// Blocks of variables with their own distributions. The default has none.
#[derive(Default)]
pub struct Bias {
    packs: Vec<Pack>,
    /// The digits of each variable's own chance, outside the blocks. Without any, each is 1/2.
    chances: Vec<u64>,
}

/// Blocks whose values fit in 64 bits together. A lane's values are drawn as one number, and a
/// transposition turns the numbers of all lanes into a word for each variable.
#[derive(Default)]
struct Pack {
    samplers: Vec<Arc<Sampler>>,
    literals: Vec<Lit>,
}

impl Bias {
    /// Each variable on its own, with the chances of `draws`.
    pub fn independent(draws: &Draws) -> Self {
        Self { packs: Vec::new(), chances: draws.start.iter().flatten().map(|&chance| digits(chance)).collect() }
    }

    /// Bit `i` of the sampler's draw is the value of `literals[i]`.
    pub fn add(&mut self, sampler: Arc<Sampler>, literals: &[Lit]) {
        if self.packs.last().is_none_or(|pack| pack.literals.len() + literals.len() > 64) {
            self.packs.push(Pack::default());
        }
        let last = self.packs.len() - 1;
        self.packs[last].samplers.push(sampler);
        self.packs[last].literals.extend(literals);
    }

    /// Gives each variable a word of starting values, one in each lane.
    #[inline(always)]
    pub fn draw_starts<W: Word>(&self, values: &mut [W], zero: W, random: &mut RandomWords<W>) {
        if self.chances.is_empty() {
            for value in values.iter_mut() {
                *value = random.word();
            }
        }
        for (value, &chance) in values.iter_mut().zip(&self.chances) {
            *value = lanes_below(chance, zero, random);
        }
        for pack in &self.packs {
            let mut numbers = [[0u64; MAX_ELEMENTS]; 64];
            let mut draws = [[0u64; MAX_ELEMENTS]; 32];
            let mut shift = 0;
            for sampler in &pack.samplers {
                for draw in &mut draws {
                    random.word().store(draw);
                }
                for (lanes, draw) in numbers.chunks_exact_mut(2).zip(&draws) {
                    for (element, &bits) in draw[..W::ELEMENTS].iter().enumerate() {
                        lanes[0][element] |= u64::from(sampler.draw(bits as u32)) << shift;
                        lanes[1][element] |= u64::from(sampler.draw((bits >> 32) as u32)) << shift;
                    }
                }
                shift += sampler.variables;
            }
            let mut rows = [zero; 64];
            for (row, number) in rows.iter_mut().zip(&numbers) {
                *row = zero.load(number);
            }
            transpose(&mut rows);
            for (lit, &row) in pack.literals.iter().zip(&rows) {
                values[lit.variable()] = if lit.is_positive() { row } else { zero.splat(!0).without(row) };
            }
        }
    }
}

/// Draws a number in each lane, digit by digit, and gives the lanes in which it is below `chance`.
///
/// How many random words that takes depends on `chance` alone, so a lane's stream is the same at every width.
#[inline(always)]
fn lanes_below<W: Word>(mut chance: u64, zero: W, random: &mut RandomWords<W>) -> W {
    let (mut below, mut undecided) = (zero.splat(0), zero.splat(!0));
    if chance == u64::MAX {
        return undecided;
    }
    for _ in 0..COMMON_DIGITS {
        if chance == 0 {
            return below;
        }
        let differing = undecided & random.word();
        below = below | (differing & zero.splat((chance as i64 >> 63) as u64));
        (undecided, chance) = (undecided ^ differing, chance << 1);
    }
    let seeds = random.word().elements();
    let (mut elements, undecided) = (below.elements(), undecided.elements());
    let mut waiting = (0..W::ELEMENTS).fold(0u32, |mask, at| mask | u32::from(undecided[at] != 0) << at);
    while waiting != 0 {
        let at = waiting.trailing_zeros() as usize;
        let (mut lanes, mut number) = (undecided[at], seeds[at]);
        while lanes != 0 {
            elements[at] |= u64::from(number < chance) << lanes.trailing_zeros();
            (lanes, number) = (lanes & (lanes - 1), scramble(number, 64));
        }
        waiting &= waiting - 1;
    }
    zero.load(&elements)
}
