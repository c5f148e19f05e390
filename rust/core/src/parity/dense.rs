//! The second part of the elimination, with a row of bits for each equation.

use super::equations::Equation;
use crate::{Control, Result, room_for};

/// The equations that define a variable, with that one first and in the order of elimination. `None` on a contradiction.
pub fn eliminate(given: &[Equation], control: &Control) -> Result<Option<Vec<Equation>>> {
    let mut names: Vec<u32> = given.iter().flat_map(|equation| &equation.variables).copied().collect();
    names.sort_unstable();
    names.dedup();
    // The column after the variables' is the right side.
    let (columns, words) = (names.len(), names.len() / 64 + 1);
    room_for((8 * words + 32) * columns.min(given.len()) + 24 * columns)?;
    // By its first column, each row that is kept, from the word with that column on.
    let mut leading: Vec<Vec<u64>> = vec![Vec::new(); columns];
    for equation in given {
        control.check()?;
        let mut row = vec![0u64; words];
        let places = equation.variables.iter().map(|name| names.binary_search(name).expect("a column"));
        places.chain(equation.is_odd.then_some(columns)).for_each(|column| row[column / 64] |= 1 << (column % 64));
        let mut word = 0;
        while let Some(ahead) = row[word..].iter().position(|&bits| bits != 0) {
            word += ahead;
            let Some(kept) = leading.get_mut(64 * word + row[word].trailing_zeros() as usize) else { return Ok(None) };
            if kept.is_empty() {
                *kept = row.split_off(word);
                break;
            }
            row[word..].iter_mut().zip(kept).for_each(|(own, kept)| *own ^= *kept);
        }
    }
    let mut defining = Vec::new();
    for (first, row) in leading.iter().enumerate().filter(|(_, row)| !row.is_empty()) {
        control.check()?;
        room_for(4 * columns)?;
        let has = |column: usize| row[column / 64 - first / 64] >> (column % 64) & 1 == 1;
        let variables = (first..columns).filter(|&column| has(column)).map(|column| names[column]).collect();
        defining.push(Equation { variables, is_odd: has(columns) });
    }
    Ok(Some(defining))
}
