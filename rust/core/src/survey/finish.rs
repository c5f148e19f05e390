//! probSAT on what the fixed literals leave of the formula.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::local::{Kernel, LocalSearch, Rule, Weights};
use crate::search::propagate::{Occurrences, Propagator};
use crate::search::{Crew, Residual};
use crate::simd::Level;
use crate::{Bits, Cnf, Control, Lit, Problem, Random, Result};

/// The least work of a portion. Setting up takes time in proportion to the formula, and must stay a small part of it.
pub const LEAST_WALK_A_LITERAL: u64 = 200;

struct Walker {
    assignment: Option<Bits>,
    random: Random,
    solved: bool,
    flips: u64,
    work: u64,
}

/// One walker for each member of the crew.
pub struct Finish {
    fixed: Bits,
    names: Vec<Lit>,
    walk: LocalSearch,
    walkers: Vec<Walker>,
    literals: usize,
    /// The clauses that the walk must satisfy.
    pub clauses: usize,
}

impl Finish {
    pub fn new(
        cnf: &Cnf,
        fixed: &Propagator<Occurrences>,
        weights: Weights,
        level: Level,
        walkers: usize,
        random: &mut Random,
        control: &Control,
    ) -> Result<Self> {
        let Residual { cnf, names } = Residual::new(cnf, fixed, (0..cnf.variables).map(|at| Lit::new(at, true)))?;
        let (clauses, literals, kernel) = (cnf.clauses.len(), cnf.literals(), Kernel::cheapest(&cnf));
        let problem = Arc::new(Problem { cnf, ..Problem::default() });
        let walk = LocalSearch::new(problem, Rule::Probsat(weights), kernel, level, control)?;
        let walker =
            |_| Walker { assignment: None, random: Random::new(random.word(), 0), solved: false, flips: 0, work: 0 };
        Ok(Self {
            fixed: fixed.assignment(),
            names,
            walk,
            walkers: (0..walkers).map(walker).collect(),
            literals,
            clauses,
        })
    }

    pub fn variables(&self) -> usize {
        self.names.len()
    }

    /// See [`LocalSearch::slowdown`].
    pub fn slowdown(&self) -> f64 {
        self.walk.slowdown()
    }

    /// Of all walkers together.
    pub fn flips(&self) -> u64 {
        self.walkers.iter().map(|walker| walker.flips).sum()
    }

    /// Of each walker, in rough nanoseconds.
    pub fn work(&self) -> u64 {
        self.walkers[0].work
    }

    /// Walks on for about `work`. Gives a model of the whole formula as soon as a walker finds one.
    pub fn advance(&mut self, work: u64, crew: &dyn Crew, control: &Control) -> Result<Option<Bits>> {
        let work = work.max(LEAST_WALK_A_LITERAL * self.literals as u64);
        let is_solved = AtomicBool::new(false);
        crew.each(&mut self.walkers, |walker| {
            let goes_on = |spent| spent <= work && !is_solved.load(Relaxed);
            let end = self.walk.run_while(walker.assignment.as_ref(), goes_on, &mut walker.random, control)?;
            is_solved.fetch_or(end.solved, Relaxed);
            (walker.assignment, walker.solved) = (Some(end.assignment), end.solved);
            (walker.flips, walker.work) = (walker.flips + end.flips, walker.work + end.work);
            Ok(())
        })?;
        let Some(found) =
            self.walkers.iter().find(|walker| walker.solved).and_then(|walker| walker.assignment.as_ref())
        else {
            return Ok(None);
        };
        let mut model = self.fixed.clone();
        found.ones().for_each(|variable| model.insert(self.names[variable].variable()));
        Ok(Some(model))
    }
}
