//! One try of the walk by itself: which false clause it takes next, under each of the three rules.

use std::ops::Range;

use super::layout::each_group;
use crate::{Cnf, Control, Lists, Lit, Random, Result, room_for};

/// The false clauses are counted in blocks of this many words of bits.
const BLOCK: usize = 8;

/// The rule for the false clause. The theorem holds for each.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum ClauseRule {
    /// That of the lanes: the next in a sweep over groups of clauses.
    Sweep,
    /// The first in the formula.
    First,
    /// Any, each as likely.
    Uniform,
}

/// A group of the sweep. A try takes its first false clause, if it holds a choice of a literal then.
pub struct Stop {
    /// Its clauses in the agenda.
    pub clauses: Range<usize>,
    /// The chance that a try without a choice draws one here.
    pub chance: f64,
    /// The bit that says whether a try has kept an unused choice for clauses of this length, or 0 if none is kept.
    pub kept: u8,
}

/// A formula in the order in which a rule reads it.
pub struct Agenda {
    /// The clauses in that order.
    pub cnf: Cnf,
    /// The rule.
    pub rule: ClauseRule,
    /// For a sweep, its groups.
    pub stops: Vec<Stop>,
    /// Every bit that some group has for a kept choice. They are the lowest ones.
    pub all_kept: u8,
    stop_of: Vec<u32>,
    occurrences: Lists<u32>,
}

/// Where a try stands.
#[derive(Default)]
pub struct Position {
    /// The value of each variable.
    pub values: Vec<bool>,
    /// The number of false clauses.
    pub false_clauses: usize,
    /// A bit for each clause that is false, and a Fenwick tree of their numbers in each block.
    is_false: Vec<u64>,
    blocks: Vec<u32>,
    /// In a sweep, the next group and the kept choices.
    stop: usize,
    kept: u8,
}

impl Agenda {
    /// No clause may be empty or hold a variable twice.
    pub fn new(given: &Cnf, rule: ClauseRule, control: &Control) -> Result<Self> {
        room_for(40 * given.clauses.len() + 8 * given.variables)?;
        let mut cnf = Cnf { variables: given.variables, clauses: Lists::default() };
        let (mut stops, mut stop_of, mut keeping) = (Vec::new(), Vec::new(), Vec::new());
        if rule == ClauseRule::Sweep {
            each_group(given, control, |members, _| {
                let (first, length) = (cnf.clauses.len(), members[0].len());
                members.iter().try_for_each(|clause| cnf.clauses.push_list(clause.iter().copied()))?;
                if matches!(length, 3 | 5..=7) && !keeping.contains(&length) {
                    keeping.push(length);
                }
                stop_of.resize(cnf.clauses.len(), stops.len() as u32);
                stops.push(Stop {
                    clauses: first..cnf.clauses.len(),
                    chance: length as f64 / length.next_power_of_two() as f64,
                    kept: keeping.iter().position(|&other| other == length).map_or(0, |bit| 1 << bit),
                });
                Ok(())
            })?;
        } else {
            cnf.clauses = given.clauses.try_clone()?;
        }
        let occurrences = cnf.occurrences(|_| true, control)?;
        Ok(Self { cnf, rule, stops, all_kept: (1 << keeping.len()) - 1, stop_of, occurrences })
    }

    /// Puts a try at the start of a walk from these values.
    pub fn start(&self, position: &mut Position, values: impl Iterator<Item = bool>) {
        let words = self.cnf.clauses.len().div_ceil(64);
        position.values.clear();
        position.values.extend(values);
        (position.is_false, position.blocks) = (vec![0; words], vec![0; words.div_ceil(BLOCK) + 1]);
        (position.false_clauses, position.stop, position.kept) = (0, 0, 0);
        for (id, clause) in self.cnf.clauses.iter().enumerate() {
            if position.falsifies(clause) {
                position.mark(id, true);
            }
        }
    }

