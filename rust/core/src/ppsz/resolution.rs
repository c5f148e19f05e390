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
use std::sync::Arc;

use super::bins::Bins;
use super::closure::Closure;
use crate::memory::reserve;
use crate::{Cnf, Control, Error, Lists, Lit, Live, Problem, Result, room_for};

/// Looks at a clause that the budget allows for each resolvent, and for each literal of the input.
const STEPS_A_RESOLVENT: u64 = 10_000;
const STEPS_A_LITERAL: u64 = 200;
/// The rough nanoseconds of such a look.
const WORK_A_STEP: u64 = 4;
/// A resolvent takes one from the budget for each of these many literals.
const LITERALS_A_CHARGE: usize = 16;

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

/// A closure in the making, which can be continued in portions of work.
///
/// ```
/// use pyksat_core::{Cnf, Control, Problem, ppsz::Resolver};
///
/// let problem = Problem::tidy(&Cnf::from_dimacs([[1, 2], [1, -2]])?, &[], &Control::default())?;
/// let mut resolver = Resolver::new(problem.into(), 3, 1000)?;
/// while !resolver.advance(10, &Control::default())? {}
/// assert_eq!(resolver.closure(&Control::default())?.problem.cnf.clauses, Cnf::from_dimacs([[1]])?.clauses);
/// # Ok::<(), pyksat_core::Error>(())
/// ```
pub struct Resolver {
    input: Arc<Problem>,
    wanted: usize,
    /// The width that is complete.
    reached: usize,
    stage: Option<Stage>,
    /// The width of the stage that starts next.
    next_stage: usize,
    /// The input, then the resolvents. Each is sorted.
    clauses: Lists<Lit>,
    alive: Vec<bool>,
    /// Each clause stands under one of its literals, to be found as a subset of another.
    watches: Bins<Entry>,
    /// Clauses that have been resolved with each other in this stage, under all their literals.
    done: Bins<Entry>,
    waiting: BinaryHeap<Reverse<(u32, u32)>>,
    budget: u64,
    steps_left: u64,
}

#[derive(Clone, Copy)]
struct Stage {
    width: usize,
    /// No resolvent that was too long is shorter than this.
    shortest_refused: usize,
}

impl Resolver {
    /// Keeps at most `budget` resolvents, of at most `width` literals.
    pub fn new(input: Arc<Problem>, width: usize, budget: u64) -> Result<Self> {
        let cnf = &input.cnf;
        room_for(cnf.clauses.len())?;
        let steps = budget.saturating_mul(STEPS_A_RESOLVENT).saturating_add(STEPS_A_LITERAL * cnf.literals() as u64);
        Ok(Self {
            wanted: width,
            reached: 0,
            stage: None,
            next_stage: width.min(3),
            alive: vec![true; cnf.clauses.len()],
            clauses: cnf.clauses.try_clone()?,
            watches: Bins::new(2 * cnf.variables)?,
            done: Bins::new(2 * cnf.variables)?,
            waiting: BinaryHeap::new(),
            budget,
            steps_left: steps,
            input,
        })
    }

    /// Goes on for about `work` nanoseconds. True if the closure has ended: it is complete, its
    /// budget is spent, or `control` was stopped.
    pub fn advance(&mut self, work: u64, control: &Control) -> Result<bool> {
        let pause_at = self.steps_left.checked_sub(work / WORK_A_STEP);
        while self.reached < self.wanted {
            match self.step(control) {
                Err(Error::Stopped) => self.wanted = self.reached,
                other => other?,
            }
            if pause_at.is_some_and(|steps| self.steps_left < steps) {
                break;
            }
        }
        Ok(self.reached >= self.wanted)
    }

    /// The width for which the closure is complete so far.
    pub fn width(&self) -> usize {
        self.reached
    }

    /// The clauses as they stand.
    pub fn closure(&self, control: &Control) -> Result<Closure> {
        let (mut clauses, mut resolvents) = (Lists::default(), Lists::default());
        for (id, clause) in self.clauses.iter().enumerate() {
            control.check_at(id)?;
            if self.alive[id] {
                clauses.push_list(clause.iter().copied())?;
            }
            if id >= self.input.cnf.clauses.len() && !clause.is_empty() {
                resolvents.push_list(clause.iter().copied())?;
            }
        }
        room_for(4 * self.input.names.len())?;
        let cnf = Cnf { variables: self.input.cnf.variables, clauses };
        Ok(Closure {
            problem: Problem { cnf, names: self.input.names.clone(), draws: self.input.draws.clone() },
            resolvents,
        })
    }

