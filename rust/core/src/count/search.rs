//! The search over components. It can pause, and it can keep what it finds as a graph.

use std::sync::Arc;

use num_bigint::BigUint;

use super::cache::Cache;
use super::components::{Component, Splitter};
use super::gates::Reduced;
use super::graph::{Graph, Node};
use super::order;
use super::table::{self, Table};
use crate::search::propagate::{Occurrences, Propagator};
use crate::{Bits, Cnf, Control, Lit, Result, room_for};

/// The rough nanoseconds of a branch, and of each clause that it splits.
const WORK_A_NODE: u64 = 400;
const WORK_A_CLAUSE: u64 = 14;
/// A component without a projected variable only needs a model. After this work, a solver is quicker.
const WORK_FOR_A_MODEL: u64 = 10_000_000;

/// The kernel of `count`. Its clones share their tables and their cache.
#[derive(Clone)]
pub struct Counter {
    pub(super) formula: Arc<Reduced>,
    occurrences: Arc<Occurrences>,
    ranks: Arc<[u32]>,
    /// By component, its count. For a graph it has the component's node instead.
    cache: Arc<Cache>,
}

impl Counter {
    /// Every clause must have two literals or more. The variables are set `by_number`, or else by the formula's structure.
    pub fn new(formula: Reduced, by_number: bool, control: &Control) -> Result<Self> {
        let cnf = &formula.cnf;
        let occurrences = Occurrences::new(cnf, control)?.into();
        let ranks = if by_number { (0..cnf.variables as u32).collect() } else { order::ranks(cnf, control)?.into() };
        Ok(Self { formula: formula.into(), occurrences, ranks, cache: Cache::new().into() })
    }
}

/// The count of a component or of a branch.
pub struct Known {
    pub count: BigUint,
    /// Only if there is a graph.
    pub node: Option<Node>,
}

/// A component that is being counted.
#[derive(Default)]
pub struct Frame {
    pub component: Component,
    key: Vec<u8>,
    /// The length of the trail, and the work, before it.
    trail: usize,
    work: u64,
    /// The literal of the present branch. The first frame has only one branch, and no literal.
    pub lit: Option<Lit>,
    /// The first branch, once that is finished.
    pub done: Option<Known>,
    /// Of the present branch: the product of its finished components, and those that are not begun.
    pub factor: BigUint,
    pub waiting: Vec<Component>,
    /// For the graph: the nodes of those finished components, and the projected variables that are in none.
    parts: Vec<Node>,
    unconstrained: Vec<u32>,
}

pub struct Search {
    pub counter: Counter,
    propagator: Propagator<Arc<Occurrences>>,
    splitter: Splitter,
    table: Table,
    pub graph: Option<Graph>,
    pub stack: Vec<Frame>,
    /// The component before which it has paused. If that has no projected variable, it is hard to decide.
    pub stopped_at: Option<Component>,
    /// Of the components on the stack.
    pub bytes: usize,
    /// Branches taken.
    pub nodes: u64,
}

impl Search {
    /// For the clauses whose free variables are all among `variables`, once the literals of `cube` are true.
    pub fn new(counter: Counter, cube: &[Lit], variables: &Bits, graph: Option<Graph>) -> Result<Self> {
        let cnf = &counter.formula.cnf;
        let mut propagator = Propagator::new(counter.occurrences.clone())?;
        let is_consistent = propagator.assume_all(cube);
        room_for(8 * (cnf.variables + cnf.clauses.len()))?;
        let is_own = |clause: &[Lit]| {
            let mut free = clause.iter().filter(|&&lit| propagator.is_free(lit)).peekable();
            free.peek().is_some() && free.all(|lit| variables.get(lit.variable()))
        };
        let clauses = cnf.clauses.iter().zip(0..).filter(|(clause, _)| is_own(clause)).map(|(_, id)| id);
        let component = Component::new(variables.ones().map(|variable| variable as u32).collect(), clauses.collect());
        let mut this = Self {
            splitter: Splitter::new(counter.formula.clone())?,
            table: Table::new(cnf.variables)?,
            bytes: component.bytes(),
            stack: vec![Frame { component, ..Frame::default() }],
            stopped_at: None,
            nodes: 0,
            counter,
            propagator,
            graph,
        };
        this.split(is_consistent)?;
        Ok(this)
    }

