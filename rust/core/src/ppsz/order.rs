//! An order of the variables with a rate for each, drawn one variable at a time.
//!
//! The next variable is one of the free ones, in proportion to their rates. That is the order of exponential clocks.

use crate::Random;

/// Before it skips the variables that are set, a draw tries this many among all.
const QUICK_DRAWS: usize = 3;

/// The variables, the highest rate first.
pub struct Rated {
    variables: Vec<u32>,
    /// For each of them, the sum of its rate and all later ones.
    tails: Vec<f64>,
    /// For each of as many equal parts of the sum of all rates, the last place whose tail may reach into it.
    guide: Vec<u32>,
}

impl Rated {
    pub fn new(rates: &[f64]) -> Self {
        let mut variables: Vec<u32> = (0..rates.len() as u32).collect();
        variables.sort_by(|&one, &other| rates[other as usize].total_cmp(&rates[one as usize]));
        let mut tails = vec![0.0; rates.len() + 1];
        for (place, &variable) in variables.iter().enumerate().rev() {
            tails[place] = tails[place + 1] + rates[variable as usize];
        }
        let parts = 8 * rates.len();
        let place_of = |part| place_below(&tails, tails[0] * part as f64 / parts as f64) as u32;
        Self { variables, guide: (0..parts).map(place_of).collect(), tails }
    }

    /// Draws a free variable. All before the place `first` must be set, and it is moved on. `None` if none is free.
    #[inline]
    pub fn draw(&self, first: &mut u32, is_free: impl Fn(usize) -> bool, random: &mut Random) -> Option<usize> {
        for _ in 0..if *first == 0 && !self.guide.is_empty() { QUICK_DRAWS } else { 0 } {
            let fraction = random.fraction();
            let mut place = self.guide[(fraction * self.guide.len() as f64) as usize] as usize;
            while place > 0 && self.tails[place] <= fraction * self.tails[0] {
                place -= 1;
            }
            if is_free(self.variables[place] as usize) {
                return Some(self.variables[place] as usize);
            }
        }
        // The highest rates may hold nearly all the weight, so those of them that are set are left out.
        while !is_free(*self.variables.get(*first as usize)? as usize) {
            *first += 1;
        }
        let (variables, tails) = (&self.variables[*first as usize..], &self.tails[*first as usize..]);
        let mut draws = std::iter::repeat_with(|| variables[place_below(tails, random.fraction() * tails[0])] as usize);
        draws.find(|&variable| is_free(variable))
    }
}

/// The last place whose tail is above `sum`, or else the first.
#[inline]
fn place_below(tails: &[f64], sum: f64) -> usize {
    tails.partition_point(|&tail| tail > sum).max(1) - 1
}
