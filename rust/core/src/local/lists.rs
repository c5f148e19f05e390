//! The kernel for large formulas: occurrence lists, with every variable's break kept up to date.
//!
//! The loops over a literal's clauses take no branch on their counts. Each clause writes to a
//! list whose end moves only if the clause belongs there.

use std::hint::select_unpredictable;

use super::rule::{Rule, with_step};
use super::runs::{RunEnds, Runs};
use super::step::{FalseClause, Stages, Step};
use super::walker::{Tables, Walker};
use crate::simd::prefetch;
use crate::{Cnf, Control, Lists, Lit, Random, Result, room_for};

/// The rough nanoseconds of a flip, and of each clause that it visits.
const WORK_A_FLIP: u64 = 45;
const WORK_A_VISIT: u64 = 4;
/// The tables of this many clauses stay in a core's cache anyway.
const CACHED_CLAUSES: usize = 1 << 15;

pub struct OccurrenceLists {
    occurrences: Lists<u32>,
    width: usize,
    /// Whether every clause has `width` literals, so that its place needs no look-up.
    uniform: bool,
    most_occurrences: usize,
}

impl OccurrenceLists {
    pub fn cost(cnf: &Cnf) -> u64 {
        WORK_A_FLIP + WORK_A_VISIT * cnf.literals() as u64 / cnf.variables.max(1) as u64
    }

    pub fn new(cnf: &Cnf, control: &Control) -> Result<Self> {
        let (occurrences, width) = (cnf.occurrences(|_| true, control)?, cnf.width());
        let most_occurrences = occurrences.iter().map(<[u32]>::len).max().unwrap_or(0);
        Ok(Self { occurrences, width, uniform: cnf.literals() == width * cnf.clauses.len(), most_occurrences })
    }

    pub fn state<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Result<State<'a>> {
        room_for(12 * cnf.clauses.len() + 4 * (cnf.variables + self.most_occurrences) + 8 * self.width)?;
        let mut state = State {
            tables: self,
            cnf,
            clauses: Vec::with_capacity(cnf.clauses.len()),
            breaks: vec![0; cnf.variables + SPARE],
            falsified: vec![0; cnf.clauses.len() + 1],
            count: 0,
            mended: vec![0; self.most_occurrences + 1],
            visits: 0,
        };
        for (clause, id) in cnf.clauses.iter().zip(0..) {
            let mut own = Clause { true_literals: 0, link: 0 };
            for lit in clause {
                let is_true = u32::from(values[lit.variable()] == lit.is_positive());
                own.true_literals += is_true;
                own.link ^= is_true * lit.variable() as u32;
            }
            if own.true_literals == 0 {
                own.link = state.count as u32;
                state.falsified[state.count] = id;
                state.count += 1;
            } else if own.true_literals == 1 {
                state.breaks[own.link as usize] += 1;
            }
            state.clauses.push(own);
        }
        Ok(state)
    }
}

impl Tables for OccurrenceLists {
    fn walker<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Result<Box<dyn Walker + 'a>> {
        Ok(Box::new(self.state(cnf, values)?))
    }

    /// One at a time, since a step mostly waits for the ends of its loops, which cannot overlap.
    fn run_lengths(&self, rule: &Rule, runs: &Runs) -> Result<RunEnds> {
        with_step!(rule, |step| runs.lengths(step, 1, &|values| self.state(runs.cnf, values)))
    }
}

/// Counters after the variables' breaks, which take the changes that concern no variable. One
/// alone would make each change wait for the last.
const SPARE: usize = 16;
/// Above any true break.
const DETERRENT: u32 = 1 << 31;

#[derive(Clone, Copy)]
struct Clause {
    true_literals: u32,
    /// The exclusive or of the true literals' variables. A false clause's place in `falsified`.
    link: u32,
}

pub struct State<'a> {
    tables: &'a OccurrenceLists,
    cnf: &'a Cnf,
    clauses: Vec<Clause>,
    breaks: Vec<u32>,
    /// The first `count` are the false clauses.
    falsified: Vec<u32>,
    count: usize,
    mended: Vec<u32>,
    /// The clauses that flips have updated, and the literals that they have weighed.
    visits: u64,
}

impl Walker for State<'_> {
    fn walk(&mut self, values: &mut [bool], flips: u64, rule: &Rule, random: &mut Random) -> u64 {
        with_step!(rule, |step| self.walk_apart(step, values, flips, random))
    }

    fn false_clauses(&self) -> usize {
        self.count
    }

    fn work(&self, flips: u64) -> u64 {
        WORK_A_FLIP * flips + WORK_A_VISIT * self.visits
    }
}

/// A false clause, with the state in which it is false.
struct Seen<'a>(&'a State<'a>, &'a [Lit]);

