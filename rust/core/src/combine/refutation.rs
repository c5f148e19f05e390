//! DRAT lemmas for a branching search that is run to its end.
//!
//! The search changes its assignment in two ways. A *split* is on up to three variables, and each
//! assignment of them is searched or conflicts by propagation. Its lemmas say that the decisions
//! above it exclude these assignments. An *autarky* satisfies every clause that it touches. No
//! later conflict can then depend on it, so the lemmas leave it out.

use crate::io::Lemmas;
use crate::{Lit, Problem};

#[derive(Clone)]
struct Split {
    /// The random choices that were made before it.
    level: usize,
    /// Its literals are the decisions from here up to the next split's.
    first_decision: usize,
}

/// The splits on the path to a node, and the lemmas so far.
pub struct Refutation<'a> {
    problem: &'a Problem,
    splits: Vec<Split>,
    decisions: Vec<Lit>,
    pub lemmas: Lemmas,
}

impl<'a> Refutation<'a> {
    pub fn new(problem: &'a Problem) -> Self {
        Self { problem, splits: Vec::new(), decisions: Vec::new(), lemmas: Lemmas::default() }
    }

    pub fn depth(&self) -> usize {
        self.splits.len()
    }

    /// Enters the side of a split in which the free `lits` are true.
    pub fn split(&mut self, level: usize, lits: impl Iterator<Item = Lit>) {
        self.splits.push(Split { level, first_decision: self.decisions.len() });
        for lit in lits {
            if self.decisions.last() != Some(&lit) {
                self.decisions.push(lit);
            }
        }
    }

    /// Writes a clause that follows by propagation at this node.
    pub fn derive(&mut self, clause: impl IntoIterator<Item = Lit>) {
        self.lemmas.add(self.problem, clause.into_iter().chain(self.decisions.iter().map(|&lit| !lit)));
    }

    /// Leaves the splits past `depth`, which will be entered again.
    pub fn retreat(&mut self, depth: usize) {
        if let Some(split) = self.splits.drain(depth.min(self.splits.len())..).next() {
            self.decisions.truncate(split.first_decision);
        }
    }

    /// Leaves the splits that came after `level` choices or more, without lemmas.
    pub fn forget(&mut self, level: usize) {
        self.retreat(self.splits.partition_point(|split| split.level < level));
    }

    /// Leaves the same splits, all of whose sides are refuted.
    pub fn close(&mut self, level: usize) {
        while let Some(split) = self.splits.pop_if(|split| split.level >= level) {
            let lits = self.decisions.split_off(split.first_decision);
            // A lemma for one value of a variable leaves propagation to refute the other.
            for last in (0..lits.len()).rev() {
                for signs in 0..1 << last {
                    self.derive((0..=last).map(|at| if signs >> at & 1 == 1 { !lits[at] } else { lits[at] }));
                }
            }
            // The root's lemma is the empty clause, which the driver writes last.
            if !self.decisions.is_empty() {
                self.derive([]);
            }
        }
    }
}
