//! The classes that take linear time: 2-CNF, Horn formulas and their duals.

use crate::{Bits, Cnf, Control, Lists, Lit, Result, room_for};

/// The decision on a formula.
pub enum Answer {
    /// An assignment that satisfies every clause.
    Model(Bits),
    /// Propagating this literal conflicts, and so does propagating its negation.
    Contradiction(Lit),
}

/// Decides `cnf` if it is a 2-CNF, or if all false or all true is a model. Once units are
/// propagated, that includes every Horn and dual Horn formula. No clause may be empty.
pub fn decide(cnf: &Cnf, control: &Control) -> Result<Option<Answer>> {
    for value in [false, true] {
        if cnf.first_unsatisfied(|lit| lit.is_positive() == value).is_none() {
            return Ok(Some(Answer::Model(std::iter::repeat_n(value, cnf.variables).collect())));
        }
    }
    if cnf.width() > 2 {
        return Ok(None);
    }
    two_sat(cnf.variables, || cnf.clauses.iter().map(|clause| [clause[0], clause[clause.len() - 1]]), control).map(Some)
}

/// Aspvall, Plass and Tarjan's method: a 2-CNF is satisfiable unless a literal and its negation
/// are in one strongly connected component of the implications. Kosaraju's two passes find those.
pub fn two_sat<I>(variables: usize, clauses: impl Fn() -> I, control: &Control) -> Result<Answer>
where
    I: Iterator<Item = [Lit; 2]>,
{
    let implied =
        Lists::gather(2 * variables, control, || clauses().flat_map(|[a, b]| [((!a).index(), b), ((!b).index(), a)]))?;
    room_for(34 * variables)?;
    const UNSEEN: u32 = u32::MAX;
    let mut next_edge = vec![UNSEEN; 2 * variables];
    let (mut finished, mut stack) = (Vec::with_capacity(2 * variables), Vec::new());
    for root in (0..2 * variables).map(Lit::from_index) {
        let mut entering = Some(root);
        loop {
            control.check()?;
            if let Some(lit) = entering.filter(|lit| next_edge[lit.index()] == UNSEEN) {
                next_edge[lit.index()] = 0;
                stack.push(lit);
            }
            let Some(top) = stack.last().map(|lit| lit.index()) else { break };
            entering = implied[top].get(next_edge[top] as usize).copied();
            next_edge[top] += 1;
            if entering.is_none() {
                finished.extend(stack.pop());
            }
        }
    }
    // Components are numbered in topological order. What implies a literal is the negation of
    // what its negation implies.
    let mut components = vec![UNSEEN; 2 * variables];
    for (&root, component) in finished.iter().rev().zip(0..) {
        stack.push(root);
        while let Some(lit) = stack.pop() {
            control.check()?;
            if components[lit.index()] == UNSEEN {
                components[lit.index()] = component;
                stack.extend(implied[(!lit).index()].iter().map(|&other| !other));
            }
        }
    }
    Ok(match components.chunks(2).position(|pair| pair[0] == pair[1]) {
        Some(variable) => Answer::Contradiction(Lit::new(variable, true)),
        None => Answer::Model(components.chunks(2).map(|pair| pair[0] > pair[1]).collect()),
    })
}
