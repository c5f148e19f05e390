//! Counts a small component by its truth table, with one bit for each assignment.

use super::components::Component;
use super::gates::Reduced;
use crate::search::propagate::UNASSIGNED;
use crate::{Result, room_for};

/// Up to here a table is quicker than a search.
pub const MOST_VARIABLES: usize = 14;
/// The first six variables are within a word. These are the bits in which each is true.
const TRUE_BITS: [u64; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// By a set of the first six variables, the bits in which one of them is true.
const SOME_TRUE: [u64; 64] = {
    let (mut bits, mut set) = ([0; 64], 1usize);
    while set < 64 {
        bits[set] = bits[set & (set - 1)] | TRUE_BITS[set.trailing_zeros() as usize];
        set += 1;
    }
    bits
};

/// The places of a clause's negative literals, and of its positive ones, as bits.
pub type SmallClause = [u16; 2];

/// The last component that was counted. Its hidden variables have the first places.
pub struct Table {
    pub hidden: usize,
    pub projected: Vec<u32>,
    pub clauses: Vec<SmallClause>,
    /// By variable.
    places: Vec<u8>,
    truth: Truth,
    /// Words and clauses looked at.
    pub visits: u64,
}

impl Table {
    pub fn new(variables: usize) -> Result<Self> {
        room_for(variables)?;
        let (places, truth) = (vec![0; variables], Truth::default());
        Ok(Self { hidden: 0, projected: Vec::new(), clauses: Vec::new(), places, truth, visits: 0 })
    }

    pub fn count(&mut self, formula: &Reduced, component: &Component, values: &[u8]) -> u32 {
        self.hidden = component.variables.len() - component.projected;
        self.projected.clear();
        let mut next = [0, self.hidden as u8];
        for &variable in &component.variables {
            let is_projected = formula.projected.get(variable as usize);
            let next = &mut next[usize::from(is_projected)];
            self.places[variable as usize] = std::mem::replace(next, *next + 1);
            self.projected.extend(is_projected.then_some(variable));
        }
        self.clauses.clear();
        self.clauses.extend(component.clauses.iter().map(|&id| {
            let mut places = 0u32;
            for lit in &formula.cnf.clauses[id as usize] {
                let place = self.places[lit.variable()] + 16 * u8::from(lit.is_positive());
                places |= u32::from(values[lit.index()] == UNASSIGNED) << place;
            }
            [places as u16, (places >> 16) as u16]
        }));
        self.visits += self.truth.fill(&self.clauses, self.hidden, component.projected);
        self.truth.words.iter().map(|word| word.count_ones()).sum()
    }
}

/// A bit for each assignment. It is set if the hidden variables are false, and the projected ones extend to a model.
#[derive(Default)]
pub struct Truth {
    words: Vec<u64>,
    hidden: usize,
}

impl Truth {
    /// Gives the words and clauses that it has looked at.
    pub fn fill(&mut self, clauses: &[SmallClause], hidden: usize, projected: usize) -> u64 {
        let (variables, mut visits) = (hidden + projected, 0);
        self.hidden = hidden;
        self.words.clear();
        self.words.resize(1 << variables.saturating_sub(6), !u64::MAX.unbounded_shl(1 << variables));
        for [negative, positive] in clauses.iter().map(|clause| clause.map(usize::from)) {
            // The bits that its low literals satisfy, and the words in which its high ones are all false.
            let satisfied = SOME_TRUE[positive % 64] | SOME_TRUE[negative % 64].reverse_bits();
            let (varying, fixed) = ((self.words.len() - 1) ^ (positive | negative) >> 6, negative >> 6);
            let mut subset = 0;
            for _ in 0..1 << varying.count_ones() {
                self.words[fixed | subset] &= satisfied;
                subset = subset.wrapping_sub(varying) & varying;
            }
            visits += 8 + (1 << varying.count_ones());
        }
        if hidden > 0 {
            self.hide();
        }
        visits
    }

    fn hide(&mut self) {
        let fold = |word: u64, place: usize| (word | word >> (1 << place)) & !TRUE_BITS[place];
        for words in self.words.chunks_mut(1 << self.hidden.saturating_sub(6)) {
            let any = words.iter_mut().fold(0, |any, word| any | std::mem::take(word));
            words[0] = (0..self.hidden.min(6)).fold(any, fold);
        }
    }

    /// For each projected variable, the number of the models in which it is true. Zeros follow.
    pub fn models_with_each(&self) -> impl Iterator<Item = u32> {
        let mut counts = [0; MOST_VARIABLES];
        for (number, word) in self.words.iter().enumerate().filter(|&(_, &word)| word != 0) {
            let (low, high) = counts.split_at_mut(6);
            low.iter_mut().zip(TRUE_BITS).for_each(|(count, bits)| *count += (word & bits).count_ones());
            high.iter_mut()
                .zip(0..)
                .for_each(|(count, place)| *count += word.count_ones() * (number as u32 >> place & 1));
        }
        counts.into_iter().skip(self.hidden)
    }

    /// The projected variables' values in the model with this number, as bits.
    pub fn model(&self, mut number: u32) -> usize {
        for (at, &word) in self.words.iter().enumerate() {
            if number < word.count_ones() {
                let rest = (0..number).fold(word, |rest, _| rest & (rest - 1));
                return (64 * at + rest.trailing_zeros() as usize) >> self.hidden;
            }
            number -= word.count_ones();
        }
        unreachable!("the number is below the count")
    }
}
