//! What is known of CaDiCaL's work before it runs, in rough nanoseconds.

use crate::Cnf;
use crate::search::cache;

/// The work of a call, and what each literal of the formula adds.
const WORK_A_CALL: u64 = 20_000;
const WORK_A_LITERAL: u64 = 35;
/// Everything takes twice as long on this many variables.
const CACHED_VARIABLES: usize = 60_000;

/// The factor on all its work that comes of the formula's size.
pub fn slowdown(cnf: &Cnf) -> f64 {
    cache::slowdown(cnf.variables, CACHED_VARIABLES)
}

/// The work with which each call begins. CaDiCaL does not pause in it.
pub fn call_work(cnf: &Cnf) -> u64 {
    ((WORK_A_CALL + WORK_A_LITERAL * cnf.literals() as u64) as f64 * slowdown(cnf)) as u64
}