    /// Goes on until the end, or until it has `stopped_at` a component: after this work in all, or with these bytes on its stack.
    pub fn run(&mut self, budget: u64, most_bytes: usize, control: &Control) -> Result<()> {
        let resumed = self.stopped_at.take();
        self.top().waiting.extend(resumed);
        // The place on the stack of the first component that only needs a model.
        let mut deciding = usize::MAX;
        loop {
            control.check()?;
            let top = self.top();
            let Some(next) = top.waiting.pop().filter(|_| top.factor != BigUint::ZERO) else {
                if self.stack.len() == 1 {
                    return Ok(());
                }
                self.end_branch()?;
                continue;
            };
            let Some(key) = self.take_if_known(&next)? else { continue };
            if self.stack.get(deciding).is_none_or(|frame| frame.component.projected > 0) {
                deciding = self.stack.len();
            }
            let is_full = self.bytes > most_bytes;
            if let Some(frame) = self.stack.get(deciding) {
                if is_full || self.work() > frame.work + WORK_FOR_A_MODEL {
                    self.give_up_from(deciding);
                    return Ok(());
                }
            } else if next.projected > 0 && self.nodes > 1 && (is_full || self.work() > budget) {
                self.stopped_at = Some(next);
                return Ok(());
            }
            let (lit, trail, work) = (self.choose(&next), self.propagator.trail().len(), self.work());
            self.bytes += next.bytes();
            self.stack.push(Frame { component: next, key, trail, work, lit: Some(lit), ..Frame::default() });
            self.branch(lit)?;
        }
    }

    /// In rough nanoseconds.
    pub fn work(&self) -> u64 {
        WORK_A_NODE * self.nodes + WORK_A_CLAUSE * self.splitter.visits + self.table.visits
    }

    /// What is left of the clauses of a component that it has stopped at.
    pub fn clauses_of(&self, component: &Component) -> Result<Cnf> {
        let mut cnf = Cnf { variables: self.counter.formula.cnf.variables, ..Cnf::default() };
        for &id in &component.clauses {
            cnf.clauses.push_list(free_part(&self.counter.formula.cnf.clauses[id as usize], &self.propagator))?;
        }
        Ok(cnf)
    }

    /// Takes the answer for the component that it has stopped at.
    pub fn settle(&mut self, known: Known) {
        let component = self.stopped_at.take().expect("it has stopped");
        self.remember_and_take(&component.key(), known);
    }

    /// The present branch of the top frame, all of whose components are counted.
    pub fn finished_branch(&mut self) -> Result<Known> {
        let top = self.stack.last().expect("the first frame stays");
        let is_projected = |lit: &Lit| self.counter.formula.projected.get(lit.variable());
        let set = self.propagator.trail()[top.trail..].iter().copied().filter(is_projected);
        let node = self.graph.as_mut().map(|graph| graph.add_branch(&top.factor, set, &top.unconstrained, &top.parts));
        Ok(Known { count: std::mem::take(&mut self.top().factor), node: node.transpose()? })
    }

    fn top(&mut self) -> &mut Frame {
        self.stack.last_mut().expect("the first frame stays")
    }

    fn give_up_from(&mut self, depth: usize) {
        self.propagator.undo_to(self.stack[depth].trail);
        self.bytes -= self.stack[depth..].iter().map(|frame| frame.component.bytes()).sum::<usize>();
        self.stopped_at = self.stack.drain(depth..).next().map(|frame| frame.component);
    }

