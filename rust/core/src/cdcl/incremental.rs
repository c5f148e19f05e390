//! One CaDiCaL that answers many queries about a growing formula, and keeps what it has learnt.
#![allow(unsafe_code)]

use std::sync::Arc;

use cadical_sys::CaDiCal;

use super::guard::{Guarded, SPARE_BYTES, room};
use super::session::{Pause, Portion, Query};
use crate::{Bits, Cnf, Control, Lit, Result, room_for};

/// The caller keeps the formula, and may only add to it. CaDiCaL gets only the variables that occur.
pub struct Incremental {
    guarded: Guarded,
    /// The clauses of the formula that it has been given.
    loaded: usize,
    /// By variable, its number in CaDiCaL or 0. And the variables in the order of those numbers.
    numbers: Vec<i32>,
    names: Vec<u32>,
}

// SAFETY: CaDiCaL has no state that belongs to a thread, and every `Rc` that it or its guard holds is within this struct.
unsafe impl Send for Incremental {}

impl Incremental {
    /// It reads [the environment](crate::cdcl::without_its_variables).
    ///
    /// Unless it `simplifies`, it only learns clauses. That makes each easy query cheaper, and a hard one dearer.
    pub fn new(simplifies: bool) -> Result<Self> {
        room_for(SPARE_BYTES)?;
        let mut solver = CaDiCal::new();
        // Each call would begin with several passes over the formula, and might ignore the phases.
        solver.set("lucky", 0);
        solver.set("inprocessing", simplifies.into());
        // That solver guesses the lowest variables first, which are the inputs of a circuit. Others do the opposite, so
        // a query that misleads one seldom misleads the other.
        solver.set("reverse", (!simplifies).into());
        Ok(Self { guarded: Guarded::new(solver), loaded: 0, numbers: Vec::new(), names: Vec::new() })
    }

    /// Searches to the end, and gives the last portion. `pause` gets the others. The first has about `work` nanoseconds.
    pub fn answer(
        &mut self,
        cnf: &Cnf,
        query: &Query,
        control: Arc<Control>,
        work: u64,
        pause: Pause,
    ) -> Result<Portion> {
        control.check()?;
        self.load(cnf, &control)?;
        self.declare(query.assumptions.iter().chain(&query.one_of))?;
        query.assumptions.iter().for_each(|&lit| self.guarded.solver.assume(number(&self.numbers, lit)));
        if !query.one_of.is_empty() {
            query.one_of.iter().for_each(|&lit| self.guarded.solver.constrain(number(&self.numbers, lit)));
            self.guarded.solver.constrain(0);
        }
        self.guarded.guard.borrow_mut().begin(cnf, self.names.len(), control, work, pause);
        let has_model = self.guarded.search()?;
        let (mut last, solver) = (self.guarded.guard.borrow_mut().end_portion(!has_model)?, &mut self.guarded.solver);
        if has_model {
            let mut model = Bits::default();
            (1..)
                .zip(&self.names)
                .filter(|&(own, _)| solver.val(own) > 0)
                .for_each(|(_, &name)| model.insert(name as usize));
            assert!(cnf.is_model(&model) && query.is_met_by(&model), "a model failed its check");
            last.models.push(model);
        } else {
            let is_used = |lit: &Lit| solver.failed(number(&self.numbers, *lit));
            last.failed = Some(query.assumptions.iter().copied().filter(is_used).collect());
        }
        Ok(last)
    }

    /// Adds a clause that follows from the formula.
    pub fn learn(&mut self, clause: &[Lit]) -> Result<()> {
        self.declare(clause)?;
        self.add(clause);
        Ok(())
    }

    /// Whenever it guesses one of these variables, it will take this literal.
    pub fn prefer(&mut self, lits: &[Lit]) -> Result<()> {
        self.declare(lits)?;
        for &lit in lits {
            // A variable that is eliminated is never guessed.
            self.guarded.solver.freeze(number(&self.numbers, lit));
            self.guarded.solver.phase(number(&self.numbers, lit));
        }
        Ok(())
    }

    /// The literals of `model` on the variables that it knows. Assuming them makes its next search begin there.
    pub fn known_part(&self, model: &Bits) -> Vec<Lit> {
        self.names.iter().map(|&name| model.literal(name as usize)).collect()
    }

    /// Whether it has shown that every model has this literal.
    pub fn implies(&self, lit: Lit) -> bool {
        self.numbers.get(lit.variable()).is_some_and(|&own| own != 0)
            && self.guarded.solver.fixed(number(&self.numbers, lit)) > 0
    }

    fn load(&mut self, cnf: &Cnf, control: &Control) -> Result<()> {
        if self.loaded == cnf.clauses.len() {
            return Ok(());
        }
        let lits = &cnf.clauses.items()[cnf.clauses.places(self.loaded).start..];
        self.declare(lits)?;
        room_for(room(0, cnf.clauses.len() - self.loaded) - SPARE_BYTES + 16 * lits.len())?;
        while self.loaded < cnf.clauses.len() {
            control.check()?;
            self.add(&cnf.clauses[self.loaded]);
            self.loaded += 1;
        }
        Ok(())
    }

    /// Numbers the new variables in ascending order, since CaDiCaL's first guesses follow the numbers.
    fn declare<'a>(&mut self, lits: impl IntoIterator<Item = &'a Lit>) -> Result<()> {
        let mut new = Bits::default();
        for variable in lits.into_iter().map(|lit| lit.variable()) {
            if self.numbers.get(variable).is_none_or(|&own| own == 0) {
                new.insert(variable);
            }
        }
        let Some(last) = new.ones().last() else { return Ok(()) };
        room_for(room(new.ones().count(), 0) + 4 * last)?;
        self.numbers.resize(self.numbers.len().max(last + 1), 0);
        for variable in new.ones() {
            self.names.push(variable as u32);
            self.numbers[variable] = self.names.len() as i32;
        }
        self.guarded.solver.resize(self.names.len() as i32);
        Ok(())
    }

    fn add(&mut self, clause: &[Lit]) {
        clause.iter().for_each(|&lit| self.guarded.solver.add(number(&self.numbers, lit)));
        self.guarded.solver.add(0);
    }
}

fn number(numbers: &[i32], lit: Lit) -> i32 {
    if lit.is_positive() { numbers[lit.variable()] } else { -numbers[lit.variable()] }
}
