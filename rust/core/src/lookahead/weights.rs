//! How strongly the open clauses pull each literal towards true.
//!
//! A clause pulls a literal as hard as its other literals are pulled towards false, and harder if
//! it is short. Each round refines the last one's weights, which carry over from node to node.

use super::reduced::{LONGEST, Reduced};
use crate::search::tree::Node;
use crate::simd::{Key, Table};
use crate::{Lit, Result};

/// What a clause gains by losing a literal. The trees of random 3-, 5- and 7-CNF are smallest near it.
const GAIN: f32 = 6.0;
/// Weights stay between these.
const FLOOR: f32 = 0.15;
const CAP: f32 = 20.0;

pub struct Weights {
    /// By literal, the pull on its negation: the chance, in effect, that it ends up false. The mean is about 1.
    against: Table<f32>,
    /// By literal, the last round's pull before scaling.
    pull: Table<f32>,
    /// The part of the pull that comes from clauses of three literals and more.
    loose_pull: Table<f32>,
}

impl Weights {
    pub fn new(variables: usize) -> Self {
        let table = |value| Table::new(variables, value);
        Self { against: table(1.0), pull: table(0.0), loose_pull: table(0.0) }
    }

    #[inline(always)]
    pub fn refine(&mut self, reduced: &Reduced, node: &mut Node) -> Result<()> {
        node.control.check()?;
        node.work += reduced.pass_work(LONGEST);
        let (against, pull, loose_pull) = (self.against.view(), self.pull.view(), self.loose_pull.view());
        for &variable in reduced.free() {
            loose_pull.of(variable).set(0.0);
            loose_pull.of_negation(variable).set(0.0);
        }
        self.add_pulls::<3>(reduced, &self.loose_pull);
        self.add_pulls::<4>(reduced, &self.loose_pull);
        self.add_pulls::<5>(reduced, &self.loose_pull);
        self.add_pulls::<6>(reduced, &self.loose_pull);
        self.add_pulls::<LONGEST>(reduced, &self.loose_pull);
        for &variable in reduced.free() {
            pull.of(variable).set(loose_pull.of(variable).get());
            pull.of_negation(variable).set(loose_pull.of_negation(variable).get());
        }
        self.add_pulls::<2>(reduced, &self.pull);
        let total: f32 = reduced.free().iter().map(|&key| pull.of(key).get() + pull.of_negation(key).get()).sum();
        let scale = 2.0 * reduced.free().len() as f32 / total.max(1e-30);
        let scaled = |pull: f32| (FLOOR + pull * scale).min(CAP);
        for &variable in reduced.free() {
            against.of(variable).set(scaled(pull.of_negation(variable).get()));
            against.of_negation(variable).set(scaled(pull.of(variable).get()));
        }
        Ok(())
    }

    #[inline(always)]
    fn add_pulls<const LENGTH: usize>(&self, reduced: &Reduced, pull: &Table<f32>) {
        let (against, pull) = (self.against.view(), pull.view());
        let factor = GAIN.powi(3 - LENGTH as i32);
        for &clause in reduced.clauses::<LENGTH>() {
            let (mut own, mut before) = ([0.0; LENGTH], [factor; LENGTH]);
            for at in 0..LENGTH {
                own[at] = against.of(clause[at]).get();
            }
            for at in 1..LENGTH {
                before[at] = before[at - 1] * own[at - 1];
            }
            let mut after = 1.0;
            for at in (0..LENGTH).rev() {
                pull.of(clause[at]).update(|sum| sum + before[at] * after);
                after *= own[at];
            }
        }
    }

    #[inline(always)]
    pub fn against(&self, key: Key) -> f32 {
        self.against.view().of(key).get()
    }

    /// The weight of the clauses that become shorter, but not unit, if the literal is false.
    #[inline(always)]
    pub fn loose_pull(&self, key: Key) -> f32 {
        self.loose_pull.view().of(key).get()
    }

    /// Whether a free variable is in an open clause.
    #[inline(always)]
    pub fn occurs(&self, variable: Key) -> bool {
        let (positive, negative) = self.pull.view().both(variable);
        positive.get() + negative.get() > 0.0
    }

    #[inline(always)]
    pub fn promise(&self, variable: Key) -> f32 {
        let (positive, negative) = self.against.view().both(variable);
        positive.get() * negative.get()
    }

    pub fn likelier(&self, lit: Lit) -> Lit {
        if self.against(Key::new(lit)) < self.against(Key::new(!lit)) { lit } else { !lit }
    }
}
