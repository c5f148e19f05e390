//! The order in which the walk sweeps the clauses.
//!
//! Clauses with the same length and the same number of negated literals form groups, so the
//! inner loops test no signs. The kinds take turns in proportion to their sizes. Neighbours in
//! the sweep avoid each other's variables where they can, because a load that waits for a
//! recent store holds up every clause behind it.

use std::collections::BTreeMap;

use crate::simd::Slots;
use crate::{Cnf, Control, Lit, Result, room_for};

/// The clauses in a group of 3-clauses. A short group repeats its clauses, which changes nothing.
pub const TRIPLES: usize = 8;
/// How many of the waiting clauses compete for each place.
const CANDIDATES: usize = 24;
/// A variable last used this many clauses ago causes no wait.
const FAR: u32 = 8;
/// Beyond this many, variables share their entries in [`Recency`], which then stays in the cache.
const REMEMBERED: usize = 1 << 16;

pub struct Group {
    /// The slot of its first literal. In each clause the negated literals come first.
    pub start: usize,
    pub clauses: u32,
    pub length: u32,
    pub negated: u32,
}

pub struct Layout {
    pub groups: Vec<Group>,
    pub slots: Slots,
    /// The longest clause.
    pub width: usize,
    pub only_triples: bool,
}

/// A lane flips at most once in a group, and each group costs fresh random bits. A random
/// assignment falsifies one clause in 2^length, so long clauses can have large groups.
fn group_size(length: usize) -> usize {
    match length {
        2 => 4,
        3 => TRIPLES,
        4 => 10,
        5 => 14,
        6 => 20,
        7 => 28,
        _ => 64,
    }
}

/// Gives `visit` the clauses of each group in the order of the sweep, with their number of negated literals.
pub fn each_group(cnf: &Cnf, control: &Control, mut visit: impl FnMut(&[&[Lit]], usize) -> Result<()>) -> Result<()> {
    let mut kinds = BTreeMap::<_, Vec<u32>>::new();
    for (clause, id) in cnf.clauses.iter().zip(0..) {
        control.check_at(id as usize)?;
        let negated = clause.iter().filter(|lit| !lit.is_positive()).count();
        kinds.entry((clause.len(), negated)).or_default().push(id);
    }
    let mut kinds: Vec<_> = kinds.into_iter().collect();
    let mut turns = Vec::new();
    for (kind, ((length, _), ids)) in kinds.iter().enumerate() {
        let groups = ids.len().div_ceil(group_size(*length)) as u64;
        turns.extend((0..groups).map(|group| (((2 * group + 1) << 31) / groups, kind)));
    }
    turns.sort_unstable();

    let mut recency = Recency { last_use: vec![0; cnf.variables.min(REMEMBERED)], now: FAR };
    for (_, kind) in turns {
        control.check()?;
        let ((length, negated), waiting) = &mut kinds[kind];
        let count = waiting.len().min(group_size(*length));
        let members: Vec<_> = (0..count).map(|_| recency.take_farthest(cnf, waiting)).collect();
        visit(&members, *negated)?;
    }
    Ok(())
}

impl Layout {
    pub fn new(cnf: &Cnf, word_bytes: usize, control: &Control) -> Result<Self> {
        let slots = cnf.literals() + 4 * 3 * TRIPLES;
        room_for(4 * slots + 24 * cnf.clauses.len() + 4 * cnf.variables)?;
        let slots = Slots::new(cnf.variables, word_bytes, slots);
        let only_triples = cnf.clauses.iter().all(|clause| clause.len() == 3);
        let mut layout = Self { groups: Vec::new(), slots, width: cnf.width(), only_triples };
        each_group(cnf, control, |members, negated| {
            layout.push_group(members, negated);
            Ok(())
        })?;
        Ok(layout)
    }

    fn push_group(&mut self, members: &[&[Lit]], negated: usize) {
        let length = members[0].len();
        let clauses = if length == 3 { TRIPLES } else { members.len() };
        let start = self.slots.end();
        self.groups.push(Group { start, clauses: clauses as u32, length: length as u32, negated: negated as u32 });
        for clause in members.iter().cycle().take(clauses) {
            for positive in [false, true] {
                clause
                    .iter()
                    .filter(|lit| lit.is_positive() == positive)
                    .for_each(|lit| self.slots.push(lit.variable()));
            }
        }
    }
}

struct Recency {
    last_use: Vec<u32>,
    now: u32,
}

impl Recency {
    /// Removes from `waiting` a clause whose variables have rested long.
    fn take_farthest<'a>(&mut self, cnf: &'a Cnf, waiting: &mut Vec<u32>) -> &'a [Lit] {
        let (mut best, mut farthest) = (waiting.len() - 1, 0);
        for (place, &id) in waiting.iter().enumerate().rev().take(CANDIDATES) {
            let latest = cnf.clauses[id as usize].iter().map(|lit| self.last_use[lit.variable() % REMEMBERED]).max();
            let distance = self.now - latest.unwrap_or(0);
            if distance > farthest {
                (best, farthest) = (place, distance);
            }
            if distance >= FAR {
                break;
            }
        }
        let clause = &cnf.clauses[waiting.swap_remove(best) as usize];
        clause.iter().for_each(|lit| self.last_use[lit.variable() % REMEMBERED] = self.now);
        self.now += 1;
        clause
    }
}
