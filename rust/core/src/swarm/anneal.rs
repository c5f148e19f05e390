//! The choice of eta when the swarm looks for the fewest false clauses, and not just for a model.
//!
//! The lanes cool from hot to frozen, again and again. Each cooling takes longer than the last, so that a run of any
//! length has spent a good part of it on its longest finished one.

/// The sweeps of the first cooling. Each later one takes twice as many as the last.
const FIRST_COOLING: u64 = 64;
/// Eta falls between these as the square of what is left of a cooling. From 0.1 to 0.25, the first hardly matters.
const HOT: f64 = 0.15;
const COLD: f64 = 0.002;

/// For the round that begins after this many sweeps.
pub fn eta(sweeps: u64, sweeps_a_round: u64) -> f64 {
    let (mut into, mut length) = (sweeps / sweeps_a_round, FIRST_COOLING / sweeps_a_round);
    while into >= length {
        (into, length) = (into - length, 2 * length);
    }
    let left = (length - 1 - into) as f64 / (length - 1) as f64;
    COLD + (HOT - COLD) * left * left
}
