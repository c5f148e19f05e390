//! PPZ with one try at a time: for large formulas, and for the paper's Modify to the letter.

use super::order::Rated;
use crate::search::batch::{Followed, Span, Tally, TryBits, has_try, run_range};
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
        let mut search = Search::new(self, control)?;
        run_range(span, Self::batch_tries(self.occurrences.variables()), control, |random, tries| {
            search.batch(tries, None, random).map(|followed| followed.tally)
        })
    }

    pub fn follow(&self, guesses: &[TryBits], tries: u64, random: &mut Random, control: &Control) -> Result<Followed> {
        Search::new(self, control)?.batch(tries, Some(guesses), random)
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
    /// If the guesses are given: those of all tries, and the number of this one.
    given: Option<(&'a [TryBits], usize)>,
}

impl<'a> Search<'a> {
    fn new(tries: &'a ScalarTries, control: &'a Control) -> Result<Self> {
        let variables = tries.occurrences.variables();
        room_for(6 * variables)?;
        let (propagator, forced) = (Propagator::new(&tries.occurrences)?, vec![false; 2 * variables + 2]);
        Ok(Self { tries, first_free: 0, propagator, control, order: Vec::new(), forced, given: None })
    }

    /// Only with `guesses` does it tell which tries have won.
    fn batch(&mut self, tries: u64, guesses: Option<&'a [TryBits]>, random: &mut Random) -> Result<Followed> {
        let mut followed = Followed { tally: Tally { tries, ..Tally::default() }, ..Followed::default() };
        let (root, eager) = (self.propagator.trail().len(), self.tries.eager);
        let variables = 0..self.tries.occurrences.variables() as u32;
        self.order.clear();
        self.order.extend(variables.filter(|&at| self.propagator.is_free(Lit::new(at as usize, true))));
        for number in 0..tries as usize {
            self.given = guesses.map(|guesses| (guesses, number));
            if self.propagator.consistent() && if eager { self.modify_eagerly(random)? } else { self.modify(random)? } {
                followed.add_success(if guesses.is_some() { number } else { 0 }, || self.propagator.assignment());
            }
            self.propagator.undo_to(root);
            self.first_free = 0;
        }
        followed.tally.propagations = std::mem::take(&mut self.propagator.propagations);
        Ok(followed)
    }

    /// As `draw`, with the given value if there is one.
    #[inline]
    fn guess(&mut self, place: usize, random: &mut Random) -> Result<Option<Lit>> {
        let drawn = self.draw(place, random)?;
        let Some((guesses, number)) = self.given else { return Ok(drawn) };
        Ok(drawn.map(|lit| Lit::new(lit.variable(), has_try(&guesses[lit.variable()], number))))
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
            let Some(guess) = self.guess(place, random)? else { break };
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
            let Some(guess) = self.guess(place, random)? else { break };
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
