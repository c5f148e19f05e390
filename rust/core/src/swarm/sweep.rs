//! The hot loop: a visit to each variable in turn, which flips it in some lanes.

use super::allowance::Allowances;
use super::census::Census;
use super::count::{Count, FULL, NARROW};
use super::effect::{ANY, View};
use super::lanes::Lanes;
use super::layout::Layout;
use super::phase::Phase;
use super::state::State;
use crate::simd::Quad;
use crate::{Cnf, Random};

/// The assignments of all lanes.
pub struct Assignments<W> {
    zero: W,
    /// For each literal the lanes in which it is false, and then the layout's padding.
    rows: Vec<W>,
    /// For each variable the lanes in which it is false. A blank one has a value too.
    falses: Vec<W>,
    has_blanks: bool,
}

/// What a sweep met.
pub struct Swept {
    /// The lanes that have a model.
    pub solved: Lanes,
    /// The flips of a variable in a false clause.
    pub flips: u64,
    /// The visits that needed full counts.
    pub recounts: u64,
}

impl<W: Quad> Assignments<W> {
    #[inline(always)]
    pub fn new(zero: W, state: &State) -> Self {
        let (mut rows, mut falses) = (Vec::with_capacity(2 * state.values.len() + 2), Vec::new());
        for (values, blanks) in state.values.iter().zip(&state.blanks) {
            let lanes = zero.load(values) ^ zero.splat(!0);
            falses.push(lanes);
            rows.extend(rows_of(lanes, zero.load(blanks)));
        }
        rows.extend([zero, zero.splat(!0)]);
        Self { zero, rows, falses, has_blanks: state.blanks.iter().any(|lanes| *lanes != Lanes::default()) }
    }

    #[inline(always)]
    pub fn store(&self, state: &mut State) {
        let all = self.zero.splat(!0);
        for (variable, &lanes) in self.falses.iter().enumerate() {
            (lanes ^ all).store(&mut state.values[variable]);
            all.without(self.rows[2 * variable] | self.rows[2 * variable + 1]).store(&mut state.blanks[variable]);
        }
    }

    #[inline(always)]
    pub fn sweep(&mut self, layout: &Layout, allowances: &Allowances, phase: Phase, random: &mut Random) -> Swept {
        match layout.even {
            Some(2) => self.sweep_with::<2>(layout, allowances, phase, random),
            Some(3) => self.sweep_with::<3>(layout, allowances, phase, random),
            Some(4) => self.sweep_with::<4>(layout, allowances, phase, random),
            Some(5) => self.sweep_with::<5>(layout, allowances, phase, random),
            Some(6) => self.sweep_with::<6>(layout, allowances, phase, random),
            _ => self.sweep_with::<ANY>(layout, allowances, phase, random),
        }
    }

    #[inline(always)]
    fn sweep_with<const OTHERS: usize>(
        &mut self,
        layout: &Layout,
        allowances: &Allowances,
        phase: Phase,
        random: &mut Random,
    ) -> Swept {
        let zero = self.zero.splat(0);
        let all_if = |wanted: bool| if wanted { !0 } else { 0 };
        let (drifting, melting) =
            (zero.splat(all_if(phase == Phase::Descend)), zero.splat(all_if(phase == Phase::Melt)));
        // A blank may hide a false clause.
        let mut unsolved = melting | zero.splat(all_if(self.has_blanks));
        let (mut flips, mut recounts) = (zero, 0);
        self.has_blanks = phase == Phase::Melt;
        let view = View::new(zero, &mut self.rows, layout);
        for (variable, falses) in self.falses.iter_mut().enumerate() {
            let effect = view.effect::<NARROW, OTHERS>(variable, *falses);
            let (needed, (allowance, chosen)) = (effect.makes.positive(), allowances.draw(zero, random));
            let blanks = (chosen & melting).without(needed | effect.breaks.positive());
            let (mut flipping, unsure) = effect.decide(allowance);
            if !unsure.is_zero() {
                flipping = view.decide_in_full(variable, *falses, allowance);
                recounts += 1;
            }
            *falses = *falses ^ (flipping & (needed | drifting));
            view.set(variable, rows_of(*falses, blanks));
            unsolved = unsolved | needed;
            flips = flips.plus((flipping & needed).count_in_elements());
        }
        // A clause that was false at the start showed at its first variable, and other flips break nothing.
        let mut solved = Lanes::default();
        (unsolved ^ zero.splat(!0)).store(&mut solved);
        Swept { solved, flips: flips.elements().iter().sum(), recounts }
    }

    /// With the lanes in which `variable` is false.
    #[cfg(test)]
    pub fn view<'a>(&'a mut self, layout: &'a Layout, variable: usize) -> (View<'a, W>, W) {
        (View::new(self.zero, &mut self.rows, layout), self.falses[variable])
    }

    #[inline(always)]
    pub fn census(&self, cnf: &Cnf) -> Census {
        let mut false_lanes = vec![0; cnf.clauses.len()];
        let zero = self.zero.splat(0);
        let (mut count, mut pair) = (Count::<W, FULL>::new(zero), [zero; 2]);
        for (id, (clause, false_lanes)) in cnf.clauses.iter().zip(&mut false_lanes).enumerate() {
            let mut lanes = zero.splat(!0);
            for lit in clause {
                lanes = lanes & self.rows[lit.index()];
            }
            *false_lanes = lanes.count_ones() as u16;
            pair[id % 2] = lanes;
            if id % 2 == 1 {
                count.add(pair[0], pair[1]);
                pair[0] = zero;
            }
        }
        count.add(pair[0], zero);
        Census { false_clauses: count.numbers().to_vec(), false_lanes }
    }
}

/// Those of a variable's two literals.
#[inline(always)]
fn rows_of<W: Quad>(falses: W, blanks: W) -> [W; 2] {
    [falses.without(blanks), falses.splat(!0).without(falses | blanks)]
}
