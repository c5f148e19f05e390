//! A piece of a search tree, in the form in which it travels between tasks.

use super::lanes::Handover;
use crate::Lit;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Kind {
    /// It follows from the steps before it, by a lemma that is already written.
    Implied,
    /// A decision whose opposite is still to be searched.
    First,
    Second,
}

#[derive(Clone, Copy)]
pub(super) struct Step {
    pub lit: Lit,
    pub kind: Kind,
}

/// The node at the end of `path`, and the opposites of the first decisions from `floor` on.
/// The default is the whole tree.
#[derive(Clone, Default)]
pub struct Cube {
    pub(super) path: Vec<Step>,
    pub(super) floor: usize,
    pub(super) handover: Handover,
}

impl Cube {
    /// The form in which a cube travels.
    pub fn to_numbers(&self) -> impl Iterator<Item = u32> {
        let steps = self.path.iter().map(|step| (step.lit.index() as u32) << 2 | step.kind as u32);
        std::iter::once(self.floor as u32).chain(self.handover.to_numbers()).chain(steps)
    }

    /// The inverse of [`Self::to_numbers`]. No numbers give the whole tree.
    pub fn from_numbers(mut numbers: impl Iterator<Item = u32>) -> Self {
        let [Some(floor), Some(first), Some(second)] = [(); 3].map(|()| numbers.next()) else { return Self::default() };
        let kinds = [Kind::Implied, Kind::First, Kind::Second];
        let step = |number: u32| Step { lit: Lit::from_index(number as usize >> 2), kind: kinds[number as usize & 3] };
        Self {
            path: numbers.map(step).collect(),
            floor: floor as usize,
            handover: Handover::from_numbers([first, second]),
        }
    }
}
