//! The clauses that no refutation needs.
//!
//! An *autarky* is a partial assignment that satisfies every clause in which it sets a variable. Without those
//! clauses, an unsatisfiable formula stays unsatisfiable.

use crate::{Bits, Cnf, Control, Lit, Result, room_for};

/// By clause, whether it is left by the largest autarky within `assignment`, and then by pure literals.
pub fn needed_clauses(cnf: &Cnf, assignment: &Bits, control: &Control) -> Result<Vec<bool>> {
    let occurrences = cnf.occurrences(|_| true, control)?;
    room_for(13 * cnf.clauses.len() + 32 * cnf.variables)?;
    let count = |clause: &[Lit]| clause.iter().filter(|&&lit| assignment.satisfies(lit)).count() as u32;
    let mut true_literals: Vec<u32> = cnf.clauses.iter().map(count).collect();
    let mut unsatisfied: Vec<u32> =
        (0..cnf.clauses.len() as u32).filter(|&id| true_literals[id as usize] == 0).collect();
    // By literal, the needed clauses that hold it. A variable in one of those is not part of the autarky.
    let mut uses = vec![0u32; 2 * cnf.variables];
    while let Some(id) = unsatisfied.pop() {
        control.check()?;
        for &lit in &cnf.clauses[id as usize] {
            if uses[lit.index()] + uses[(!lit).index()] == 0 {
                for &other in &occurrences[assignment.literal(lit.variable()).index()] {
                    true_literals[other as usize] -= 1;
                    unsatisfied.extend((true_literals[other as usize] == 0).then_some(other));
                }
            }
            uses[lit.index()] += 1;
        }
    }

    let mut needed: Vec<bool> = true_literals.into_iter().map(|count| count == 0).collect();
    let mut pure: Vec<Lit> = (0..uses.len()).map(Lit::from_index).filter(|&lit| uses[(!lit).index()] == 0).collect();
    while let Some(lit) = pure.pop() {
        control.check()?;
        for &id in &occurrences[lit.index()] {
            if std::mem::take(&mut needed[id as usize]) {
                for &other in &cnf.clauses[id as usize] {
                    uses[other.index()] -= 1;
                    pure.extend((uses[other.index()] == 0).then_some(!other));
                }
            }
        }
    }
    Ok(needed)
}
