//! The search, in shares that threads or workers can count apart.
//!
//! A share that is not finished within its work gives its count as a formula in smaller shares. The
//! choice of a variable depends on the component alone, so those find the finished parts in the cache.

use num_bigint::BigUint;

use super::cache::Cache;
use super::components::{Component, Splitter};
use super::table::{self, Table};
use super::{gates, order};
use crate::search::propagate::{Occurrences, Propagator};
use crate::{Bits, Cnf, Control, Lit, Result, room_for};

/// The rough nanoseconds of a branch, and of each clause that it splits.
const WORK_A_NODE: u64 = 400;
const WORK_A_CLAUSE: u64 = 14;
/// A component without a projected variable only needs a model. After this work, a solver is quicker.
const WORK_FOR_A_MODEL: u64 = 10_000_000;
/// A share ends early when its stack holds this much.
const MOST_BYTES: usize = 256 << 20;
/// It reports this many layers at most, and what lies below them is begun again.
const MOST_LAYERS: usize = 256;

/// The models of some variables' clauses, once some literals are true.
#[derive(Clone)]
pub struct Share {
    /// The literals.
    pub cube: Vec<Lit>,
    /// Its clauses are those whose free variables are all among these.
    pub variables: Bits,
    /// The count is at most 2 to this power.
    pub projected: usize,
}

/// The number `done + other_branch + factor * waiting * below`, in which `below` is the next layer.
pub struct Layer {
    /// The count of a finished branch.
    pub done: BigUint,
    /// A branch that is not begun. `None` counts as 0.
    pub other_branch: Option<Share>,
    /// The product of the finished components of the present branch.
    pub factor: BigUint,
    /// Its components that are not begun. `None` counts as 1.
    pub waiting: Option<Share>,
}

/// A share's count is that of its first layer.
pub struct Counted {
    /// At least one.
    pub layers: Vec<Layer>,
    /// What lies below the last layer. `None` counts as 1. If it has no projected variable, it is hard to decide.
    pub innermost: Option<Share>,
    /// Branches taken.
    pub nodes: u64,
    /// In rough nanoseconds.
    pub work: u64,
}

/// The kernel of `count`.
pub struct Counter {
    cnf: Cnf,
    projected: Bits,
    occurrences: Occurrences,
    ranks: Vec<u32>,
    cache: Cache,
}

impl Counter {
    /// Every clause must have two literals or more.
    pub fn new(cnf: &Cnf, projected: Bits, control: &Control) -> Result<Self> {
        let (cnf, projected) = gates::reduced(cnf, projected, true, control)?;
        let (occurrences, ranks) = (Occurrences::new(&cnf, control)?, order::ranks(&cnf, control)?);
        Ok(Self { cnf, projected, occurrences, ranks, cache: Cache::new() })
    }

    /// Counts a share for about `work` nanoseconds.
    pub fn run(&self, cube: &[Lit], variables: &Bits, work: u64, control: &Control) -> Result<Counted> {
        let cnf = &self.cnf;
        let mut search = Search {
            counter: self,
            propagator: Propagator::new(&self.occurrences)?,
            splitter: Splitter::new(cnf, &self.projected)?,
            table: Table::new(cnf.variables)?,
            stack: Vec::new(),
            bytes: 0,
            nodes: 0,
        };
        let is_consistent = search.propagator.assume_all(cube);
        room_for(8 * (cnf.variables + cnf.clauses.len()))?;
        let is_own = |clause: &[Lit]| {
            let mut free = clause.iter().filter(|&&lit| search.propagator.is_free(lit)).peekable();
            free.peek().is_some() && free.all(|lit| variables.get(lit.variable()))
        };
        let clauses = cnf.clauses.iter().zip(0..).filter(|(clause, _)| is_own(clause)).map(|(_, id)| id);
        let whole = Component::new(variables.ones().map(|variable| variable as u32).collect(), clauses.collect());
        search.push(whole, Vec::new(), None);
        search.split(is_consistent)?;
        let innermost = search.run(work, control)?;
        Ok(search.report(cube, innermost))
    }
}

/// A component that is being counted.
struct Frame {
    component: Component,
    key: Vec<u8>,
    /// The length of the trail, and the work, before it.
    trail: usize,
    work: u64,
    /// The literal of the present branch. The first frame has only one branch, and no literal.
    lit: Option<Lit>,
    /// The count of the first branch, once that is finished.
    done: Option<BigUint>,
    /// As in a [`Layer`].
    factor: BigUint,
    waiting: Vec<Component>,
}

struct Search<'a> {
    counter: &'a Counter,
    propagator: Propagator<&'a Occurrences>,
    splitter: Splitter<'a>,
    table: Table,
    stack: Vec<Frame>,
    /// Of the components on the stack.
    bytes: usize,
    nodes: u64,
}

