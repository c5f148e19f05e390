//! Search: the tries of PPZ, and of PPSZ when the formula is a resolution closure.
//!
//! Source: R. Paturi, P. Pudlák, M. Saks and F. Zane, "An improved exponential-time algorithm for
//! k-SAT", FOCS 1998. A try, which the paper calls Modify, takes the variables in a uniformly
//! random order. It gives each the value that a unit clause forces, or else a random one. It finds
//! a model of a satisfiable k-CNF with probability at least 2^(-(1 - 1/k) n).
//!
//! Departures: a try ends at its first conflict. By default a unit is propagated as soon as it
//! appears; every order and guess that wins under Modify still wins.

use super::lanes::LaneTries;
use super::scalar::ScalarTries;
use crate::search::batch::{Followed, Span, Tally, TryBits};
use crate::simd::Level;
use crate::{Cnf, Control, Draws, Random, Result};

/// How the tries are run.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Method {
    /// One at a time, and Modify to the letter: a unit waits for its variable's turn.
    Modify,
    /// One at a time, with units propagated at once.
    Scalar,
    /// The same distribution of tries, with one in each lane.
    Lanes,
}

impl Method {
    /// The quicker of `Scalar` and `Lanes`. It does not look at the SIMD level, so that a seed gives
    /// the same run on every CPU.
    pub fn cheapest(cnf: &Cnf) -> Self {
        if LaneTries::try_work(cnf) < ScalarTries::try_work(cnf) { Self::Lanes } else { Self::Scalar }
    }

    /// The tries of a batch.
    pub fn batch_tries(self, cnf: &Cnf) -> u64 {
        if self == Self::Lanes { LaneTries::batch_tries(cnf) } else { ScalarTries::batch_tries(cnf.variables) }
    }

    /// The rough nanoseconds of a try.
    pub fn try_work(self, cnf: &Cnf) -> u64 {
        if self == Self::Lanes { LaneTries::try_work(cnf) } else { ScalarTries::try_work(cnf) }
    }
}

/// The kernel of `ppz` and `ppsz`.
pub struct Ppz(Tries);

enum Tries {
    Scalar(Box<ScalarTries>),
    Lanes(Box<LaneTries>),
}

impl Ppz {
    /// No clause of `cnf` may hold a variable twice.
    pub fn new(cnf: &Cnf, draws: &Draws, method: Method, level: Level, control: &Control) -> Result<Self> {
        Ok(Self(match method {
            Method::Lanes => Tries::Lanes(LaneTries::new(cnf, draws, level, control)?.into()),
            _ => Tries::Scalar(ScalarTries::new(cnf, draws, method == Method::Scalar, control)?.into()),
        }))
    }

    /// Makes up to 512 tries, which take their guesses from the bits of each variable in `guesses`.
    pub fn follow(&self, guesses: &[TryBits], tries: u64, random: &mut Random, control: &Control) -> Result<Followed> {
        match &self.0 {
            Tries::Scalar(own) => own.follow(guesses, tries, random, control),
            Tries::Lanes(own) => own.follow(guesses, tries, random, control),
        }
    }

    /// Runs a range of batches.
    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        match &self.0 {
            Tries::Scalar(tries) => tries.run(span, control),
            Tries::Lanes(tries) => tries.run(span, control),
        }
    }
}
