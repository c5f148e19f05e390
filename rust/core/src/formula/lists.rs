//! Many short lists in one allocation.

use std::ops::Index;

use crate::memory::reserve;
use crate::{Control, Result, room_for};

/// A sequence of lists, indexed by their numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Lists<T> {
    /// List `i` is `items[bounds[i]..bounds[i + 1]]`. Items past the last bound form the open list.
    bounds: Vec<u32>,
    items: Vec<T>,
}

impl<T> Default for Lists<T> {
    fn default() -> Self {
        Self { bounds: vec![0], items: Vec::new() }
    }
}

impl<T: Copy + Default> Lists<T> {
    /// Sorts items into `count` lists. `entries` is called twice, and must give the same
    /// (list, item) pairs each time.
    pub fn gather<I: Iterator<Item = (usize, T)>>(
        count: usize,
        control: &Control,
        entries: impl Fn() -> I,
    ) -> Result<Self> {
        room_for(4 * count)?;
        let mut bounds = vec![0u32; count + 1];
        entries().enumerate().try_for_each(|(step, (list, _))| {
            bounds[list + 1] += 1;
            control.check_at(step)
        })?;
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, total);
        }
        room_for(total as usize * size_of::<T>())?;
        let mut items = vec![T::default(); total as usize];
        entries().enumerate().try_for_each(|(step, (list, item))| {
            items[bounds[list + 1] as usize] = item;
            bounds[list + 1] += 1;
            control.check_at(step)
        })?;
        Ok(Self { bounds, items })
    }

    /// A copy, if there is room for one.
    pub fn try_clone(&self) -> Result<Self> {
        room_for(size_of_val(&self.bounds[..]) + size_of_val(&self.items[..]))?;
        Ok(self.clone())
    }

    /// Adds to the open list.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<()> {
        reserve(&mut self.items, 1)?;
        self.items.push(item);
        Ok(())
    }

    /// Ends the open list.
    #[inline]
    pub fn close(&mut self) -> Result<()> {
        reserve(&mut self.bounds, 1)?;
        self.bounds.push(self.items.len() as u32);
        Ok(())
    }

    /// Adds `items` to the open list, and ends it.
    pub fn push_list(&mut self, items: impl IntoIterator<Item = T>) -> Result<()> {
        items.into_iter().try_for_each(|item| self.push(item))?;
        self.close()
    }

    /// Drops the lists whose numbers are not `wanted`, and the open one.
    pub fn retain(&mut self, wanted: impl Fn(usize) -> bool) {
        let (mut start, mut kept) = (0, 0);
        for list in 0..self.len() {
            let (end, target) = (self.bounds[list + 1], self.bounds[kept]);
            if wanted(list) {
                if target != start {
                    self.items.copy_within(start as usize..end as usize, target as usize);
                }
                kept += 1;
                self.bounds[kept] = target + end - start;
            }
            start = end;
        }
        self.bounds.truncate(kept + 1);
        self.items.truncate(self.bounds[kept] as usize);
    }

    /// The length of the open list.
    pub fn open_len(&self) -> usize {
        self.items.len() - self.bounds[self.len()] as usize
    }

    /// The number of lists that were ended.
    pub fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    /// Whether no list was ended.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The items of all lists in a row.
    pub fn items(&self) -> &[T] {
        &self.items
    }

    /// The same, to be changed in place.
    pub fn items_mut(&mut self) -> &mut [T] {
        &mut self.items
    }

    /// The lists in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[T]> + Clone {
        self.bounds.windows(2).map(|ends| &self.items[ends[0] as usize..ends[1] as usize])
    }
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        let end = self.bounds[list + 1] as usize;
        &self.items[self.bounds[list] as usize..end]
    }
}
