//! The walk with one try at a time, for the rules that lanes cannot follow.

use std::sync::Arc;

use super::agenda::{Agenda, ClauseRule, Position};
use crate::search::batch::{Followed, Span, Tally, TryBits, has_try, run_range, tries_of};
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
        let Problem { cnf, draws, .. } = &*self.problem;
        room_for(2 * cnf.variables + cnf.clauses.len())?;
        let mut position = Position::default();
        run_range(span, Self::batch_tries(cnf.variables), control, |random, tries| {
            let mut tally = Tally { tries, ..Tally::default() };
            for _ in 0..tries {
                self.agenda.start(&mut position, (0..cnf.variables).map(|variable| draws.value(variable, random)));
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

    /// Runs the `wanted` tries, which start from the bits of each variable in `starts`.
    pub fn walk_from(
        &self,
        starts: &[TryBits],
        wanted: TryBits,
        random: &mut Random,
        control: &Control,
    ) -> Result<Followed> {
        room_for(2 * starts.len() + self.problem.cnf.clauses.len())?;
        let (mut position, mut followed) = (Position::default(), Followed::default());
        for number in tries_of(wanted) {
            self.agenda.start(&mut position, starts.iter().map(|start| has_try(start, number)));
            let flips = self.walk(&mut position, random, control)?;
            followed.tally.flips += flips;
            if position.false_clauses == 0 {
                followed.tally.model_flips += flips * u64::from(followed.tally.model.is_none());
                followed.add_success(number, || position.values.iter().copied().collect());
            }
        }
        Ok(followed)
    }

    /// Makes one try from `position`, and gives its flips.
    fn walk(&self, position: &mut Position, random: &mut Random, control: &Control) -> Result<u64> {
        for flips in 0..self.steps {
            control.check_at(flips as usize)?;
            let Some(clause) = self.agenda.pick(position, random) else { return Ok(flips) };
            self.agenda.make_true(position, clause[random.below(clause.len())]);
        }
        Ok(self.steps)
    }
}
