//! Survey propagation on a whole formula, whose clauses are dealt out to the members of a crew.
//!
//! Each part sweeps its clauses against its own copy of the products, so that threads share no
//! cache line. The parts' changes are merged after every sweep. Any copy will do for any clause, so
//! a thread that is done early takes over pieces of a slower one.

use std::iter::from_fn;
use std::slice::IterMut;
use std::sync::Mutex;

use super::messages::{LEAST_PRODUCT, Messages, Products, at_least};
use crate::search::Crew;
use crate::simd::{Level, Word, with_word};
use crate::{Cnf, Control, Lit, Random, Result, room_for};

/// A part with fewer literals is not worth a thread.
const LITERALS_A_PART: usize = 40_000;
/// The pieces of a part that is not alone.
const PIECES: usize = 16;

struct Part {
    pieces: Vec<Messages>,
    /// Between two sweeps, all parts have the same.
    products: Vec<[f32; 2]>,
}

/// How the clusters of models treat a variable. The remaining ones leave it free.
#[derive(Clone, Copy, Debug)]
pub struct Bias {
    /// The share that force it true.
    pub positive: f32,
    /// The share that force it false.
    pub negative: f32,
}

impl Bias {
    /// The share that force the variable's literal `lit` false.
    pub fn against(self, lit: Lit) -> f32 {
        if lit.is_positive() { self.negative } else { self.positive }
    }
}

/// The state of survey propagation.
pub struct Surveys {
    parts: Vec<Part>,
    /// The products after the last merge. A part that is alone needs none.
    merged: Vec<[f32; 2]>,
    /// The true literals whose clauses are still in the parts.
    pinned: Vec<Lit>,
    level: Level,
}

impl Surveys {
    /// Starts from random messages. No clause may be empty or hold a variable twice.
    pub fn new(cnf: &Cnf, level: Level, random: &mut Random, crew: &dyn Crew, control: &Control) -> Result<Self> {
        // The merge reads every copy of the products, and must stay small beside a part's sweep.
        let count = crew.size().min(cnf.literals() / LITERALS_A_PART.max(2 * cnf.variables)).max(1);
        room_for(8 * (count + 1) * cnf.variables)?;
        let products = || vec![[1.0; 2]; cnf.variables + 1];
        let mut streams: Vec<_> = (0..count).map(|_| Random::new(random.word(), 0)).collect();
        let (pieces, merged) = if count > 1 { (PIECES, products()) } else { (1, Vec::new()) };
        let piece = |_| Messages::new(cnf.variables);
        let part = |_| Part { pieces: (0..pieces).map(piece).collect(), products: products() };
        let mut this = Self { parts: (0..count).map(part).collect(), merged, pinned: Vec::new(), level };
        let mut dealt: Vec<_> = this.parts.iter_mut().zip(&mut streams).enumerate().collect();
        crew.each(&mut dealt, |(first, (part, random))| {
            let mut clause = Vec::new();
            for id in (*first..cnf.clauses.len()).step_by(count) {
                control.check()?;
                let lits = &cnf.clauses[id];
                // Warnings start about as strong as they will end.
                let strength = 1.0 / (1u64 << (lits.len().clamp(2, 64) - 2)) as f32;
                clause.clear();
                clause.extend(lits.iter().map(|&lit| (lit, 1.0 - 0.9 * strength * random.fraction() as f32)));
                part.pieces[id * pieces / cnf.clauses.len()].add(&clause)?;
            }
            Ok(())
        })?;
        this.refresh(crew)?;
        Ok(this)
    }

    /// The occurrences that a sweep updates.
    pub fn occurrences(&self) -> usize {
        self.parts.iter().flat_map(|part| &part.pieces).map(Messages::len).sum()
    }

    /// Updates every message once.
    pub fn sweep(&mut self, crew: &dyn Crew, control: &Control) -> Result<()> {
        let (waiting, copies): (Vec<_>, Vec<_>) =
            self.parts.iter_mut().map(|part| (Mutex::new(part.pieces.iter_mut()), &mut part.products)).unzip();
        let mut copies: Vec<_> = copies.into_iter().enumerate().collect();
        crew.each(&mut copies, |(own, products)| {
            set_pins(products, &self.pinned);
            for piece in take_pieces(&waiting, *own) {
                with_word!(self.level, widest, |zero| zero.enabled(
                    #[inline(always)]
                    || piece.sweep(products, control)
                ))?;
            }
            Ok(())
        })?;
        self.merge(crew)
    }

