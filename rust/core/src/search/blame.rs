//! Which assumptions a refutation rests on.
//!
//! A search sees only what [`Root`](crate::Root) leaves. A clause of that rests on the assumptions that made its
//! dropped literals false. So the clauses that a refutation uses lead back to a *core*: assumptions under which the
//! formula is unsatisfiable.

use std::collections::HashMap;

use super::propagate::{FALSE, Occurrences, Propagator, TRUE};
use crate::memory::reserve;
use crate::{Bits, Cnf, Control, Lit, Problem, Result, room_for};

/// Beyond this many [`Groups`], neighbours are merged.
const MOST_GROUPS: usize = 4096;
const NONE: u32 = u32::MAX;

/// The propagation at the root, with its reasons.
pub struct Blame {
    /// The formula's clauses, then a unit for each assumption.
    cnf: Cnf,
    assumptions: Vec<Lit>,
    /// By variable, the clause that fixed it, if that rests on an assumption.
    reasons: Vec<u32>,
    /// For each clause of the root's problem, the one that it is left of.
    sources: Vec<u32>,
    /// If propagation refutes the formula: a clause that it makes false.
    conflict: Option<u32>,
}

/// The problem's clauses, sorted by what they rest on, so that a solver can follow their use with a few bits.
#[derive(Clone, Default)]
pub struct Groups {
    /// By clause, its group, unless it rests on no assumption.
    pub of_clause: Vec<Option<u16>>,
    /// Above every group.
    pub count: usize,
}

impl Blame {
    /// The arguments are those of [`Root::new`](crate::Root::new).
    pub fn new(formula: &Cnf, assumptions: &[Lit], control: &Control) -> Result<Self> {
        let cnf = Problem::tidy(formula, assumptions, control)?.cnf;
        let occurrences = Occurrences::new(&cnf, control)?;
        let propagator = Propagator::new(&occurrences)?;
        room_for(8 * cnf.variables + 4 * cnf.clauses.len())?;
        let (mut places, mut reasons) = (vec![0; cnf.variables], vec![NONE; cnf.variables]);
        propagator.trail().iter().zip(0u32..).for_each(|(lit, place)| places[lit.variable()] = place);
        let (mut sources, mut conflict) = (Vec::with_capacity(cnf.clauses.len()), None);
        for (clause, id) in cnf.clauses.iter().zip(0..) {
            control.check_at(id as usize)?;
            let is_false = |lit: &Lit| propagator.value(*lit) == FALSE;
            match clause.iter().find(|&&lit| propagator.value(lit) == TRUE) {
                None if clause.iter().all(is_false) => _ = conflict.get_or_insert(id),
                None => sources.push(id),
                Some(fixed) => {
                    let precedes = |lit: &Lit| is_false(lit) && places[lit.variable()] < places[fixed.variable()];
                    if reasons[fixed.variable()] == NONE && clause.iter().all(|lit| lit == fixed || precedes(lit)) {
                        reasons[fixed.variable()] = id;
                    }
                }
            }
        }
        let first_assumption = cnf.clauses.len() - assumptions.len();
        for fixed in propagator.trail() {
            let reason = reasons[fixed.variable()] as usize;
            let is_clear = |lit: &Lit| lit == fixed || reasons[lit.variable()] == NONE;
            if reason < first_assumption && cnf.clauses[reason].iter().all(is_clear) {
                reasons[fixed.variable()] = NONE;
            }
        }
        Ok(Self { cnf, assumptions: assumptions.to_vec(), reasons, sources, conflict })
    }

    /// The core of a refutation that uses only these clauses of the problem, or that of the propagation's conflict.
    /// It is in the order of the assumptions.
    pub fn core(&self, is_used: impl Fn(usize) -> bool) -> Result<Vec<Lit>> {
        room_for(4 * (self.sources.len() + self.cnf.variables) + self.cnf.clauses.len() / 4)?;
        let used = (0..self.sources.len()).filter(|&clause| is_used(clause)).map(|clause| self.sources[clause]);
        let mut waiting: Vec<u32> = self.conflict.map_or_else(|| used.collect(), |conflict| vec![conflict]);
        let mut reached = Bits::default();
        waiting.iter().for_each(|&id| reached.insert(id as usize));
        while let Some(id) = waiting.pop() {
            for reason in self.reasons_in(id) {
                if !reached.get(reason as usize) {
                    reached.insert(reason as usize);
                    reserve(&mut waiting, 1)?;
                    waiting.push(reason);
                }
            }
        }
        let units = self.assumptions.iter().zip(self.cnf.clauses.len() - self.assumptions.len()..);
        Ok(units.filter(|&(_, id)| reached.get(id)).map(|(&lit, _)| lit).collect())
    }

    /// Clauses that lost the same literals to the assumptions share a group.
    pub fn groups(&self, control: &Control) -> Result<Groups> {
        room_for(12 * self.sources.len())?;
        let (mut numbers, mut kinds) = (HashMap::new(), Vec::with_capacity(self.sources.len()));
        for (step, &id) in self.sources.iter().enumerate() {
            control.check_at(step)?;
            let (reasons, next) = (self.reasons_in(id).collect::<Vec<_>>(), numbers.len() as u32);
            room_for(if numbers.len() == numbers.capacity() { 160 * numbers.len() } else { 0 })?;
            kinds.push((!reasons.is_empty()).then(|| *numbers.entry(reasons).or_insert(next)));
        }
        let count = numbers.len().min(MOST_GROUPS);
        let group = |kind: u32| (kind as usize * count / numbers.len()) as u16;
        Ok(Groups { of_clause: kinds.into_iter().map(|kind| kind.map(group)).collect(), count })
    }

    /// Why a clause's variables are fixed, as far as that rests on assumptions.
    fn reasons_in(&self, id: u32) -> impl Iterator<Item = u32> {
        self.cnf.clauses[id as usize].iter().map(|lit| self.reasons[lit.variable()]).filter(|&reason| reason != NONE)
    }
}
