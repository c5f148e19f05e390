//! How strongly the open clauses pull each literal towards true.
//!
//! A clause pulls a literal as hard as its other literals are pulled towards false, and harder if
//! it is short. Each round refines the last one's weights, which carry over from node to node.

use super::reduced::Reduced;
use crate::tree::Node;
use crate::{Cnf, Lit, Result};

pub struct Weights {
    /// By literal, the pull on its negation: the chance, in effect, that it ends up false. The mean is 1.
    against: Vec<f32>,
    /// By literal, the last round's pull before scaling.
    pull: Vec<f32>,
    /// What a clause gains by losing a literal.
    gain: f32,
    /// By length, the weight of a clause beside one of three literals.
    by_length: [f32; 16],
}

impl Weights {
    pub fn new(cnf: &Cnf) -> Self {
        let gain: f32 = super::tune("G", if cnf.width() <= 3 { 3.3 } else { 5.0 });
        let mut by_length = [gain * gain * gain; 16];
        (1..by_length.len()).for_each(|length| by_length[length] = by_length[length - 1] / gain);
        Self { against: vec![1.0; 2 * cnf.variables], pull: vec![0.0; 2 * cnf.variables], gain, by_length }
    }

    #[inline(always)]
    pub fn refine(&mut self, reduced: &Reduced, node: &mut Node) -> Result<()> {
        node.control.check()?;
        node.work += reduced.pass_work();
        let mut pull = std::mem::take(&mut self.pull);
        let against = &self.against[..pull.len()];
        reduced.free().iter().for_each(|&variable| pull[2 * variable as usize..][..2].fill(0.0));
        for &[a, b] in reduced.pairs() {
            pull[a.index()] += self.gain * against[b.index()];
            pull[b.index()] += self.gain * against[a.index()];
        }
        for &[a, b, c] in reduced.triples() {
            let [x, y, z] = [against[a.index()], against[b.index()], against[c.index()]];
            pull[a.index()] += y * z;
            pull[b.index()] += x * z;
            pull[c.index()] += x * y;
        }
        for clause in reduced.long.iter() {
            let product = self.product(clause) * self.of_length(clause.len());
            clause.iter().for_each(|lit| pull[lit.index()] += product / against[lit.index()]);
        }
        let both = |&variable: &u32| pull[2 * variable as usize] + pull[2 * variable as usize + 1];
        let scale = 2.0 * reduced.free().len() as f32 / reduced.free().iter().map(both).sum::<f32>().max(1e-20);
        let (floor, cap) = (super::tune("F", 0.1), super::tune("C", 20.0));
        for &variable in reduced.free() {
            for index in [2 * variable as usize, 2 * variable as usize + 1] {
                self.against[index ^ 1] = (floor + pull[index] * scale).min(cap);
            }
        }
        self.pull = pull;
        Ok(())
    }

    #[inline(always)]
    pub fn against(&self, lit: Lit) -> f32 {
        self.against[lit.index()]
    }

    /// It stays positive and finite, however long the clause.
    #[inline(always)]
    pub fn product(&self, clause: &[Lit]) -> f32 {
        clause.iter().take(self.by_length.len()).map(|&lit| self.against(lit)).product::<f32>().clamp(1e-6, 1e6)
    }

    #[inline(always)]
    pub fn of_length(&self, length: usize) -> f32 {
        self.by_length[length.min(self.by_length.len() - 1)]
    }

    /// Whether a free variable is in an open clause.
    #[inline(always)]
    pub fn occurs(&self, variable: usize) -> bool {
        self.pull[2 * variable] + self.pull[2 * variable + 1] > 0.0
    }

    #[inline(always)]
    pub fn promise(&self, variable: usize) -> f32 {
        self.against[2 * variable] * self.against[2 * variable + 1]
    }

    pub fn likelier(&self, variable: usize) -> Lit {
        Lit::new(variable, self.against[2 * variable] < self.against[2 * variable + 1])
    }
}
