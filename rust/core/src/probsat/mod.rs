//! probSAT: a walk that flips the literals of a false clause with weights that fall with their breaks.
//!
//! Source: A. Balint and U. Schöning, "Choosing probability distributions for stochastic local
//! search and the role of make versus break", SAT 2012. A literal's break is the number of clauses
//! that flipping it would falsify. No bound is proven for this walk.
//!
//! Two kernels keep the breaks, and a cost model chooses between them. It does not look at the
//! SIMD level, so that a seed gives the same walk on every CPU.

mod bitsets;
mod lists;

use std::sync::Arc;

use lists::OccurrenceLists;

use crate::simd::Level;
use crate::{Bits, Cnf, Control, Lit, Live, Problem, Random, Result, room_for};

/// Flips between two looks at the control, in nanoseconds of work.
const WORK_A_STRETCH: u64 = 200_000;

/// The weight of a literal, by its break. Breaks past the table count as its last.
pub struct Weights([f64; 256]);

impl Weights {
    /// (eps + break)^-cb, or cb^-break without `eps`.
    pub fn new(cb: f64, eps: Option<f64>) -> Self {
        Self(std::array::from_fn(|breaks| {
            let weight = eps.map_or(cb.powi(-(breaks as i32)), |eps| (1.0 + breaks as f64 / eps).powf(-cb));
            weight.clamp(1e-200, 1e200)
        }))
    }

    #[inline(always)]
    fn of(&self, breaks: u32) -> f64 {
        self.0[breaks.min(255) as usize]
    }
}

/// Picks a literal of `clause`, given the running sums of their weights.
#[inline(always)]
fn pick(clause: &[Lit], sums: &[f64], random: &mut Random) -> Lit {
    let last = clause.len() - 1;
    let threshold = random.fraction() * sums[last];
    clause[sums[..last].iter().map(|&sum| usize::from(sum <= threshold)).sum::<usize>()]
}

/// What a kernel's threads share.
trait Tables: Send + Sync {
    fn walker<'a>(&'a self, cnf: &'a Cnf, values: &[bool]) -> Result<Box<dyn Walker + 'a>>;
}

/// The state of a walk. It is set up from an assignment alone.
trait Walker {
    /// Makes at most `flips` flips, and returns how many. Fewer means that `values` is a model.
    fn walk(&mut self, values: &mut [bool], flips: u64, weights: &Weights, random: &mut Random) -> u64;
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    Bitsets,
    Lists,
}

impl Kernel {
    /// The rough nanoseconds of a flip.
    fn cost(self, cnf: &Cnf) -> u64 {
        match self {
            Self::Bitsets => bitsets::cost(cnf),
            Self::Lists => OccurrenceLists::cost(cnf),
        }
    }

    pub fn cheapest(cnf: &Cnf) -> Self {
        if Self::Bitsets.cost(cnf) < Self::Lists.cost(cnf) { Self::Bitsets } else { Self::Lists }
    }
}

pub struct Probsat {
    problem: Arc<Problem>,
    weights: Weights,
    tables: Box<dyn Tables>,
    flip_cost: u64,
}

pub struct Stretch {
    pub assignment: Bits,
    pub solved: bool,
    pub flips: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

impl Probsat {
    /// No clause may be empty.
    pub fn new(problem: Arc<Problem>, weights: Weights, kernel: Kernel, level: Level) -> Result<Self> {
        let tables = match kernel {
            Kernel::Bitsets => bitsets::tables(&problem.cnf, level)?,
            Kernel::Lists => Box::new(OccurrenceLists::new(&problem.cnf)?),
        };
        Ok(Self { flip_cost: kernel.cost(&problem.cnf), problem, weights, tables })
    }

    /// Walks on from `start`, or from a random assignment, for about `work` nanoseconds.
    pub fn run(&self, start: Option<&Bits>, work: u64, random: &mut Random, control: &Control) -> Result<Stretch> {
        let cnf = &self.problem.cnf;
        room_for(cnf.variables)?;
        let value = |variable| start.map_or_else(|| random.below(2) == 1, |start| start.get(variable));
        let mut values: Vec<bool> = (0..cnf.variables).map(value).collect();
        let mut walker = self.tables.walker(cnf, &values)?;
        // Setting up takes time in proportion to the formula, and must stay a small part of a task.
        let budget = work.max(200 * cnf.literals() as u64);
        let stretch = WORK_A_STRETCH.div_ceil(self.flip_cost);
        let (mut flips, mut solved) = (0, false);
        while !solved && flips * self.flip_cost <= budget {
            control.check()?;
            let made = walker.walk(&mut values, stretch, &self.weights, random);
            control.advance(Live::Flips, made);
            flips += made;
            solved = made < stretch;
        }
        Ok(Stretch { assignment: values.into_iter().collect(), solved, flips, work: flips * self.flip_cost })
    }
}
