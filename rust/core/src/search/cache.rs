//! What a formula's size adds to the cost of a step.
//!
//! Kernels count their *work* in rough nanoseconds, so that a schedule needs no clock. A step that
//! reaches into tables at random slows down as they outgrow the caches. `python -m bench work`
//! compares the counts with the time.

/// A step that always waits for main memory takes about this many times as long.
const MOST: f64 = 10.0;

/// The factor by which a step is slower on tables of `size` entries, if it is 2 at `doubles_at`.
pub fn slowdown(size: usize, doubles_at: usize) -> f64 {
    (1.0 + size as f64 / doubles_at as f64).min(MOST)
}
