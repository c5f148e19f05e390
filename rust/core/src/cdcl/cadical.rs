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
use crate::{Bits, Control, Error, Problem, Result, room_for};

/// The rough nanoseconds of a tick of search, with its share of the simplification between restarts.
const WORK_A_TICK: u64 = 22;
/// The rough nanoseconds that a literal costs in each call, and once to load and first simplify it.
const WORK_A_LITERAL: u64 = 15;
const FIRST_WORK_A_LITERAL: u64 = 250;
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

pub struct Cadical {
    solver: CaDiCal,
    problem: Arc<Problem>,
    listed: Option<Bits>,
    guard: Rc<RefCell<Guard>>,
    lemmas: Rc<RefCell<Lemmas>>,
    /// Work that no portion has reported yet.
    unreported: u64,
}

// SAFETY: CaDiCaL keeps no state for a thread. The only clones of the two `Rc`s are inside `solver`,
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
        let unreported = FIRST_WORK_A_LITERAL * cnf.literals() as u64;
        Ok(Self { solver, listed: purpose.listed, guard, lemmas, unreported, problem })
    }

    fn statistic(&self, name: &str) -> u64 {
        self.solver.get_statistic_value(name) as u64
    }

    /// One call, and the work that it took.
    fn solve(&mut self, work: u64) -> Result<(Status, u64)> {
        let (cnf, ticks) = (&self.problem.cnf, self.statistic("ticks"));
        let needed = room(cnf.variables, self.statistic("clauses") as usize) + 8 * cnf.literals();
        room_for(needed)?;
        self.guard.borrow_mut().room = needed;
        self.solver.limit("ticks", (work / WORK_A_TICK).clamp(1, i32::MAX as u64) as i32);
        let status = self.solver.solve();
        let guard = self.guard.borrow();
        guard.control.check()?;
        if guard.short_of_memory {
            return Err(Error::Memory);
        }
        Ok((status, WORK_A_TICK * (self.statistic("ticks") - ticks) + WORK_A_LITERAL * cnf.literals() as u64 + 20_000))
    }
}

fn room(variables: usize, clauses: usize) -> usize {
    SPARE_BYTES + BYTES_A_VARIABLE * variables + BYTES_A_CLAUSE * clauses
}

impl Learner for Cadical {
    fn advance(&mut self, work: u64) -> Result<Portion> {
        let (mut portion, conflicts) = (Portion::default(), self.statistic("conflicts"));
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
        portion.work += std::mem::take(&mut self.unreported);
        portion.conflicts = self.statistic("conflicts") - conflicts;
        portion.active = self.solver.active() as usize;
        portion.lemmas = std::mem::take(&mut self.lemmas.borrow_mut().text);
        Ok(portion)
    }
}
