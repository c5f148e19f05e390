//! The first part of the elimination. It takes the rarest variables for as long as the equations stay short.
//!
//! That alone decides a system in which each variable is in two equations, such as Tseitin's, or a triangular one.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap};

use super::equations::Equation;
use crate::{Control, Result, room_for};

/// A variable in more than two equations is left to the dense part, if eliminating it would add more entries than this.
const MOST_FILL: usize = 100;

/// Gives the equations that define a variable, with that one first and in the order of elimination, and the others.
pub fn eliminate(given: Vec<Equation>, variables: usize, control: &Control) -> Result<(Vec<Equation>, Vec<Equation>)> {
    room_for(64 * variables + given.iter().map(|equation| 200 + 24 * equation.variables.len()).sum::<usize>())?;
    let mut holders: Vec<Vec<u32>> = vec![Vec::new(); variables];
    for (equation, id) in given.iter().zip(0..) {
        equation.variables.iter().for_each(|&variable| holders[variable as usize].push(id));
    }
    let mut rows: Vec<(BTreeSet<u32>, bool)> =
        given.into_iter().map(|equation| (equation.variables.into_iter().collect(), equation.is_odd)).collect();
    // An entry counts only while its number of equations is still right.
    let mut rarest: BinaryHeap<_> = holders.iter().map(Vec::len).zip(0u32..).map(Reverse).collect();
    let mut defining = Vec::new();
    while let Some(Reverse((count, pivot))) = rarest.pop() {
        control.check()?;
        let own = &holders[pivot as usize];
        let Some(&shortest) = own.iter().min_by_key(|&&id| rows[id as usize].0.len()).filter(|_| own.len() == count)
        else {
            continue;
        };
        if count > 2 && count * rows[shortest as usize].0.len() > MOST_FILL {
            continue;
        }
        let others: Vec<u32> = own.iter().copied().filter(|&id| id != shortest).collect();
        let (row, is_odd) = std::mem::take(&mut rows[shortest as usize]);
        room_for(32 * count * row.len())?;
        for &variable in &row {
            let holders = &mut holders[variable as usize];
            let remove = |holders: &mut Vec<u32>, id| {
                holders.swap_remove(holders.iter().rposition(|&it| it == id).expect("a holder"))
            };
            remove(holders, shortest);
            for &id in &others {
                if rows[id as usize].0.insert(variable) {
                    holders.push(id);
                } else {
                    rows[id as usize].0.remove(&variable);
                    remove(holders, id);
                }
            }
            rarest.push(Reverse((holders.len(), variable)));
        }
        others.iter().for_each(|&id| rows[id as usize].1 ^= is_odd);
        let variables = [pivot].into_iter().chain(row.into_iter().filter(|&variable| variable != pivot)).collect();
        defining.push(Equation { variables, is_odd });
    }
    let left = rows.into_iter().filter(|(row, is_odd)| !row.is_empty() || *is_odd);
    Ok((defining, left.map(|(row, is_odd)| Equation { variables: row.into_iter().collect(), is_odd }).collect()))
}
