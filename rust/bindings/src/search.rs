//! The requests and outcomes that several algorithms share.

use pyksat_core::io::write;
use pyksat_core::search::tractable::{self, Answer};
use pyksat_core::search::{batch, tree};
use pyo3::prelude::*;

use crate::packing::{model_bytes, pack, unpack};
use crate::problem::Problem;
use crate::record::record;
use crate::work::{Control, detached};

record!(Span { seed: u64, first: u64, end: u64, tries: u64, count_all: bool });

impl From<&Span> for batch::Span {
    fn from(&Span { seed, first, end, tries, count_all }: &Span) -> Self {
        Self { seed, batches: first..end, tries, count_all }
    }
}

record!(Tally {
    batches: u64,
    tries: u64,
    successes: u64,
    flips: u64,
    propagations: u64,
    descents: u64,
    model: Option<Vec<u8>>,
});

impl From<batch::Tally> for Tally {
    fn from(tally: batch::Tally) -> Self {
        let batch::Tally { batches, tries, successes, flips, propagations, descents, model } = tally;
        Self { batches, tries, successes, flips, propagations, descents, model: model.as_ref().map(model_bytes) }
    }
}

record!(Piece { cube: Vec<u8>, work: u64, spare: usize, models: usize, prove: bool });

impl From<&Piece> for tree::Request {
    fn from(&Piece { ref cube, work, spare, models, prove }: &Piece) -> Self {
        Self { cube: tree::Cube::from_numbers(unpack(cube)), work, spare, models, prove }
    }
}

record!(Explored {
    nodes: u64,
    lane_nodes: u64,
    propagations: u64,
    work: u64,
    share: f64,
    models: Vec<Vec<u8>>,
    cut: bool,
    lemmas: Vec<u8>,
    rest: Vec<Vec<u8>>,
    closing: Vec<u8>,
});

impl From<tree::Outcome> for Explored {
    fn from(outcome: tree::Outcome) -> Self {
        let tree::Outcome { nodes, lane_nodes, propagations, work, explored, models, cut, lemmas, rest, closing } =
            outcome;
        let models = models.iter().map(model_bytes).collect();
        let rest = rest.iter().map(|cube| pack(cube.to_numbers())).collect();
        Self { nodes, lane_nodes, propagations, work, share: explored, models, cut, lemmas, rest, closing }
    }
}

record!(Tractable { model: Option<Vec<u8>>, lemma: Option<Vec<u8>> });

#[pyfunction]
pub fn decide_tractable(py: Python<'_>, control: &Control, problem: &Problem) -> PyResult<Tractable> {
    Ok(match detached(py, || tractable::decide(&problem.0.cnf, &control.0))? {
        Some(Answer::Model(model)) => Tractable { model: Some(model_bytes(&model)), lemma: None },
        Some(Answer::Contradiction(lit)) => {
            let mut lemma = Vec::new();
            write::lemma(&mut lemma, &problem.0, [lit]);
            Tractable { model: None, lemma: Some(lemma) }
        }
        None => Tractable { model: None, lemma: None },
    })
}
