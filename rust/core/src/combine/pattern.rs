//! Local patterns: a few clauses in a row, of which only neighbours share variables.
//!
//! Up to renaming, a pattern is its [`Shape`]. Its start distribution p over its models solves
//! sum over a of p(a) 2^-d(a, z) = lambda for every model z, so the walk gains the same whichever
//! model is the true one. A shape's system is solved when a run first meets it.

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, PoisonError};

use crate::walk::{Bias, Sampler};
use crate::{Cnf, Lit};

/// Gains are whole multiples of this many bits, so that they compare alike on every machine.
pub const GAIN_UNIT: f64 = 1.0 / (1 << 24) as f64;

/// How many variables two neighbours share with the same sign, and with opposite signs.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Link {
    /// Variables that have the same sign in both clauses.
    pub same: u32,
    /// Variables that have opposite signs.
    pub opposite: u32,
}

/// `None` if the clauses are independent.
pub fn link(cnf: &Cnf, first: u32, second: u32) -> Option<Link> {
    let mut link = Link { same: 0, opposite: 0 };
    for &lit in &cnf.clauses[first as usize] {
        for &other in &cnf.clauses[second as usize] {
            link.same += u32::from(lit == other);
            link.opposite += u32::from(lit == !other);
        }
    }
    (link.same + link.opposite > 0).then_some(link)
}

/// A sequence of links, one in each four bits. The default is a single clause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Shape(u32);

impl Shape {
    /// The shape with these links, of which there are at most eight.
    pub fn of(links: &[Link]) -> Self {
        links.iter().fold(Self::default(), |shape, &link| shape.then(link))
    }

    /// This shape with one more clause.
    pub fn then(self, link: Link) -> Self {
        Self(self.0 << 4 | link.same << 2 | link.opposite)
    }

    /// The links, from the first clause to the last.
    pub fn links(self) -> impl Iterator<Item = Link> {
        let codes = (0..8).rev().map(move |place| self.0 >> (4 * place) & 15).filter(|&code| code != 0);
        codes.map(|code| Link { same: code >> 2, opposite: code & 3 })
    }

    /// For each assignment, whether it is a model. Bit `i` is the value of the `i`-th literal to
    /// appear. A clause ends with the literals that the next one shares, the negated ones last.
    pub fn models(self) -> Vec<bool> {
        let mut clauses = vec![(0b111usize, 0usize)];
        let mut variables = 3;
        for Link { same, opposite } in self.links() {
            let (shared, negated) = (same + opposite, ((1 << opposite) - 1) << (variables - opposite));
            clauses.push((0b111 << (variables - shared), negated));
            variables += 3 - shared;
        }
        (0..1 << variables).map(|values| clauses.iter().all(|(mask, negated)| (values ^ negated) & mask != 0)).collect()
    }

    /// The start distribution, by assignment, and its lambda.
    ///
    /// The matrix 2^-d is a Kronecker power, and so is its inverse. That makes conjugate gradients
    /// cheap, with the inverse as preconditioner.
    pub fn distribution(self) -> (Vec<f64>, f64) {
        let models = self.models();
        let on_models = |vector: &[f64], neighbour| -> Vec<f64> {
            spread(vector, neighbour)
                .into_iter()
                .zip(&models)
                .map(|(value, &model)| if model { value } else { 0.0 })
                .collect()
        };
        let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
        let mut residual: Vec<f64> = models.iter().map(|&model| f64::from(u8::from(model))).collect();
        let (mut solution, mut direction) = (vec![0.0; models.len()], vec![0.0; models.len()]);
        let mut last_size = 1.0;
        while residual.iter().any(|error| error.abs() > 1e-13) {
            let guess = on_models(&residual, -0.5);
            let size = dot(&residual, &guess);
            direction.iter_mut().zip(&guess).for_each(|(old, new)| *old = new + size / last_size * *old);
            let image = on_models(&direction, 0.5);
            let step = size / dot(&direction, &image);
            solution.iter_mut().zip(&direction).for_each(|(value, change)| *value += step * change);
            residual.iter_mut().zip(&image).for_each(|(error, change)| *error -= step * change);
            last_size = size;
        }
        let total: f64 = solution.iter().sum();
        // Some probabilities are exactly zero, and rounding can take them below.
        (solution.iter().map(|value| value.max(0.0) / total).collect(), 1.0 / total)
    }
}

