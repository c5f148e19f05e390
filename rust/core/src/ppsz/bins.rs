//! Many growing lists in one allocation, which takes no time to make or to free.

use std::ops::Index;

use crate::memory::reserve;
use crate::{Result, room_for};

/// A list that is full moves to the end, with twice the room. Its old place stays unused until [`Self::clear`].
pub struct Bins<T> {
    /// Each list's start and length. Its room is the next power of two, and 2 at least.
    places: Vec<(usize, usize)>,
    items: Vec<T>,
}

impl<T: Copy> Bins<T> {
    pub fn new(count: usize) -> Result<Self> {
        room_for(count * size_of::<(usize, usize)>())?;
        Ok(Self { places: vec![(0, 0); count], items: Vec::new() })
    }

    pub fn count(&self) -> usize {
        self.places.len()
    }

    pub fn push(&mut self, list: usize, item: T) -> Result<()> {
        let (mut start, length) = self.places[list];
        if length == 0 || (length > 1 && length.is_power_of_two()) {
            let (old, room) = (start..start + length, 2 * length.max(1));
            reserve(&mut self.items, room)?;
            start = self.items.len();
            self.items.extend_from_within(old);
            self.items.resize(start + room, item);
        }
        self.items[start + length] = item;
        self.places[list] = (start, length + 1);
        Ok(())
    }

    /// Empties every list.
    pub fn clear(&mut self) {
        if !self.items.is_empty() {
            self.places.fill((0, 0));
            self.items.clear();
        }
    }
}

impl<T> Index<usize> for Bins<T> {
    type Output = [T];

    #[inline]
    fn index(&self, list: usize) -> &[T] {
        let (start, length) = self.places[list];
        &self.items[start..start + length]
    }
}
