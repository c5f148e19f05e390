//! The line between running work and the thread that watches it.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use crate::{Error, Result};

/// Under a millisecond, even if each step misses the cache.
const STEPS_A_CHECK: usize = 1 << 12;

/// What work reports while it runs, because one piece of it can take long.
#[derive(Clone, Copy)]
pub enum Live {
    /// Bytes read, after decompression.
    Bytes,
    /// Resolvents kept.
    Resolvents,
    /// Flips of a walk that has no batches.
    Flips,
    /// Nodes of a search tree.
    Nodes,
    /// Leaves of a search whose bound is on those.
    Leaves,
    /// Sweeps of survey propagation.
    Sweeps,
}

/// A stop flag for the work to poll, and counts of its progress for the watcher to show.
#[derive(Default)]
pub struct Control {
    stopped: AtomicBool,
    deadline: Option<Instant>,
    counts: [AtomicU64; 6],
}

impl Control {
    /// A control that stops by itself, for work that no other thread watches.
    pub fn for_at_most(time: Duration) -> Self {
        Self { deadline: Some(Instant::now() + time), ..Self::default() }
    }

    /// Asks all work that polls this control to end.
    pub fn stop(&self) {
        self.stopped.store(true, Relaxed);
    }

    /// Whether [`Self::stop`] was called, or the time is up.
    #[inline]
    pub fn stopped(&self) -> bool {
        self.stopped.load(Relaxed) || self.deadline.is_some_and(has_passed)
    }

    /// Fails with [`Error::Stopped`] after a stop.
    #[inline]
    pub fn check(&self) -> Result<()> {
        if self.stopped() { Err(Error::Stopped) } else { Ok(()) }
    }

    /// [`Self::check`] at a few of the steps of a long loop.
    #[inline]
    pub fn check_at(&self, step: usize) -> Result<()> {
        if step % STEPS_A_CHECK == STEPS_A_CHECK - 1 { self.check() } else { Ok(()) }
    }

    /// Adds to a count.
    pub fn advance(&self, what: Live, amount: u64) {
        self.counts[what as usize].fetch_add(amount, Relaxed);
    }

    /// The sum of all that was added to a count.
    pub fn count(&self, what: Live) -> u64 {
        self.counts[what as usize].load(Relaxed)
    }
}

#[cold]
#[inline(never)]
fn has_passed(deadline: Instant) -> bool {
    Instant::now() >= deadline
}
