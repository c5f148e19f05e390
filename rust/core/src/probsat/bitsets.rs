//! The kernel for small dense formulas: one lane a clause.
//!
//! Each clause's number of true literals is held in bit planes, and each literal has the set of
//! its clauses. A flip adds one set and subtracts another. A break is the size of the
//! intersection of a set with the critical clauses, those with one true literal.

use super::{Walker, Weights, pick};
use crate::simd::{Level, Quad, with_word};
use crate::{Cnf, Lit, Random, Result, room_for};

const MAX_WIDTH: usize = 15;
/// The counts of this many words fit in a byte.
const WORDS_A_SUM: usize = 31;

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Block([u64; 4]);

pub struct Bitsets {
    /// For each literal, `words` blocks.
    sets: Vec<Block>,
    words: usize,
    level: Level,
}

impl Bitsets {
    pub fn cost(cnf: &Cnf) -> u64 {
        match cnf.width() {
            0..=MAX_WIDTH => 40 + (cnf.clauses.len().div_ceil(256) * (3 + cnf.width()) * 3 / 4) as u64,
            _ => u64::MAX,
        }
    }

    pub fn new(cnf: &Cnf, level: Level) -> Result<Self> {
        assert!(cnf.width() <= MAX_WIDTH);
        let words = cnf.clauses.len().div_ceil(256).max(1);
        room_for(2 * cnf.variables * words * size_of::<Block>())?;
        let mut sets = vec![Block::default(); 2 * cnf.variables * words];
        for (id, clause) in cnf.clauses.iter().enumerate() {
            clause.iter().for_each(|lit| sets[lit.index() * words + id / 256].0[id / 64 % 4] |= 1 << (id % 64));
        }
        Ok(Self { sets, words, level })
    }

    #[inline(always)]
    fn set(&self, lit: Lit) -> &[Block] {
        &self.sets[lit.index() * self.words..][..self.words]
    }

    pub fn walker<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Box<dyn Walker + 'a> {
        with_word!(self.level, quad, |zero| match cnf.width() {
            0..=3 => Box::new(State::<_, 2>::new(self, cnf, values, zero)),
            4..=7 => Box::new(State::<_, 3>::new(self, cnf, values, zero)),
            _ => Box::new(State::<_, 4>::new(self, cnf, values, zero)),
        })
    }
}

struct State<'a, W, const PLANES: usize> {
    tables: &'a Bitsets,
    cnf: &'a Cnf,
    zero: W,
    counts: Vec<[W; PLANES]>,
    critical: Vec<W>,
    falsified: Vec<Block>,
    /// Entry `i` counts the false clauses in the words before `i`, element by element.
    before: Vec<Block>,
}

impl<'a, W: Quad, const PLANES: usize> State<'a, W, PLANES> {
    fn new(tables: &'a Bitsets, cnf: &'a Cnf, values: &[bool], zero: W) -> Self {
        let mut planes = vec![[[0u64; 4]; PLANES]; tables.words];
        let is_true = |lit: &&Lit| values[lit.variable()] == lit.is_positive();
        let counts = cnf.clauses.iter().map(|clause| clause.iter().filter(is_true).count() as u64);
        // Lanes past the last clause stay true.
        for (id, count) in counts.chain(std::iter::repeat(1)).take(256 * tables.words).enumerate() {
            for (bit, plane) in planes[id / 256].iter_mut().enumerate() {
                plane[id / 64 % 4] |= (count >> bit & 1) << (id % 64);
            }
        }
        let counts = planes.iter().map(|word| word.map(|plane| zero.load(&plane))).collect();
        let blocks = |count| vec![Block::default(); count];
        let (critical, falsified, before) = (vec![zero; tables.words], blocks(tables.words), blocks(tables.words + 1));
        let mut state = Self { tables, cnf, zero, counts, critical, falsified, before };
        state.update(&blocks(tables.words), &blocks(tables.words));
        state
    }

