//! Access to a table of words through row numbers that were checked once.
//!
//! In the walk's inner loop a bounds check and a multiplication for each literal would nearly
//! match the work itself.
#![allow(unsafe_code)]

use std::cell::Cell;
use std::ops::Range;

/// A sequence of row numbers, stored as offsets in units of eight bytes, which x86 and ARM
/// addressing scale for free.
pub struct Slots {
    /// Invariant: each is `row * word_bytes / 8` for some `row < rows`.
    offsets: Vec<u32>,
    rows: usize,
    word_bytes: usize,
}

impl Slots {
    pub fn new(rows: usize, word_bytes: usize, capacity: usize) -> Self {
        assert!(word_bytes.is_multiple_of(8) && u32::try_from(rows.saturating_mul(word_bytes / 8)).is_ok());
        Self { offsets: Vec::with_capacity(capacity), rows, word_bytes }
    }

    pub fn push(&mut self, row: usize) {
        assert!(row < self.rows);
        self.offsets.push((row * (self.word_bytes / 8)) as u32);
    }

    #[inline]
    pub fn extend(&mut self, rows: impl Iterator<Item = usize>) {
        let (limit, scale) = (self.rows, self.word_bytes / 8);
        self.offsets.extend(rows.inspect(|&row| assert!(row < limit)).map(|row| (row * scale) as u32));
    }

    /// The place that the next row will take.
    pub fn end(&self) -> usize {
        self.offsets.len()
    }
}

/// A table of words, seen through slots that fit it.
#[derive(Clone, Copy)]
pub struct Rows<'a, W> {
    words: &'a [Cell<W>],
    offsets: &'a [u32],
}

impl<'a, W: Copy> Rows<'a, W> {
    #[inline(always)]
    pub fn new(words: &'a mut [W], slots: &'a Slots) -> Self {
        assert!(slots.rows <= words.len() && slots.word_bytes == size_of::<W>());
        Self { words: Cell::from_mut(words).as_slice_of_cells(), offsets: &slots.offsets }
    }

    /// The whole table.
    #[inline(always)]
    pub fn words(self) -> &'a [Cell<W>] {
        self.words
    }

    /// The same table through some of the slots.
    #[inline(always)]
    pub fn slice(self, places: Range<usize>) -> Self {
        Self { words: self.words, offsets: &self.offsets[places] }
    }

    /// The same table through each `size` slots in turn.
    #[inline(always)]
    pub fn chunks(self, size: usize) -> impl Iterator<Item = Self> {
        self.offsets.chunks_exact(size).map(move |offsets| Self { words: self.words, offsets })
    }

    /// The word that the slot at `place` names, and the one whose row differs in the lowest bit.
    /// If rows are literals, that is the negation's.
    #[inline(always)]
    pub fn pair(self, place: usize) -> (&'a Cell<W>, &'a Cell<W>) {
        const { assert!(size_of::<W>().is_power_of_two()) };
        assert!(self.words.len().is_multiple_of(2));
        let bytes = 8 * (self.offsets[place] as usize ^ (size_of::<W>() / 8));
        // SAFETY: as in `at`, the slot's row is within `words`. The size of `W` is a power of two,
        // so `bytes` is the offset of that row with its lowest bit changed, and the length is even.
        (self.at(place), unsafe { &*self.words.as_ptr().byte_add(bytes) })
    }

    /// Hints that the words of these places will soon be read. A range that passes the end is ignored.
    #[inline(always)]
    pub fn prefetch(self, places: Range<usize>) {
        for &offset in self.offsets.get(places).unwrap_or_default() {
            super::prefetch::prefetch_one_of_many(self.words, offset as usize / (size_of::<W>() / 8));
        }
    }

    /// The word that the slot at `place` names.
    #[inline(always)]
    pub fn at(self, place: usize) -> &'a Cell<W> {
        let bytes = 8 * self.offsets[place] as usize;
        // SAFETY: by the invariant of `Slots`, `bytes` is a row below `slots.rows` times
        // `slots.word_bytes`. `new` checked that these are within `words` and the size of `W`,
        // so the pointer is to an element of `words`, which is borrowed for `'a`.
        unsafe { &*self.words.as_ptr().byte_add(bytes) }
    }
}
