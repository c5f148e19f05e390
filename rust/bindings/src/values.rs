//! How a Python value becomes clauses or literals.

use pyksat_core::formula::{above_limit, checked_literal};
use pyksat_core::{self as core, Error};
use pyo3::exceptions::{PyOverflowError, PyTypeError};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyByteArray, PyBytes, PyInt, PyList, PyMapping, PyString, PyTuple};

use crate::formula::Cnf;
use crate::work::{InputError, raise};

/// How the input ends its clauses. Its first item decides, and all others must agree.
#[derive(Clone, Copy, PartialEq)]
enum Layout {
    /// Each clause is a list of literals.
    Lists,
    /// Each is a list that ends in 0. In a table, more zeros may fill the row.
    EndedLists,
    /// The input is one sequence of numbers, in which 0 ends a clause.
    Flat,
}

const MIXED: &str = "0 is not a literal, and it ends some clauses but not all; number the variables from 1, and end \
                     every clause in 0 or none";
const LONE_ZERO: &str = "0 is not a literal, and no literal comes before it; variables are numbered from 1";
const UNENDED: &str = "a flat sequence of numbers must end each clause in 0; or give a list of clauses, as in [[1, 2]]";

#[pyclass(module = "pyksat._core")]
#[derive(Default)]
pub struct Builder {
    cnf: core::Cnf,
    layout: Option<Layout>,
    /// Whether the open list has had its 0.
    is_ended: bool,
}

#[pymethods]
impl Builder {
    #[new]
    fn new() -> Self {
        Self::default()
    }

    fn add_items(&mut self, items: &Bound<'_, PyAny>) -> PyResult<usize> {
        items.try_iter()?.try_fold(0, |count, item| {
            self.add_item(&item?).map_err(|error| self.located(items.py(), error))?;
            Ok(count + 1)
        })
    }

    fn add_array(&mut self, py: Python<'_>, numbers: &[u8], width: Option<usize>) -> PyResult<()> {
        let numbers = numbers.as_chunks().0;
        let stored = match width {
            None => numbers.iter().try_for_each(|&bytes| self.push_flat(i64::from_ne_bytes(bytes))),
            Some(width) => numbers.chunks(width).try_for_each(|row| {
                row.iter().try_for_each(|&bytes| self.push_listed(i64::from_ne_bytes(bytes)))?;
                self.end_list()
            }),
        };
        stored.map_err(|error| self.located(py, raise(error)))
    }

    fn finish(&mut self, variables: usize) -> PyResult<Cnf> {
        if self.cnf.clauses.open_len() > 0 {
            return Err(InputError::new_err(UNENDED));
        }
        self.cnf.variables = self.cnf.variables.max(variables);
        Ok(std::mem::take(&mut self.cnf).into())
    }
}

impl Builder {
    fn add_item(&mut self, item: &Bound<'_, PyAny>) -> PyResult<()> {
        let is_flat = match self.layout {
            Some(layout) => layout == Layout::Flat,
            None => item.len().is_err() && integer(item).is_ok(),
        };
        if is_flat {
            return self.push_flat(integer(item)?).map_err(raise);
        }
        each_literal(item, |number| self.push_listed(number))?;
        self.end_list().map_err(raise)
    }

    fn push_flat(&mut self, number: i64) -> Result<(), Error> {
        self.layout = Some(Layout::Flat);
        match number {
            0 if self.cnf.clauses.open_len() == 0 => Err(Error::Input(LONE_ZERO.into())),
            0 => self.cnf.end_clause(),
            _ => self.cnf.push(number),
        }
    }

    #[inline]
    fn push_listed(&mut self, number: i64) -> Result<(), Error> {
        match number {
            0 if self.cnf.clauses.open_len() == 0 => return Err(Error::Input(LONE_ZERO.into())),
            0 => self.is_ended = true,
            // This fails, since the 0 stood for a literal.
            _ if self.is_ended => self.cnf.push(0)?,
            _ => self.cnf.push(number)?,
        }
        Ok(())
    }

    #[inline]
    fn end_list(&mut self) -> Result<(), Error> {
        let layout = if std::mem::take(&mut self.is_ended) { Layout::EndedLists } else { Layout::Lists };
        if *self.layout.get_or_insert(layout) != layout {
            return Err(Error::Input(MIXED.into()));
        }
        self.cnf.end_clause()
    }

    fn located(&self, py: Python<'_>, error: PyErr) -> PyErr {
        let index = self.cnf.clauses.len();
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
        _ => whole_float(literal),
    }
}

/// Readers of text tables, such as `numpy.loadtxt`, give floats.
#[cold]
fn whole_float(literal: &Bound<'_, PyAny>) -> PyResult<i64> {
    match literal.extract::<f64>() {
        // An array of one number converts too, but it is a clause.
        Ok(number) if number.fract() == 0.0 && literal.len().is_err() => Ok(number as i64),
        _ => Err(InputError::new_err(format!("{} is not an integer", literal.repr()?))),
    }
}

/// Before version 2.3, numpy's truth values pass for integers.
fn is_boolean(value: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(value.is_instance_of::<PyBool>() || matches!(&*value.get_type().name()?.to_cow()?, "bool" | "bool_"))
}
