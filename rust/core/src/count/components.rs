//! Splits the open clauses into groups that share no variable.

use std::sync::Arc;

use super::gates::Reduced;
use crate::search::propagate::{FALSE, TRUE, UNASSIGNED};
use crate::{Lit, Result, room_for};

/// By the number of its free literals, what a clause adds to the score of each.
const WEIGHTS: [f32; 8] = [0.0, 0.0, 3.0, 1.0, 0.5, 0.25, 0.125, 0.06];
const UNSEEN: u32 = u32::MAX;

/// Free variables, and the open clauses that hold them. Both are ascending.
#[derive(Default)]
pub struct Component {
    pub variables: Vec<u32>,
    pub clauses: Vec<u32>,
    /// The clauses that have lost a literal. The others follow from the variables.
    shortened: Vec<u32>,
    /// How many of the variables are projected.
    pub projected: usize,
}

impl Component {
    pub fn new(variables: Vec<u32>, clauses: Vec<u32>) -> Self {
        Self { variables, clauses, ..Self::default() }
    }

    /// Bytes that only a component with the same open clauses has: the gaps in its two lists, in base 128.
    pub fn key(&self) -> Vec<u8> {
        let mut key = Vec::with_capacity(self.variables.len() + self.shortened.len() + 8);
        for list in [&self.variables, &self.shortened] {
            let mut last = 0;
            for &number in list {
                let mut gap = number + 1 - std::mem::replace(&mut last, number + 1);
                while gap >= 128 {
                    key.push(gap as u8 | 128);
                    gap >>= 7;
                }
                key.push(gap as u8);
            }
            key.push(0);
        }
        key
    }

    pub fn bytes(&self) -> usize {
        6 * (self.variables.len() + 2 * self.clauses.len())
    }
}

struct OpenClause {
    id: u32,
    variable: u32,
    is_shortened: bool,
}

pub struct Splitter {
    formula: Arc<Reduced>,
    /// A union-find forest of the variables, whose roots are the least of their trees.
    parents: Vec<u32>,
    /// By root, its component.
    numbers: Vec<u32>,
    open: Vec<OpenClause>,
    free: Vec<Lit>,
    /// By literal, the weight of its open clauses when its component was made.
    scores: Vec<f32>,
    /// The free projected variables that the last split has left in no open clause.
    pub unconstrained: Vec<u32>,
    /// Clauses looked at.
    pub visits: u64,
}

impl Splitter {
    pub fn new(formula: Arc<Reduced>) -> Result<Self> {
        let cnf = &formula.cnf;
        let (variables, width) = (cnf.variables, cnf.width());
        room_for(16 * variables + 24 * cnf.clauses.len() + 4 * width)?;
        Ok(Self {
            formula,
            parents: vec![0; variables],
            numbers: vec![0; variables],
            open: Vec::new(),
            free: vec![Lit::default(); width + 1],
            scores: vec![0.0; 2 * variables],
            unconstrained: Vec::new(),
            visits: 0,
        })
    }

    /// How much setting this variable simplifies its component, in both branches.
    pub fn score(&self, variable: usize) -> f32 {
        (self.scores[2 * variable] + 1.0) * (self.scores[2 * variable + 1] + 1.0)
    }

    /// The literal of this variable that satisfies more.
    pub fn likelier(&self, variable: usize) -> Lit {
        Lit::new(variable, self.scores[2 * variable] >= self.scores[2 * variable + 1])
    }

