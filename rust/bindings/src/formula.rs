//! Formulas as read or built, and models of them.

use std::sync::Arc;

use pyksat_core::io::write;
use pyksat_core::{self as core, Bits};
use pyo3::prelude::*;

use crate::packing::pack;
use crate::work::{detached, raise};

/// The clauses, and the variables that the file asked to be shown.
#[pyclass(frozen, eq, module = "pyksat._core")]
pub struct Cnf(pub Arc<core::Cnf>, pub Option<Vec<u32>>);

impl From<core::Cnf> for Cnf {
    fn from(cnf: core::Cnf) -> Self {
        Self(cnf.into(), None)
    }
}

impl PartialEq for Cnf {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
    }
}

#[pymethods]
impl Cnf {
    #[getter]
    fn variables(&self) -> usize {
        self.0.variables
    }

    #[getter]
    fn width(&self) -> usize {
        self.0.width()
    }

    #[getter]
    fn shown(&self) -> Option<Vec<u32>> {
        self.1.clone()
    }

    #[getter]
    fn unused(&self) -> usize {
        self.0.variables - self.0.used().ones().count()
    }

    #[getter]
    fn empty_clauses(&self) -> usize {
        self.0.clauses.iter().filter(|clause| clause.is_empty()).count()
    }

    fn false_clauses(&self, py: Python<'_>, lanes: &[u8], count: u32) -> PyResult<Vec<u32>> {
        detached(py, || {
            let lanes: Vec<u64> = lanes.as_chunks().0.iter().map(|&word| u64::from_le_bytes(word)).collect();
            Ok(self.0.false_clauses_in_lanes(&lanes, !u64::MAX.unbounded_shl(count))[..count as usize].to_vec())
        })
    }

    fn arrays(&self, py: Python<'_>) -> PyResult<(Vec<u8>, Vec<u8>)> {
        detached(py, || {
            core::room_for(8 * (self.0.literals() + self.0.clauses.len()))?;
            let lengths = pack(self.0.clauses.iter().map(|clause| clause.len() as u32));
            Ok((lengths, pack(self.0.clauses.items().iter().map(|lit| lit.dimacs() as u32))))
        })
    }

    fn used(&self) -> Vec<u8> {
        self.0.used().bytes().to_vec()
    }

    #[getter]
    fn literals(&self) -> usize {
        self.0.literals()
    }

    fn __len__(&self) -> usize {
        self.0.clauses.len()
    }

    fn joined(&self, other: &Self) -> PyResult<Self> {
        let mut cnf = core::Cnf::default();
        cnf.append(&self.0).and_then(|()| cnf.append(&other.0)).map_err(raise)?;
        Ok(Self(cnf.into(), self.1.clone()).showing(other))
    }

    fn showing(&self, other: &Self) -> Self {
        let mut shown = self.1.iter().chain(&other.1).cloned().reduce(|own, more| [own, more].concat());
        if let Some(variables) = &mut shown {
            variables.sort_unstable();
            variables.dedup();
        }
        Self(self.0.clone(), shown)
    }

    fn with_variables(&self, py: Python<'_>, variables: usize) -> PyResult<Self> {
        let clauses = detached(py, || self.0.clauses.try_clone())?;
        Ok(Self(Arc::new(core::Cnf { variables, clauses }), self.1.clone()))
    }

    fn clauses(&self, first: usize, count: usize) -> Vec<Vec<i32>> {
        self.some(first, count).map(|clause| clause.iter().map(|lit| lit.dimacs()).collect()).collect()
    }

    fn dimacs(&self, first: usize, count: usize) -> Vec<u8> {
        let mut text = Vec::new();
        self.some(first, count).for_each(|clause| write::clause(&mut text, clause.iter().copied()));
        text
    }
}

impl Cnf {
    fn some(&self, first: usize, count: usize) -> impl Iterator<Item = &[core::Lit]> {
        (first..self.0.clauses.len()).take(count).map(|id| &self.0.clauses[id])
    }
}

#[pyfunction]
pub fn model_literals(py: Python<'_>, model: &[u8], variables: usize) -> PyResult<Vec<i32>> {
    // Each literal becomes a Python integer and a place in a list.
    detached(py, || {
        core::room_for(48 * variables)?;
        let model = Bits::from_bytes(model);
        Ok((0..variables).map(|variable| model.literal(variable).dimacs()).collect())
    })
}

#[pyfunction]
pub fn model_lines(model: &[u8], variables: usize, first: usize, lines: usize) -> (String, usize) {
    write::model_lines(&Bits::from_bytes(model), variables, first, lines)
}
