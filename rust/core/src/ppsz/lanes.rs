//! PPZ with one independent try in each lane.
//!
//! Lanes do not wait for each other. After each sweep, a lane that the sweep left unchanged draws
//! variables from its own random bits, and guesses the first that is free; if none is, it rests.
//! So each guess is uniform among the lane's free variables, and comes after propagation has ended.
//! That is a uniform order with eager propagation. If the variables have rates, the draws follow those. The
//! variables that are set may then hold nearly all the weight, so a lane that rests twice in a row draws by itself.
//!
//! A lane whose try has ended starts another, until the batch has started all of its tries. Every
//! try that starts runs to its end, so quick failures are not over-counted.
//!
//! Tries are numbered by their start, and then by their lane. The batch's model is that of the
//! successful try with the lowest number. The first to end would favour models with few guesses.

use super::alias::Aliases;
use super::guesses::{COLUMNS, Guesses};
use super::order::Rated;
use crate::search::Residual;
use crate::search::batch::{Followed, Span, Tally, TryBits, run_range};
use crate::search::lanes::LaneClauses;
use crate::search::propagate::{Occurrences, Propagator};
use crate::simd::{
    Level, MAX_ELEMENTS, RandomWords, WIDE_LANES, Wide, Word, halve, increment, sum_in_lanes, with_word,
};
use crate::{Bits, Cnf, Control, Draws, Lit, Random, Result, room_for};

/// The variables that a lane draws in one step.
const DRAWS: usize = 2;

pub struct LaneTries {
    /// The formula after its own units. `None` if they conflict.
    residual: Option<Residual>,
    clauses: LaneClauses,
    /// The values of those units. Variables in no open clause stay false.
    fixed: Bits,
    guesses: Option<Guesses>,
    rated: Option<(Aliases, Rated)>,
    batch_tries: u64,
    level: Level,
}

impl LaneTries {
    pub fn new(cnf: &Cnf, draws: &Draws, level: Level, control: &Control) -> Result<Self> {
        let occurrences = Occurrences::new(cnf, control)?;
        let root = Propagator::new(&occurrences)?;
        let order = (0..cnf.variables).map(|variable| Lit::new(variable, true));
        let residual = root.consistent().then(|| Residual::new(cnf, &root, order)).transpose()?;
        let clauses = LaneClauses::new(residual.as_ref().map_or(&Cnf::default(), |residual| &residual.cnf), control)?;
        let draws = draws.of(residual.iter().flat_map(|residual| &residual.names).map(|lit| lit.variable()));
        let guesses = draws.start.as_deref().map(Guesses::new);
        let rated = draws.rates.as_deref().map(|rates| (Aliases::new(rates), Rated::new(rates)));
        Ok(Self {
            residual,
            clauses,
            fixed: root.assignment(),
            guesses,
            rated,
            batch_tries: Self::batch_tries(cnf),
            level,
        })
    }

    /// A try takes about n / 5 sweeps, which slow down as the words outgrow the cache.
    pub fn try_work(cnf: &Cnf) -> u64 {
        let (variables, literals) = (cnf.variables as u64, cnf.literals() as u64);
        let sweep = (literals + 5 * variables).saturating_mul(3 + variables / 400) / 2;
        1 + sweep.saturating_mul(6 + variables / 5) / WIDE_LANES
    }