    /// The false clause that the rule takes now. `None` at a model.
    #[inline]
    pub fn pick(&self, position: &mut Position, random: &mut Random) -> Option<&[Lit]> {
        let id = match self.rule {
            _ if position.false_clauses == 0 => return None,
            ClauseRule::First => position.false_clause(0),
            ClauseRule::Uniform => position.false_clause(random.below(position.false_clauses)),
            ClauseRule::Sweep => self.sweep_on(position, random),
        };
        Some(&self.cnf.clauses[id])
    }

    /// Flips the variable of `lit`, which must be false.
    #[inline]
    pub fn make_true(&self, position: &mut Position, lit: Lit) {
        position.values[lit.variable()] = lit.is_positive();
        for &id in &self.occurrences[lit.index()] {
            if position.is_false[id as usize / 64] >> (id % 64) & 1 == 1 {
                position.mark(id as usize, false);
            }
        }
        for &id in &self.occurrences[(!lit).index()] {
            if position.falsifies(&self.cnf.clauses[id as usize]) {
                position.mark(id as usize, true);
            }
        }
    }

    fn sweep_on(&self, position: &mut Position, random: &mut Random) -> usize {
        let after = |stop: usize| if stop + 1 == self.stops.len() { 0 } else { stop + 1 };
        loop {
            let id = position.next_false_clause(self.stops[position.stop].clauses.start);
            let own = self.stop_of[id] as usize;
            // On its way, the try draws choices in the groups that it satisfies, and keeps them.
            while position.stop != own && position.kept != self.all_kept {
                let passed = &self.stops[position.stop];
                position.kept |= passed.kept * u8::from(random.fraction() < passed.chance);
                position.stop = after(position.stop);
            }
            let stop = &self.stops[own];
            let has_choice = position.kept & stop.kept != 0 || random.fraction() < stop.chance;
            (position.stop, position.kept) = (after(own), position.kept & !stop.kept);
            if has_choice {
                return id;
            }
        }
    }
}

impl Position {
    /// Becomes a copy of `other`, in the memory that it has.
    pub fn copy(&mut self, other: &Self) {
        self.values.clone_from(&other.values);
        self.is_false.clone_from(&other.is_false);
        self.blocks.clone_from(&other.blocks);
        (self.false_clauses, self.stop, self.kept) = (other.false_clauses, other.stop, other.kept);
    }

    #[inline]
    fn falsifies(&self, clause: &[Lit]) -> bool {
        clause.iter().fold(true, |all, lit| all & (self.values[lit.variable()] != lit.is_positive()))
    }

    /// Notes that a clause has become false, or true.
    #[inline]
    fn mark(&mut self, id: usize, is_false: bool) {
        let change = if is_false { 1 } else { -1 };
        self.is_false[id / 64] ^= 1 << (id % 64);
        self.false_clauses = self.false_clauses.wrapping_add_signed(change as isize);
        let mut node = id / (64 * BLOCK) + 1;
        while let Some(count) = self.blocks.get_mut(node) {
            *count = count.wrapping_add_signed(change);
            node += node & node.wrapping_neg();
        }
    }

    /// The false clause that has `rank` others before it.
    #[inline]
    fn false_clause(&self, rank: usize) -> usize {
        let (mut block, mut rank) = (0, rank as u32);
        for step in (0..=self.blocks.len().ilog2()).rev().map(|level| 1 << level) {
            if let Some(&count) = self.blocks.get(block + step).filter(|&&count| count <= rank) {
                (block, rank) = (block + step, rank - count);
            }
        }
        let mut word = BLOCK * block;
        while self.is_false[word].count_ones() <= rank {
            rank -= self.is_false[word].count_ones();
            word += 1;
        }
        64 * word + (0..rank).fold(self.is_false[word], |bits, _| bits & (bits - 1)).trailing_zeros() as usize
    }

    /// The first false clause from `first` on, or else the first of all.
    #[inline]
    fn next_false_clause(&self, first: usize) -> usize {
        let (mut word, mut bits) = (first / 64, self.is_false[first / 64] & (u64::MAX << (first % 64)));
        while bits == 0 {
            word = if word + 1 == self.is_false.len() { 0 } else { word + 1 };
            bits = self.is_false[word];
        }
        64 * word + bits.trailing_zeros() as usize
    }
}
