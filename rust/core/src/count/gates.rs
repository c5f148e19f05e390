//! What the gates of a circuit say about a count, before any search.
//!
//! Some clauses *define* a variable if they leave it at most one value, whatever the other variables
//! are. It is *unconstrained* if its clauses always leave it at least one. A variable that is not
//! projected is *hidden*. Two rules keep the count:
//!
//! 1. A hidden variable that projected ones define may count as projected. The search may then set it early.
//! 2. An unconstrained variable goes with its clauses, if it is hidden or projected ones define it.

use std::collections::VecDeque;

use crate::{Bits, Cnf, Control, Lists, Lit, Result, room_for};

/// The literals that may be looked at, for each literal of the formula and at least.
const STEPS_A_LITERAL: usize = 200;
const LEAST_STEPS: usize = 10_000_000;
/// One question about a variable may take this many of them, and go this many decisions deep.
const STEPS_A_QUESTION: usize = 1_000_000;
const MOST_DECISIONS: usize = 12;

/// A formula with the same count as another. No variable is renumbered.
pub struct Reduced {
    pub(super) cnf: Cnf,
    pub(super) projected: Bits,
}

impl Reduced {
    /// Applies both rules, but drops no variable that is to be `kept`.
    pub fn new(cnf: &Cnf, projected: Bits, kept: &Bits, control: &Control) -> Result<Self> {
        room_for(8 * cnf.variables + cnf.clauses.len())?;
        let mut gates = Gates {
            cnf,
            occurrences: cnf.occurrences(|_| true, control)?,
            is_dropped: vec![false; cnf.clauses.len()],
            is_true: vec![false; 2 * cnf.variables],
            projected,
            steps: 0,
        };
        gates.apply(Gates::project_if_defined, control)?;
        gates.apply(|gates, variable| !kept.get(variable) && gates.drop_if_unconstrained(variable), control)?;
        let mut clauses = cnf.clauses.try_clone()?;
        clauses.retain(|id| !gates.is_dropped[id]);
        Ok(Self { cnf: Cnf { variables: cnf.variables, clauses }, projected: gates.projected })
    }
}

struct Gates<'a> {
    cnf: &'a Cnf,
    occurrences: Lists<u32>,
    is_dropped: Vec<bool>,
    /// By literal. All are false between two questions.
    is_true: Vec<bool>,
    projected: Bits,
    /// The literals looked at.
    steps: usize,
}

impl<'a> Gates<'a> {
    /// Tries a rule on each variable, and again on the neighbours of one to which it has applied.
    fn apply(&mut self, rule: impl Fn(&mut Self, usize) -> bool, control: &Control) -> Result<()> {
        let most_steps = self.steps + LEAST_STEPS.max(STEPS_A_LITERAL * self.cnf.literals());
        let mut queue: VecDeque<u32> = (0..self.cnf.variables as u32).collect();
        let mut is_queued = vec![true; self.cnf.variables];
        while let Some(variable) = queue.pop_front().filter(|_| self.steps < most_steps) {
            control.check()?;
            if rule(self, variable as usize) {
                for lit in self.ids(variable as usize).flat_map(|id| &self.cnf.clauses[id]) {
                    if !std::mem::replace(&mut is_queued[lit.variable()], true) {
                        queue.push_back(lit.variable() as u32);
                    }
                }
            }
            is_queued[variable as usize] = false;
        }
        Ok(())
    }

    fn project_if_defined(&mut self, variable: usize) -> bool {
        let applies = !self.projected.get(variable) && self.is_defined(variable);
        if applies {
            self.projected.insert(variable);
        }
        applies
    }

    fn drop_if_unconstrained(&mut self, variable: usize) -> bool {
        let is_projected = self.projected.get(variable);
        if self.ids(variable).all(|id| self.is_dropped[id]) {
            return false;
        }
        let applies = self.is_unconstrained(variable) && (!is_projected || self.is_defined(variable));
        if applies {
            if is_projected {
                self.projected.remove(variable);
            }
            self.ids(variable).collect::<Vec<_>>().into_iter().for_each(|id| self.is_dropped[id] = true);
        }
        applies
    }

    /// The clauses of both literals, the dropped ones too.
    fn ids(&self, variable: usize) -> impl Iterator<Item = usize> {
        [true, false]
            .map(|value| &self.occurrences[Lit::new(variable, value).index()])
            .into_iter()
            .flatten()
            .map(|&id| id as usize)
    }

    fn clauses(&mut self, lit: Lit) -> Vec<&'a [Lit]> {
        let ids = &self.occurrences[lit.index()];
        self.steps += ids.len();
        ids.iter().filter(|&&id| !self.is_dropped[id as usize]).map(|&id| &self.cnf.clauses[id as usize]).collect()
    }

    /// Whether every resolvent on the variable is a tautology.
    fn is_unconstrained(&mut self, variable: usize) -> bool {
        let [positive, negative] = [true, false].map(|value| self.clauses(Lit::new(variable, value)));
        let most_steps = self.steps + STEPS_A_QUESTION;
        positive.iter().all(|clause| {
            clause.iter().for_each(|lit| self.is_true[lit.index()] = lit.variable() != variable);
            let clashes = negative.iter().all(|other| {
                self.steps += other.len();
                self.steps < most_steps && other.iter().any(|&lit| self.is_true[(!lit).index()])
            });
            clause.iter().for_each(|lit| self.is_true[lit.index()] = false);
            clashes
        })
    }

    /// Whether its clauses on projected variables define it. They do if they have no model once it is struck out.
    fn is_defined(&mut self, variable: usize) -> bool {
        let mut clauses = [true, false].map(|value| self.clauses(Lit::new(variable, value))).concat();
        clauses
            .retain(|clause| clause.iter().all(|lit| lit.variable() == variable || self.projected.get(lit.variable())));
        self.is_refuted(&clauses, variable, MOST_DECISIONS, self.steps + STEPS_A_QUESTION)
    }

    /// A small DPLL search, in which both literals of `struck` are false. It gives false if it gives up.
    fn is_refuted(&mut self, clauses: &[&[Lit]], struck: usize, decisions: usize, most_steps: usize) -> bool {
        let mut forced = Vec::new();
        let is_refuted = loop {
            let before = forced.len();
            let (mut has_conflict, mut choice) = (false, None);
            for clause in clauses {
                self.steps += clause.len();
                if clause.iter().any(|lit| self.is_true[lit.index()]) {
                    continue;
                }
                let mut free = clause.iter().filter(|&&lit| lit.variable() != struck && !self.is_true[(!lit).index()]);
                match (free.next(), free.next()) {
                    (None, _) => has_conflict = true,
                    (Some(&lit), None) => {
                        self.is_true[lit.index()] = true;
                        forced.push(lit);
                    }
                    (Some(&lit), _) => choice = Some(lit),
                }
            }
            if has_conflict || self.steps > most_steps {
                break has_conflict;
            }
            if forced.len() == before {
                break choice.filter(|_| decisions > 0).is_some_and(|choice| {
                    [choice, !choice].into_iter().all(|lit| {
                        self.is_true[lit.index()] = true;
                        let is_refuted = self.is_refuted(clauses, struck, decisions - 1, most_steps);
                        self.is_true[lit.index()] = false;
                        is_refuted
                    })
                });
            }
        };
        forced.iter().for_each(|lit| self.is_true[lit.index()] = false);
        is_refuted
    }
}
