//! How a Python value becomes clauses or literals.

use pyksat_core::formula::{above_limit, checked_literal};
use pyksat_core::{self as core, Error};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyInt, PyList, PyMapping, PyString, PyTuple};

use crate::formula::Cnf;
use crate::work::{InputError, raise};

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
            let stored = each_literal(&clause, |number| self.0.push(number));
            stored.map_err(|error| self.located(clause.py(), error))?;
            self.0.end_clause().map_err(raise)?;
        }
        Ok(self.0.clauses.len() - before)
    }

    fn add_rows(&mut self, py: Python<'_>, numbers: &[u8], width: usize) -> PyResult<()> {
        for row in numbers.as_chunks().0.chunks(width) {
            let stored = row.iter().try_for_each(|&bytes| self.0.push(i64::from_ne_bytes(bytes)));
            stored.and_then(|()| self.0.end_clause()).map_err(|error| self.located(py, raise(error)))?;
        }
        Ok(())
    }

    fn finish(&mut self, variables: usize) -> Cnf {
        self.0.variables = self.0.variables.max(variables);
        std::mem::take(&mut self.0).into()
    }
}

impl Builder {
    fn located(&self, py: Python<'_>, error: PyErr) -> PyErr {
        let index = self.0.clauses.len();
        if error.is_instance_of::<InputError>(py) {
            InputError::new_err(format!("clause {} (index {index}): {}", index + 1, error.value(py)))
        } else {
            error
        }
    }
}

#[pyfunction]
pub fn literals(value: &Bound<'_, PyAny>) -> PyResult<Vec<i64>> {
    let mut numbers = Vec::new();
    each_literal(value, |number| {
        checked_literal(number)?;
        core::memory::reserve(&mut numbers, 1)?;
        numbers.push(number);
        Ok(())
    })?;
    Ok(numbers)
}

/// `value` is an iterable of integers, or a mapping from variables to truth values.
fn each_literal(value: &Bound<'_, PyAny>, mut take: impl FnMut(i64) -> Result<(), Error>) -> PyResult<()> {
    let mut take = |number| take(number).map_err(raise);
    if let Ok(list) = value.cast_exact::<PyList>() {
        return list.iter().try_for_each(|literal| take(integer(&literal)?));
    }
    if let Ok(tuple) = value.cast_exact::<PyTuple>() {
        return tuple.iter().try_for_each(|literal| take(integer(&literal)?));
    }
    if let Ok(mapping) = value.cast::<PyMapping>() {
        return mapping.items()?.iter().try_for_each(|item| take(assigned(&item.get_item(0)?, &item.get_item(1)?)?));
    }
    let is_text = value.is_instance_of::<PyString>()
        || value.is_instance_of::<PyBytes>()
        || value.is_instance_of::<PyByteArray>();
    match value.try_iter() {
        Ok(mut literals) if !is_text => literals.try_for_each(|literal| take(integer(&literal?)?)),
        _ => Err(InputError::new_err(format!("{} is not a list of integers", value.repr()?))),
    }
}

fn assigned(variable: &Bound<'_, PyAny>, truth: &Bound<'_, PyAny>) -> PyResult<i64> {
    let number = integer(variable)?;
    if number <= 0 {
        return Err(InputError::new_err(format!("the key {number} is not a variable; variables are numbered from 1")));
    }
    if is_boolean(truth)? || matches!(truth.extract::<i64>(), Ok(0 | 1)) {
        Ok(if truth.is_truthy()? { number } else { -number })
    } else {
        Err(InputError::new_err(format!("variable {number} has the value {}, not True or False", truth.repr()?)))
    }
}

#[inline]
fn integer(literal: &Bound<'_, PyAny>) -> PyResult<i64> {
    let py = literal.py();
    if !literal.is_exact_instance_of::<PyInt>() && is_boolean(literal)? {
        return Err(InputError::new_err(format!("{literal} is not an integer; a truth value is no literal")));
    }
    match literal.extract() {
        Ok(number) => Ok(number),
        Err(error) if error.is_instance_of::<PyOverflowError>(py) => Err(InputError::new_err(above_limit(literal))),
        Err(error) if !error.is_instance_of::<PyTypeError>(py) => Err(error),
        _ => Err(InputError::new_err(format!("{} is not an integer", literal.repr()?))),
    }
}

/// Before version 2.3, numpy's truth values pass for integers.
fn is_boolean(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(value.is_instance_of::<PyBool>() || matches!(&*value.get_type().name()?.to_cow()?, "bool" | "bool_"))
}
