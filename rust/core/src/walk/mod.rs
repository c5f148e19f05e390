//! Schöning's random walk, one try in each lane.
//!
//! Source: U. Schöning, "A probabilistic algorithm for k-SAT based on limited local search and
//! restart", Algorithmica 32, 2002. A try draws a start, then flips a uniformly chosen literal of
//! a falsified clause, 3n times. It finds a model of a satisfiable k-CNF with probability above
//! (2/3) (k / (2(k - 1)))^n.
//!
//! The paper leaves the choice of the clause open. Here every lane sweeps the clauses in one
//! fixed order. A lane that passes a whole sweep with no false clause holds a model, and counts
//! as a success if it needed at most `steps` flips. The lanes of a word start together, and the
//! word runs until each has a model or is past its steps. [`SingleTries`] has the textbooks' other rules.
//!
//! Each 64 lanes have their own random stream, so a try does not depend on the word's width.

mod agenda;
mod counter;
mod layout;
mod single;
mod start;
mod step;

pub use agenda::{Agenda, ClauseRule, Position};
use counter::{ADDENDS, Counter};
use layout::Layout;
pub use single::SingleTries;
pub use start::{Bias, Sampler};
use step::{Choice, ChoiceOfThree, step_any};

use crate::memory::table;
use crate::search::batch::{Followed, Span, Tally, TryBits, run_range};
use crate::simd::{Level, MAX_ELEMENTS, RandomWords, Rows, Word, with_word};
use crate::{Cnf, Control, Random, Result, room_for};

/// The tries of a batch, at every level.
pub const LANES: u64 = 512;
/// Values of up to this many bytes stay in a core's cache. Larger ones get a whole cache line a variable.
const CACHED_BYTES: usize = 1 << 21;
/// How many slots ahead larger ones are fetched.
const AHEAD: usize = 48;

/// The kernel of `schoening`, and the walk of the combined algorithms.
pub struct Walk {
    layout: Layout,
    variables: usize,
    steps: u64,
    level: Level,
    word_bytes: usize,
    is_large: bool,
}

impl Walk {
    /// No clause of `cnf` may be empty or hold a variable twice.
    pub fn new(cnf: &Cnf, steps: u64, level: Level, control: &Control) -> Result<Self> {
        let is_large = cnf.variables * level.word_bytes() > CACHED_BYTES;
        let word_bytes = if is_large { LANES as usize / 8 } else { level.word_bytes() };
        let layout = Layout::new(cnf, word_bytes, control)?;
        Ok(Self { layout, variables: cnf.variables, steps, level, word_bytes, is_large })
    }

    /// Runs a range of batches, whose tries start as `bias` says.
    pub fn run(&self, span: &Span, bias: &Bias, control: &Control) -> Result<Tally> {
        let mut walker = self.walker(control)?;
        run_range(span, LANES, control, |random, tries| walker.walk(tries, bias, random))
    }

    /// The memory of one thread.
    pub fn walker<'a>(&'a self, control: &'a Control) -> Result<Box<dyn Walker + 'a>> {
        room_for((self.variables + self.layout.width) * self.word_bytes)?;
        Ok(if self.is_large {
            with_word!(self.level, wide, |zero| Box::new(Lanes::<_, true>::new(self, zero, control)))
        } else {
            with_word!(self.level, widest, |zero| Box::new(Lanes::<_, false>::new(self, zero, control)))
        })
    }
}

/// One thread's walk, for any width of word.
pub trait Walker {
    /// Runs `tries` independent tries. The model is that of the first successful one.
    fn walk(&mut self, tries: u64, bias: &Bias, random: &mut Random) -> Result<Tally>;

    /// Runs the `wanted` tries, which start from the bits of each variable in `starts`.
    fn walk_from(&mut self, starts: &[TryBits], wanted: TryBits, random: &mut Random) -> Result<Followed>;
}

struct Lanes<'a, W, const LARGE: bool> {
    walk: &'a Walk,
    control: &'a Control,
    zero: W,
    /// A word for each variable.
    values: Vec<W>,
    positions: Vec<W>,
    counter: Counter<W>,
}

