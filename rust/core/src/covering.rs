//! Deterministic local search: a search of the ball around each word of a covering code, with one node in each lane.
//!
//! Source: E. Dantsin and others, "A deterministic (2 - 2/(k + 1))^n algorithm for k-SAT based on local search",
//! Theoretical Computer Science 289, 2002.
//!
//! A node has set some variables, and the others have the values of its ball's centre. It takes the first clause that
//! this leaves false. One child makes the first free literal true, which moves it away from the centre. The other makes
//! that literal false, and so goes on with the same clause. A clause thus has k children at most that are each one step
//! further out, and a ball of radius r has k^r leaves at most.
//!
//! Departure: units are propagated, which only removes assignments that are no models.

use crate::search::batch::{Span, Tally, run_range};
use crate::search::codes::Code;
use crate::search::lanes::{LaneClauses, Pool, first_twins, sweeps_a_step};
use crate::simd::{Level, MAX_ELEMENTS, WIDE_LANES, Wide, Word, increment, with_word};
use crate::{Cnf, Control, Live, Result, room_for};

/// The balls of a batch.
pub const BALLS: u64 = WIDE_LANES;

/// The kernel of `covering`.
pub struct Covering {
    /// In the order in which false clauses are taken.
    cnf: Cnf,
    clauses: LaneClauses,
    code: Code,
    level: Level,
}

impl Covering {
    /// No clause may be empty or hold a variable twice.
    pub fn new(cnf: &Cnf, code: Code, level: Level, control: &Control) -> Result<Self> {
        Ok(Self { cnf: cnf.busiest_first(control)?, clauses: LaneClauses::new(cnf, control)?, code, level })
    }

    /// Searches a range of batches. A try is a ball, and the bits of its number choose the rows of its centre.
    pub fn run(&self, span: &Span, control: &Control) -> Result<Tally> {
        room_for(8 * self.cnf.variables * WIDE_LANES as usize / 8)?;
        let mut numbers = span.batches.clone();
        with_word!(self.level, wide, |zero| {
            let mut nodes = Nodes::new(self, zero);
            run_range(span, BALLS, control, |_, balls| {
                let first = BALLS * numbers.next().expect("the number of this batch");
                nodes.zero.enabled(
                    #[inline(always)]
                    || nodes.search(first, balls, control),
                )
            })
        })
    }
}

struct Nodes<'a, W> {
    kernel: &'a Covering,
    zero: W,
    /// The nodes of a step: a word for each literal that they have set, one for each value of their centres, and the
    /// lanes that are at the edge of their ball.
    working: Vec<W>,
    pool: Pool<W>,
    /// By literal, the lanes in which it is false, be it set or not.
    is_false: Vec<W>,
    /// By variable, the lanes that branch on it.
    chosen: Vec<W>,
}

/// What nodes have found in their first false clause.
struct Choice<W> {
    models: W,
    /// The lanes in which it has a free literal, and those in which it has more.
    one: W,
    several: W,
}

impl<'a, W: Wide> Nodes<'a, W> {
    fn new(kernel: &'a Covering, zero: W) -> Self {
        let words = |count: usize| vec![zero; count];
        let n = kernel.cnf.variables;
        Self {
            kernel,
            zero,
            working: words(3 * n + 1),
            pool: Pool::new(zero),
            is_false: words(2 * n),
            chosen: words(n),
        }
    }

    #[inline(always)]
    fn search(&mut self, first_ball: u64, balls: u64, control: &Control) -> Result<Tally> {
        let (n, first) = (self.kernel.cnf.variables, first_twins(self.zero));
        let (mut tally, mut height) = (Tally::default(), 0);
        self.begin(first_ball);
        let mut alive = self.zero.splat(!0).lowest_lanes(balls);
        loop {
            control.check()?;
            let twins = self.pool.exchange(&mut self.working, alive);
            if twins.is_zero() {
                return Ok(Tally { tries: balls, ..tally });
            }
            if self.pool.height() > std::mem::replace(&mut height, self.pool.height()) {
                room_for(size_of_val(&self.working[..]))?;
            }
            let choice = self.choose(twins);
            if let Some(lane) = choice.models.first_lane() {
                let model = self.is_false.iter().step_by(2).map(|word| !word.has_lane(lane)).collect();
                return Ok(Tally { descents: tally.descents + 1, model: Some(model), ..tally });
            }
            let branching = choice.one.without(self.working[3 * n]);
            let children = branching & (first | choice.several);
            alive = children.without(self.step(first));
            // Twins that do not branch are one leaf.
            let leaves = ((twins & first).without(branching) | children.without(alive)).count_ones();
            tally.descents += leaves;
            control.advance(Live::Leaves, leaves);
        }
    }

