//! One step of a walk: what a rule sees of the state, and what the state does for it.

use crate::{Lit, Random};

/// A false clause. Its literals are known by their places in it.
pub trait FalseClause {
    fn length(&self) -> usize;

    /// The clauses that a flip of this literal would falsify.
    fn breaks(&self, at: usize) -> u32;

    /// Gives `visit` each place in turn, with its break. That is quicker than asking for each.
    fn each_break(&self, visit: impl FnMut(usize, u32));

    /// The clauses that a flip of this literal would take from no true literal to one.
    fn makes(&self, at: usize) -> u32;

    /// Those that it would take from one true literal to two.
    fn second_makes(&self, at: usize) -> u32;
}

/// How a walk treats a false clause.
pub trait Step {
    /// What it notes of each literal while it chooses.
    type Note: Copy + Default;

    /// The place of the literal to flip, if any. `notes` has one entry for each.
    fn choose(&self, clause: &impl FalseClause, notes: &mut [Self::Note], random: &mut Random) -> Option<usize>;
}

/// The three stages of a step, as a kernel's state makes them.
pub trait Stages {
    /// Names a clause.
    type Place: Copy + Default;

    /// A random false clause.
    fn draw(&mut self, random: &mut Random) -> Option<Self::Place>;

    /// The false clauses that the last draw had to choose from. It need be right only if that was exactly uniform.
    fn drawn_among(&self) -> usize;

    /// The literal that `step` flips in it, if any. `notes` has room for the longest clause.
    fn choose<S: Step>(
        &mut self,
        step: &S,
        place: Self::Place,
        notes: &mut [S::Note],
        random: &mut Random,
    ) -> Option<Lit>;

    /// `lit` must be false.
    fn make_true(&mut self, lit: Lit);

    /// Makes at most `flips` steps, and returns how many. Fewer means that `values` is a model.
    #[inline(always)]
    fn walk_by<S: Step>(
        &mut self,
        step: &S,
        notes: &mut [S::Note],
        values: &mut [bool],
        flips: u64,
        random: &mut Random,
    ) -> u64 {
        for flip in 0..flips {
            let Some(place) = self.draw(random) else { return flip };
            if let Some(lit) = self.choose(step, place, notes, random) {
                values[lit.variable()] = lit.is_positive();
                self.make_true(lit);
            }
        }
        flips
    }
}
