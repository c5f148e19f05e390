//! A system of equations after elimination, and its solutions.

use super::equations::Equation;
use super::{dense, sparse};
use crate::{Bits, Control, Random, Result, room_for};

/// Each assignment of the *free* variables gives one solution.
pub struct System {
    variables: usize,
    /// Each defines its first variable by free ones, and by those that later equations define.
    defining: Vec<Equation>,
    free: Vec<u32>,
}

impl System {
    /// `None` if the equations have no solution.
    pub fn new(equations: Vec<Equation>, variables: usize, control: &Control) -> Result<Option<Self>> {
        let (mut defining, rest) = sparse::eliminate(equations, variables, control)?;
        let Some(more) = dense::eliminate(&rest, control)? else { return Ok(None) };
        defining.extend(more);
        let mut defined = Bits::default();
        defining.iter().for_each(|equation| defined.insert(equation.variables[0] as usize));
        let free = (0..variables as u32).filter(|&variable| !defined.get(variable as usize)).collect();
        Ok(Some(Self { variables, defining, free }))
    }

    /// There are 2 to this power solutions.
    pub fn freedom(&self) -> usize {
        self.free.len()
    }

    /// The same for the solutions that differ on the `chosen` variables.
    pub fn freedom_of(&self, chosen: &Bits, control: &Control) -> Result<usize> {
        // The solutions that agree with a given one on those variables are those of the homogeneous system without them.
        let without = |equation: &Equation| {
            let variables =
                equation.variables.iter().copied().filter(|&variable| !chosen.get(variable as usize)).collect();
            Equation { variables, is_odd: false }
        };
        let rest = Self::new(self.defining.iter().map(without).collect(), self.variables, control)?
            .expect("all false solves it");
        Ok(self.freedom() + chosen.ones().count() - rest.freedom())
    }

    /// The solution with this number, in an order that `random` sets. The number must be below 2^[`Self::freedom`].
    pub fn solution(&self, number: u64, random: &mut Random) -> Result<Bits> {
        let values = self.solve(|at| random.word() ^ number.unbounded_shr(at as u32), true)?;
        Ok(values.into_iter().map(|lanes| lanes & 1 == 1).collect())
    }

    /// The variables that have both values in solutions.
    pub fn varying(&self, control: &Control) -> Result<Bits> {
        // Random differences between solutions show nearly all of them. Each free variable's own then settles the rest.
        let mut random = Random::new(0, 0);
        let mut varying = self.solve(|_| random.word(), false)?;
        for first in (0..self.freedom()).step_by(64) {
            control.check()?;
            if varying.iter().all(|&lanes| lanes != 0) {
                break;
            }
            let differences =
                self.solve(|at| u64::from(at >= first).unbounded_shl(at.wrapping_sub(first) as u32), false)?;
            varying.iter_mut().zip(differences).for_each(|(lanes, more)| *lanes |= more);
        }
        Ok(varying.into_iter().map(|lanes| lanes != 0).collect())
    }

    /// 64 solutions, one in each bit, from the values of each free variable. Without `right_sides` every sum is even.
    fn solve(&self, mut free: impl FnMut(usize) -> u64, right_sides: bool) -> Result<Vec<u64>> {
        room_for(8 * self.variables)?;
        let mut values = vec![0; self.variables];
        self.free.iter().enumerate().for_each(|(at, &variable)| values[variable as usize] = free(at));
        for Equation { variables, is_odd } in self.defining.iter().rev() {
            let right = if *is_odd && right_sides { u64::MAX } else { 0 };
            values[variables[0] as usize] =
                variables[1..].iter().fold(right, |sum, &other| sum ^ values[other as usize]);
        }
        Ok(values)
    }
}
