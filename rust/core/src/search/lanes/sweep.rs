//! Unit propagation in lanes, for clauses of any length.

use std::array::from_fn;
use std::cell::Cell;

use crate::simd::{MAX_ELEMENTS, Rows, Slots, Wide, Word};
use crate::{Cnf, Control, Lit, Result, room_for};

/// Clauses of up to this length have loops of their own.
const UNROLLED: usize = 8;
/// The clauses of a star, and their greatest length.
const RAYS: usize = 4;
const STAR_LENGTH: usize = 4;

/// Makes each literal of a clause true in the lanes where the others are false. A literal is given
/// as its own word and that of its negation.
#[inline(always)]
pub fn imply<W: Word, const LENGTH: usize>(clause: [(&Cell<W>, &Cell<W>); LENGTH]) {
    let all = clause[0].0.get().splat(!0);
    let (mut is_true, mut is_false, mut false_before) = ([all; LENGTH], [all; LENGTH], [all; LENGTH]);
    for at in 0..LENGTH {
        (is_true[at], is_false[at]) = (clause[at].0.get(), clause[at].1.get());
    }
    for at in 1..LENGTH {
        false_before[at] = false_before[at - 1] & is_false[at - 1];
    }
    let mut false_after = all;
    for at in (0..LENGTH).rev() {
        clause[at].0.set(is_true[at] | (false_before[at] & false_after));
        false_after = false_after & is_false[at];
    }
}

/// The same for the literals that `clause` names.
#[inline(always)]
fn imply_long<W: Word>(clause: Rows<W>, length: usize) {
    let mut all_false = clause.at(0).get().splat(!0);
    let mut one_left = all_false;
    for at in 0..length {
        let is_false = clause.pair(at).1.get();
        (one_left, all_false) = ((one_left & is_false) | all_false, all_false & is_false);
    }
    if !one_left.is_zero() {
        for at in 0..length {
            let (own, negation) = clause.pair(at);
            own.set(own.get() | one_left.without(negation.get()) | all_false);
        }
    }
}

/// A formula's clauses, grouped by length, for a table with a [`Wide`] word for each literal.
///
/// Loads and stores limit a sweep. So short clauses form *stars* where they can: several clauses
/// with a common literal, whose two words stay in registers.
pub struct LaneClauses {
    /// By length. A star is its common literal, then the others of each clause.
    stars: [Slots; STAR_LENGTH + 1],
    /// By length, the clauses that are in no star.
    short: [Slots; UNROLLED + 1],
    long: Slots,
    long_lengths: Vec<usize>,
}

impl LaneClauses {
    /// No clause may be empty or hold a variable twice.
    pub fn new(cnf: &Cnf, control: &Control) -> Result<Self> {
        room_for(14 * cnf.literals())?;
        let slots = |_| Slots::new(2 * cnf.variables, 8 * MAX_ELEMENTS, 0);
        let mut this = Self { stars: from_fn(slots), short: from_fn(slots), long: slots(0), long_lengths: Vec::new() };
        let mut in_star = vec![false; cnf.clauses.len()];
        for length in 2..=STAR_LENGTH {
            this.add_stars(cnf, length, &mut in_star, control)?;
        }
        cnf.clauses.iter().zip(in_star).filter(|(_, in_star)| !in_star).for_each(|(clause, _)| this.add(clause));
        Ok(this)
    }

    fn add_stars(&mut self, cnf: &Cnf, length: usize, in_star: &mut [bool], control: &Control) -> Result<()> {
        let (occurrences, mut rays) = (cnf.occurrences(|clause| clause.len() == length, control)?, Vec::new());
        // Rare literals go first, since frequent ones can still form stars from what is left.
        let mut centres: Vec<usize> = (0..occurrences.len()).filter(|&at| occurrences[at].len() >= RAYS).collect();
        centres.sort_by_key(|&centre| occurrences[centre].len());
        for centre in centres {
            rays.clear();
            rays.extend(occurrences[centre].iter().map(|&id| id as usize).filter(|&id| !in_star[id]));
            for star in rays.as_chunks::<RAYS>().0 {
                self.stars[length].push(centre);
                for &id in star {
                    in_star[id] = true;
                    let others = cnf.clauses[id].iter().map(|lit| lit.index()).filter(|&index| index != centre);
                    others.for_each(|index| self.stars[length].push(index));
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, clause: &[Lit]) {
        let slots = self.short.get_mut(clause.len()).unwrap_or_else(|| {
            self.long_lengths.push(clause.len());
            &mut self.long
        });
        clause.iter().for_each(|lit| slots.push(lit.index()));
    }

    /// The rough nanoseconds of a sweep.
    pub fn sweep_work(&self) -> u64 {
        let literals = self.long.end() + self.short.iter().chain(&self.stars).map(Slots::end).sum::<usize>();
        20 + 3 * literals as u64 / 2
    }

    /// Visits every clause once, the short ones first.
    #[inline(always)]
    pub fn sweep<W: Wide>(&self, truth: &mut [W]) {
        self.sweep_length::<W, 1>(truth);
        self.sweep_length::<W, 2>(truth);
        self.sweep_length::<W, 3>(truth);
        self.sweep_length::<W, 4>(truth);
        self.sweep_length::<W, 5>(truth);
        self.sweep_length::<W, 6>(truth);
        self.sweep_length::<W, 7>(truth);
        self.sweep_length::<W, UNROLLED>(truth);
        let (rows, mut start) = (Rows::new(truth, &self.long), 0);
        for &length in &self.long_lengths {
            imply_long(rows.slice(start..start + length), length);
            start += length;
        }
    }

    #[inline(always)]
    fn sweep_length<W: Wide, const LENGTH: usize>(&self, truth: &mut [W]) {
        if (2..=STAR_LENGTH).contains(&LENGTH) {
            for star in Rows::new(truth, &self.stars[LENGTH]).chunks(1 + RAYS * (LENGTH - 1)) {
                let (own, negation) = star.pair(0);
                let centre = (&own.clone(), &negation.clone());
                for ray in 0..RAYS {
                    imply::<W, LENGTH>(from_fn(|at| if at == 0 { centre } else { star.pair(ray * (LENGTH - 1) + at) }));
                }
                own.set(centre.0.get());
            }
        }
        for clause in Rows::new(truth, &self.short[LENGTH]).chunks(LENGTH) {
            imply::<W, LENGTH>(from_fn(|at| clause.pair(at)));
        }
    }
}
