//! The formula at a node: its free variables, and its open clauses without their false literals.
//!
//! Satisfied clauses and assigned variables are swapped to the ends of their lists, so going back
//! up the tree restores three lengths, and memory does not grow with the depth.

use std::hint::select_unpredictable;

use crate::propagate::{FALSE, TRUE, UNASSIGNED};
use crate::tree::Node;
use crate::{Cnf, Lists, Lit, Result};

#[derive(Clone, Copy)]
struct Lengths {
    /// The depth of the node that these are for.
    depth: usize,
    short: usize,
    long: usize,
    variables: usize,
}

pub struct Reduced<'a> {
    cnf: &'a Cnf,
    /// Clauses of up to three literals, padded with the propagator's false one.
    short: Vec<[Lit; 3]>,
    long_ids: Vec<u32>,
    variables: Vec<u32>,
    current: Lengths,
    ancestors: Vec<Lengths>,
    pairs: Vec<[Lit; 2]>,
    pair_count: usize,
    triples: Vec<[Lit; 3]>,
    triple_count: usize,
    /// The open clauses with more than three free literals.
    pub long: Lists<Lit>,
    scratch: Vec<Lit>,
}

/// Moves the items that `keep` accepts to the front, without a branch, and counts them.
#[inline(always)]
fn partition<T: Copy>(items: &mut [T], mut keep: impl FnMut(T) -> bool) -> usize {
    let mut kept = 0;
    for at in 0..items.len() {
        let item = items[at];
        items.swap(kept, at);
        kept += usize::from(keep(item));
    }
    kept
}

impl<'a> Reduced<'a> {
    pub fn new(cnf: &'a Cnf) -> Self {
        let never = Lit::new(cnf.variables, true);
        let padded = |clause: &[Lit]| std::array::from_fn(|at| clause.get(at).copied().unwrap_or(never));
        let short: Vec<_> = cnf.clauses.iter().filter(|clause| clause.len() <= 3).map(padded).collect();
        let long_ids: Vec<_> = (0..cnf.clauses.len() as u32).filter(|&id| cnf.clauses[id as usize].len() > 3).collect();
        let whole = Lengths { depth: 0, short: short.len(), long: long_ids.len(), variables: cnf.variables };
        Self {
            cnf,
            short,
            long_ids,
            variables: (0..cnf.variables as u32).collect(),
            current: whole,
            ancestors: vec![whole],
            pairs: vec![[never; 2]; cnf.clauses.len() + 1],
            pair_count: 0,
            triples: vec![[never; 3]; cnf.clauses.len() + 1],
            triple_count: 0,
            long: Lists::default(),
            scratch: vec![never; cnf.width() + 1],
        }
    }

    /// Moves to the next node of a depth-first search.
    pub fn enter(&mut self, depth: usize) {
        self.ancestors.push(self.current);
        let above = self.ancestors[1..].iter().rposition(|lengths| lengths.depth < depth).map_or(0, |place| place + 1);
        self.ancestors.truncate(above + 1);
        self.current = Lengths { depth, ..self.ancestors[above] };
    }

    /// Takes in the node's assignment, which must be propagated and free of conflict.
    #[inline(always)]
    pub fn update(&mut self, node: &mut Node) -> Result<()> {
        node.control.check()?;
        node.work += (4 * self.current.short + 16 * self.current.long + self.current.variables) as u64;
        let values = node.propagator.values();
        let (pairs, triples) = (&mut self.pairs[..], &mut self.triples[..]);
        let (mut pair_count, mut triple_count) = (0, 0);
        self.current.variables =
            partition(&mut self.variables[..self.current.variables], |at| values[2 * at as usize] == UNASSIGNED);
        self.current.short = partition(&mut self.short[..self.current.short], |[a, b, c]| {
            let [x, y, z] = [values[a.index()], values[b.index()], values[c.index()]];
            let (open, whole) = ((x | y | z) & TRUE == 0, x & y & z == UNASSIGNED);
            triples[triple_count] = [a, b, c];
            triple_count += usize::from(whole);
            pairs[pair_count] = [select_unpredictable(x == FALSE, c, a), select_unpredictable(y == FALSE, c, b)];
            pair_count += usize::from(open & !whole);
            open
        });
        let clauses = &self.cnf.clauses;
        self.current.long = partition(&mut self.long_ids[..self.current.long], |id| {
            clauses[id as usize].iter().fold(0, |any, lit| any | values[lit.index()]) & TRUE == 0
        });
        self.long.clear();
        for &id in &self.long_ids[..self.current.long] {
            let mut length = 0;
            for &lit in &clauses[id as usize] {
                self.scratch[length] = lit;
                length += usize::from(values[lit.index()]);
            }
            let free = &self.scratch;
            pairs[pair_count] = [free[0], free[1]];
            pair_count += usize::from(length == 2);
            triples[triple_count] = [free[0], free[1], free[2]];
            triple_count += usize::from(length == 3);
            if length > 3 {
                self.long.push_list(free[..length].iter().copied())?;
            }
        }
        (self.pair_count, self.triple_count) = (pair_count, triple_count);
        Ok(())
    }

    pub fn is_empty(&self) -> bool {
        self.current.short + self.current.long == 0
    }

    pub fn free(&self) -> &[u32] {
        &self.variables[..self.current.variables]
    }

    pub fn pairs(&self) -> &[[Lit; 2]] {
        &self.pairs[..self.pair_count]
    }

    pub fn triples(&self) -> &[[Lit; 3]] {
        &self.triples[..self.triple_count]
    }

    /// The rough nanoseconds of one pass over the clauses.
    pub fn pass_work(&self) -> u64 {
        (2 * self.pair_count + 3 * self.triple_count + 2 * self.long.items().len() + self.current.variables) as u64
    }
}