impl Search<'_> {
    /// Gives the component at which it stopped, or `None` at the end.
    fn run(&mut self, budget: u64, control: &Control) -> Result<Option<Component>> {
        // The place on the stack of the first component that only needs a model.
        let mut deciding = usize::MAX;
        loop {
            control.check()?;
            let top = self.top();
            let Some(next) = top.waiting.pop().filter(|_| top.factor != BigUint::ZERO) else {
                if self.stack.len() == 1 {
                    return Ok(None);
                }
                self.end_branch()?;
                continue;
            };
            let key = match self.known_count(&next) {
                Ok(count) => {
                    self.top().factor *= count;
                    continue;
                }
                Err(key) => key,
            };
            if self.stack.get(deciding).is_none_or(|frame| frame.component.projected > 0) {
                deciding = self.stack.len();
            }
            let is_full = self.bytes > MOST_BYTES;
            if let Some(frame) = self.stack.get(deciding) {
                if is_full || self.work() > frame.work + WORK_FOR_A_MODEL {
                    return Ok(self.stack.drain(deciding..).next().map(|frame| frame.component));
                }
            } else if next.projected > 0 && self.nodes > 1 && (is_full || self.work() > budget) {
                return Ok(Some(next));
            }
            let lit = self.choose(&next);
            self.push(next, key, Some(lit));
            self.branch(lit)?;
        }
    }

    fn top(&mut self) -> &mut Frame {
        self.stack.last_mut().expect("the first frame stays")
    }

    fn work(&self) -> u64 {
        WORK_A_NODE * self.nodes + WORK_A_CLAUSE * self.splitter.visits + self.table.visits
    }

    /// A count that needs no search, or else the component's key.
    fn known_count(&mut self, component: &Component) -> std::result::Result<BigUint, Vec<u8>> {
        let Counter { cnf, projected, cache, .. } = self.counter;
        if component.clauses.len() == 1 {
            // It has no hidden variable, which would be pure.
            Ok((BigUint::from(1u8) << component.projected) - 1u8)
        } else if component.variables.len() <= table::MOST_VARIABLES {
            Ok(self.table.count(cnf, component, projected, self.propagator.values()).into())
        } else {
            let key = component.key();
            cache.get(&key).ok_or(key)
        }
    }

    /// A projected variable if there is one, of the least rank, and with the highest score.
    fn choose(&self, component: &Component) -> Lit {
        let Counter { projected, ranks, .. } = self.counter;
        let merit = |&at: &usize| (projected.get(at), !ranks[at], self.splitter.score(at).to_bits());
        let best = component.variables.iter().map(|&variable| variable as usize).max_by_key(merit);
        self.splitter.likelier(best.expect("a component has variables"))
    }

    fn push(&mut self, component: Component, key: Vec<u8>, lit: Option<Lit>) {
        let (trail, work) = (self.propagator.trail().len(), self.work());
        self.bytes += component.bytes();
        self.stack.push(Frame {
            component,
            key,
            trail,
            work,
            lit,
            done: None,
            factor: BigUint::ZERO,
            waiting: Vec::new(),
        });
    }

    fn branch(&mut self, lit: Lit) -> Result<()> {
        let is_consistent = self.propagator.assume(lit);
        self.split(is_consistent)
    }

    fn split(&mut self, is_consistent: bool) -> Result<()> {
        self.nodes += 1;
        let top = self.stack.last_mut().expect("the first frame stays");
        (top.waiting, top.factor) = (Vec::new(), BigUint::ZERO);
        if is_consistent {
            let (mut components, unconstrained) = self.splitter.split(&top.component, self.propagator.values())?;
            // The small ones go first, since one without a model ends the branch.
            components.sort_by_key(|component| std::cmp::Reverse(component.variables.len()));
            (top.waiting, top.factor) = (components, BigUint::from(1u8) << unconstrained);
        }
        Ok(())
    }

    /// Goes on to the other branch, or gives the component's count to its parent.
    fn end_branch(&mut self) -> Result<()> {
        let top = self.stack.last_mut().expect("the first frame stays");
        self.propagator.undo_to(top.trail);
        let count = std::mem::take(&mut top.factor);
        let has_its_model = top.component.projected == 0 && count != BigUint::ZERO;
        if let (None, Some(lit), false) = (&top.done, top.lit, has_its_model) {
            (top.done, top.lit) = (Some(count), Some(!lit));
            return self.branch(!lit);
        }
        let count = count + top.done.take().unwrap_or_default();
        self.counter.cache.insert(&top.key, &count);
        self.bytes -= top.component.bytes();
        self.stack.pop();
        self.top().factor *= count;
        Ok(())
    }

    fn report(mut self, cube: &[Lit], mut innermost: Option<Component>) -> Counted {
        let (nodes, work, mut cube) = (self.nodes, self.work(), cube.to_vec());
        if self.stack.len() > MOST_LAYERS {
            innermost = self.stack.drain(MOST_LAYERS..).next().map(|frame| frame.component);
        }
        let mut layers = Vec::new();
        for Frame { component, lit, done, factor, waiting, .. } in self.stack {
            let other = lit.filter(|_| done.is_none());
            let projected = component.projected.saturating_sub(1);
            let other_branch =
                other.map(|lit| Share { projected, ..share([&cube[..], &[!lit]].concat(), &[component]) });
            cube.extend(lit);
            let waiting = (!waiting.is_empty() && factor != BigUint::ZERO).then(|| share(cube.clone(), &waiting));
            layers.push(Layer { done: done.unwrap_or_default(), other_branch, factor, waiting });
        }
        Counted { layers, innermost: innermost.map(|component| share(cube, &[component])), nodes, work }
    }
}

fn share(cube: Vec<Lit>, components: &[Component]) -> Share {
    let mut variables = Bits::default();
    components.iter().flat_map(|component| &component.variables).for_each(|&at| variables.insert(at as usize));
    Share { cube, variables, projected: components.iter().map(|component| component.projected).sum() }
}