/// Multiplies by the matrix whose entry at Hamming distance d is `neighbour^d`.
fn spread(vector: &[f64], neighbour: f64) -> Vec<f64> {
    let mut result = vector.to_vec();
    for bit in 0..vector.len().ilog2() {
        for block in result.chunks_exact_mut(2 << bit) {
            let (low, high) = block.split_at_mut(1 << bit);
            low.iter_mut().zip(high).for_each(|(a, b)| (*a, *b) = (*a + neighbour * *b, *b + neighbour * *a));
        }
    }
    result
}

#[derive(Clone)]
struct Start {
    sampler: Arc<Sampler>,
    gain: u64,
}

impl Start {
    fn of(shape: Shape) -> Self {
        static SOLVED: Mutex<BTreeMap<Shape, Start>> = Mutex::new(BTreeMap::new());
        SOLVED.lock().unwrap_or_else(PoisonError::into_inner).entry(shape).or_insert_with(|| Self::solve(shape)).clone()
    }

    /// The gain is that of the rounded weights, which are the ones drawn.
    fn solve(shape: Shape) -> Self {
        let total = Sampler::TOTAL as f64;
        let mut weights: Vec<u64> = shape.distribution().0.iter().map(|share| (share * total) as u64).collect();
        let lost = Sampler::TOTAL - weights.iter().sum::<u64>();
        *weights.iter_mut().max().expect("a pattern has models") += lost;
        let reach = spread(&weights.iter().map(|&weight| weight as f64 / total).collect::<Vec<_>>(), 0.5);
        let lambda = reach.into_iter().zip(shape.models()).filter(|pair| pair.1).fold(1.0, |low, pair| pair.0.min(low));
        let bits = lambda.log2() - f64::from(weights.len().ilog2()) * 0.75f64.log2();
        Self { sampler: Arc::new(Sampler::new(&weights)), gain: (bits / GAIN_UNIT) as u64 }
    }
}

/// Splits a sequence of 3-clauses into patterns.
pub fn split<'a>(cnf: &'a Cnf, mut sequence: &'a [u32]) -> impl Iterator<Item = (Shape, &'a [u32])> {
    std::iter::from_fn(move || {
        let links = sequence.windows(2).map_while(|pair| link(cnf, pair[0], pair[1]));
        let (shape, length) = links.fold((Shape::default(), 1), |(shape, length), link| (shape.then(link), length + 1));
        Some((shape, sequence.split_off(..length)?))
    })
}

/// One thread's view of the start distributions.
pub struct Patterns<'a> {
    cnf: &'a Cnf,
    known: BTreeMap<Shape, Start>,
}

impl<'a> Patterns<'a> {
    /// Starts with no shape solved.
    pub fn new(cnf: &'a Cnf) -> Self {
        Self { cnf, known: BTreeMap::new() }
    }

    fn start(&mut self, shape: Shape) -> &Start {
        self.known.entry(shape).or_insert_with(|| Start::of(shape))
    }

    /// The gain of a sequence's patterns together, in units of [`GAIN_UNIT`].
    pub fn gain(&mut self, sequence: &[u32]) -> u64 {
        split(self.cnf, sequence).map(|(shape, _)| self.start(shape).gain).sum()
    }

    /// The walk's start distribution for a sequence's patterns.
    pub fn bias(&mut self, sequence: &[u32]) -> Bias {
        let mut bias = Bias::default();
        for (shape, ids) in split(self.cnf, sequence) {
            let literals = literals(self.cnf, ids);
            bias.add(self.start(shape).sampler.clone(), &literals);
        }
        bias
    }
}

/// A pattern's literals, in the order of the bits of [`Shape::models`].
pub fn literals(cnf: &Cnf, ids: &[u32]) -> Vec<Lit> {
    let mut literals: Vec<Lit> = Vec::new();
    for (at, &id) in ids.iter().enumerate() {
        let next = ids.get(at + 1).map_or(&[][..], |&next| &cnf.clauses[next as usize]);
        let mut fresh = cnf.clauses[id as usize].to_vec();
        fresh.retain(|lit| literals.iter().all(|known| known.variable() != lit.variable()));
        fresh.sort_by_key(|&lit| (next.contains(&!lit), next.contains(&lit)));
        literals.extend(fresh);
    }
    literals
}