    /// The literals of the input and of every resolvent.
    pub fn literals(&self) -> usize {
        self.clauses.items().len()
    }

    /// The clauses as they stand, in the input's numbering, and the number of resolvents. It copies nothing.
    pub fn into_formula(mut self, variables: usize) -> (Cnf, usize) {
        let derived = self.clauses.iter().skip(self.input.cnf.clauses.len());
        let resolvents = derived.filter(|clause| !clause.is_empty()).count();
        self.clauses.retain(|id| self.alive[id]);
        self.clauses.items_mut().iter_mut().for_each(|lit| *lit = self.input.named(*lit));
        (Cnf { variables, clauses: self.clauses }, resolvents)
    }

    /// Running out of budget ends the work as a stop does.
    fn spend(&mut self, steps: usize) -> Result<()> {
        self.steps_left = self.steps_left.checked_sub(steps as u64).ok_or(Error::Stopped)?;
        Ok(())
    }

    /// Starts a stage, resolves one clause with those before it, or ends the stage.
    fn step(&mut self, control: &Control) -> Result<()> {
        control.check()?;
        let Some(mut stage) = self.stage else { return self.start_stage(control) };
        match self.waiting.pop() {
            None => {
                self.reached = self.wanted.min(stage.shortest_refused - 1);
                (self.stage, self.next_stage) = (None, stage.shortest_refused);
            }
            Some(Reverse((0, id))) => {
                self.alive.fill(false);
                self.alive[id as usize] = true;
                self.reached = self.wanted;
            }
            Some(Reverse((_, id))) => {
                let given = self.clauses[id as usize].to_vec();
                if self.is_subsumed(&given, id)? {
                    self.alive[id as usize] = false;
                    return Ok(());
                }
                self.drop_subsumed_by(&given)?;
                for &lit in &given {
                    let refused = self.resolve_on(lit, &given, stage.width, control)?;
                    stage.shortest_refused = stage.shortest_refused.min(refused);
                }
                self.stage = Some(stage);
                let entry = Entry { signature: signature(&given), id };
                given.iter().try_for_each(|lit| self.done.push(lit.index(), entry))?;
            }
        }
        Ok(())
    }

    fn start_stage(&mut self, control: &Control) -> Result<()> {
        self.spend(self.done.count() + self.clauses.len())?;
        self.done.clear();
        self.watches.clear();
        for id in 0..self.clauses.len() {
            control.check()?;
            if self.alive[id] {
                self.enlist(id)?;
            }
        }
        self.stage = Some(Stage { width: self.next_stage, shortest_refused: usize::MAX });
        Ok(())
    }

    fn enlist(&mut self, id: usize) -> Result<()> {
        let clause = &self.clauses[id];
        if self.waiting.len() == self.waiting.capacity() {
            room_for(16 * self.waiting.len())?;
        }
        self.waiting.push(Reverse((clause.len() as u32, id as u32)));
        if let Some(lit) = clause.iter().min_by_key(|lit| self.watches[lit.index()].len()) {
            self.watches.push(lit.index(), Entry { signature: signature(clause), id: id as u32 })?;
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
        let rarest = clause.iter().map(|lit| &self.done[lit.index()]).min_by_key(|list| list.len()).unwrap_or(&[]);
        for entry in rarest {
            if bits & !entry.signature == 0 && is_subset(clause, &self.clauses[entry.id as usize]) {
                self.alive[entry.id as usize] = false;
            }
        }
        self.spend(rarest.len())
    }

    /// Returns a lower bound on the lengths of the resolvents that were too long.
    fn resolve_on(&mut self, lit: Lit, given: &[Lit], width: usize, control: &Control) -> Result<usize> {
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
                control.check()?;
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
                self.keep(&resolvent, control)?;
            }
        }
        Ok(shortest_refused)
    }

    fn keep(&mut self, resolvent: &[Lit], control: &Control) -> Result<()> {
        self.budget =
            self.budget.checked_sub(resolvent.len().div_ceil(LITERALS_A_CHARGE) as u64).ok_or(Error::Stopped)?;
        if self.clauses.items().len() >= crate::formula::MAX_LITERALS {
            return Err(Error::Stopped);
        }
        self.clauses.push_list(resolvent.iter().copied())?;
        reserve(&mut self.alive, 1)?;
        self.alive.push(true);
        control.advance(Live::Resolvents, u64::from(!resolvent.is_empty()));
        self.enlist(self.clauses.len() - 1)
    }
}
