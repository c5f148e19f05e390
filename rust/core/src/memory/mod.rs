//! Asking for memory before it is taken.
//!
//! A failed allocation aborts the process, so each step whose memory follows the input asks first. Under a
//! limit such as `ulimit -v`, the answer leaves a margin for small allocations, and what the other threads last asked for.

mod limits;
mod pages;

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};

pub(crate) use pages::table;

use crate::{Error, Result};

/// A thread's small requests are looked at once they sum to this.
const SMALL: usize = 1 << 19;
/// For those, and for what never asks.
const MARGIN: usize = 4 << 20;

/// The sum of every working thread's last request, which it may not have taken yet.
static CLAIMED: AtomicUsize = AtomicUsize::new(0);
/// The last look found no limit. A look takes two system calls, which is much for each step of a small call.
static SEEN_UNLIMITED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static OWN_CLAIM: Cell<usize> = const { Cell::new(0) };
    static UNSEEN: Cell<usize> = const { Cell::new(0) };
}

/// Fails unless `bytes` can be allocated now.
pub fn room_for(bytes: usize) -> Result<()> {
    if is_due(bytes) && !claim(bytes)? && bytes > 2 * SMALL { probe(bytes) } else { Ok(()) }
}

/// Makes room in `list` for `more` items.
#[inline]
pub fn reserve<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    if list.capacity() - list.len() < more { grow(list, more) } else { Ok(()) }
}

/// Does `work` if the margin is free. This thread's last request counts against the others until `work` ends.
pub fn working<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    let result = if SEEN_UNLIMITED.load(SeqCst) { work() } else { claim(0).and_then(|_| work()) };
    rest();
    result
}

/// Makes the next `working` look at the limits again, since a program may set them between its calls.
pub fn forget_limits() {
    SEEN_UNLIMITED.store(false, SeqCst);
}

/// This thread will take no more memory until it asks again.
pub fn rest() {
    CLAIMED.fetch_sub(OWN_CLAIM.take(), SeqCst);
}

#[cold]
fn grow<T>(list: &mut Vec<T>, more: usize) -> Result<()> {
    let bytes = size_of::<T>().saturating_mul(list.capacity().max(more));
    if is_due(bytes) {
        claim(bytes)?;
    }
    Ok(list.try_reserve(more)?)
}

fn is_due(bytes: usize) -> bool {
    let unseen = UNSEEN.get().saturating_add(bytes);
    UNSEEN.set(if unseen > SMALL { 0 } else { unseen });
    unseen > SMALL
}

/// False if the process has no limit.
fn claim(bytes: usize) -> Result<bool> {
    let is_unlimited = !limits::any();
    SEEN_UNLIMITED.store(is_unlimited, SeqCst);
    if is_unlimited {
        return Ok(false);
    }
    rest();
    OWN_CLAIM.set(bytes.saturating_add(SMALL).min(usize::MAX >> 16));
    let others = CLAIMED.fetch_add(OWN_CLAIM.get(), SeqCst);
    let wanted = OWN_CLAIM.get() + others + MARGIN;
    // The allocator may hold free memory that counts as used. But a probe could starve a thread that is at work.
    match limits::room() {
        Some(room) if room >= wanted => Ok(true),
        Some(_) if others > 0 => Err(Error::Memory),
        _ => probe(wanted).map(|()| true),
    }
    .inspect_err(|_| rest())
}

fn probe(bytes: usize) -> Result<()> {
    let mut probe = Vec::<u8>::new();
    probe.try_reserve_exact(bytes)?;
    std::hint::black_box(&probe);
    Ok(())
}
