//! The surveys of some of the clauses, and their update.
//!
//! Each occurrence holds 1 - eta: the chance that its clause sends its literal no warning. Each
//! literal holds the product P of those. For a literal of a clause, let s be its P without that
//! clause and u the P of its negation. It is forced false with chance r = s(1 - u) / (s(1 - u) + u),
//! and the clause's eta to a literal is the product of the other literals' r.

use std::collections::BTreeMap;

use crate::memory::reserve;
use crate::search::propagate::{TRUE, UNASSIGNED};
use crate::simd::prefetch;
use crate::{Control, Lit, Result};

/// The clauses that are updated together, one in each element of a vector.
const BLOCK: usize = 16;
/// A longer clause sends almost no warning. It waits until it is shorter.
pub const LONGEST: usize = 24;
/// Floats cannot tell a stronger warning from a certain one.
const LEAST_MESSAGE: f32 = 1e-7;
/// This keeps products clear of the slow denormal numbers.
pub const LEAST_PRODUCT: f32 = 1e-28;
/// How many rows ahead the products are fetched.
const AHEAD: usize = 4;
/// The products of this many variables stay in a core's cache anyway.
const CACHED_VARIABLES: usize = 1 << 16;

/// By variable, P of its positive and of its negative literal. One more variable fills up blocks.
pub type Products = [[f32; 2]];

type Vector = [f32; BLOCK];

/// One literal of each clause of a block.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Row {
    lits: [Lit; BLOCK],
    messages: Vector,
}

/// The clauses of one length. A block is that many rows.
#[derive(Default)]
struct Group {
    rows: Vec<Row>,
    clauses: usize,
}

pub struct Messages {
    /// By length.
    groups: BTreeMap<usize, Group>,
    long: Vec<Vec<Lit>>,
    filler: Lit,
}

impl Messages {
    pub fn new(variables: usize) -> Self {
        Self { groups: BTreeMap::new(), long: Vec::new(), filler: Lit::new(variables, true) }
    }

    /// The occurrences that a sweep updates.
    pub fn len(&self) -> usize {
        BLOCK * self.groups.values().map(|group| group.rows.len()).sum::<usize>()
    }

    /// Adds a clause, with a message for each literal.
    pub fn add(&mut self, clause: &[(Lit, f32)]) -> Result<()> {
        if clause.len() > LONGEST {
            self.long.push(clause.iter().map(|&(lit, _)| lit).collect());
            return Ok(());
        }
        let group = self.groups.entry(clause.len()).or_default();
        let element = group.clauses % BLOCK;
        if element == 0 {
            reserve(&mut group.rows, clause.len())?;
            let empty = Row { lits: [self.filler; BLOCK], messages: [1.0; BLOCK] };
            group.rows.resize(group.rows.len() + clause.len(), empty);
        }
        group.clauses += 1;
        for (row, &(lit, message)) in group.rows.iter_mut().rev().zip(clause) {
            (row.lits[element], row.messages[element]) = (lit, message);
        }
        Ok(())
    }

    /// Drops the satisfied clauses and the false literals. `values` are by literal, and falsify no clause.
    pub fn compact(&mut self, values: &[u8], control: &Control) -> Result<()> {
        let (groups, long) = (std::mem::take(&mut self.groups), std::mem::take(&mut self.long));
        let mut free = Vec::new();
        let mut keep = |clause: &mut dyn Iterator<Item = (Lit, f32)>| {
            free.clear();
            for (lit, message) in clause {
                match values[lit.index()] {
                    TRUE => return Ok(()),
                    UNASSIGNED => free.push((lit, message)),
                    _ => {}
                }
            }
            self.add(&free)
        };
        for (length, group) in groups {
            for (rows, first) in group.rows.chunks_exact(length).zip((0..).step_by(BLOCK)) {
                control.check()?;
                for element in 0..BLOCK.min(group.clauses - first) {
                    keep(&mut rows.iter().map(|row| (row.lits[element], row.messages[element])))?;
                }
            }
        }
        long.iter().try_for_each(|clause| keep(&mut clause.iter().map(|&lit| (lit, 1.0))))
    }

    /// Multiplies each literal's messages into `products`.
    pub fn multiply_into(&self, products: &mut Products) {
        for row in self.groups.values().flat_map(|group| &group.rows) {
            multiply(products, &row.lits, &row.messages);
        }
    }

    /// Updates every message once, in place, and `products` with them.
    #[inline(always)]
    pub fn sweep(&mut self, products: &mut Products, control: &Control) -> Result<()> {
        let (mut forced, mut before) = ([[0.0; BLOCK]; LONGEST], [[0.0; BLOCK]; LONGEST]);
        for (&length, group) in &mut self.groups {
            for first in (0..group.rows.len()).step_by(length) {
                control.check()?;
                let mut product = [1.0; BLOCK];
                for (at, (forced, before)) in forced[..length].iter_mut().zip(&mut before).enumerate() {
                    prefetch(&group.rows, first + at + 4 * AHEAD);
                    if let Some(later) = group.rows.get(first + at + AHEAD) {
                        prefetch(&later.messages, 0);
                    }
                    if let Some(later) =
                        group.rows.get(first + at + AHEAD).filter(|_| products.len() > CACHED_VARIABLES)
                    {
                        later.lits.iter().for_each(|lit| prefetch(products, lit.variable()));
                    }
                    (*before, *forced) = (product, forced_false(&group.rows[first + at], products));
                    product = times(product, *forced);
                }
                let mut after = [1.0; BLOCK];
                for (at, row) in group.rows[first..first + length].iter_mut().enumerate().rev() {
                    let (warning, mut change) = (times(before[at], after), [0.0; BLOCK]);
                    for element in 0..BLOCK {
                        let message = at_least(1.0 - warning[element], LEAST_MESSAGE);
                        (change[element], row.messages[element]) = (message / row.messages[element], message);
                    }
                    multiply(products, &row.lits, &change);
                    after = times(after, forced[at]);
                }
            }
        }
        Ok(())
    }
}

/// The r of each literal in the row.
#[inline(always)]
fn forced_false(row: &Row, products: &Products) -> Vector {
    let (mut pairs, mut forced) = ([[0.0; 2]; BLOCK], [0.0; BLOCK]);
    for (pair, lit) in pairs.iter_mut().zip(&row.lits) {
        *pair = products[lit.variable()];
    }
    for element in 0..BLOCK {
        let [positive, negative] = pairs[element];
        let (own, opposite) = if row.lits[element].is_positive() { (positive, negative) } else { (negative, positive) };
        let weight = own * at_least(1.0 - opposite, 0.0);
        let chance = weight / (weight + opposite * row.messages[element]);
        forced[element] = if chance < LEAST_MESSAGE { 0.0 } else { chance };
    }
    forced
}

#[inline(always)]
fn multiply(products: &mut Products, lits: &[Lit; BLOCK], factors: &Vector) {
    let products = products.as_flattened_mut();
    for (lit, factor) in lits.iter().zip(factors) {
        products[lit.index()] = at_least(products[lit.index()] * factor, LEAST_PRODUCT);
    }
}

#[inline(always)]
fn times(mut first: Vector, second: Vector) -> Vector {
    for element in 0..BLOCK {
        first[element] *= second[element];
    }
    first
}

/// One instruction, which `f32::max` is not.
#[inline(always)]
pub fn at_least(value: f32, floor: f32) -> f32 {
    if value > floor { value } else { floor }
}
