//! Guesses in lanes, with a chance for each variable.
//!
//! Each lane has drawn a variable, as a row and a column. It compares a random number with that variable's chance,
//! digit by digit. For one digit, a table tells each row which of its columns have a 1.

use crate::formula::digits;
use crate::simd::{RandomWords, Wide};

/// A variable's number is drawn as a row and a column, with this many columns.
pub const COLUMNS: usize = 8;

pub struct Guesses {
    /// By digit and by row, a bit for each column.
    digits: Vec<Vec<u8>>,
}

impl Guesses {
    pub fn new(chances: &[f64]) -> Self {
        let row = |chances: &[f64], digit: u32| {
            (0..).zip(chances).map(|(column, &chance)| ((digits(chance) << digit >> 63) as u8) << column).sum()
        };
        Self { digits: (0..64).map(|digit| chances.chunks(COLUMNS).map(|own| row(own, digit)).collect()).collect() }
    }

    /// Those of the `undecided` lanes that guess true. Each is in one of `rows`, and in one of `columns`.
    #[inline(always)]
    pub fn draw<W: Wide>(
        &self,
        mut undecided: W,
        rows: &[W],
        columns: &[W; COLUMNS],
        random: &mut RandomWords<W>,
    ) -> W {
        let zero = undecided.splat(0);
        // The lanes of each set of the first four columns, and of the last four.
        let mut sets = [[zero; 16]; 2];
        for (sets, columns) in sets.iter_mut().zip(columns.chunks(4)) {
            for set in 1..16usize {
                sets[set] = sets[set & (set - 1)] | columns[set.trailing_zeros() as usize];
            }
        }
        let mut below = zero;
        for digit in &self.digits {
            if undecided.is_zero() {
                break;
            }
            let mut ones = zero;
            for (&row, &set) in rows.iter().zip(digit) {
                ones = ones | (row & (sets[0][set as usize & 15] | sets[1][set as usize >> 4]));
            }
            let differing = undecided & random.word();
            (below, undecided) = (below | (differing & ones), undecided ^ differing);
        }
        below
    }
}
