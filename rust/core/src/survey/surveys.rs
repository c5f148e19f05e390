//! Survey propagation on a whole formula, whose clauses are dealt out to the members of a crew.
//!
//! Each part sweeps its clauses against its own copy of the products, so that threads share no
//! cache line. The parts' changes are merged after every sweep.

use super::messages::{LEAST_PRODUCT, Messages, Products, at_least};
use crate::search::Crew;
use crate::simd::{Level, Word, with_word};
use crate::{Cnf, Control, Lit, Random, Result, room_for};

/// A part with fewer literals is not worth a thread.
const LITERALS_A_PART: usize = 40_000;

struct Part {
    messages: Messages,
    /// A part that is alone needs no copy.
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
    /// As they were after the last merge.
    products: Vec<[f32; 2]>,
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
        let products = vec![[1.0; 2]; cnf.variables + 1];
        let mut streams: Vec<_> = (0..count).map(|_| Random::new(random.word(), 0)).collect();
        let part = |_| Part { messages: Messages::new(cnf.variables), products: Vec::new() };
        let mut this = Self { parts: (0..count).map(part).collect(), products, pinned: Vec::new(), level };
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
                part.messages.add(&clause)?;
            }
            Ok(())
        })?;
        this.refresh(crew)?;
        Ok(this)
    }

    /// The occurrences that a sweep updates.
    pub fn occurrences(&self) -> usize {
        self.parts.iter().map(|part| part.messages.len()).sum()
    }

    /// Updates every message once.
    pub fn sweep(&mut self, crew: &dyn Crew, control: &Control) -> Result<()> {
        let level = self.level;
        self.in_parts(crew, |messages, products| {
            with_word!(level, widest, |zero| zero.enabled(
                #[inline(always)]
                || messages.sweep(products, control)
            ))
        })
    }

    /// From now on `lits` are true. Their clauses then send no warnings, and can be dropped later.
    pub fn pin(&mut self, lits: &[Lit]) {
        self.pinned.extend(lits);
        set_pins(&mut self.products, lits);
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
        crew.each(&mut self.parts, |part| part.messages.compact(values, control))?;
        self.unpin(crew)
    }

    /// Of a variable that is not pinned.
    #[inline]
    pub fn bias(&self, variable: usize) -> Bias {
        let [unwarned_true, unwarned_false] = self.products[variable].map(|product| product.min(1.0));
        let (positive, negative) = ((1.0 - unwarned_true) * unwarned_false, (1.0 - unwarned_false) * unwarned_true);
        let total = positive + negative + unwarned_true * unwarned_false;
        Bias { positive: positive / total, negative: negative / total }
    }

    /// Takes the products afresh from the messages, which also removes their rounding errors.
    fn refresh(&mut self, crew: &dyn Crew) -> Result<()> {
        self.products.fill([1.0; 2]);
        self.in_parts(crew, |messages, products| {
            messages.multiply_into(products);
            Ok(())
        })
    }

    /// Has each part change its copy of the products, and merges the changes.
    fn in_parts(
        &mut self,
        crew: &dyn Crew,
        work: impl Fn(&mut Messages, &mut Products) -> Result<()> + Sync,
    ) -> Result<()> {
        if let [only] = &mut self.parts[..] {
            work(&mut only.messages, &mut self.products)?;
        } else {
            crew.each(&mut self.parts, |part| {
                part.products.clone_from(&self.products);
                work(&mut part.messages, &mut part.products)
            })?;
            self.merge(crew)?;
        }
        set_pins(&mut self.products, &self.pinned);
        // The variable that fills up blocks is never forced.
        self.products.last_mut().expect("the filler").fill(1.0);
        Ok(())
    }

    /// Multiplies the products by each part's change to them.
    fn merge(&mut self, crew: &dyn Crew) -> Result<()> {
        let (merged, parts, level) = (self.products.as_flattened_mut(), &self.parts, self.level);
        let size = merged.len().div_ceil(parts.len());
        let mut shares: Vec<_> = merged.chunks_mut(size).zip((0..).step_by(size)).collect();
        crew.each(&mut shares, |(share, first)| {
            with_word!(level, widest, |zero| zero.enabled(
                #[inline(always)]
                || merge_share(share, *first, parts)
            ));
            Ok(())
        })
    }
}

/// `share` holds the products from the literal `first` on. There are two parts or more.
#[inline(always)]
fn merge_share(share: &mut [f32], first: usize, parts: &[Part]) {
    const CHUNK: usize = 1 << 10;
    let mut merged = [0.0; CHUNK];
    for (before, first) in share.chunks_mut(CHUNK).zip((first..).step_by(CHUNK)) {
        let merged = &mut merged[..before.len()];
        merged.copy_from_slice(&parts[0].products.as_flattened()[first..][..before.len()]);
        for part in &parts[1..] {
            for ((merged, before), after) in merged.iter_mut().zip(&*before).zip(&part.products.as_flattened()[first..])
            {
                *merged = at_least(*merged * (after / before), LEAST_PRODUCT).min(1.0);
            }
        }
        before.copy_from_slice(merged);
    }
}

fn set_pins(products: &mut Products, lits: &[Lit]) {
    for lit in lits {
        products[lit.variable()] = if lit.is_positive() { [LEAST_PRODUCT, 1.0] } else { [1.0, LEAST_PRODUCT] };
    }
}
