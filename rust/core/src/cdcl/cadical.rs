//! One search of a problem by CaDiCaL, for a model, a list of them, or a refutation.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use cadical_sys::CaDiCal;

use super::guard::{Guarded, SPARE_BYTES, room};
use super::proof::Tracer;
use super::session::{Pause, Portion, Purpose};
use super::usage::Usage;
use crate::{Bits, Cnf, Control, Problem, Result, room_for};

/// A solver without clauses.
pub struct Solver(CaDiCal);

impl Solver {
    /// It reads [the environment](crate::cdcl::without_its_variables).
    pub fn new() -> Result<Self> {
        room_for(SPARE_BYTES).map(|()| Self(CaDiCal::new()))
    }

    /// Searches to the end, and gives the last portion. `pause` gets the others. The first has about `work` nanoseconds.
    pub fn run(
        self,
        problem: Arc<Problem>,
        purpose: Purpose,
        control: Arc<Control>,
        work: u64,
        pause: Pause,
    ) -> Result<Portion> {
        let (mut solver, cnf) = (self.0, &problem.cnf);
        let tracer = purpose.prove.then(|| Rc::new(RefCell::new(Tracer::new(problem.clone()))));
        if let Some(tracer) = &tracer {
            solver.connect_proof_tracer1(tracer.clone(), false, false);
        }
        let usage = (purpose.groups.count > 0).then(|| Rc::new(RefCell::new(Usage::new(purpose.groups))));
        if let Some(usage) = &usage {
            solver.connect_proof_tracer1(usage.clone(), true, false);
        }
        load(&mut solver, cnf, &control)?;
        let mut guarded = Guarded::new(solver);
        let guard = guarded.guard.clone();
        guard.borrow_mut().tracer = tracer;
        guard.borrow_mut().begin(cnf, cnf.variables, control, work, pause);
        let exhausted = loop {
            guard.borrow().check_room()?;
            if !guarded.search()? {
                break true;
            }
            let solver = &mut guarded.solver;
            let model: Bits = (1..=cnf.variables as i32).map(|number| solver.val(number) > 0).collect();
            guard.borrow_mut().models.push(model.clone());
            let Some(listed) = &purpose.listed else { break false };
            listed.ones().for_each(|variable| solver.add((!model.literal(variable)).dimacs()));
            solver.add(0);
            guard.borrow_mut().pause_if_due()?;
        };
        let used = usage.and_then(|usage| usage.borrow_mut().used.take());
        Ok(Portion { used, ..guard.borrow_mut().end_portion(exhausted)? })
    }
}

fn load(solver: &mut CaDiCal, cnf: &Cnf, control: &Control) -> Result<()> {
    room_for(room(cnf.variables, cnf.clauses.len()) + 16 * cnf.literals())?;
    solver.resize(cnf.variables as i32);
    for clause in cnf.clauses.iter() {
        control.check()?;
        clause.iter().for_each(|lit| solver.add(lit.dimacs()));
        solver.add(0);
    }
    Ok(())
}