impl Seen<'_> {
    #[inline(always)]
    fn clauses_with(&self, at: usize, true_literals: u32) -> u32 {
        let Self(state, lits) = self;
        let ids = state.tables.occurrences[lits[at].index()].iter();
        ids.map(|&id| u32::from(state.clauses[id as usize].true_literals == true_literals)).sum()
    }
}

impl FalseClause for Seen<'_> {
    #[inline(always)]
    fn length(&self) -> usize {
        self.1.len()
    }

    #[inline(always)]
    fn breaks(&self, at: usize) -> u32 {
        self.0.breaks[self.1[at].variable()]
    }

    #[inline(always)]
    fn each_break(&self, mut visit: impl FnMut(usize, u32)) {
        (0..self.length()).for_each(|at| visit(at, self.breaks(at)));
    }

    #[inline(always)]
    fn makes(&self, at: usize) -> u32 {
        self.clauses_with(at, 0)
    }

    #[inline(always)]
    fn second_makes(&self, at: usize) -> u32 {
        self.clauses_with(at, 1)
    }
}

impl State<'_> {
    /// With a function of its own, a rule's loop keeps more in registers.
    #[inline(never)]
    fn walk_apart<S: Step>(&mut self, step: &S, values: &mut [bool], flips: u64, random: &mut Random) -> u64 {
        self.walk_by(step, &mut vec![S::Note::default(); self.tables.width], values, flips, random)
    }

    /// Makes its break seem huge. It must not be flipped before [`Self::encourage`].
    pub fn discourage(&mut self, variable: usize) {
        self.breaks[variable] += DETERRENT;
    }

    pub fn encourage(&mut self, variable: usize) {
        self.breaks[variable] -= DETERRENT;
    }
}

impl<'a> Stages for State<'a> {
    type Place = &'a [Lit];

    #[inline(always)]
    fn draw(&mut self, random: &mut Random) -> Option<&'a [Lit]> {
        if self.count == 0 {
            return None;
        }
        let (id, width) = (self.falsified[random.below(self.count)] as usize, self.tables.width);
        Some(if self.tables.uniform { &self.cnf.clauses.items()[id * width..][..width] } else { &self.cnf.clauses[id] })
    }

    #[inline(always)]
    fn drawn_among(&self) -> usize {
        self.count
    }

    #[inline(always)]
    fn choose<S: Step>(&mut self, step: &S, clause: &[Lit], notes: &mut [S::Note], random: &mut Random) -> Option<Lit> {
        self.visits += clause.len() as u64;
        if self.clauses.len() > CACHED_CLAUSES {
            for lit in clause {
                prefetch(&self.breaks, lit.variable());
                self.tables.occurrences.prefetch_place(lit.index());
            }
        }
        step.choose(&Seen(self, clause), &mut notes[..clause.len()], random).map(|at| clause[at])
    }

    #[inline(always)]
    fn make_true(&mut self, lit: Lit) {
        let (clauses, breaks, falsified) = (&mut self.clauses[..], &mut self.breaks[..], &mut self.falsified[..]);
        let (variable, variables, mut count) = (lit.variable() as u32, self.cnf.variables, self.count);
        let (gaining, losing) = (&self.tables.occurrences[lit.index()], &self.tables.occurrences[(!lit).index()]);
        self.visits += (gaining.len() + losing.len()) as u64;
        if clauses.len() > CACHED_CLAUSES {
            losing.iter().chain(gaining).for_each(|&id| prefetch(clauses, id as usize));
        }
        for &id in losing {
            let clause = &mut clauses[id as usize];
            let (left, link) = (clause.true_literals - 1, clause.link ^ variable);
            *clause = Clause { true_literals: left, link: select_unpredictable(left == 0, count as u32, link) };
            falsified[count] = id;
            count += usize::from(left == 0);
            let counter = &mut breaks[select_unpredictable(left == 1, link as usize, variables + id as usize % SPARE)];
            *counter = counter.wrapping_add(1);
        }
        let (mended, mut mends) = (&mut self.mended[..], 0);
        for &id in gaining {
            let clause = &mut clauses[id as usize];
            let Clause { true_literals: had, link } = *clause;
            *clause = Clause { true_literals: had + 1, link: link ^ variable };
            mended[mends] = id;
            mends += usize::from(had == 0);
            let counter = &mut breaks[select_unpredictable(had == 1, link as usize, variables + id as usize % SPARE)];
            *counter = counter.wrapping_sub(1);
        }
        breaks[variable as usize] = mends as u32;
        // Until its turn here, a mended clause's link is its place mixed with the variable.
        for &id in &mended[..mends] {
            count -= 1;
            let (place, last) = (clauses[id as usize].link ^ variable, falsified[count]);
            falsified[place as usize] = last;
            clauses[last as usize].link ^= count as u32 ^ place;
            clauses[id as usize].link = variable;
        }
        self.count = count;
    }
}
