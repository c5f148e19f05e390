//! Formulas as read or built, and models of them.

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use pyksat_core::formula::above_limit;
use pyksat_core::io::{self, write};
use pyksat_core::{self as core, Bits, Error};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyString};

use crate::work::{Control, InputError, detached, raise};

#[pyclass(frozen, eq, module = "pyksat._core")]
#[derive(PartialEq)]
pub struct Cnf(pub Arc<core::Cnf>);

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

    fn __len__(&self) -> usize {
        self.0.clauses.len()
    }

    fn with_variables(&self, variables: usize) -> Self {
        Self(Arc::new(core::Cnf { variables, clauses: self.0.clauses.clone() }))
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

#[pyclass(module = "pyksat._core")]
pub struct Builder(core::Cnf);

#[pymethods]
impl Builder {
    #[new]
    fn new() -> Self {
        Self(core::Cnf::default())
    }

    fn add_clauses(&mut self, clauses: &Bound<'_, PyAny>) -> PyResult<usize> {
        let before = self.0.clauses.len();
        for clause in clauses.try_iter()? {
            let clause = clause?;
            let is_text = clause.is_instance_of::<PyString>()
                || clause.is_instance_of::<PyBytes>()
                || clause.is_instance_of::<PyByteArray>();
            let Some(literals) = clause.try_iter().ok().filter(|_| !is_text) else {
                return Err(self.refusal(format!("{} is not a list of integers", clause.repr()?)));
            };
            for literal in literals {
                let number = self.integer(&literal?)?;
                self.0.push(number).map_err(|error| self.located(error))?;
            }
            self.0.end_clause().map_err(raise)?;
        }
        Ok(self.0.clauses.len() - before)
    }

    fn add_rows(&mut self, numbers: &[u8], width: usize) -> PyResult<()> {
        for row in numbers.as_chunks().0.chunks(width) {
            let stored = row.iter().try_for_each(|&bytes| self.0.push(i64::from_ne_bytes(bytes)));
            stored.and_then(|()| self.0.end_clause()).map_err(|error| self.located(error))?;
        }
        Ok(())
    }

    fn finish(&mut self, variables: usize) -> Cnf {
        self.0.variables = self.0.variables.max(variables);
        Cnf(Arc::new(std::mem::take(&mut self.0)))
    }
}

impl Builder {
    fn integer(&self, literal: &Bound<'_, PyAny>) -> PyResult<i64> {
        let py = literal.py();
        match literal.extract() {
            Ok(number) if !literal.is_instance_of::<PyBool>() => Ok(number),
            Err(error) if error.is_instance_of::<PyOverflowError>(py) => Err(self.refusal(above_limit(literal))),
            Err(error) if !error.is_instance_of::<PyTypeError>(py) => Err(error),
            _ => Err(self.refusal(format!("{} is not an integer", literal.repr()?))),
        }
    }

    fn refusal(&self, message: String) -> PyErr {
        let index = self.0.clauses.len();
        InputError::new_err(format!("clause {} (index {index}): {message}", index + 1))
    }

    fn located(&self, error: Error) -> PyErr {
        match error {
            Error::Input(message) => self.refusal(message),
            other => raise(other),
        }
    }
}

/// Bytes or a file. In an `Option`, `None` is standard input.
#[derive(FromPyObject)]
pub enum Source {
    Data(PyBackedBytes),
    File(PathBuf),
}

fn open(source: Option<Source>) -> core::Result<Box<dyn Read>> {
    Ok(match source {
        Some(Source::Data(data)) => Box::new(std::io::Cursor::new(data)),
        Some(Source::File(path)) => Box::new(std::fs::File::open(path).map_err(Error::Io)?),
        None => Box::new(std::io::stdin()),
    })
}

#[pyfunction]
pub fn read_dimacs(
    py: Python<'_>,
    control: &Control,
    source: Option<Source>,
    relaxed: bool,
) -> PyResult<(Cnf, Vec<String>)> {
    let parsed = detached(py, || io::read_dimacs(open(source)?, relaxed, &control.0))?;
    Ok((Cnf(Arc::new(parsed.cnf)), parsed.warnings))
}

#[pyfunction]
pub fn check_solution(py: Python<'_>, control: &Control, cnf: &Cnf, source: Option<Source>) -> PyResult<u64> {
    detached(py, || io::check_solution(&cnf.0, open(source)?, &control.0))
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
