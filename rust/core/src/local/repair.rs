//! Shows that variables are not in the backbone, by finding models near a given one.
//!
//! A variable is flipped and held, and WalkSAT mends the clauses that this falsifies. If that
//! succeeds within a few flips, every variable that differs from before is cleared. If not, the flips
//! are taken back. The flips allowed grow from pass to pass.

use super::lists::{OccurrenceLists, State};
use super::step::Stages;
use super::walker::Walker;
use super::walksat::Walksat;
use crate::{Bits, Cnf, Control, Lit, Random, Result, room_for};

const RULE: Walksat = Walksat { noise: 0.3, make_weights: [0.0; 2] };
/// A pass allows this many times the flips of the one before it.
const GROWTH: usize = 4;

/// The `candidates` that are left after about `work` nanoseconds. `model` must satisfy `cnf` and them.
/// A pass is free if it clears a candidate for each `price` of work that it takes.
pub fn narrow(
    cnf: &Cnf,
    model: &Bits,
    mut candidates: Vec<Lit>,
    work: u64,
    price: u64,
    random: &mut Random,
    control: &Control,
) -> Result<Vec<Lit>> {
    room_for(2 * cnf.variables + 8 * cnf.width())?;
    let (tables, values) = (OccurrenceLists::new(cnf, control)?, (0..cnf.variables).map(|at| model.get(at)).collect());
    let mut search = Search::new(&tables, cnf, values)?;
    let (mut patience, mut useful_work) = (0, 0);
    while !candidates.is_empty() && search.work() <= work + useful_work {
        let (before, count) = (search.work(), candidates.len());
        for &lit in &candidates {
            if !search.varies[lit.variable()] {
                search.contradict(lit, patience, random, control)?;
            }
        }
        candidates.retain(|lit| !search.varies[lit.variable()]);
        let (cleared, spent) = (count - candidates.len(), search.work() - before);
        if spent <= price.saturating_mul(cleared as u64) {
            useful_work += spent;
        }
        if 4 * cleared < count {
            patience = GROWTH * patience.max(1);
        }
    }
    Ok(candidates)
}

struct Search<'a> {
    state: State<'a>,
    /// The last model.
    values: Vec<bool>,
    /// Whether a variable has had both values in models.
    varies: Vec<bool>,
    /// The literals made true since that model.
    flipped: Vec<Lit>,
    notes: Vec<u64>,
    flips: u64,
}

impl<'a> Search<'a> {
    fn new(tables: &'a OccurrenceLists, cnf: &'a Cnf, values: Vec<bool>) -> Result<Self> {
        let (state, varies, notes) = (tables.state(cnf, &values)?, vec![false; cnf.variables], vec![0; cnf.width()]);
        Ok(Self { state, values, varies, flipped: Vec::new(), notes, flips: 0 })
    }

    fn work(&self) -> u64 {
        self.state.work(self.flips)
    }

    /// Looks for a model without `lit`, for `patience` steps.
    fn contradict(&mut self, lit: Lit, patience: usize, random: &mut Random, control: &Control) -> Result<()> {
        self.flip(!lit, control)?;
        self.state.discourage(lit.variable());
        for _ in 0..patience {
            let Some(clause) = self.state.draw(random) else { break };
            if let Some(chosen) = self.state.choose(&RULE, clause, &mut self.notes, random).filter(|&it| it != lit) {
                self.flip(chosen, control)?;
            }
        }
        self.state.encourage(lit.variable());
        if self.state.false_clauses() == 0 {
            self.keep_model();
        }
        while let Some(flipped) = self.flipped.pop() {
            self.state.make_true(!flipped);
        }
        Ok(())
    }

    fn flip(&mut self, lit: Lit, control: &Control) -> Result<()> {
        self.flips += 2;
        control.check_at(self.flips as usize / 2)?;
        crate::memory::reserve(&mut self.flipped, 1)?;
        self.flipped.push(lit);
        self.state.make_true(lit);
        Ok(())
    }

    /// A variable's last flip gives its new value.
    fn keep_model(&mut self) {
        let first_values: Vec<_> = self.flipped.iter().map(|lit| self.values[lit.variable()]).collect();
        self.flipped.iter().for_each(|lit| self.values[lit.variable()] = lit.is_positive());
        for (lit, before) in self.flipped.drain(..).zip(first_values) {
            self.varies[lit.variable()] |= self.values[lit.variable()] != before;
        }
    }
}
