//! Search and Modify: the tries of PPZ, and of PPSZ when the formula is a resolution closure.
//!
//! Source: R. Paturi, P. Pudlák, M. Saks and F. Zane, "An improved exponential-time algorithm for
//! k-SAT", FOCS 1998. A try takes the variables in a uniformly random order. It gives each the
//! value that a unit clause forces, or else a random one. It finds a model of a satisfiable k-CNF
//! with probability at least 2^(-(1 - 1/k) n).
//!
//! Departures: a try ends at its first conflict. By default a unit is propagated as soon as it
//! appears; every order and guess that wins under Modify still wins.

use crate::search::batch::{Span, Tally, run_range};
use crate::search::propagate::{Occurrences, Propagator};
use crate::{Cnf, Control, Lit, Random, Result, room_for};

/// The kernel of `ppz` and `ppsz`.
pub struct Ppz {
    occurrences: Occurrences,
    eager: bool,
}

impl Ppz {
    /// With `eager`, a unit is propagated as soon as it appears.
    pub fn new(cnf: &Cnf, eager: bool) -> Result<Self> {
        Ok(Self { occurrences: Occurrences::new(cnf)?, eager })
    }

    /// The tries of a batch.
    pub fn batch_tries(variables: usize) -> u64 {
        ((1 << 14) / variables.max(16)).max(1) as u64
    }

    /// Runs a range of batches.
    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        let variables = self.occurrences.variables();
        room_for(6 * variables)?;
        let propagator = Propagator::new(&self.occurrences)?;
        let mut search = Search { propagator, control, order: Vec::new(), forced: vec![false; 2 * variables + 2] };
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
    propagator: Propagator<'a>,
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
        }
        tally.propagations = std::mem::take(&mut self.propagator.propagations);
        Ok(tally)
    }

    /// The variable at `place` in a random order, with a random value.
    #[inline]
    fn draw(&mut self, place: usize, random: &mut Random) -> Result<Lit> {
        self.control.check()?;
        let pick = random.below(2 * (self.order.len() - place));
        self.order.swap(place, place + pick / 2);
        Ok(Lit::new(self.order[place] as usize, pick % 2 == 1))
    }

    fn modify_eagerly(&mut self, random: &mut Random) -> Result<bool> {
        for place in 0..self.order.len() {
            let guess = self.draw(place, random)?;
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
            let guess = self.draw(place, random)?;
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
