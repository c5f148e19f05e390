//! Linear covering codes: sets of assignments such that every assignment is near one of them.
//!
//! A code is a row of short *blocks*, so its words multiply and its radii add. A block of `checks + dimension` bits is
//! given by a column of `checks` bits for each of its bits, the first of which are the unit columns. A word's
//! *syndrome* is the sum of the columns of its ones, and the code's words are those with syndrome 0. So the block has
//! radius r if every syndrome is a sum of r columns or fewer. Columns are added greedily until that holds.

use crate::{Control, Result};

/// The time to build a block doubles with each check. It takes some milliseconds with the most.
const MOST_CHECKS: usize = 16;
/// The search's time grows far quicker than that of blocks with a check for this many variables.
const VARIABLES_A_CHECK: usize = 4;
const LEAST_CHECKS: usize = 8;
const MOST_LENGTH: usize = 64;

/// The sums of any of its rows.
pub struct Code {
    /// The variables that are true in each.
    pub rows: Vec<Vec<u32>>,
    /// Every assignment differs from some word in this many variables at most.
    pub radius: usize,
}

#[derive(Clone)]
struct Block {
    checks: usize,
    /// Those after the unit columns.
    columns: Vec<usize>,
    radius: usize,
}

impl Block {
    fn length(&self) -> usize {
        self.checks + self.columns.len()
    }

    /// log2 of its words times the leaves of a ball.
    fn cost(&self, k: usize) -> f64 {
        self.columns.len() as f64 + self.radius as f64 * (k as f64).log2()
    }
}

impl Code {
    /// Of the rows of blocks that fill these variables, the one with the least words times `k` to the radius.
    pub fn new(variables: usize, k: usize, control: &Control) -> Result<Self> {
        // A single bit has two words, or the radius 1.
        let mut blocks =
            vec![Block { checks: 0, columns: vec![0], radius: 0 }, Block { checks: 1, columns: Vec::new(), radius: 1 }];
        for checks in 2..=(variables / VARIABLES_A_CHECK).clamp(LEAST_CHECKS, MOST_CHECKS) {
            for radius in 1..=checks.div_ceil(2) {
                // An ideal code is best with a radius of 1 in k + 1. Less would give far more words, which nothing prunes.
                let longest = ((k + 1) * (radius + 1) - 1).min(MOST_LENGTH).min(variables);
                blocks.extend(greedy(checks, radius, longest, control)?);
            }
        }
        // By a number of variables, the least cost and the last block for it.
        let mut best = vec![(0.0, 0)];
        for length in 1..=variables {
            let fitting = blocks.iter().zip(0..).filter(|(block, _)| block.length() <= length);
            let costs = fitting.map(|(block, at)| (best[length - block.length()].0 + block.cost(k), at));
            best.push(costs.min_by(|a, b| a.0.total_cmp(&b.0)).expect("a single bit fits"));
        }
        let (mut code, mut start) = (Self { rows: Vec::new(), radius: 0 }, variables);
        while start > 0 {
            let block = &blocks[best[start].1];
            start -= block.length();
            for (column, own) in block.columns.iter().zip(block.checks..) {
                let places = (0..block.checks).filter(|place| column >> place & 1 == 1).chain([own]);
                code.rows.push(places.map(|place| (start + place) as u32).collect());
            }
            code.radius += block.radius;
        }
        Ok(code)
    }
}

/// Adds the column that covers the most new syndromes, until all are covered. `None` if the block gets too long.
fn greedy(checks: usize, radius: usize, longest: usize, control: &Control) -> Result<Option<Block>> {
    let ball: f64 = (0..=radius)
        .map(|ones| (0..ones).map(|at| (longest as f64 - at as f64) / (at + 1) as f64).product::<f64>())
        .sum();
    if longest < checks || ball.log2() < checks as f64 - 1e-9 {
        return Ok(None);
    }
    let mut block = Block { checks, columns: Vec::new(), radius };
    // By syndrome, the fewest columns that sum to it.
    let mut distances: Vec<u8> = (0..1u32 << checks).map(|syndrome| syndrome.count_ones() as u8).collect();
    while distances.iter().any(|&distance| usize::from(distance) > radius) {
        control.check()?;
        if block.length() == longest {
            return Ok(None);
        }
        // A column c covers the syndrome s if s + c is nearer than the radius. A transform counts those for every c.
        let spectrum = |wanted: &dyn Fn(usize) -> bool| {
            transformed(distances.iter().map(|&own| wanted(own.into()).into()).collect())
        };
        let (uncovered, near) = (spectrum(&|own| own > radius), spectrum(&|own| own < radius));
        let gains = transformed(uncovered.iter().zip(near).map(|(own, other)| own.wrapping_mul(other)).collect());
        let column = (0..gains.len()).max_by_key(|&column| gains[column]).expect("there are syndromes");
        distances = (0..gains.len()).map(|own| distances[own].min(distances[own ^ column] + 1)).collect();
        block.columns.push(column);
    }
    Ok(Some(block))
}

/// The Walsh-Hadamard transform, modulo 2^32. Twice, it multiplies by the length.
fn transformed(mut values: Vec<u32>) -> Vec<u32> {
    // Each pass handles the highest bit of a place, and rotates the bits.
    let mut next = values.clone();
    for _ in 0..values.len().ilog2() {
        let (low, high) = values.split_at(values.len() / 2);
        for ((pair, &low), &high) in next.as_chunks_mut().0.iter_mut().zip(low).zip(high) {
            *pair = [low.wrapping_add(high), low.wrapping_sub(high)];
        }
        std::mem::swap(&mut values, &mut next);
    }
    values
}
