//! The walk with one try at a time, for the rules that lanes cannot follow.

use std::sync::Arc;

use super::agenda::{Agenda, ClauseRule, Position};
use crate::search::batch::{Span, Tally, run_range};
use crate::{Control, Problem, Random, Result, room_for};

/// The kernel of `schoening` with the first or a uniform false clause.
pub struct SingleTries {
    problem: Arc<Problem>,
    agenda: Agenda,
    steps: u64,
}

impl SingleTries {
    /// No clause may be empty.
    pub fn new(problem: Arc<Problem>, rule: ClauseRule, steps: u64, control: &Control) -> Result<Self> {
        Ok(Self { agenda: Agenda::new(&problem.cnf, rule, control)?, problem, steps })
    }

    /// A batch takes a fraction of a millisecond, unless one try takes more.
    pub fn batch_tries(variables: usize) -> u64 {
        (1024 / variables.max(1)).max(1) as u64
    }

    /// Runs a range of batches.
    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        let cnf = &self.problem.cnf;
        room_for(2 * cnf.variables + cnf.clauses.len())?;
        let mut position = Position::default();
        run_range(span, Self::batch_tries(cnf.variables), control, |random, tries| {
            let mut tally = Tally { tries, ..Tally::default() };
            for _ in 0..tries {
                let flips = self.walk(&mut position, random, control)?;
                tally.flips += flips;
                tally.successes += u64::from(position.false_clauses == 0);
                if position.false_clauses == 0 && tally.model.is_none() {
                    (tally.model, tally.model_flips) = (Some(position.values.iter().copied().collect()), flips);
                }
            }
            Ok(tally)
        })
    }

    /// Makes one try, and gives its flips.
    fn walk(&self, position: &mut Position, random: &mut Random, control: &Control) -> Result<u64> {
        let Problem { cnf, draws, .. } = &*self.problem;
        self.agenda.start(position, (0..cnf.variables).map(|variable| draws.value(variable, random)));
        for flips in 0..self.steps {
            control.check_at(flips as usize)?;
            let Some(clause) = self.agenda.pick(position, random) else { return Ok(flips) };
            self.agenda.make_true(position, clause[random.below(clause.len())]);
        }
        Ok(self.steps)
    }
}