    /// The components that `values` leave of `whole`.
    pub fn split(&mut self, whole: &Component, values: &[u8]) -> Result<Vec<Component>> {
        room_for(2 * whole.bytes() + size_of::<Component>() * whole.variables.len())?;
        self.join(&whole.variables, &whole.clauses, values);
        while let Some(clauses) = self.without_pure(whole) {
            self.join(&whole.variables, &clauses, values);
        }
        let mut components = Vec::<Component>::new();
        self.unconstrained.clear();
        for &variable in &whole.variables {
            let at = variable as usize;
            if values[2 * at] != UNASSIGNED {
                continue;
            }
            let is_projected = self.formula.projected.get(at);
            if self.scores[2 * at] + self.scores[2 * at + 1] == 0.0 {
                self.unconstrained.extend(is_projected.then_some(variable));
                continue;
            }
            // A parent is less than its child, so it has its number already.
            self.numbers[at] = match self.numbers[self.parents[at] as usize] {
                UNSEEN => {
                    components.push(if components.is_empty() { self.roomy(whole) } else { Component::default() });
                    components.len() as u32 - 1
                }
                number => number,
            };
            let component = &mut components[self.numbers[at] as usize];
            component.variables.push(variable);
            component.projected += usize::from(is_projected);
        }
        for clause in &self.open {
            let component = &mut components[self.numbers[clause.variable as usize] as usize];
            component.clauses.push(clause.id);
            if clause.is_shortened {
                component.shortened.push(clause.id);
            }
        }
        Ok(components)
    }

    /// The first component is mostly the only large one.
    fn roomy(&self, whole: &Component) -> Component {
        let list = Vec::with_capacity;
        let (variables, clauses) = (whole.variables.len(), self.open.len());
        Component { variables: list(variables), clauses: list(clauses), shortened: list(clauses), projected: 0 }
    }

    /// The open clauses that no pure hidden literal can satisfy. `None` if those are all.
    ///
    /// Such a literal is not set, but no clause that is left can make it false.
    fn without_pure(&self, whole: &Component) -> Option<Vec<u32>> {
        let Reduced { cnf, projected } = &*self.formula;
        let is_pure = |lit: &Lit| {
            !projected.get(lit.variable()) && self.scores[lit.index()] > 0.0 && self.scores[(!*lit).index()] == 0.0
        };
        let mut lits = whole.variables.iter().flat_map(|&at| [true, false].map(|value| Lit::new(at as usize, value)));
        if whole.projected == whole.variables.len() || !lits.any(|lit| is_pure(&lit)) {
            return None;
        }
        let ids = self.open.iter().map(|clause| clause.id);
        Some(ids.filter(|&id| !cnf.clauses[id as usize].iter().any(is_pure)).collect())
    }

    /// Finds the open clauses, and joins and scores their variables.
    fn join(&mut self, variables: &[u32], clauses: &[u32], values: &[u8]) {
        for &variable in variables {
            let at = variable as usize;
            (self.parents[at], self.numbers[at]) = (variable, UNSEEN);
            self.scores[2 * at..][..2].fill(0.0);
        }
        self.open.clear();
        self.visits += clauses.len() as u64;
        let cnf = &self.formula.cnf;
        for &id in clauses {
            let (clause, mut length, mut seen) = (&cnf.clauses[id as usize], 0, FALSE);
            for &lit in clause {
                self.free[length] = lit;
                length += usize::from(values[lit.index()] == UNASSIGNED);
                seen |= values[lit.index()];
            }
            if seen & TRUE != 0 {
                continue;
            }
            let mut root = find(&mut self.parents, self.free[0].variable() as u32);
            for lit in &self.free[..length] {
                self.scores[lit.index()] += WEIGHTS[length.min(WEIGHTS.len() - 1)];
                let other = find(&mut self.parents, lit.variable() as u32);
                self.parents[root.max(other) as usize] = root.min(other);
                root = root.min(other);
            }
            self.open.push(OpenClause { id, variable: root, is_shortened: length < clause.len() });
        }
    }
}

#[inline]
fn find(parents: &mut [u32], variable: u32) -> u32 {
    let mut root = parents[parents[variable as usize] as usize];
    while parents[root as usize] != root {
        parents[root as usize] = parents[parents[root as usize] as usize];
        root = parents[root as usize];
    }
    parents[variable as usize] = root;
    root
}
