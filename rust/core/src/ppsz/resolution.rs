//! Resolve: the closure of a formula under resolution of bounded width.
//!
//! Source: Paturi, Pudlák, Saks and Zane, 1998. Two clauses resolve when they clash on exactly one
//! variable, and a resolvent is kept if it has at most `width` literals.
//!
//! Departures: subsumed clauses are dropped, which loses no forcing, and the work has a budget.
//! The width is raised in stages and short clauses go first, so a closure that is cut short is
//! still complete for some smaller width.

use std::cmp::{Ordering, Reverse};
use std::collections::BinaryHeap;

use crate::search::propagate::{Occurrences, Propagator};
use crate::{Cnf, Control, Error, Lists, Lit, Live, Problem, Result, room_for};

/// Looks at a clause that the budget allows for each resolvent, and for each literal of the input.
const STEPS_A_RESOLVENT: u64 = 10_000;
const STEPS_A_LITERAL: u64 = 200;
/// A resolvent takes one from the budget for each of these many literals.
const LITERALS_A_CHARGE: usize = 16;

/// A formula with its resolvents, and without the clauses that they subsume.
pub struct Closure {
    /// It has the models, the variables and the names of the input.
    pub problem: Problem,
    /// Every resolvent that was kept, in an order in which each follows by unit propagation.
    pub resolvents: Lists<Lit>,
    /// The closure is complete for this width.
    pub width: usize,
}

impl Closure {
    /// When stopped, returns what it has.
    pub fn new(input: &Problem, width: usize, budget: u64, control: &Control) -> Result<Self> {
        let mut resolver = Resolver::new(&input.cnf, budget, control)?;
        let mut reached = 0;
        let mut stage = width.min(3);
        while reached < width {
            match resolver.saturate(stage) {
                Ok(shortest_refused) => (reached, stage) = (width.min(shortest_refused - 1), shortest_refused),
                Err(Error::Stopped) => break,
                Err(error) => return Err(error),
            }
        }
        let (mut clauses, mut resolvents) = (Lists::default(), Lists::default());
        for (id, clause) in resolver.clauses.iter().enumerate() {
            if resolver.alive[id] {
                clauses.push_list(clause.iter().copied())?;
            }
            if id >= input.cnf.clauses.len() && !clause.is_empty() {
                resolvents.push_list(clause.iter().copied())?;
            }
        }
        let cnf = Cnf { variables: input.cnf.variables, clauses };
        Ok(Self { problem: Problem { cnf, names: input.names.clone() }, resolvents, width: reached })
    }

    /// Whether unit propagation refutes the closure.
    pub fn refuted(&self) -> Result<bool> {
        if self.problem.cnf.clauses.iter().all(|clause| clause.len() > 1) {
            return Ok(false);
        }
        Ok(!Propagator::new(&Occurrences::new(&self.problem.cnf)?)?.consistent())
    }
}

#[derive(Clone, Copy)]
struct Entry {
    signature: u64,
    id: u32,
}

fn bit(lit: Lit) -> u64 {
    1 << ((lit.index() as u32).wrapping_mul(0x9e37_79b9) >> 26)
}

fn signature(clause: &[Lit]) -> u64 {
    clause.iter().fold(0, |bits, &lit| bits | bit(lit))
}

fn is_subset(small: &[Lit], large: &[Lit]) -> bool {
    let mut rest = large.iter();
    small.iter().all(|lit| rest.find(|other| *other >= lit) == Some(lit))
}

fn push<T>(list: &mut Vec<T>, item: T) -> Result<()> {
    list.try_reserve(1)?;
    list.push(item);
    Ok(())
}

/// Writes the resolvent of two sorted clauses that clash on `pivot`. False if they clash again.
fn resolve(mut first: &[Lit], mut second: &[Lit], pivot: usize, resolvent: &mut Vec<Lit>) -> bool {
    resolvent.clear();
    while let (Some(&a), Some(&b)) = (first.first(), second.first()) {
        match a.variable().cmp(&b.variable()) {
            Ordering::Less => resolvent.extend(first.split_off_first()),
            Ordering::Greater => resolvent.extend(second.split_off_first()),
            Ordering::Equal => {
                if a == b {
                    resolvent.push(a);
                } else if a.variable() != pivot {
                    return false;
                }
                (first, second) = (&first[1..], &second[1..]);
            }
        }
    }
    resolvent.extend(first.iter().chain(second));
    true
}

struct Resolver<'a> {
    control: &'a Control,
    /// The input, then the resolvents. Each is sorted.
    clauses: Lists<Lit>,
    alive: Vec<bool>,
    /// Each clause stands under one of its literals, to be found as a subset of another.
    watches: Vec<Vec<Entry>>,
    /// Clauses that have been resolved with each other in this stage, under all their literals.
    done: Vec<Vec<Entry>>,
    waiting: BinaryHeap<Reverse<(u32, u32)>>,
    budget: u64,
    steps_left: u64,
}