    /// Puts the root of a ball into each lane.
    #[inline(always)]
    fn begin(&mut self, first_ball: u64) {
        let (n, code) = (self.kernel.cnf.variables, &self.kernel.code);
        self.pool.reset(self.working.len());
        self.working.fill(self.zero);
        for (row, bit) in code.rows.iter().zip(0..u64::BITS) {
            let mut lanes = [0; MAX_ELEMENTS];
            (0..BALLS).for_each(|lane| lanes[lane as usize / 64] |= ((first_ball + lane) >> bit & 1) << (lane % 64));
            for &variable in row {
                let centre = &mut self.working[2 * n + variable as usize];
                *centre = *centre ^ self.zero.load(&lanes);
            }
        }
        self.working[3 * n] = self.zero.splat(if code.radius == 0 { !0 } else { 0 });
    }

    /// Notes the first free variable of each lane's first false clause.
    #[inline(always)]
    fn choose(&mut self, lanes: W) -> Choice<W> {
        let (zero, all) = (self.zero.splat(0), self.zero.splat(!0));
        let (truth, centres) = self.working.split_at(self.is_false.len());
        for ((is_false, set), &centre) in
            self.is_false.as_chunks_mut().0.iter_mut().zip(truth.as_chunks::<2>().0).zip(centres)
        {
            let value = set[0] | centre.without(set[1]);
            *is_false = [all ^ value, value];
        }
        self.chosen.fill(zero);
        let mut choice = Choice { models: lanes, one: zero, several: zero };
        for clause in self.kernel.cnf.clauses.iter() {
            let mut taking = choice.models;
            for lit in clause {
                taking = taking & self.is_false[lit.index()];
            }
            if taking.is_zero() {
                continue;
            }
            choice.models = choice.models ^ taking;
            for &lit in clause {
                let free = taking.without(truth[(!lit).index()]);
                self.chosen[lit.variable()] = self.chosen[lit.variable()] | free.without(choice.one);
                choice.several = choice.several | (free & choice.one);
                choice.one = choice.one | free;
            }
            if choice.models.is_zero() {
                break;
            }
        }
        choice
    }

    /// Sets the chosen variables, against the centre in the `first` twins, and propagates.
    /// Gives the lanes that have met a conflict or left their ball.
    #[inline(always)]
    fn step(&mut self, first: W) -> W {
        let (zero, radius) = (self.zero.splat(0), self.kernel.code.radius);
        let (truth, rest) = self.working.split_at_mut(self.is_false.len());
        let (at_edge, centres) = rest.split_last_mut().expect("the last row");
        for (([positive, negative], &centre), &chosen) in
            truth.as_chunks_mut().0.iter_mut().zip(&*centres).zip(&self.chosen)
        {
            let value = centre ^ first;
            (*positive, *negative) = (*positive | (chosen & value), *negative | chosen.without(value));
        }
        for _ in 0..sweeps_a_step(&self.kernel.cnf) {
            self.kernel.clauses.sweep(truth);
        }
        // The distance is counted up from a number that the radius takes to all ones.
        let mut planes = [zero; usize::BITS as usize];
        let planes = &mut planes[..(usize::BITS - radius.leading_zeros()) as usize];
        for (bit, plane) in planes.iter_mut().enumerate() {
            *plane = zero.splat(if radius >> bit & 1 == 0 { !0 } else { 0 });
        }
        let mut dead = zero;
        for (&[positive, negative], &centre) in truth.as_chunks().0.iter().zip(&*centres) {
            dead = dead | (positive & negative) | increment(planes, centre.select(negative, positive));
        }
        *at_edge = zero.splat(!0);
        for &plane in &*planes {
            *at_edge = *at_edge & plane;
        }
        dead
    }
}
