//! A formula that grows, with a CaDiCaL that keeps what it has learnt about it.

use std::sync::{Arc, Mutex, MutexGuard};

use pyksat_core::cdcl::{self, Query};
use pyksat_core::{self as core, Bits, Error, Lit, Result, room_for};
use pyo3::prelude::*;

use crate::blame::numbers;
use crate::cadical::{Cadical, Portion};
use crate::formula::Cnf;
use crate::problem::{Problem, checked_literals};
use crate::values::literals;
use crate::work::{Control, detached, raise};

struct State {
    cnf: core::Cnf,
    /// `None` in a build without CaDiCaL.
    learner: Option<cdcl::Incremental>,
}

impl State {
    fn answer(
        &mut self,
        query: &Query,
        control: Arc<core::Control>,
        work: u64,
        pause: cdcl::Pause,
    ) -> Result<cdcl::Portion> {
        self.learner.as_mut().expect("this build has CaDiCaL").answer(&self.cnf, query, control, work, pause)
    }
}

/// A search that was stopped may hold the lock for a moment longer, until CaDiCaL notices.
fn locked(state: &Mutex<State>) -> MutexGuard<'_, State> {
    state.lock().expect("no earlier call has failed internally")
}

fn query(assumptions: Vec<i64>, one_of: Vec<i64>) -> Result<Query> {
    Ok(Query { assumptions: checked_literals(assumptions)?, one_of: checked_literals(one_of)? })
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Incremental(Arc<Mutex<State>>);

#[pymethods]
impl Incremental {
    #[new]
    fn new(simplifies: bool) -> PyResult<Self> {
        // SAFETY: this thread holds the GIL, so no Python code uses the environment.
        let learner =
            cdcl::AVAILABLE.then(|| unsafe { cdcl::without_its_variables(|| cdcl::Incremental::new(simplifies)) });
        Ok(Self(Arc::new(State { cnf: Default::default(), learner: learner.transpose().map_err(raise)? }.into())))
    }

    fn add_clause(&self, clause: &Bound<'_, PyAny>) -> PyResult<()> {
        let clause: Vec<i32> = literals(clause)?.into_iter().map(|number| number as i32).collect();
        core::Cnf::from_dimacs([clause]).and_then(|cnf| locked(&self.0).cnf.append(&cnf)).map_err(raise)
    }

    fn add_formula(&self, py: Python<'_>, cnf: &Cnf) -> PyResult<()> {
        detached(py, || locked(&self.0).cnf.append(&cnf.0))
    }

    fn declare(&self, variables: usize) {
        let cnf = &mut locked(&self.0).cnf;
        cnf.variables = cnf.variables.max(variables);
    }

    /// The variables, the clauses and the literals.
    fn sizes(&self) -> (usize, usize, usize) {
        let cnf = &locked(&self.0).cnf;
        (cnf.variables, cnf.clauses.len(), cnf.literals())
    }

    fn to_cnf(&self, py: Python<'_>) -> PyResult<Cnf> {
        detached(py, || {
            let cnf = &locked(&self.0).cnf;
            Ok(core::Cnf { clauses: cnf.clauses.try_clone()?, variables: cnf.variables }.into())
        })
    }

    fn answer(
        &self,
        py: Python<'_>,
        control: &Control,
        assumptions: Vec<i64>,
        one_of: Vec<i64>,
        work: u64,
    ) -> PyResult<Option<Portion>> {
        detached(py, || {
            match locked(&self.0).answer(&query(assumptions, one_of)?, control.0.clone(), work, Box::new(|_| None)) {
                Err(Error::Stopped) => Ok(None),
                other => other.map(|portion| Some(portion.into())),
            }
        })
    }

    fn resume(
        &self,
        py: Python<'_>,
        control: &Control,
        assumptions: Vec<i64>,
        one_of: Vec<i64>,
        problem: &Problem,
    ) -> PyResult<Cadical> {
        let (state, control, problem) = (self.0.clone(), control.0.clone(), problem.0.clone());
        Cadical::start(
            py,
            control.clone(),
            || query(assumptions, one_of),
            move |query, work, pause| {
                let mut last = locked(&state).answer(&query, control, work, pause)?;
                last.models.iter_mut().for_each(|model| *model = problem.restricted(model));
                Ok(last)
            },
        )
    }

    fn learn(&self, py: Python<'_>, clause: Vec<i64>) -> PyResult<()> {
        self.with_learner(py, |learner, _| learner.learn(&checked_literals(clause)?))
    }

    fn prefer(&self, py: Python<'_>, literals: Vec<i64>) -> PyResult<()> {
        self.with_learner(py, |learner, _| learner.prefer(&checked_literals(literals)?))
    }

    fn move_to(&self, py: Python<'_>, control: &Control, model: &[u8]) -> PyResult<()> {
        self.with_learner(py, |learner, cnf| {
            room_for(4 * cnf.variables)?;
            let query = Query { assumptions: learner.known_part(&Bits::from_bytes(model)), one_of: Vec::new() };
            learner.answer(cnf, &query, control.0.clone(), u64::MAX, Box::new(|_| None)).map(drop)
        })
    }

    fn implied_among(&self, py: Python<'_>, literals: Vec<i64>) -> PyResult<Vec<i32>> {
        self.with_learner(py, |learner, _| {
            let lits: Vec<Lit> = checked_literals(literals)?;
            Ok(numbers(lits.into_iter().filter(|&lit| learner.implies(lit)).collect()))
        })
    }
}

impl Incremental {
    /// Does nothing in a build without CaDiCaL.
    fn with_learner<T: Default + Send>(
        &self,
        py: Python<'_>,
        work: impl FnOnce(&mut cdcl::Incremental, &core::Cnf) -> Result<T> + Send,
    ) -> PyResult<T> {
        detached(py, || {
            let State { cnf, learner } = &mut *locked(&self.0);
            learner.as_mut().map_or(Ok(T::default()), |learner| work(learner, cnf))
        })
    }
}