    /// A batch ends with lanes waiting for the longest try, so each lane gets several.
    pub fn batch_tries(cnf: &Cnf) -> u64 {
        WIDE_LANES * (20_000_000 / WIDE_LANES / Self::try_work(cnf)).clamp(8, 48)
    }

    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        let Some(residual) = &self.residual else {
            return run_range(span, self.batch_tries, control, |_, tries| Ok(Tally { tries, ..Tally::default() }));
        };
        let tally = with_word!(self.level, wide, |zero| {
            let mut lanes = Lanes::new(zero, residual.cnf.variables)?;
            run_range(span, self.batch_tries, control, |random, tries| {
                zero.enabled(
                    #[inline(always)]
                    || lanes.batch::<false>(self, tries, span.count_all, random, control),
                )
            })
        })?;
        Ok(self.lifted(residual, tally))
    }

    /// Each try has a lane to itself.
    pub fn follow(&self, guesses: &[TryBits], tries: u64, random: &mut Random, control: &Control) -> Result<Followed> {
        let Some(residual) = &self.residual else {
            return Ok(Followed { tally: Tally { tries, ..Tally::default() }, ..Followed::default() });
        };
        with_word!(self.level, wide, |zero| {
            let mut lanes = Lanes::new(zero, residual.cnf.variables)?;
            lanes.given = residual.names.iter().map(|lit| zero.load(&guesses[lit.variable()])).collect();
            let tally = zero.enabled(
                #[inline(always)]
                || lanes.batch::<true>(self, tries, true, random, control),
            )?;
            Ok(Followed { tally: self.lifted(residual, tally), won: lanes.won.elements() })
        })
    }

    fn lifted(&self, residual: &Residual, mut tally: Tally) -> Tally {
        if let Some(model) = &mut tally.model {
            let lits = residual.lift(&std::mem::replace(model, self.fixed.clone()));
            lits.iter().filter(|lit| lit.is_positive()).for_each(|lit| model.insert(lit.variable()));
        }
        tally
    }
}

/// A variable for each lane, or none: the lane is set in at most one row and one column.
#[derive(Clone)]
struct Draw<W> {
    rows: Vec<W>,
    columns: [W; COLUMNS],
    /// The lanes that have a variable.
    placed: W,
}

impl<W: Wide> Draw<W> {
    #[inline(always)]
    fn renew(&mut self, variables: usize, random: &mut RandomWords<W>) {
        self.placed = random.scatter(&mut self.rows);
        random.scatter(&mut self.columns);
        let last = self.rows.len() - 1;
        for &column in &self.columns[variables - last * COLUMNS..] {
            self.placed = self.placed.without(self.rows[last] & column);
        }
    }
}

/// What a sweep did to each lane.
struct Scan<W> {
    failed: W,
    changed: W,
    /// Lanes with a free variable.
    open: W,
    /// For each draw, the lanes in which its variable is free.
    hits: [W; DRAWS],
}

struct Lanes<W> {
    zero: W,
    variables: usize,
    /// By literal. The last row is filled up with variables that are never drawn, and stay free.
    truth: Vec<W>,
    /// Bit planes of the number of variables with a value, before and after the last sweep.
    before: Vec<W>,
    after: Vec<W>,
    draws: [Draw<W>; DRAWS],
    /// For each sweep of the batch so far, the lanes that began a try with it.
    starts: Vec<W>,
    /// With rates: the columns and then the rows that the lanes have drawn, and each lane's place in `Rated`.
    chosen: Vec<[u64; MAX_ELEMENTS]>,
    first_free: Vec<u32>,
    spare_rows: Vec<W>,
    /// If the guesses are `GIVEN`: each variable's, and the lanes that have succeeded.
    given: Vec<W>,
    won: W,
}

impl<W: Wide> Lanes<W> {
    fn new(zero: W, variables: usize) -> Result<Self> {
        let rows = variables.div_ceil(COLUMNS).max(1);
        room_for(5 * COLUMNS * rows * size_of::<W>())?;
        let draws = std::array::from_fn(|_| Draw { rows: vec![zero; rows], columns: [zero; COLUMNS], placed: zero });
        let count = vec![zero; (COLUMNS * rows).ilog2() as usize + 1];
        let truth = vec![zero; 2 * COLUMNS * rows];
        let (chosen, first_free) = (vec![[0; MAX_ELEMENTS]; COLUMNS + rows], vec![0; WIDE_LANES as usize]);
        let (before, after) = (count.clone(), count);
        Ok(Self {
            zero,
            variables,
            truth,
            before,
            after,
            draws,
            starts: Vec::new(),
            chosen,
            first_free,
            spare_rows: vec![zero; rows],
            given: Vec::new(),
            won: zero,
        })
    }