impl<'a> Resolver<'a> {
    fn new(cnf: &Cnf, budget: u64, control: &'a Control) -> Result<Self> {
        room_for(96 * cnf.variables + 40 * cnf.literals() + 40 * cnf.clauses.len())?;
        let steps = budget.saturating_mul(STEPS_A_RESOLVENT).saturating_add(STEPS_A_LITERAL * cnf.literals() as u64);
        Ok(Self {
            control,
            clauses: cnf.clauses.clone(),
            alive: vec![true; cnf.clauses.len()],
            watches: vec![Vec::new(); 2 * cnf.variables],
            done: vec![Vec::new(); 2 * cnf.variables],
            waiting: BinaryHeap::new(),
            budget,
            steps_left: steps,
        })
    }

    /// Running out of budget ends the work as a stop does.
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Error::Stopped)?;
        self.control.check()
    }

    /// Closes the clauses at `width`. Returns a bound below which no longer resolvent exists.
    fn saturate(&mut self, width: usize) -> Result<usize> {
        self.spend(self.done.len() + self.clauses.len())?;
        self.done.iter_mut().chain(&mut self.watches).for_each(Vec::clear);
        for id in 0..self.clauses.len() {
            if self.alive[id] {
                self.enlist(id)?;
            }
        }
        let mut shortest_refused = usize::MAX;
        while let Some(Reverse((length, id))) = self.waiting.pop() {
            if length == 0 {
                self.alive.fill(false);
                self.alive[id as usize] = true;
                return Ok(usize::MAX);
            }
            let given = self.clauses[id as usize].to_vec();
            if self.is_subsumed(&given, id)? {
                self.alive[id as usize] = false;
                continue;
            }
            self.drop_subsumed_by(&given)?;
            for &lit in &given {
                shortest_refused = shortest_refused.min(self.resolve_on(lit, &given, width)?);
            }
            let entry = Entry { signature: signature(&given), id };
            given.iter().try_for_each(|lit| push(&mut self.done[lit.index()], entry))?;
        }
        Ok(shortest_refused)
    }

    fn enlist(&mut self, id: usize) -> Result<()> {
        let clause = &self.clauses[id];
        self.waiting.try_reserve(1)?;
        self.waiting.push(Reverse((clause.len() as u32, id as u32)));
        if let Some(lit) = clause.iter().min_by_key(|lit| self.watches[lit.index()].len()) {
            push(&mut self.watches[lit.index()], Entry { signature: signature(clause), id: id as u32 })?;
        }
        self.spend(clause.len())
    }

    fn is_subsumed(&mut self, clause: &[Lit], own_id: u32) -> Result<bool> {
        let outside = !signature(clause);
        for lit in clause {
            self.spend(1 + self.watches[lit.index()].len())?;
            for place in 0..self.watches[lit.index()].len() {
                let Entry { signature, id } = self.watches[lit.index()][place];
                if signature & outside == 0 && id != own_id && self.alive[id as usize] {
                    self.spend(clause.len())?;
                    if is_subset(&self.clauses[id as usize], clause) {
                        return Ok(true);
                    }
                }
            }
        }
        Ok(false)
    }

    fn drop_subsumed_by(&mut self, clause: &[Lit]) -> Result<()> {
        let bits = signature(clause);
        let rarest = clause.iter().map(|lit| &self.done[lit.index()][..]).min_by_key(|list| list.len()).unwrap_or(&[]);
        for entry in rarest {
            if bits & !entry.signature == 0 && is_subset(clause, &self.clauses[entry.id as usize]) {
                self.alive[entry.id as usize] = false;
            }
        }
        self.spend(rarest.len())
    }

    /// Returns a lower bound on the lengths of the resolvents that were too long.
    fn resolve_on(&mut self, lit: Lit, given: &[Lit], width: usize) -> Result<usize> {
        let partners = (!lit).index();
        if self.done[partners].is_empty() {
            return Ok(usize::MAX);
        }
        if given.len() - 1 > width {
            return Ok(given.len() - 1);
        }
        self.spend(given.len() + self.done[partners].len())?;
        let (bits, pivot_bits) = (signature(given), bit(lit) | bit(!lit));
        let mut shortest_refused = usize::MAX;
        let mut resolvent = Vec::new();
        for place in 0..self.done[partners].len() {
            let partner = self.done[partners][place];
            let mut length = ((bits | partner.signature) & !pivot_bits).count_ones() as usize;
            if length <= width {
                let other = partner.id as usize;
                self.spend(2 * (given.len() + self.clauses[other].len()))?;
                if !self.alive[other] || !resolve(given, &self.clauses[other], lit.variable(), &mut resolvent) {
                    continue;
                }
                length = resolvent.len();
            }
            if length > width {
                shortest_refused = shortest_refused.min(length);
            } else if !self.is_subsumed(&resolvent, u32::MAX)? {
                self.keep(&resolvent)?;
            }
        }
        Ok(shortest_refused)
    }

    fn keep(&mut self, resolvent: &[Lit]) -> Result<()> {
        self.budget =
            self.budget.checked_sub(resolvent.len().div_ceil(LITERALS_A_CHARGE) as u64).ok_or(Error::Stopped)?;
        if self.clauses.items().len() >= crate::formula::MAX_LITERALS {
            return Err(Error::Stopped);
        }
        self.clauses.push_list(resolvent.iter().copied())?;
        push(&mut self.alive, true)?;
        self.control.advance(Live::Resolvents, u64::from(!resolvent.is_empty()));
        self.enlist(self.clauses.len() - 1)
    }
}
