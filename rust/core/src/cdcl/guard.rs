//! Watches CaDiCaL while it searches, and pauses it between portions.
//!
//! It pauses inside a callback, and is not stopped and called again. Each call would reset its
//! schedules, and short calls would never reach its stable mode. So it searches as it does alone.
//!
//! A failed allocation in C++ would abort the process. So the solver is stopped, with an error, as
//! soon as there is no longer room for what it may ask for next.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use cadical_sys::{CaDiCal, Status, Terminator};

use super::meter::{Meter, POLLS_A_LOOK, Reading};
use super::proof::Tracer;
use super::session::{Pause, Portion};
use crate::{Bits, Cnf, Control, Error, Result, memory, room_for};

/// Collecting garbage copies every clause, and simplifying adds occurrence lists.
pub const SPARE_BYTES: usize = 24 << 20;
const BYTES_A_CLAUSE: usize = 200;
const BYTES_A_VARIABLE: usize = 400;
/// How many of CaDiCaL's polls pass between two looks at the memory.
const POLLS_A_PROBE: u32 = 64;

/// The bytes that a solver of this size may ask for next.
pub fn room(variables: usize, clauses: usize) -> usize {
    SPARE_BYTES + BYTES_A_VARIABLE * variables + BYTES_A_CLAUSE * clauses
}

/// Ends the portions, and the search.
pub struct Guard {
    pub tracer: Option<Rc<RefCell<Tracer>>>,
    /// Those of this portion so far.
    pub models: Vec<Bits>,
    variables: usize,
    literals: usize,
    control: Arc<Control>,
    meter: Meter,
    pause: Pause,
    /// Where this portion began, and its budget.
    start: Reading,
    budget: u64,
    polls: u32,
    /// Why the solver was stopped.
    error: Option<Error>,
}

/// A solver with its guard.
pub struct Guarded {
    pub solver: CaDiCal,
    pub guard: Rc<RefCell<Guard>>,
}

impl Guarded {
    pub fn new(mut solver: CaDiCal) -> Self {
        // SAFETY: only this struct and the solver's callback read the meter, and both go with the solver.
        let meter = unsafe { Meter::new(&mut solver) };
        let (tracer, models, variables, literals, control, start, budget, polls, error) = Default::default();
        let pause: Pause = Box::new(|_| None);
        let guard = Guard { tracer, models, variables, literals, control, meter, pause, start, budget, polls, error };
        let guard = Rc::new(RefCell::new(guard));
        solver.connect_terminator(guard.clone());
        Self { solver, guard }
    }

    /// Whether there is a model. It fails if the control or the pause has ended the search.
    pub fn search(&mut self) -> Result<bool> {
        self.guard.borrow_mut().meter.calls += 1;
        let status = self.solver.solve();
        self.guard.borrow_mut().error.take().map_or(Ok(()), Err)?;
        assert!(status != Status::UNKNOWN, "it has no limit, and was not stopped");
        Ok(status == Status::SATISFIABLE)
    }
}

impl Terminator for Guard {
    fn terminated(&mut self) -> bool {
        if self.error.is_none() {
            self.error = self.poll().err();
        }
        self.error.is_some()
    }
}

impl Guard {
    /// Begins the first portion of a search of `cnf`, in which `variables` occur. It has about `budget` nanoseconds.
    pub fn begin(&mut self, cnf: &Cnf, variables: usize, control: Arc<Control>, budget: u64, pause: Pause) {
        self.meter.scale_to(cnf);
        (self.variables, self.literals, self.control) = (variables, cnf.literals(), control);
        (self.start, self.budget, self.pause) = (self.meter.reading(), budget, pause);
    }

    fn poll(&mut self) -> Result<()> {
        self.control.check()?;
        self.polls = (self.polls + 1) % POLLS_A_PROBE;
        if self.polls.is_multiple_of(POLLS_A_LOOK) {
            self.meter.look();
            self.pause_if_due()?;
        }
        if self.polls == 0 { self.check_room() } else { Ok(()) }
    }

    pub fn check_room(&self) -> Result<()> {
        room_for(room(self.variables, self.meter.clauses()) + 8 * self.literals)
    }

    pub fn pause_if_due(&mut self) -> Result<()> {
        if self.meter.work() - self.start.work < self.budget {
            return Ok(());
        }
        let portion = self.end_portion(false)?;
        memory::rest();
        self.budget = (self.pause)(portion).ok_or(Error::Stopped)?;
        // Others may have taken memory in the meantime.
        self.check_room()
    }

    pub fn end_portion(&mut self, exhausted: bool) -> Result<Portion> {
        let now = self.meter.reading();
        let start = std::mem::replace(&mut self.start, now);
        let (clauses, literals) =
            (now.learnt.clauses - start.learnt.clauses, now.learnt.literals - start.learnt.literals);
        Ok(Portion {
            work: now.work - start.work,
            conflicts: now.conflicts - start.conflicts,
            learnt_length: literals as f64 / clauses.max(1) as f64,
            models: std::mem::take(&mut self.models),
            exhausted,
            lemmas: self.tracer.as_ref().map_or(Ok(Vec::new()), |tracer| tracer.borrow_mut().lemmas.take())?,
            used: None,
            failed: None,
        })
    }
}
