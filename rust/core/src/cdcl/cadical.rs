//! Drives CaDiCaL in portions.
//!
//! A failed allocation in C++ would abort the process. So the solver is stopped, with an error, as
//! soon as there is no longer room for what it may ask for next.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use cadical_sys::{CaDiCal, Status, Terminator};

use super::proof::Lemmas;
use super::session::{Learner, Portion, Purpose};
use crate::search::cache::slowdown;
use crate::{Bits, Control, Error, Problem, Result, room_for};

/// The rough nanoseconds of what CaDiCaL counts, fitted to its time on 90 formulas. They include the
/// simplification between restarts, which it does not count.
const WORK_OF_COUNTS: [(&str, u64); 3] = [("ticks", 24), ("propagations", 84), ("decisions", 490)];
const WORK_A_LEARNT_LITERAL: u64 = 480;
/// The rough nanoseconds of a call, and what each literal of the formula adds.
const WORK_A_CALL: u64 = 20_000;
const WORK_A_LITERAL: u64 = 35;
/// Everything takes twice as long on this many variables.
const CACHED_VARIABLES: usize = 60_000;
/// Only ticks can limit a call. The first call assumes that each brings this much work with it.
const FIRST_WORK_A_TICK: u64 = 50;
/// Collecting garbage copies every clause, and simplifying adds occurrence lists.
const SPARE_BYTES: usize = 24 << 20;
const BYTES_A_CLAUSE: usize = 200;
const BYTES_A_VARIABLE: usize = 400;
const POLLS_A_PROBE: u32 = 64;

struct Guard {
    control: Arc<Control>,
    /// The memory that must stay available.
    room: usize,
    polls: u32,
    short_of_memory: bool,
}

impl Terminator for Guard {
    fn terminated(&mut self) -> bool {
        self.polls = (self.polls + 1) % POLLS_A_PROBE;
        self.short_of_memory |= self.polls == 0 && room_for(self.room).is_err();
        self.short_of_memory || self.control.stopped()
    }
}

/// Counts the learnt clauses and their literals, and takes none of them.
#[derive(Clone, Copy, Default)]
struct Lengths {
    clauses: u64,
    literals: u64,
}

impl cadical_sys::Learner for Lengths {
    fn learning(&mut self, size: i32) -> bool {
        (self.clauses, self.literals) = (self.clauses + 1, self.literals + size as u64);
        false
    }

    fn learn(&mut self, _: i32) {}
}

pub struct Cadical {
    solver: CaDiCal,
    problem: Arc<Problem>,
    listed: Option<Bits>,
    guard: Rc<RefCell<Guard>>,
    lemmas: Rc<RefCell<Lemmas>>,
    lengths: Rc<RefCell<Lengths>>,
}

// SAFETY: CaDiCaL keeps no state for a thread. The only clones of the `Rc`s are inside `solver`,
// so they move with this value, and are used only during its own methods.
unsafe impl Send for Cadical {}

impl Cadical {
    pub fn new(problem: Arc<Problem>, purpose: Purpose, control: Arc<Control>) -> Result<Self> {
        let cnf = &problem.cnf;
        room_for(room(cnf.variables, cnf.clauses.len()) + 16 * cnf.literals())?;
        let (mut solver, lemmas) = (CaDiCal::new(), Rc::new(RefCell::new(Lemmas::new(problem.clone()))));
        if purpose.prove {
            solver.connect_proof_tracer1(lemmas.clone(), false, false);
        }
        solver.resize(cnf.variables as i32);
        for clause in cnf.clauses.iter() {
            control.check()?;
            clause.iter().for_each(|lit| solver.add(lit.dimacs()));
            solver.add(0);
        }
        let guard = Rc::new(RefCell::new(Guard { control, room: 0, polls: 0, short_of_memory: false }));
        solver.connect_terminator(guard.clone());
        let lengths = Rc::new(RefCell::new(Lengths::default()));
        solver.connect_learner(lengths.clone());
        Ok(Self { solver, listed: purpose.listed, guard, lemmas, lengths, problem })
    }

    fn statistic(&self, name: &str) -> u64 {
        self.solver.get_statistic_value(name) as u64
    }

    /// Of all calls so far, without their fixed costs or the cache.
    fn search_work(&self) -> u64 {
        let counted: u64 = WORK_OF_COUNTS.iter().map(|&(name, work)| work * self.statistic(name)).sum();
        counted + WORK_A_LEARNT_LITERAL * self.lengths.borrow().literals
    }

    /// One call, and the work that it took.
    fn solve(&mut self, work: u64) -> Result<(Status, u64)> {
        let (cnf, before) = (&self.problem.cnf, self.search_work());
        let slowdown = slowdown(cnf.variables, CACHED_VARIABLES);
        let work_a_tick = before.checked_div(self.statistic("ticks")).unwrap_or(FIRST_WORK_A_TICK);
        let needed = room(cnf.variables, self.statistic("clauses") as usize) + 8 * cnf.literals();
        room_for(needed)?;
        self.guard.borrow_mut().room = needed;
        self.solver.limit("ticks", ((work as f64 / slowdown / work_a_tick as f64) as i32).max(1));
        let status = self.solver.solve();
        let guard = self.guard.borrow();
        guard.control.check()?;
        if guard.short_of_memory {
            return Err(Error::Memory);
        }
        let spent = self.search_work() - before + WORK_A_CALL + WORK_A_LITERAL * cnf.literals() as u64;
        Ok((status, (spent as f64 * slowdown) as u64))
    }
}

fn room(variables: usize, clauses: usize) -> usize {
    SPARE_BYTES + BYTES_A_VARIABLE * variables + BYTES_A_CLAUSE * clauses
}

impl Learner for Cadical {
    fn advance(&mut self, work: u64) -> Result<Portion> {
        let (mut portion, conflicts) = (Portion::default(), self.statistic("conflicts"));
        let before = *self.lengths.borrow();
        while portion.work < work {
            let (status, spent) = self.solve(work - portion.work)?;
            portion.work += spent;
            portion.exhausted = status == Status::UNSATISFIABLE;
            if status != Status::SATISFIABLE {
                break;
            }
            let model: Bits =
                (1..=self.problem.cnf.variables as i32).map(|number| self.solver.val(number) > 0).collect();
            portion.models.push(model.clone());
            let Some(listed) = &self.listed else { break };
            listed.ones().for_each(|variable| self.solver.add((!model.literal(variable)).dimacs()));
            self.solver.add(0);
        }
        portion.conflicts = self.statistic("conflicts") - conflicts;
        let now = *self.lengths.borrow();
        portion.learnt_length = (now.literals - before.literals) as f64 / (now.clauses - before.clauses).max(1) as f64;
        portion.active = self.solver.active() as usize;
        portion.lemmas = std::mem::take(&mut self.lemmas.borrow_mut().text);
        Ok(portion)
    }
}
