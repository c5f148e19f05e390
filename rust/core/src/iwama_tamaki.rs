//! A pass of PPSZ and a walk from one shared assignment.
//!
//! Source: K. Iwama and S. Tamaki, "Improved upper bounds for 3-SAT", SODA 2004. A try draws an assignment. Modify
//! takes its guesses from that. If Modify fails, Schöning's walk starts from the same assignment.

use crate::ppsz::Ppz;
use crate::search::batch::{Span, Tally, TryBits, run_range, tries_of};
use crate::simd::{Level, RandomWords, WIDE_LANES, Word, with_word};
use crate::walk::{Bias, SingleTries, Walk};
use crate::{Control, Problem, Random, Result, room_for};

/// The walk, with either kind of rule for its false clause.
pub enum Walks {
    /// The sweep.
    Lanes(Walk),
    /// A textbook's rule.
    Single(SingleTries),
}

/// The kernel of `iwama-tamaki`.
pub struct IwamaTamaki {
    modify: Ppz,
    walks: Walks,
    bias: Bias,
    variables: usize,
    level: Level,
}

impl IwamaTamaki {
    /// `modify` is for the closure of the `problem`, and `walks` for the problem itself.
    pub fn new(problem: &Problem, modify: Ppz, walks: Walks, level: Level) -> Self {
        Self { modify, walks, bias: Bias::independent(&problem.draws), variables: problem.cnf.variables, level }
    }

    /// A batch fills the lanes, unless a try is so long that a few make a task.
    pub fn batch_tries(variables: usize) -> u64 {
        ((1 << 20) / variables.max(1) as u64).clamp(1, WIDE_LANES)
    }

    /// Runs a range of batches. A tally's `model_flips` are 0 if Modify has found its model.
    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        let mut walker = match &self.walks {
            Walks::Lanes(walk) => Some(walk.walker(control)?),
            Walks::Single(_) => None,
        };
        run_range(span, Self::batch_tries(self.variables), control, |random, tries| {
            let starts = self.draw_starts(random)?;
            let passes = self.modify.follow(&starts, tries, random, control)?;
            let is_try = |element: usize| !u64::MAX.unbounded_shl(tries.saturating_sub(64 * element as u64) as u32);
            let failed = std::array::from_fn(|element| is_try(element) & !passes.won[element]);
            let walks = match &self.walks {
                Walks::Lanes(_) => walker.as_mut().expect("it was made").walk_from(&starts, failed, random)?,
                Walks::Single(single) => single.walk_from(&starts, failed, random, control)?,
            };
            // The model is that of the first successful try.
            let mut halves = [passes, walks];
            halves.sort_by_key(|half| tries_of(half.won).next());
            let [mut tally, later] = halves.map(|half| half.tally);
            tally.add(later);
            Ok(Tally { tries, ..tally })
        })
    }

    fn draw_starts(&self, random: &mut Random) -> Result<Vec<TryBits>> {
        room_for(2 * self.variables * size_of::<TryBits>())?;
        Ok(with_word!(self.level, wide, |zero| zero.enabled(
            #[inline(always)]
            || {
                let mut values = vec![zero; self.variables];
                self.bias.draw_starts(&mut values, zero, &mut RandomWords::new(zero, random));
                values.into_iter().map(Word::elements).collect()
            }
        )))
    }
}
