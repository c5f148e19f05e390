//! The brief search with which `solve` begins: Davis, Putnam, Logemann and Loveland's, in one order that the seed varies.
//!
//! It needs next to no preparation, and decides most small or easy formulas in microseconds.

use crate::search::propagate::Occurrences;
use crate::search::tree::{Brancher, Node, Outcome, Request, Verdict, explore};
use crate::{Control, Lit, Problem, Random, Result, room_for};

/// One variable in this many is first given its less likely value, and near ties are broken at random.
/// That varies the model, and costs few nodes.
const CONTRARY: usize = 12;

/// Searches from the root for about `request.work`.
pub fn search(problem: &Problem, request: &Request, random: &mut Random, control: &Control) -> Result<Outcome> {
    let cnf = &problem.cnf;
    room_for(24 * cnf.variables)?;
    // Short clauses count for more.
    let mut weights = vec![[0u32; 2]; cnf.variables];
    for clause in cnf.clauses.iter() {
        let weight = 1 + (32 >> clause.len().min(6));
        for lit in clause {
            let own = &mut weights[lit.variable()][usize::from(lit.is_positive())];
            *own = own.saturating_add(weight);
        }
    }
    let first_value = |(at, own): (usize, &[u32; 2])| {
        let [negative, positive] = own.map(|weight| u64::from(weight) * (2 + random.below(4) as u64));
        Lit::new(at, (positive > negative) != (random.below(CONTRARY) == 0))
    };
    let mut order: Vec<Lit> = weights.iter().enumerate().map(first_value).collect();
    order.sort_by_key(|lit| !weights[lit.variable()].iter().map(|&own| u64::from(own)).product::<u64>());
    explore(problem, &Occurrences::new(cnf, control)?, &mut FirstFree { order, places: Vec::new() }, request, control)
}

struct FirstFree {
    order: Vec<Lit>,
    /// For each decision on the path, its place in the order.
    places: Vec<usize>,
}

impl Brancher for FirstFree {
    fn look(&mut self, node: &mut Node) -> Result<Verdict> {
        self.places.truncate(node.depth());
        let first = self.places.last().map_or(0, |place| place + 1);
        let Some(place) = (first..self.order.len()).find(|&at| node.propagator.is_free(self.order[at])) else {
            return Ok(Verdict::Model);
        };
        self.places.push(place);
        Ok(Verdict::Branch(self.order[place]))
    }
}