    /// Takes the count of a component that needs no search. Of any other, it gives the key.
    fn take_if_known(&mut self, component: &Component) -> Result<Option<Vec<u8>>> {
        let (formula, graph) = (&self.counter.formula, self.graph.as_mut());
        let known = if let [id] = component.clauses[..] {
            // It has no hidden variable, which would be pure.
            let count = (BigUint::from(1u8) << component.projected) - 1u8;
            let lits = free_part(&formula.cnf.clauses[id as usize], &self.propagator);
            Known { node: graph.map(|graph| graph.add_clause(&count, lits)).transpose()?, count }
        } else if component.variables.len() <= table::MOST_VARIABLES {
            let count = self.table.count(formula, component, self.propagator.values()).into();
            Known { node: graph.map(|graph| graph.add_table(&count, &self.table)).transpose()?, count }
        } else {
            let key = component.key();
            match (self.counter.cache.get(&key), graph) {
                (None, _) => return Ok(Some(key)),
                (Some(count), None) => Known { count, node: None },
                (Some(number), Some(graph)) => {
                    let node = number.try_into().expect("a node");
                    Known { count: graph.count(node), node: Some(node) }
                }
            }
        };
        self.take(known);
        Ok(None)
    }

    fn take(&mut self, known: Known) {
        self.top().factor *= known.count;
        self.top().parts.extend(known.node);
    }

    fn remember_and_take(&mut self, key: &[u8], known: Known) {
        self.counter.cache.insert(key, known.node.map(BigUint::from).as_ref().unwrap_or(&known.count));
        self.take(known);
    }

    /// A projected variable if there is one, of the least rank, and with the highest score.
    fn choose(&self, component: &Component) -> Lit {
        let (projected, ranks) = (&self.counter.formula.projected, &self.counter.ranks);
        let merit = |&at: &usize| (projected.get(at), !ranks[at], self.splitter.score(at).to_bits());
        let best = component.variables.iter().map(|&variable| variable as usize).max_by_key(merit);
        self.splitter.likelier(best.expect("a component has variables"))
    }

    fn branch(&mut self, lit: Lit) -> Result<()> {
        let is_consistent = self.propagator.assume(lit);
        self.split(is_consistent)
    }

    fn split(&mut self, is_consistent: bool) -> Result<()> {
        self.nodes += 1;
        let top = self.stack.last_mut().expect("the first frame stays");
        (top.waiting, top.factor) = (Vec::new(), BigUint::ZERO);
        top.parts.clear();
        if is_consistent {
            top.waiting = self.splitter.split(&top.component, self.propagator.values())?;
            // The small ones go first, since one without a model ends the branch.
            top.waiting.sort_by_key(|component| std::cmp::Reverse(component.variables.len()));
            top.factor = BigUint::from(1u8) << self.splitter.unconstrained.len();
            if self.graph.is_some() {
                top.unconstrained.clone_from(&self.splitter.unconstrained);
            }
        }
        Ok(())
    }

    /// Goes on to the other branch, or gives the component's count to its parent.
    fn end_branch(&mut self) -> Result<()> {
        let mut known = self.finished_branch()?;
        let top = self.stack.last_mut().expect("the first frame stays");
        self.propagator.undo_to(top.trail);
        let has_its_model = top.component.projected == 0 && known.count != BigUint::ZERO;
        if let (None, Some(lit), false) = (&top.done, top.lit, has_its_model) {
            (top.done, top.lit) = (Some(known), Some(!lit));
            return self.branch(!lit);
        }
        let Frame { component, key, done, .. } = self.stack.pop().expect("a frame");
        if let Some(done) = done {
            known.count += done.count;
            if let (Some(graph), Some(first), Some(second)) = (&mut self.graph, done.node, known.node) {
                known.node = Some(graph.add_choice(&known.count, [first, second])?);
            }
        }
        self.bytes -= component.bytes();
        self.remember_and_take(&key, known);
        Ok(())
    }
}

fn free_part(clause: &[Lit], propagator: &Propagator<Arc<Occurrences>>) -> impl Iterator<Item = Lit> {
    clause.iter().copied().filter(|&lit| propagator.is_free(lit))
}
