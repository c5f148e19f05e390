//! The kernel for small dense formulas: one lane a clause.
//!
//! Each clause's number of true literals is held in bit planes, and each literal has the set of
//! its clauses. A flip adds one set and subtracts another. A break is the size of the
//! intersection of a set with the critical clauses, those with one true literal.
//!
//! Departure: the false clause is drawn by its lane first, and then by its block. That is uniform
//! unless two false clauses share a lane, which is rare near a model. With `uniform` it is drawn
//! among all, as the published walks do.
//!
//! A word narrower than a block holds one part of it. Tables go by part, then by block, so the
//! walk is the same at every level.

mod packing;
mod sets;
mod state;
#[cfg(test)]
mod tests;

use packing::LANES;
use sets::Sets;
pub use sets::cost;
use state::State;

use super::rule::{Rule, with_step};
use super::runs::{RunEnds, Runs};
use super::walker::{Tables, Walker};
use crate::simd::{Level, Word, with_word};
use crate::{Cnf, Result, room_for};

const RUNS_TOGETHER: usize = 4;

pub fn tables(cnf: &Cnf, uniform: bool, level: Level) -> Result<Box<dyn Tables>> {
    assert!(cost(cnf) < u64::MAX);
    room_for(2 * cnf.variables * (cnf.clauses.len() + 2 * LANES) / 8)?;
    Ok(with_word!(level, widest, |zero| match cnf.width() {
        0..=3 if cnf.clauses.len() <= LANES => Box::new(Sets::<_, 2, 3, true>::new(cnf, uniform, zero)),
        0..=3 => Box::new(Sets::<_, 2, 3, false>::new(cnf, uniform, zero)),
        4 => Box::new(Sets::<_, 3, 4, false>::new(cnf, uniform, zero)),
        5 => Box::new(Sets::<_, 3, 5, false>::new(cnf, uniform, zero)),
        6 | 7 => Box::new(Sets::<_, 3, 7, false>::new(cnf, uniform, zero)),
        _ => Box::new(Sets::<_, 4, 4, false>::new(cnf, uniform, zero)),
    }))
}

impl<W: Word, const PLANES: usize, const TOGETHER: usize, const SINGLE: bool> Tables
    for Sets<W, PLANES, TOGETHER, SINGLE>
{
    fn walker<'a>(&'a self, _: &'a Cnf, values: &[bool]) -> Result<Box<dyn Walker + 'a>> {
        Ok(Box::new(State::new(self, values)))
    }

    fn run_lengths(&self, rule: &Rule, runs: &Runs) -> Result<RunEnds> {
        with_step!(rule, |step| self.zero.enabled(
            #[inline(always)]
            || runs.lengths(step, RUNS_TOGETHER, &|values| Ok(State::new(self, values)))
        ))
    }
}