    /// Counts one more true literal in the clauses of `gaining`, and one less in those of `losing`.
    #[inline(always)]
    fn update(&mut self, gaining: &[Block], losing: &[Block]) {
        let (zero, words) = (self.zero, gaining.len());
        let (counts, critical) = (&mut self.counts[..words], &mut self.critical[..words]);
        let (falsified, before, losing) = (&mut self.falsified[..words], &mut self.before[1..=words], &losing[..words]);
        let mut total = zero.splat(0);
        for word in 0..words {
            let (planes, down) = (&mut counts[word], zero.load(&losing[word].0));
            let mut carry = zero.load(&gaining[word].0) | down;
            for plane in planes.iter_mut() {
                (*plane, carry) = (*plane ^ carry, (*plane ^ down) & carry);
            }
            let mut several = planes[1];
            for &plane in &planes[2..] {
                several = several | plane;
            }
            critical[word] = planes[0].without(several);
            let none = zero.splat(!0).without(planes[0] | several);
            none.store(&mut falsified[word].0);
            total = total.plus(none.count_in_bytes().sum_bytes());
            total.store(&mut before[word].0);
        }
    }

    /// A uniformly chosen false clause: first its element, then its word, then its bit.
    #[inline(always)]
    fn false_clause(&self, random: &mut Random) -> Option<usize> {
        let [a, b, c, d] = self.before[self.tables.words].0;
        let starts = [0, a, a + b, a + b + c];
        if starts[3] + d == 0 {
            return None;
        }
        let rank = random.below((starts[3] + d) as usize) as u64;
        let element = usize::from(rank >= starts[1]) + usize::from(rank >= starts[2]) + usize::from(rank >= starts[3]);
        let rank = rank - starts[element];
        let (mut passed, offset) = (self.zero.splat(0), self.zero.splat(!rank));
        for before in &self.before[1..] {
            passed = passed.plus(self.zero.load(&before.0).plus(offset).shift_right(63));
        }
        let word = passed.elements()[element] as usize;
        let (mut bits, skipped) = (self.falsified[word].0[element], rank - self.before[word].0[element]);
        // Most elements hold one or two false clauses, so the first skip takes no branch.
        bits &= bits - u64::from(skipped > 0);
        for _ in 1..skipped {
            bits &= bits - 1;
        }
        Some(256 * word + 64 * element + bits.trailing_zeros() as usize)
    }

    #[inline(always)]
    fn breaks(&self, lit: Lit) -> u32 {
        let mut total = self.zero.splat(0);
        for (set, critical) in self.tables.set(!lit).chunks(WORDS_A_SUM).zip(self.critical.chunks(WORDS_A_SUM)) {
            let mut bytes = self.zero.splat(0);
            for (block, &critical) in set.iter().zip(critical) {
                bytes = bytes.plus((critical & self.zero.load(&block.0)).count_in_bytes());
            }
            total = total.plus(bytes.sum_bytes());
        }
        total.elements().iter().sum::<u64>() as u32
    }
}

impl<W: Quad, const PLANES: usize> Walker for State<'_, W, PLANES> {
    fn walk(&mut self, values: &mut [bool], flips: u64, weights: &Weights, random: &mut Random) -> u64 {
        self.zero.enabled(
            #[inline(always)]
            || {
                let mut sums = [0.0; MAX_WIDTH];
                for flip in 0..flips {
                    let Some(id) = self.false_clause(random) else { return flip };
                    let clause = &self.cnf.clauses[id];
                    let mut total = 0.0;
                    for (sum, &lit) in sums.iter_mut().zip(clause) {
                        total += weights.of(self.breaks(lit));
                        *sum = total;
                    }
                    let lit = pick(clause, &sums, random);
                    values[lit.variable()] = lit.is_positive();
                    self.update(self.tables.set(lit), self.tables.set(!lit));
                }
                flips
            },
        )
    }
}
