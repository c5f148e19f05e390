//! Finds the equations that a formula's clauses spell out.

use crate::{Cnf, Control, Lit, Result, room_for};

/// The sum of some variables, modulo 2.
#[derive(Clone)]
pub struct Equation {
    /// None of them twice.
    pub variables: Vec<u32>,
    /// Whether an odd number of them is true.
    pub is_odd: bool,
}

/// `None` unless every clause belongs to a whole equation. Each clause must be sorted, and not be empty.
pub fn equations(cnf: &Cnf, control: &Control) -> Result<Option<Vec<Equation>>> {
    let variables = |clause| <[Lit]>::iter(clause).map(|lit| lit.variable());
    // A clause forbids the assignment in which its negated variables are true.
    let forbids_odd = |clause: &[Lit]| clause.iter().filter(|lit| !lit.is_positive()).count() % 2 == 1;
    let is_whole =
        |clauses: usize, length: usize| clauses.checked_shr(length as u32 - 1).is_some_and(|times| times > 0);
    // One pass rules out nearly every other formula.
    let Some(first) = cnf.clauses.iter().max_by_key(|clause| clause.len().min(3)) else { return Ok(None) };
    if !is_whole(cnf.clauses.iter().filter(|clause| variables(clause).eq(variables(first))).count(), first.len()) {
        return Ok(None);
    }
    room_for(48 * cnf.clauses.len())?;
    let mut clauses: Vec<&[Lit]> = cnf.clauses.iter().collect();
    let kind =
        |one, other| variables(one).cmp(variables(other)).then_with(|| forbids_odd(one).cmp(&forbids_odd(other)));
    clauses.sort_unstable_by(|one, other| kind(one, other).then_with(|| one.cmp(other)));
    clauses.dedup();
    control.check()?;
    let equation = |own: &[&[Lit]]| {
        let variables = own[0].iter().map(|lit| lit.variable() as u32).collect();
        is_whole(own.len(), own[0].len()).then(|| Equation { variables, is_odd: !forbids_odd(own[0]) })
    };
    Ok(clauses.chunk_by(|one, other| kind(one, other).is_eq()).map(equation).collect())
}
