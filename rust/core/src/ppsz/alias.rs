//! Turns a uniform variable for each lane into one that is drawn in proportion to its rate, by Walker's alias method.

use super::guesses::{COLUMNS, Guesses};
use crate::simd::{RandomWords, Wide};

/// A lane keeps its variable with some chance, and else takes that variable's *alias*.
pub struct Aliases {
    keeps: Guesses,
    aliases: Vec<u32>,
}

impl Aliases {
    pub fn new(rates: &[f64]) -> Self {
        let mean = rates.iter().sum::<f64>() / rates.len() as f64;
        let mut keeps: Vec<f64> = rates.iter().map(|rate| rate / mean).collect();
        let mut aliases: Vec<u32> = (0..rates.len() as u32).collect();
        let (mut light, mut heavy): (Vec<usize>, Vec<usize>) = (0..rates.len()).partition(|&at| keeps[at] < 1.0);
        // A heavy variable fills up a light one's share, and may become light by that.
        while let (Some(filled), Some(&giver)) = (light.pop(), heavy.last()) {
            aliases[filled] = giver as u32;
            keeps[giver] -= 1.0 - keeps[filled];
            if keeps[giver] < 1.0 {
                light.extend(heavy.pop());
            }
        }
        keeps.iter_mut().for_each(|keep| *keep = keep.clamp(0.0, 1.0));
        Self { keeps: Guesses::new(&keeps), aliases }
    }

    /// Changes the variables of `lanes`, which are given by their rows and columns. `spare` is as long as `rows`.
    #[inline(always)]
    pub fn apply<W: Wide>(
        &self,
        lanes: W,
        rows: &mut [W],
        columns: &mut [W; COLUMNS],
        spare: &mut [W],
        random: &mut RandomWords<W>,
    ) {
        let moved = lanes.without(self.keeps.draw(lanes, rows, columns, random));
        let from_columns = *columns;
        for (row, from) in rows.iter_mut().zip(spare.iter_mut()) {
            (*from, *row) = (*row & moved, row.without(moved));
        }
        for column in columns.iter_mut() {
            *column = column.without(moved);
        }
        for (aliases, &from_row) in self.aliases.chunks(COLUMNS).zip(spare.iter()) {
            for (&alias, &from_column) in aliases.iter().zip(&from_columns) {
                let (own, row, column) = (from_row & from_column, alias as usize / COLUMNS, alias as usize % COLUMNS);
                (rows[row], columns[column]) = (rows[row] | own, columns[column] | own);
            }
        }
    }
}
