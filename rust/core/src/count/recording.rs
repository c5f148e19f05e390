//! A count on one thread that keeps its graph, for marginals and samples.

use super::graph::{ANYTHING, Graph, NOTHING, Node};
use super::search::{Counter, Known, Search};
use super::shares::Counted;
use crate::{Bits, Cnf, Control, Error, Lit, Random, Result};

/// A count that goes on where it has paused.
pub struct Recording {
    search: Search,
    cube: Vec<Lit>,
    most_bytes: usize,
    /// Once the count is finished.
    root: Option<Node>,
}

impl Recording {
    /// Of the models with the literals of `cube`. It fails for lack of memory if its graph grows past `most_bytes`.
    pub fn new(counter: Counter, cube: Vec<Lit>, most_bytes: usize) -> Result<Self> {
        let everything = (0..counter.formula.cnf.variables).map(|_| true).collect();
        Ok(Self {
            search: Search::new(counter, &cube, &everything, Some(Graph::new()?))?,
            cube,
            most_bytes,
            root: None,
        })
    }

    /// Counts for about `work` more nanoseconds, and tells all that is known by then.
    pub fn grow(&mut self, work: u64, control: &Control) -> Result<Counted> {
        self.search.run(self.search.work() + work, self.most_bytes, control)?;
        if self.search.bytes + self.graph().bytes() > self.most_bytes {
            return Err(Error::Memory);
        }
        let counted = Counted::so_far(&self.search, &self.cube);
        if self.search.stopped_at.is_none() {
            self.root = self.search.finished_branch()?.node;
        }
        Ok(counted)
    }

    /// The clauses without a projected variable before which it has paused, if it has. [`Self::settle`] must follow.
    pub fn undecided(&self) -> Result<Option<Cnf>> {
        let hard = self.search.stopped_at.as_ref().filter(|component| component.projected == 0);
        hard.map(|component| self.search.clauses_of(component)).transpose()
    }

    /// Takes a solver's answer for those clauses.
    pub fn settle(&mut self, has_model: bool) {
        let node = if has_model { ANYTHING } else { NOTHING };
        self.search.settle(Known { count: self.graph().count(node), node: Some(node) });
    }

    /// The variables that the graph has values for. They determine every projected one.
    pub fn recorded(&self) -> &Bits {
        &self.search.counter.formula.projected
    }

    /// By variable, the share of the models in which it is true. That is NaN unless it is recorded.
    pub fn marginals(&self, control: &Control) -> Result<Vec<f64>> {
        self.graph().marginals(self.root(), self.search.counter.formula.cnf.variables, control)
    }

    /// Sets the recorded variables to those of a uniform model.
    pub fn draw(&self, random: &mut Random, values: &mut [u8]) {
        self.graph().draw(self.root(), random, |lit| values[lit.variable()] = lit.is_positive().into());
    }

    fn graph(&self) -> &Graph {
        self.search.graph.as_ref().expect("it was given one")
    }

    fn root(&self) -> Node {
        self.root.filter(|&root| root != NOTHING).expect("the count is finished, and not 0")
    }
}
