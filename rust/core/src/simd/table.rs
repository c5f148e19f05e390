//! Tables with an entry for each literal, read without a bounds check.
//!
//! A table's length is a power of two, and a mask keeps every key inside it. In the look-ahead's
//! sweeps that halves the instructions.
#![allow(unsafe_code)]

use std::cell::Cell;

use crate::Lit;

/// A literal's index times four, which x86 and ARM addressing scale for free to 4 or 32 bytes.
#[derive(Clone, Copy, Default)]
pub struct Key(u32);

impl Key {
    #[inline(always)]
    pub fn new(lit: Lit) -> Self {
        Self(4 * lit.index() as u32)
    }

    #[inline(always)]
    pub fn lit(self) -> Lit {
        Lit::from_index(self.0 as usize / 4)
    }
}

/// Invariant: the length is a power of two, and at least 2.
pub struct Table<T>(Box<[Cell<T>]>);

impl<T: Copy> Table<T> {
    pub fn new(variables: usize, value: T) -> Self {
        const { assert!(size_of::<T>().is_multiple_of(4)) };
        Self(vec![Cell::new(value); 2 * variables.next_power_of_two()].into())
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_, T> {
        View { entries: &self.0, mask: 4 * (self.0.len() - 1) as u32 }
    }
}

/// A table, in a form that stays in registers.
#[derive(Clone, Copy)]
pub struct View<'a, T> {
    entries: &'a [Cell<T>],
    mask: u32,
}

impl<'a, T: Copy> View<'a, T> {
    /// The entries of the key's literal and of its negation.
    #[inline(always)]
    pub fn both(self, key: Key) -> (&'a Cell<T>, &'a Cell<T>) {
        let (own, scale) = ((key.0 & self.mask) as usize, size_of::<T>() / 4);
        let first = self.entries.as_ptr();
        // SAFETY: the mask makes `own` four times an index below the length. The length is even,
        // so the same holds for `own ^ 4`. Times `scale`, each is the offset of an entry in bytes.
        unsafe { (&*first.byte_add(own * scale), &*first.byte_add((own ^ 4) * scale)) }
    }

    #[inline(always)]
    pub fn of(self, key: Key) -> &'a Cell<T> {
        self.both(key).0
    }

    #[inline(always)]
    pub fn of_negation(self, key: Key) -> &'a Cell<T> {
        self.both(key).1
    }
}