    /// From now on `lits` are true. Their clauses then send no warnings, and can be dropped later.
    pub fn pin(&mut self, lits: &[Lit]) {
        self.pinned.extend(lits);
    }

    /// Frees every pinned literal. Their clauses must not have been dropped.
    pub fn unpin(&mut self, crew: &dyn Crew) -> Result<()> {
        self.pinned.clear();
        self.refresh(crew)
    }

    /// The literals that were pinned since the last [`Self::compact`].
    pub fn pins(&self) -> usize {
        self.pinned.len()
    }

    /// Drops what the pinned literals have decided. `values` are a propagator's.
    pub fn compact(&mut self, values: &[u8], crew: &dyn Crew, control: &Control) -> Result<()> {
        crew.each(&mut self.parts, |part| part.pieces.iter_mut().try_for_each(|own| own.compact(values, control)))?;
        self.unpin(crew)
    }

    /// Of a variable that is not pinned.
    #[inline]
    pub fn bias(&self, variable: usize) -> Bias {
        let [unwarned_true, unwarned_false] = self.parts[0].products[variable].map(|product| product.min(1.0));
        let (positive, negative) = ((1.0 - unwarned_true) * unwarned_false, (1.0 - unwarned_false) * unwarned_true);
        let total = positive + negative + unwarned_true * unwarned_false;
        Bias { positive: positive / total, negative: negative / total }
    }

    /// Takes the products afresh from the messages, which also removes their rounding errors.
    fn refresh(&mut self, crew: &dyn Crew) -> Result<()> {
        self.merged.fill([1.0; 2]);
        crew.each(&mut self.parts, |Part { pieces, products }| {
            products.fill([1.0; 2]);
            pieces.iter().for_each(|piece| piece.multiply_into(products));
            Ok(())
        })?;
        self.merge(crew)
    }

    /// Gives each part the changes that the others have made to their products.
    fn merge(&mut self, crew: &dyn Crew) -> Result<()> {
        if self.merged.is_empty() {
            return Ok(());
        }
        let size = self.merged.as_flattened().len().div_ceil(self.parts.len());
        let mut shares: Vec<_> = self.merged.as_flattened_mut().chunks_mut(size).map(|own| (own, Vec::new())).collect();
        for part in &mut self.parts {
            let pieces = part.products.as_flattened_mut().chunks_mut(size);
            shares.iter_mut().zip(pieces).for_each(|((_, copies), piece)| copies.push(piece));
        }
        crew.each(&mut shares, |(merged, copies)| {
            with_word!(self.level, widest, |zero| zero.enabled(
                #[inline(always)]
                || merge_share(merged, copies)
            ));
            Ok(())
        })
    }
}

/// The pieces that the thread of part `own` sweeps: its own from the front, then some of the others' from the back.
fn take_pieces<'a>(waiting: &[Mutex<IterMut<'a, Messages>>], own: usize) -> impl Iterator<Item = &'a mut Messages> {
    let of = |part: usize| waiting[part % waiting.len()].lock().expect("no holder panics");
    let of_another = move || (own + 1..own + waiting.len()).find_map(|other| of(other).next_back());
    from_fn(move || of(own).next()).chain(from_fn(of_another).take(PIECES / 2))
}

/// Multiplies `merged` by each copy's change to it, and makes the copies equal it. There are two or more.
#[inline(always)]
fn merge_share(merged: &mut [f32], copies: &mut [&mut [f32]]) {
    const CHUNK: usize = 1 << 8;
    let (own, others) = copies.split_first_mut().expect("there are copies");
    for ((before, own), first) in merged.chunks_mut(CHUNK).zip(own.chunks_mut(CHUNK)).zip((0..).step_by(CHUNK)) {
        for other in others.iter() {
            for ((own, before), after) in own.iter_mut().zip(&*before).zip(&other[first..]) {
                *own = at_least(*own * (after / before), LEAST_PRODUCT).min(1.0);
            }
        }
        before.copy_from_slice(own);
        others.iter_mut().for_each(|other| other[first..][..own.len()].copy_from_slice(own));
    }
}

fn set_pins(products: &mut Products, lits: &[Lit]) {
    // The variable that fills up blocks is never forced.
    products.last_mut().expect("the filler").fill(1.0);
    for lit in lits {
        products[lit.variable()] = if lit.is_positive() { [LEAST_PRODUCT, 1.0] } else { [1.0, LEAST_PRODUCT] };
    }
}