    /// Unless it counts all, a batch ends once its model is known.
    #[inline(always)]
    fn batch<const GIVEN: bool>(
        &mut self,
        kernel: &LaneTries,
        tries: u64,
        count_all: bool,
        scalar: &mut Random,
        control: &Control,
    ) -> Result<Tally> {
        let (zero, mut tally) = (self.zero.splat(0), Tally::default());
        let mut random = RandomWords::new(zero, scalar);
        let (mut running, mut ended, mut to_start) = (zero, zero.splat(!0), tries);
        let (mut hits, mut settled) = ([zero; DRAWS], zero);
        // With rates: the lanes that rested in the last step, and those that have not drawn by themselves in this try.
        let (mut rested, mut fresh) = (zero, zero);
        // Once there is a model: the lanes whose tries have lower numbers, and are still running.
        let mut earlier = zero;
        self.starts.clear();
        self.renew_draws(kernel, &mut random);
        loop {
            let starting = if ended.count_ones() <= to_start { ended } else { ended.lowest_lanes(to_start) };
            to_start -= starting.count_ones();
            running = running.without(ended) | starting;
            if running.is_zero() || (tally.model.is_some() && earlier.is_zero() && !count_all) {
                return Ok(tally);
            }
            self.starts.push(starting);
            control.check()?;
            // Every variable is free at the start of a try.
            let first = hits[0] | (starting & self.draws[0].placed);
            let mut guessing = [first, (hits[1] | (starting & self.draws[1].placed)).without(first)];
            if let Some((_, rated)) = &kernel.rated {
                let resting = settled.without(ended | guessing[0] | guessing[1]);
                let stuck = resting & rested;
                self.draw_by_rates(rated, stuck, fresh, scalar);
                (guessing[0], rested, fresh) = (first | stuck, resting, fresh.without(stuck) | starting);
            }
            self.guess::<GIVEN>(running.without(starting), guessing, kernel.guesses.as_ref(), &mut random);
            kernel.clauses.sweep(&mut self.truth);
            self.renew_draws(kernel, &mut random);
            let scan = self.scan();
            settled = running.without(scan.failed | scan.changed);
            let won = settled.without(scan.open);
            ended = won | (running & scan.failed);
            hits = [settled & scan.hits[0], settled & scan.hits[1]];
            tally.tries += ended.count_ones();
            // The sweep that ends in a conflict implies nearly everything, and is not counted.
            tally.propagations += sum_in_lanes(&self.before, ended);
            if !won.is_zero() {
                tally.successes += won.count_ones();
                self.won = self.won | won;
                let contenders = if tally.model.is_some() { earlier } else { running };
                if let Some((lane, before_it)) = self.first_try_among(won & contenders) {
                    let values = self.truth[..2 * self.variables].iter().step_by(2);
                    tally.model = Some(values.map(|word| word.has_lane(lane)).collect());
                    earlier = contenders & before_it;
                }
            }
            earlier = earlier.without(ended);
        }
    }

    /// The one of `lanes` whose present try has the lowest number, and all lanes whose try has a lower one.
    #[inline(always)]
    fn first_try_among(&self, mut lanes: W) -> Option<(usize, W)> {
        let all = lanes.splat(!0);
        let mut older = all;
        for &started in self.starts.iter().rev() {
            if lanes.without(started).is_zero() {
                let lane = lanes.first_lane()?;
                return Some((lane, older.without(started.without(all.lowest_lanes(lane as u64)))));
            }
            (lanes, older) = (lanes.without(started), older.without(started));
        }
        None
    }

    #[inline(always)]
    fn renew_draws(&mut self, kernel: &LaneTries, random: &mut RandomWords<W>) {
        for draw in &mut self.draws {
            draw.renew(self.variables, random);
            if let Some((aliases, _)) = &kernel.rated {
                aliases.apply(draw.placed, &mut draw.rows, &mut draw.columns, &mut self.spare_rows, random);
            }
        }
    }

