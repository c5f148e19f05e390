//! The exact chance that PPZ ends in one model, by a recurrence over the sets of variables that are set as in it.

use super::critical::Critical;
use crate::{Control, Result, room_for};

impl Critical {
    /// Its time and memory grow as 2^n. There must be fewer than 32 variables.
    pub fn exact(&self, control: &Control) -> Result<f64> {
        let bit = |&variable: &u32| 1u32 << variable;
        let rules: Vec<(u32, u32)> = self
            .heads
            .iter()
            .zip(self.bodies.iter())
            .map(|(head, body)| (bit(head), body.iter().map(bit).sum()))
            .collect();
        // Variables that no chain of rules joins have independent fates.
        let mut parts: Vec<u32> = (0..self.variables()).map(|variable| 1 << variable).collect();
        for (head, body) in &rules {
            let joined = parts.extract_if(.., |part| *part & (head | body) != 0).sum();
            parts.push(joined);
        }
        parts.into_iter().map(|part| self.exact_for(part, &rules, control)).product()
    }

    /// For the variables of one part. Sets are bits, in the order of those variables.
    fn exact_for(&self, part: u32, rules: &[(u32, u32)], control: &Control) -> Result<f64> {
        let variables: Vec<usize> = ones(part).collect();
        let own = |set: u32| (0..).zip(&variables).map(|(at, variable)| (set >> variable & 1) << at).sum::<u32>();
        let all = own(part) as usize;
        room_for(12 * (all + 1))?;
        // For each set, the variables that it forces.
        let mut forced = vec![0u32; all + 1];
        rules
            .iter()
            .filter(|(head, _)| head & part != 0)
            .for_each(|&(head, body)| forced[own(body) as usize] |= own(head));
        for at in 0..variables.len() {
            control.check()?;
            for sets in forced.chunks_mut(2 << at) {
                let (without, with) = sets.split_at_mut(1 << at);
                with.iter_mut().zip(without).for_each(|(with, without)| *with |= *without);
            }
        }
        let (rates, chances): (Vec<f64>, Vec<f64>) =
            variables.iter().map(|&at| (self.rates[at], self.chances[at])).unzip();
        // For each set, the chance that a try passes through it.
        let mut reached = vec![0.0; all + 1];
        reached[0] = 1.0;
        for set in 0..all {
            control.check_at(set)?;
            let (chance, free) = (reached[set], (all & !set) as u32);
            let forced = forced[set] & free;
            if self.eager && forced != 0 {
                reached[set | 1 << forced.trailing_zeros()] += chance;
            } else if chance > 0.0 {
                let total: f64 = ones(free).map(|at| rates[at]).sum();
                for at in ones(free) {
                    let agrees = if forced >> at & 1 == 1 { 1.0 } else { chances[at] };
                    reached[set | 1 << at] += chance / total * rates[at] * agrees;
                }
            }
        }
        Ok(reached[all])
    }
}

/// The places of the set bits, ascending.
fn ones(bits: u32) -> impl Iterator<Item = usize> {
    let some = |bits: u32| (bits != 0).then_some(bits);
    std::iter::successors(some(bits), move |bits| some(bits & (bits - 1))).map(|bits| bits.trailing_zeros() as usize)
}
