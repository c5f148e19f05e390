//! A count in shares that threads or workers can count apart.
//!
//! A share that is not finished within its work gives its count as a formula in smaller shares. The
//! choice of a variable depends on the component alone, so those find the finished parts in the cache.

use num_bigint::BigUint;

use super::components::Component;
use super::search::{Counter, Frame, Search};
use crate::{Bits, Control, Lit, Result};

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

impl Counter {
    /// Counts a share for about `work` nanoseconds.
    pub fn run(&self, cube: &[Lit], variables: &Bits, work: u64, control: &Control) -> Result<Counted> {
        let mut search = Search::new(self.clone(), cube, variables, None)?;
        search.run(work, MOST_BYTES, control)?;
        Ok(Counted::so_far(&search, cube))
    }
}

impl Counted {
    pub(super) fn so_far(search: &Search, cube: &[Lit]) -> Self {
        let (mut cube, mut layers) = (cube.to_vec(), Vec::new());
        for Frame { component, lit, done, factor, waiting, .. } in search.stack.iter().take(MOST_LAYERS) {
            let projected = component.projected.saturating_sub(1);
            let other = lit.filter(|_| done.is_none());
            let other_branch =
                other.map(|lit| Share { projected, ..share([&cube[..], &[!lit]].concat(), [component]) });
            cube.extend(lit);
            let waiting = (!waiting.is_empty() && *factor != BigUint::ZERO).then(|| share(cube.clone(), waiting));
            let done = done.as_ref().map(|done| done.count.clone()).unwrap_or_default();
            layers.push(Layer { done, other_branch, factor: factor.clone(), waiting });
        }
        let innermost = search.stack.get(MOST_LAYERS).map(|frame| &frame.component).or(search.stopped_at.as_ref());
        let innermost = innermost.map(|component| share(cube, [component]));
        Self { layers, innermost, nodes: search.nodes, work: search.work() }
    }
}

fn share<'a>(cube: Vec<Lit>, components: impl IntoIterator<Item = &'a Component>) -> Share {
    let mut share = Share { cube, variables: Bits::default(), projected: 0 };
    for component in components {
        component.variables.iter().for_each(|&variable| share.variables.insert(variable as usize));
        share.projected += component.projected;
    }
    share
}
