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
mod walker;

use std::sync::Arc;

use lists::OccurrenceLists;
use walker::Tables;
pub use walker::Weights;

use crate::simd::Level;
use crate::{Bits, Cnf, Control, Live, Problem, Random, Result, room_for};

/// Flips between two looks at the control, in nanoseconds of work.
const WORK_A_STRETCH: u64 = 200_000;

/// How the breaks are kept.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Kernel {
    /// One lane a clause, for small dense formulas.
    Bitsets,
    /// Occurrence lists, for large ones.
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

    /// The choice of the cost model.
    pub fn cheapest(cnf: &Cnf) -> Self {
        if Self::Bitsets.cost(cnf) < Self::Lists.cost(cnf) { Self::Bitsets } else { Self::Lists }
    }
}

/// The kernel of `probsat`.
pub struct Probsat {
    problem: Arc<Problem>,
    weights: Weights,
    tables: Box<dyn Tables>,
    flip_cost: u64,
}

/// Where a stretch of the walk ended.
pub struct Stretch {
    /// The walk can go on from this alone.
    pub assignment: Bits,
    /// Whether the assignment is a model.
    pub solved: bool,
    /// The flips of this stretch.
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
