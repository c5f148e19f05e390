//! Reading formulas and solutions.

use std::io::Read;
use std::path::PathBuf;
use std::sync::Arc;

use pyksat_core::io::{self, Contents};
use pyksat_core::{self as core, Error};
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;

use crate::formula::Cnf;
use crate::work::{Control, detached};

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
    comments: bool,
) -> PyResult<(Cnf, String, Vec<String>)> {
    let parsed = detached(py, || {
        let parsed = io::read_dimacs(open(source)?, io::Reading { relaxed, comments }, &control.0)?;
        // Python gets a copy, with up to four bytes a character.
        core::room_for(parsed.comments.len() * if parsed.comments.is_ascii() { 1 } else { 4 }).map(|()| parsed)
    })?;
    Ok((Cnf(Arc::new(parsed.cnf), parsed.shown), parsed.comments, parsed.warnings))
}

#[pyfunction]
pub fn read_text(py: Python<'_>, control: &Control, source: Option<Source>) -> PyResult<Vec<u8>> {
    detached(py, || {
        let text = io::read_text(open(source)?, &control.0)?;
        // Python gets a copy.
        core::room_for(text.len()).map(|()| text)
    })
}

#[pyfunction]
pub fn check_solution(py: Python<'_>, control: &Control, cnf: &Cnf, text: &[u8]) -> PyResult<u64> {
    detached(py, || io::check_solution(&cnf.0, text, &control.0))
}

#[pyfunction]
pub fn read_assignments(py: Python<'_>, control: &Control, text: &[u8], variables: usize) -> PyResult<Vec<Vec<i32>>> {
    detached(py, || io::read_assignments(text, variables, &control.0))
}

#[pyfunction]
pub fn contents_of(py: Python<'_>, control: &Control, path: PathBuf) -> PyResult<&'static str> {
    Ok(match detached(py, || io::contents_of(open(Some(Source::File(path)))?, &control.0))? {
        Contents::Formula => "formula",
        Contents::MaybeFormula => "maybe formula",
        Contents::Proof => "proof",
        Contents::Zero => "zero",
        Contents::Other => "other",
    })
}

#[pyfunction]
pub fn zstd_frame(py: Python<'_>, data: &[u8]) -> PyResult<Vec<u8>> {
    detached(py, || io::zstd_frame(data).map_err(Error::Io))
}
