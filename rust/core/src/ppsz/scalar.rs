//! PPZ with one try at a time: for large formulas, and for the paper's Modify to the letter.

use super::order::Rated;
use crate::search::batch::{Span, Tally, run_range};
use crate::search::propagate::{Occurrences, Propagator};
use crate::{Cnf, Control, Draws, Lit, Random, Result, room_for};

pub struct ScalarTries {
    occurrences: Occurrences,
    eager: bool,
    draws: Draws,
    rated: Option<Rated>,
}

impl ScalarTries {
    pub fn new(cnf: &Cnf, draws: &Draws, eager: bool, control: &Control) -> Result<Self> {
        room_for(64 * draws.rates.as_ref().or(draws.start.as_ref()).map_or(0, Vec::len))?;
        let rated = draws.rates.as_deref().map(Rated::new);
        Ok(Self { occurrences: Occurrences::new(cnf, control)?, eager, draws: draws.clone(), rated })
    }

    /// A try sets about half of the variables, and visits the clauses of one literal of each.
    pub fn try_work(cnf: &Cnf) -> u64 {
        20 + 8 * cnf.variables as u64 + cnf.literals() as u64
    }

    pub fn batch_tries(variables: usize) -> u64 {
        ((1 << 14) / variables.max(16)).max(1) as u64
    }

    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        let variables = self.occurrences.variables();
        room_for(6 * variables)?;
        let propagator = Propagator::new(&self.occurrences)?;
        let mut search = Search {
            tries: self,
            first_free: 0,
            propagator,
            control,
            order: Vec::new(),
            forced: vec![false; 2 * variables + 2],
        };
        run_range(span, Self::batch_tries(variables), control, |random, tries| {
            search.order.clear();
            search
                .order
                .extend((0..variables as u32).filter(|&at| search.propagator.is_free(Lit::new(at as usize, true))));
            search.batch(tries, self.eager, random)
        })
    }
}

struct Search<'a> {
    tries: &'a ScalarTries,
    /// With rates, the place before which all variables are set.
    first_free: u32,
    propagator: Propagator<&'a Occurrences>,
    control: &'a Control,
    /// The variables that the formula's own units leave free. A try shuffles as many as it needs.
    order: Vec<u32>,
    /// By literal: whether a clause has become that unit.
    forced: Vec<bool>,
}

impl Search<'_> {
    fn batch(&mut self, tries: u64, eager: bool, random: &mut Random) -> Result<Tally> {
        let mut tally = Tally { tries, ..Tally::default() };
        let root = self.propagator.trail().len();
        for _ in 0..tries {
            if self.propagator.consistent() && if eager { self.modify_eagerly(random)? } else { self.modify(random)? } {
                tally.successes += 1;
                tally.model.get_or_insert_with(|| self.propagator.assignment());
            }
            self.propagator.undo_to(root);
            self.first_free = 0;
        }
        tally.propagations = std::mem::take(&mut self.propagator.propagations);
        Ok(tally)
    }

    /// The variable at `place` in a random order, with a random value. With rates it is a free one, if any is left.
    #[inline]
    fn draw(&mut self, place: usize, random: &mut Random) -> Result<Option<Lit>> {
        self.control.check()?;
        let ScalarTries { draws, rated, .. } = self.tries;
        if let Some(rated) = rated {
            let is_free = |variable| self.propagator.is_free(Lit::new(variable, true));
            let variable = rated.draw(&mut self.first_free, is_free, random);
            return Ok(variable.map(|variable| Lit::new(variable, draws.value(variable, random))));
        }
        let pick = random.below(2 * (self.order.len() - place));
        self.order.swap(place, place + pick / 2);
        let variable = self.order[place] as usize;
        Ok(Some(Lit::new(variable, if draws.start.is_some() { draws.value(variable, random) } else { pick % 2 == 1 })))
    }

    fn modify_eagerly(&mut self, random: &mut Random) -> Result<bool> {
        for place in 0..self.order.len() {
            let Some(guess) = self.draw(place, random)? else { break };
            if self.propagator.is_free(guess) && !self.propagator.assume(guess) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// A clause is unit before it is empty, so a conflict shows as two opposite units.
    fn modify(&mut self, random: &mut Random) -> Result<bool> {
        self.forced.fill(false);
        for place in 0..self.order.len() {
            let Some(guess) = self.draw(place, random)? else { break };
            let lit = if self.forced[(!guess).index()] { !guess } else { guess };
            for unit in self.propagator.assign(lit) {
                if self.forced[(!unit).index()] {
                    return Ok(false);
                }
                self.forced[unit.index()] = true;
            }
        }
        Ok(true)
    }
}
