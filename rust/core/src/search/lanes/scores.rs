//! Each node's own choice of a variable: the one that is in most 2-clauses, with both signs.

use super::pool::first_twins;
use crate::simd::{MAX_ELEMENTS, Rows, Slots, Wide, full_add, increment};
use crate::{Cnf, Control, Lists, Result};

/// The bits of a literal's count. One that overflows is taken as the highest.
const COUNT_BITS: usize = 3;
const SCORE_BITS: usize = 2 * COUNT_BITS;
/// Longer clauses are seldom down to two literals, and are not counted.
const LONGEST: usize = 5;

pub struct Scores<W> {
    /// By length, the clauses that hold a candidate.
    clauses: [Slots; LONGEST + 1],
    /// For each of those, the lanes in which it is open with at most two free literals. The first is a dummy.
    short: Vec<W>,
    /// For each literal of a candidate, an even number of places in `short`.
    occurrences: Slots,
    ends: Vec<usize>,
    /// For each candidate, the lanes in which it beat all before it.
    leads: Vec<W>,
}

impl<W: Wide> Scores<W> {
    /// The candidates are the first variables.
    pub fn new(zero: W, cnf: &Cnf, candidates: usize, control: &Control) -> Result<Self> {
        let candidates = candidates.min(cnf.variables);
        let mut counted: Vec<_> = cnf.clauses.iter().filter(|clause| (2..=LONGEST).contains(&clause.len())).collect();
        counted.retain(|clause| clause.iter().any(|lit| lit.variable() < candidates));
        counted.sort_by_key(|clause| clause.len());
        let slots = |rows| Slots::new(rows, 8 * MAX_ELEMENTS, 0);
        let mut this = Self {
            clauses: std::array::from_fn(|_| slots(2 * cnf.variables)),
            short: vec![zero; counted.len() + 1],
            occurrences: slots(counted.len() + 1),
            ends: Vec::new(),
            leads: vec![zero; candidates],
        };
        for clause in &counted {
            clause.iter().for_each(|lit| this.clauses[clause.len()].push(lit.index()));
        }
        let places = Lists::gather(2 * candidates, control, || {
            let entries =
                counted.iter().zip(1..).flat_map(|(clause, id)| clause.iter().map(move |lit| (lit.index(), id)));
            entries.filter(|&(index, _)| index < 2 * candidates)
        })?;
        for places in places.iter() {
            places.iter().chain(&[0][..places.len() % 2]).for_each(|&place| this.occurrences.push(place));
            this.ends.push(this.occurrences.end());
        }
        Ok(this)
    }

    /// The rough nanoseconds of one choice.
    pub fn work(&self) -> u64 {
        (self.clauses.iter().map(Slots::end).sum::<usize>() + self.occurrences.end() + 25 * self.leads.len()) as u64
    }

    /// Gives two twins the two values of their best free candidate. Returns the lanes that have none.
    #[inline(always)]
    pub fn guess(&mut self, truth: &mut [W], mut waiting: W) -> W {
        let mut next = 1;
        self.find_short::<2>(truth, &mut next);
        self.find_short::<3>(truth, &mut next);
        self.find_short::<4>(truth, &mut next);
        self.find_short::<LONGEST>(truth, &mut next);
        self.rank(truth, waiting.splat(0));
        let first = first_twins(waiting);
        for ([positive, negative], &lead) in truth.as_chunks_mut().0.iter_mut().zip(&self.leads).rev() {
            let guessing = waiting & lead;
            (*positive, *negative) = (*positive | (guessing & first), *negative | guessing.without(first));
            waiting = waiting ^ guessing;
        }
        waiting
    }

    #[inline(always)]
    fn find_short<const LENGTH: usize>(&mut self, truth: &mut [W], next: &mut usize) {
        let clauses = Rows::new(truth, &self.clauses[LENGTH]).chunks(LENGTH);
        for (clause, short) in clauses.zip(&mut self.short[*next..]) {
            let all = short.splat(!0);
            // Lanes with at most 0, 1 and 2 literals that are not false.
            let (mut within, mut satisfied) = ([all; 3], all.splat(0));
            for at in 0..LENGTH {
                let (is_true, is_false) = (clause.pair(at).0.get(), clause.pair(at).1.get());
                within = [within[0] & is_false, (within[1] & is_false) | within[0], (within[2] & is_false) | within[1]];
                satisfied = satisfied | is_true;
            }
            *short = within[2].without(satisfied);
        }
        *next += self.clauses[LENGTH].end() / LENGTH;
    }

    /// A score is the product of one more than each literal's count. Ties go to the earlier variable.
    #[inline(always)]
    fn rank(&mut self, truth: &[W], zero: W) {
        let (short, mut start) = (Rows::new(&mut self.short, &self.occurrences), 0);
        let mut best = [zero; SCORE_BITS];
        for ((lead, ends), values) in
            self.leads.iter_mut().zip(self.ends.as_chunks::<2>().0).zip(truth.as_chunks::<2>().0)
        {
            let score = product(count(short.slice(start..ends[0]), zero), count(short.slice(ends[0]..ends[1]), zero));
            start = ends[1];
            let mut higher = zero;
            for (&own, &other) in score.iter().zip(&best) {
                higher = (own ^ other).select(own, higher);
            }
            *lead = higher.without(values[0] | values[1]);
            for (best, &own) in best.iter_mut().zip(&score) {
                *best = lead.select(own, *best);
            }
        }
    }
}

/// One more than the number of words that hold each lane.
#[inline(always)]
fn count<W: Wide>(words: Rows<W>, zero: W) -> [W; COUNT_BITS] {
    let (mut planes, mut overflow) = ([zero; COUNT_BITS], zero);
    planes[0] = zero.splat(!0);
    for pair in words.chunks(2) {
        let carry;
        (planes[0], carry) = full_add(pair.at(0).get(), pair.at(1).get(), planes[0]);
        overflow = overflow | increment(&mut planes[1..], carry);
    }
    for plane in &mut planes {
        *plane = *plane | overflow;
    }
    planes
}

#[inline(always)]
fn product<W: Wide>(first: [W; COUNT_BITS], second: [W; COUNT_BITS]) -> [W; SCORE_BITS] {
    let zero = first[0].splat(0);
    let mut sum = [zero; SCORE_BITS];
    for (shift, &bit) in second.iter().enumerate() {
        let mut carry = zero;
        for (at, &plane) in first.iter().enumerate() {
            (sum[shift + at], carry) = full_add(sum[shift + at], plane & bit, carry);
        }
        sum[shift + COUNT_BITS] = carry;
    }
    sum
}
