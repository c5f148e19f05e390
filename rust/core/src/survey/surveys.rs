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
        let part = |_| Part { messages: Messages::new(cnf.variables), products: products.clone() };
        let mut this = Self { parts: (0..count).map(part).collect(), products, pinned: Vec::new(), level };
        let mut clause = Vec::new();
        for (id, lits) in cnf.clauses.iter().enumerate() {
            control.check()?;
            clause.clear();
            // Warnings start about as strong as they will end.
            let strength = 0.5f32.powi(lits.len().min(64) as i32 - 2).min(1.0);
            clause.extend(lits.iter().map(|&lit| (lit, 1.0 - 0.9 * strength * random.fraction() as f32)));
            this.parts[id % count].messages.add(&clause)?;
        }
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
        self.in_parts(crew, |part| {
            with_word!(level, widest, |zero| zero.enabled(
                #[inline(always)]
                || part.messages.sweep(&mut part.products, control)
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
        self.in_parts(crew, |part| {
            part.messages.multiply_into(&mut part.products);
            Ok(())
        })
    }

    /// Has each part change its copy of the products, and merges the changes.
    fn in_parts(&mut self, crew: &dyn Crew, work: impl Fn(&mut Part) -> Result<()> + Sync) -> Result<()> {
        let before = &self.products;
        crew.each(&mut self.parts, |part| {
            part.products.copy_from_slice(before);
            work(part)
        })?;
        if let [only] = &mut self.parts[..] {
            std::mem::swap(&mut self.products, &mut only.products);
        } else {
            const CHUNK: usize = 1 << 11;
            let merged = self.products.as_flattened_mut();
            let size = merged.len().div_ceil(self.parts.len());
            let mut shares: Vec<_> = merged.chunks_mut(size).zip((0..).step_by(size)).collect();
            crew.each(&mut shares, |(share, first)| {
                for (chunk, first) in share.chunks_mut(CHUNK).zip((*first..).step_by(CHUNK)) {
                    let mut before = [0.0; CHUNK];
                    before[..chunk.len()].copy_from_slice(chunk);
                    for part in &self.parts {
                        let after = &part.products.as_flattened()[first..];
                        for ((merged, before), after) in chunk.iter_mut().zip(&before).zip(after) {
                            *merged = at_least(*merged * (after / before), LEAST_PRODUCT).min(1.0);
                        }
                    }
                }
                Ok(())
            })?;
        }
        set_pins(&mut self.products, &self.pinned);
        // The variable that fills up blocks is never forced.
        self.products.last_mut().expect("the filler").fill(1.0);
        Ok(())
    }
}

fn set_pins(products: &mut Products, lits: &[Lit]) {
    for lit in lits {
        products[lit.variable()] = if lit.is_positive() { [LEAST_PRODUCT, 1.0] } else { [1.0, LEAST_PRODUCT] };
    }
}
