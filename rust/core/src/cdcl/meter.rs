//! Counts CaDiCaL's work while it runs.
#![allow(unsafe_code)]

use std::cell::RefCell;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use cadical_sys::{CaDiCal, Learner};

use super::cost::{call_work, slowdown};
use crate::Cnf;

/// The rough nanoseconds of what CaDiCaL counts in its search, fitted to its time on 70 formulas.
const WORK_OF_COUNTS: [(&str, u64); 3] = [("ticks", 21), ("propagations", 50), ("decisions", 800)];
/// It counts nothing while it simplifies, but it still polls. This is for a [`Meter::look`] without search.
const WORK_AN_IDLE_LOOK: u64 = 6400;
/// How many of CaDiCaL's polls pass between two looks at its work.
pub const POLLS_A_LOOK: u32 = 4;
const WORK_A_LEARNT_LITERAL: u64 = 450;

/// Counts the learnt clauses and their literals, and takes none of them.
#[derive(Clone, Copy, Default)]
pub struct Learnt {
    pub clauses: u64,
    pub literals: u64,
}

impl Learner for Learnt {
    fn learning(&mut self, size: i32) -> bool {
        (self.clauses, self.literals) = (self.clauses + 1, self.literals + size as u64);
        false
    }

    fn learn(&mut self, _: i32) {}
}

/// What a solver has done since it began.
#[derive(Clone, Copy, Default)]
pub struct Reading {
    pub work: u64,
    pub conflicts: u64,
    pub learnt: Learnt,
}

pub struct Meter {
    /// A second handle on the solver, for callbacks that run while the first is borrowed.
    solver: ManuallyDrop<CaDiCal>,
    learnt: Rc<RefCell<Learnt>>,
    work_a_call: u64,
    slowdown: f64,
    pub calls: u64,
    /// The propagations at the last look, and the looks so far at which there were no new ones.
    propagations: u64,
    idle_looks: u64,
}

impl Meter {
    /// # Safety
    ///
    /// The meter must not be read once `solver` is dropped.
    pub unsafe fn new(solver: &mut CaDiCal) -> Self {
        let learnt = Rc::new(RefCell::new(Learnt::default()));
        solver.connect_learner(learnt.clone());
        Self {
            // SAFETY: the copy is never dropped, and is only asked for counters. That reads the C++
            // object, of which Rust has no reference, and which allows it in every state.
            solver: ManuallyDrop::new(unsafe { std::ptr::read(solver) }),
            learnt,
            work_a_call: 0,
            slowdown: 1.0,
            calls: 0,
            propagations: 0,
            idle_looks: 0,
        }
    }

    /// Later readings are for a formula of this size. They cannot be compared with earlier ones.
    pub fn scale_to(&mut self, cnf: &Cnf) {
        (self.work_a_call, self.slowdown, self.calls) = (call_work(cnf), slowdown(cnf), 0);
    }

    fn count(&self, name: &str) -> u64 {
        self.solver.get_statistic_value(name) as u64
    }

    /// Is to be called at every [`POLLS_A_LOOK`]th poll.
    pub fn look(&mut self) {
        let now = self.count("propagations");
        self.idle_looks += u64::from(std::mem::replace(&mut self.propagations, now) == now);
    }

    pub fn work(&self) -> u64 {
        let counted: u64 = WORK_OF_COUNTS.iter().map(|&(name, work)| work * self.count(name)).sum();
        let work =
            counted + WORK_AN_IDLE_LOOK * self.idle_looks + WORK_A_LEARNT_LITERAL * self.learnt.borrow().literals;
        (work as f64 * self.slowdown) as u64 + self.work_a_call * self.calls
    }

    pub fn reading(&self) -> Reading {
        Reading { work: self.work(), conflicts: self.count("conflicts"), learnt: *self.learnt.borrow() }
    }

    /// Those that it holds now.
    pub fn clauses(&self) -> usize {
        self.count("clauses") as usize
    }
}
