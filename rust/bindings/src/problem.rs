//! Simplified formulas: what the kernels take, and the way back to the input.

use std::sync::Arc;

use pyksat_core::{self as core, Bits, Draws, Lists, Lit};
use pyo3::prelude::*;
use pyo3::types::PyType;

use crate::formula::Cnf;
use crate::packing::{model_bytes, pack, unpack};
use crate::work::{Control, detached};

#[pyclass(frozen, module = "pyksat._core")]
pub struct Problem(pub Arc<core::Problem>);

/// The arguments that build a problem again, in a process with the same version of pyksat.
type Parts = (Vec<u8>, Vec<u8>, Vec<u8>, Option<Vec<f64>>, Option<Vec<f64>>);

#[pymethods]
impl Problem {
    #[new]
    #[pyo3(signature = (names, lengths, literals, start=None, rates=None))]
    fn new(
        py: Python<'_>,
        names: &[u8],
        lengths: &[u8],
        literals: &[u8],
        start: Option<Vec<f64>>,
        rates: Option<Vec<f64>>,
    ) -> PyResult<Self> {
        detached(py, || {
            let names: Vec<u32> = unpack(names).collect();
            let mut literals = unpack(literals).map(|index| Lit::from_index(index as usize));
            let mut clauses = Lists::default();
            unpack(lengths).try_for_each(|length| clauses.push_list(literals.by_ref().take(length as usize)))?;
            let cnf = core::Cnf { variables: names.len(), clauses };
            Ok(Self(Arc::new(core::Problem { cnf, names, draws: Draws { start, rates } })))
        })
    }

    fn __reduce__<'py>(&self, py: Python<'py>) -> (Bound<'py, PyType>, Parts) {
        let clauses = &self.0.cnf.clauses;
        let lengths = clauses.iter().map(|clause| clause.len() as u32);
        let literals = clauses.items().iter().map(|lit| lit.index() as u32);
        let Draws { start, rates } = self.0.draws.clone();
        (py.get_type::<Self>(), (pack(self.0.names.iter().copied()), pack(lengths), pack(literals), start, rates))
    }

    fn names(&self) -> Vec<u32> {
        self.0.names.iter().map(|name| name + 1).collect()
    }

    fn with_draws(&self, py: Python<'_>, start: Option<Vec<f64>>, rates: Option<Vec<f64>>) -> PyResult<Self> {
        detached(py, || {
            let cnf = core::Cnf { clauses: self.0.cnf.clauses.try_clone()?, ..self.0.cnf };
            assert!([&start, &rates].into_iter().flatten().all(|own| own.len() == cnf.variables));
            Ok(Self(Arc::new(core::Problem { cnf, names: self.0.names.clone(), draws: Draws { start, rates } })))
        })
    }

    fn followed_by(&self, py: Python<'_>, other: &Self) -> PyResult<Self> {
        detached(py, || {
            let mut cnf = core::Cnf { clauses: self.0.cnf.clauses.try_clone()?, ..self.0.cnf };
            cnf.append(&other.0.cnf)?;
            Ok(Self(Arc::new(core::Problem { cnf, names: self.0.names.clone(), draws: self.0.draws.clone() })))
        })
    }

    fn to_cnf(&self, py: Python<'_>) -> PyResult<Cnf> {
        detached(py, || Ok(core::Cnf { clauses: self.0.cnf.clauses.try_clone()?, ..self.0.cnf }.into()))
    }

    #[getter]
    fn variables(&self) -> usize {
        self.0.cnf.variables
    }

    #[getter]
    fn clauses(&self) -> usize {
        self.0.cnf.clauses.len()
    }

    #[getter]
    fn literals(&self) -> usize {
        self.0.cnf.literals()
    }

    #[getter]
    fn dispersions(&self, py: Python<'_>) -> PyResult<[f64; 2]> {
        detached(py, || self.0.cnf.dispersions())
    }

    #[getter]
    fn width(&self) -> usize {
        self.0.cnf.width()
    }

    #[getter]
    fn sweep_size(&self) -> u64 {
        core::swarm::sweep_size(&self.0.cnf)
    }
}

#[pyclass(frozen, module = "pyksat._core")]
pub struct Root {
    root: core::Root,
    formula: Arc<core::Cnf>,
    assumptions: Vec<Lit>,
}

#[pymethods]
impl Root {
    #[getter]
    fn problem(&self) -> Problem {
        Problem(self.root.problem.clone())
    }

    fn fixed(&self) -> Vec<i32> {
        self.root.fixed.iter().map(|lit| lit.dimacs()).collect()
    }

    fn split(&self, py: Python<'_>, variables: &[u8]) -> PyResult<(Vec<u8>, Vec<usize>)> {
        let (inside, free) = detached(py, || Ok(self.root.split(Bits::from_bytes(variables).ones())))?;
        Ok((model_bytes(&inside), free))
    }

    fn lift_any(&self, py: Python<'_>, assignment: &[u8]) -> PyResult<(Vec<u8>, usize)> {
        detached(py, || {
            let lifted = self.root.lift(&Bits::from_bytes(assignment), &[]);
            Ok((model_bytes(&lifted), self.formula.false_clauses(|lit| lifted.satisfies(lit))))
        })
    }

    fn lift(&self, py: Python<'_>, model: &[u8], true_free: Vec<usize>) -> PyResult<Vec<u8>> {
        detached(py, || {
            let lifted = self.root.lift(&Bits::from_bytes(model), &true_free);
            let is_right = self.formula.is_model(&lifted) && self.assumptions.iter().all(|&lit| lifted.satisfies(lit));
            assert!(is_right, "a model failed its check against the input");
            Ok(model_bytes(&lifted))
        })
    }
}

#[pyfunction]
pub fn simplify(py: Python<'_>, control: &Control, cnf: &Cnf, assumptions: Vec<i64>) -> PyResult<Option<Root>> {
    detached(py, || {
        let assumptions = checked_literals(assumptions)?;
        let root = core::Root::new(&cnf.0, &assumptions, &control.0)?;
        Ok(root.map(|root| Root { root, formula: cnf.0.clone(), assumptions }))
    })
}

#[pyfunction]
pub fn as_given(py: Python<'_>, control: &Control, cnf: &Cnf) -> PyResult<Root> {
    detached(py, || {
        let mut problem = core::Problem::tidy(&cnf.0, &[], &control.0)?;
        let is_empty: Vec<bool> = problem.cnf.clauses.iter().map(<[Lit]>::is_empty).collect();
        problem.cnf.clauses.retain(|id| !is_empty[id]);
        let root = core::Root { problem: problem.into(), fixed: Vec::new() };
        Ok(Root { root, formula: cnf.0.clone(), assumptions: Vec::new() })
    })
}

#[pyfunction]
pub fn tidy(py: Python<'_>, control: &Control, cnf: &Cnf) -> PyResult<Problem> {
    detached(py, || Ok(Problem(Arc::new(core::Problem::tidy(&cnf.0, &[], &control.0)?))))
}

pub fn checked_literals(numbers: Vec<i64>) -> core::Result<Vec<Lit>> {
    numbers.into_iter().map(core::formula::checked_literal).collect()
}