    /// Puts a free variable into the first draw for each lane that is `stuck`.
    #[inline(always)]
    fn draw_by_rates(&mut self, rated: &Rated, stuck: W, fresh: W, random: &mut Random) {
        let (lanes, fresh) = (stuck.elements(), fresh.elements());
        self.chosen.fill([0; MAX_ELEMENTS]);
        for (element, mut rest) in lanes.into_iter().enumerate() {
            while rest != 0 {
                let (bit, lane) = (rest & rest.wrapping_neg(), 64 * element + rest.trailing_zeros() as usize);
                let is_fresh = fresh[element] & bit != 0;
                // This closure is not inlined, so an operation on whole words would be a call.
                let is_set = |at: usize| self.truth[2 * at].has_lane(lane) | self.truth[2 * at + 1].has_lane(lane);
                self.first_free[lane] *= u32::from(!is_fresh);
                if let Some(variable) = rated.draw(&mut self.first_free[lane], |at| !is_set(at), random) {
                    self.chosen[variable % COLUMNS][element] |= bit;
                    self.chosen[COLUMNS + variable / COLUMNS][element] |= bit;
                }
                rest ^= bit;
            }
        }
        let Draw { rows, columns, .. } = &mut self.draws[0];
        for (word, chosen) in columns.iter_mut().chain(rows).zip(&self.chosen) {
            *word = stuck.select(self.zero.load(chosen), *word);
        }
    }

    /// Clears all lanes but the `kept`, and gives a value to the variable of each draw in its `hits`.
    #[inline(always)]
    fn guess<const GIVEN: bool>(
        &mut self,
        kept: W,
        hits: [W; DRAWS],
        guesses: Option<&Guesses>,
        random: &mut RandomWords<W>,
    ) {
        let [first, second] = &mut self.draws;
        let mut columns = first.columns;
        for (column, &other) in columns.iter_mut().zip(&second.columns) {
            *column = (*column & hits[0]) | (other & hits[1]);
        }
        for (row, &other) in first.rows.iter_mut().zip(&second.rows) {
            *row = hits[0].select(*row, other);
        }
        let values = match guesses {
            _ if GIVEN => {
                let mut values = kept.splat(0);
                for (given, &row) in self.given.chunks(COLUMNS).zip(&first.rows) {
                    for (&given, &column) in given.iter().zip(&columns) {
                        values = values | (given & row & column);
                    }
                }
                values
            }
            Some(guesses) => guesses.draw(hits[0] | hits[1], &first.rows, &columns, random),
            None => random.word(),
        };
        for (truth, &row) in self.truth.as_chunks_mut::<{ 2 * COLUMNS }>().0.iter_mut().zip(&first.rows) {
            let (if_true, if_false) = (row & values, row.without(values));
            for (words, &column) in truth.as_chunks_mut().0.iter_mut().zip(&columns) {
                let [positive, negative] = *words;
                *words = [(positive & kept) | (column & if_true), (negative & kept) | (column & if_false)];
            }
        }
        for (before, &after) in self.before.iter_mut().zip(&self.after) {
            *before = after & kept;
        }
        increment(&mut self.before, hits[0] | hits[1]);
    }

    #[inline(always)]
    fn scan(&mut self) -> Scan<W> {
        let zero = self.zero.splat(0);
        let mut scan = Scan { failed: zero, changed: zero, open: zero, hits: [zero; DRAWS] };
        let (mut low, high) = ([zero; 3], &mut self.after[3..]);
        high.fill(zero);
        for (at, truth) in self.truth.as_chunks::<{ 2 * COLUMNS }>().0.iter().enumerate() {
            let (mut assigned, mut free_in_row) = ([zero; COLUMNS], [zero; DRAWS]);
            for column in 0..COLUMNS {
                let (positive, negative) = (truth[2 * column], truth[2 * column + 1]);
                assigned[column] = positive | negative;
                scan.failed = scan.failed | (positive & negative);
                for (free, draw) in free_in_row.iter_mut().zip(&self.draws) {
                    *free = *free | draw.columns[column].without(assigned[column]);
                }
            }
            for ((hits, free), draw) in scan.hits.iter_mut().zip(free_in_row).zip(&self.draws) {
                *hits = *hits | (free & draw.rows[at] & draw.placed);
            }
            let twos: [W; 4] = halve(&mut low[0], &assigned);
            let fours: [W; 2] = halve(&mut low[1], &twos);
            let [eights] = halve(&mut low[2], &fours);
            increment(high, eights);
        }
        self.after[..3].copy_from_slice(&low);
        for (bit, (&before, &after)) in self.before.iter().zip(&self.after).enumerate() {
            scan.changed = scan.changed | (before ^ after);
            scan.open = scan.open | (after ^ zero.splat((self.variables as u64 >> bit & 1).wrapping_neg()));
        }
        scan
    }
}
