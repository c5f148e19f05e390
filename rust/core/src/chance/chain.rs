//! The exact chance of the walk, by stepping the distribution of its Markov chain.
//!
//! An assignment is a number, with a bit for each variable. In a sweep, a state also has the next group and the kept
//! choices.

use crate::walk::{Agenda, ClauseRule};
use crate::{Control, Draws, Lit, Live, Result, room_for};

/// In a sweep, a try may pass all its false clauses by again and again. This share of it is not followed further.
const NEGLIGIBLE: f64 = 1e-14;

/// A clause is false where the assignment's bits in `variables` are `falsifying`.
#[derive(Clone, Copy)]
struct Mask {
    variables: usize,
    falsifying: usize,
}

impl Mask {
    fn new(clause: &[Lit]) -> Self {
        let bits = |wanted: fn(&&Lit) -> bool| clause.iter().filter(wanted).map(|lit| 1 << lit.variable()).sum();
        Self { variables: bits(|_| true), falsifying: bits(|lit| !lit.is_positive()) }
    }

    /// Calls `visit` for each assignment up to `last` that falsifies the clause.
    #[inline]
    fn each_falsifying(self, last: usize, mut visit: impl FnMut(usize)) {
        let (others, mut rest) = (last & !self.variables, 0);
        loop {
            visit(rest | self.falsifying);
            rest = rest.wrapping_sub(others) & others;
            if rest == 0 {
                return;
            }
        }
    }
}

/// The states of the chain for each assignment.
pub fn chain_states(agenda: &Agenda) -> usize {
    agenda.stops.len().max(1) * (usize::from(agenda.all_kept) + 1)
}

/// The chance of a model within `steps` flips. It takes 16 bytes for each state, and counts its steps as sweeps.
pub fn exact_walk(agenda: &Agenda, draws: &Draws, steps: u64, control: &Control) -> Result<f64> {
    let (assignments, states) = (1 << agenda.cnf.variables, chain_states(agenda));
    room_for((16 * states + 16 + agenda.stops.len()) * assignments)?;
    let chain = Chain::new(agenda, control)?;
    let mut start = vec![1.0];
    for variable in 0..agenda.cnf.variables {
        let scaled = |value| start.iter().map(move |chance| chance * draws.chance(Lit::new(variable, value)));
        start = scaled(false).chain(scaled(true)).collect();
    }
    // By assignment, and then by the rest of the state.
    let (mut now, mut next) = (vec![0.0; assignments * states], vec![0.0; assignments * states]);
    now.iter_mut().step_by(states).zip(start).for_each(|(state, chance)| *state = chance);
    let mut success = 0.0;
    for step in 0..=steps {
        success += chain.models.iter().flat_map(|model| &now[model * states..][..states]).sum::<f64>();
        if step == steps || now.iter().sum::<f64>() <= NEGLIGIBLE * success {
            break;
        }
        next.fill(0.0);
        chain.step(&mut now, &mut next, control)?;
        std::mem::swap(&mut now, &mut next);
        control.advance(Live::Sweeps, 1);
    }
    Ok(success.min(1.0))
}

struct Chain<'a> {
    agenda: &'a Agenda,
    last: usize,
    models: Vec<usize>,
    /// For each assignment: its number of false clauses, and the first of them.
    counts: Vec<u32>,
    firsts: Vec<u32>,
    /// For each assignment and each group of a sweep: the place of its first false clause there, or `NONE`.
    places: Vec<u8>,
}

const NONE: u8 = u8::MAX;

impl<'a> Chain<'a> {
    fn new(agenda: &'a Agenda, control: &Control) -> Result<Self> {
        let (last, stops) = ((1 << agenda.cnf.variables) - 1, agenda.stops.len());
        let (mut counts, mut firsts, mut places) =
            (vec![0; last + 1], vec![0; last + 1], vec![NONE; (last + 1) * stops]);
        for id in (0..agenda.cnf.clauses.len()).rev() {
            control.check()?;
            let stop = agenda.stops.partition_point(|stop| stop.clauses.end <= id);
            Mask::new(&agenda.cnf.clauses[id]).each_falsifying(last, |values| {
                (counts[values], firsts[values]) = (counts[values] + 1, id as u32);
                if let Some(own) = agenda.stops.get(stop) {
                    places[values * stops + stop] = (id - own.clauses.start) as u8;
                }
            });
        }
        let models = (0..=last).filter(|&values| counts[values] == 0).collect();
        Ok(Self { agenda, last, models, counts, firsts, places })
    }

    /// Adds the distribution after one more flip to `next`, without the tries that had a model. It may change `now`.
    fn step(&self, now: &mut [f64], next: &mut [f64], control: &Control) -> Result<()> {
        let (clauses, states) = (&self.agenda.cnf.clauses, chain_states(self.agenda));
        let mut flip = |clause: &[Lit], values: usize, state: usize, chance: f64| {
            let each = chance / clause.len() as f64;
            clause.iter().for_each(|lit| next[(values ^ 1 << lit.variable()) * states + state] += each);
        };
        if self.agenda.rule == ClauseRule::Uniform {
            now.iter_mut().zip(&self.counts).for_each(|(chance, &count)| *chance /= f64::from(count.max(1)));
            return clauses.iter().try_for_each(|clause| {
                Mask::new(clause).each_falsifying(self.last, |values| flip(clause, values, 0, now[values]));
                control.check()
            });
        }
        for values in (0..=self.last).filter(|&values| self.counts[values] > 0) {
            control.check_at(values | 0xf00)?;
            if self.agenda.rule == ClauseRule::First {
                flip(&clauses[self.firsts[values] as usize], values, 0, now[values]);
            } else {
                let own = &mut now[values * states..][..states];
                self.sweep(values, own, |id, state, chance| flip(&clauses[id], values, state, chance));
            }
        }
        Ok(())
    }

    /// Follows the tries at one assignment round the sweep. `take` gets a clause, the state after it, and a chance.
    #[inline]
    fn sweep(&self, values: usize, arriving: &[f64], mut take: impl FnMut(usize, usize, f64)) {
        let (stops, kinds) = (&self.agenda.stops, usize::from(self.agenda.all_kept) + 1);
        let places = &self.places[values * stops.len()..][..stops.len()];
        let total: f64 = arriving.iter().sum();
        // By their kept choices, the tries that are still on their way.
        let (mut going, mut arriving) = ([0.0; 16], arriving.chunks(kinds));
        loop {
            for (at, (stop, &place)) in stops.iter().zip(places).enumerate() {
                going.iter_mut().zip(arriving.next().unwrap_or_default()).for_each(|(going, more)| *going += more);
                let bit = usize::from(stop.kept);
                for without in (0..kinds).filter(|kept| kept & bit == 0) {
                    let kept = if bit == 0 { 0.0 } else { std::mem::take(&mut going[without | bit]) };
                    let choosing = kept + going[without] * stop.chance;
                    going[without] *= 1.0 - stop.chance;
                    if place == NONE {
                        going[without | bit] += choosing;
                    } else {
                        let after = if at + 1 == stops.len() { 0 } else { at + 1 };
                        take(stop.clauses.start + usize::from(place), after * kinds + without, choosing);
                    }
                }
            }
            if going[..kinds].iter().sum::<f64>() <= NEGLIGIBLE * total {
                return;
            }
        }
    }
}