impl<W: Word, const LARGE: bool> Walker for Lanes<'_, W, LARGE> {
    fn walk(&mut self, tries: u64, bias: &Bias, random: &mut Random) -> Result<Tally> {
        let width = 64 * W::ELEMENTS as u64;
        let mut tally = Tally { tries, ..Tally::default() };
        for first in (0..tries).step_by(width as usize) {
            let count = (tries - first).min(width);
            self.zero.enabled(
                #[inline(always)]
                || self.walk_word(count, bias, random, &mut tally),
            )?;
        }
        Ok(tally)
    }

    fn walk_from(&mut self, starts: &[TryBits], wanted: TryBits, random: &mut Random) -> Result<Followed> {
        let (zero, mut followed) = (self.zero, Followed::default());
        for first in (0..MAX_ELEMENTS).step_by(W::ELEMENTS) {
            zero.enabled(
                #[inline(always)]
                || {
                    for (value, start) in self.values.iter_mut().zip(starts) {
                        *value = zero.load(&start[first..]);
                    }
                    let (open, random) = (zero.load(&wanted[first..]), RandomWords::new(zero, random));
                    self.finish(open, random, &mut followed.tally).map(|won| won.store(&mut followed.won[first..]))
                },
            )?;
        }
        Ok(followed)
    }
}

impl<'a, W: Word, const LARGE: bool> Lanes<'a, W, LARGE> {
    fn new(walk: &'a Walk, zero: W, control: &'a Control) -> Self {
        let (values, positions) = (table(zero, walk.variables), vec![zero; walk.layout.width]);
        Self { walk, control, zero, values, positions, counter: Counter::new(zero, walk.steps) }
    }

    #[inline(always)]
    fn walk_word(&mut self, tries: u64, bias: &Bias, random: &mut Random, tally: &mut Tally) -> Result<()> {
        let mut random = RandomWords::new(self.zero, random);
        bias.draw_starts(&mut self.values, self.zero, &mut random);
        let lanes: [u64; MAX_ELEMENTS] =
            std::array::from_fn(|element| !u64::MAX.unbounded_shl(tries.saturating_sub(64 * element as u64) as u32));
        self.finish(self.zero.load(&lanes), random, tally).map(drop)
    }

    /// Walks from the present values, and gives those of the `open` lanes that succeed.
    #[inline(always)]
    fn finish(&mut self, open: W, random: RandomWords<W>, tally: &mut Tally) -> Result<W> {
        let won = if !LARGE && self.walk.layout.only_triples {
            self.sweep_until_done::<true>(open, random)?
        } else {
            self.sweep_until_done::<false>(open, random)?
        };
        let successes = won.count_ones();
        tally.successes += successes;
        tally.flips += (open.count_ones() - successes) * self.walk.steps + self.counter.total(won);
        if let (None, Some(lane)) = (&tally.model, won.first_lane()) {
            tally.model = Some(self.values.iter().map(|word| word.has_lane(lane)).collect());
            tally.model_flips = self.counter.total(won.lowest_lanes(1));
        }
        Ok(won)
    }

    /// Returns those of the `open` lanes that reach a model within their steps. A loop for 3-clauses
    /// alone keeps more in registers.
    #[inline(always)]
    fn sweep_until_done<const ONLY_TRIPLES: bool>(&mut self, mut open: W, mut random: RandomWords<W>) -> Result<W> {
        let (zero, layout, counter) = (self.zero, &self.walk.layout, &mut self.counter);
        let rows = Rows::new(&mut self.values, &layout.slots);
        let (mut two, mut three, mut four) =
            (Choice::<W, 2>::new(zero), ChoiceOfThree::new(zero), Choice::<W, 4>::new(zero));
        let (mut five, mut six, mut seven) =
            (Choice::<W, 5>::new(zero), Choice::<W, 6>::new(zero), Choice::<W, 7>::new(zero));
        let mut flips = [zero; ADDENDS];
        let mut won = zero;
        counter.reset();
        while !open.is_zero() {
            let mut content = open;
            for groups in layout.groups.chunks(ADDENDS) {
                for (group, flipped) in groups.iter().zip(&mut flips) {
                    if LARGE {
                        let first = group.start + AHEAD;
                        rows.prefetch(first..first + (group.clauses * group.length) as usize);
                    }
                    let step = match if ONLY_TRIPLES { 3 } else { group.length } {
                        2 => two.step(group, rows, &mut random),
                        3 => three.step(group, rows, &mut random),
                        4 => four.step(group, rows, &mut random),
                        5 => five.step(group, rows, &mut random),
                        6 => six.step(group, rows, &mut random),
                        7 => seven.step(group, rows, &mut random),
                        _ => step_any(group, rows, &mut random, &mut self.positions),
                    };
                    *flipped = step.flipped;
                    content = content & step.content;
                }
                flips[groups.len()..].fill(zero);
                counter.add(&flips);
                open = open.without(counter.spent);
                if open.is_zero() {
                    break;
                }
                self.control.check()?;
            }
            won = won | (content & open);
            open = open.without(content);
        }
        Ok(won)
    }
}
