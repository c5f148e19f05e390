//! Many short lists in one allocation.

use std::ops::{Index, Range};

use crate::memory::{reserve, table};
use crate::simd::{prefetch, prefetch_one_of_many};
use crate::{Control, Result, room_for};

/// This many lists stay in a core's cache anyway.
const CACHED_LISTS: usize = 1 << 14;
/// The entries whose cache misses overlap.
const BATCH: usize = 128;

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
        let mut bounds = table(0u32, count + 1);
        let is_large = count > CACHED_LISTS;
        in_batches(entries(), control, |batch| {
            if is_large {
                batch.iter().for_each(|&(list, _)| prefetch_one_of_many(&bounds, list + 1));
            }
            batch.iter().for_each(|&(list, _)| bounds[list + 1] += 1);
        })?;
        let mut total = 0;
        for bound in &mut bounds {
            total += std::mem::replace(bound, total);
        }
        room_for(total as usize * size_of::<T>())?;
        let mut items = table(T::default(), total as usize);
        in_batches(entries(), control, |batch| {
            if is_large {
                batch.iter().for_each(|&(list, _)| prefetch_one_of_many(&items, bounds[list + 1] as usize));
            }
            for &(list, item) in batch {
                items[bounds[list + 1] as usize] = item;
                bounds[list + 1] += 1;
            }
        })?;
        Ok(Self { bounds, items })
    }

    /// A copy, if there is room for one.
    pub fn try_clone(&self) -> Result<Self> {
        room_for(size_of_val(&self.bounds[..]) + size_of_val(&self.items[..]))?;
        Ok(self.clone())
    }

    /// Makes room for this many more lists and items, so that adding them cannot fail.
    pub fn reserve(&mut self, lists: usize, items: usize) -> Result<()> {
        reserve(&mut self.bounds, lists).and_then(|()| reserve(&mut self.items, items))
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

    /// Where a list lies in [`Self::items`].
    #[inline(always)]
    pub fn places(&self, list: usize) -> Range<usize> {
        self.bounds[list] as usize..self.bounds[list + 1] as usize
    }

    /// Hints that [`Self::prefetch`] or a read of this list will come soon.
    #[inline(always)]
    pub fn prefetch_place(&self, list: usize) {
        prefetch(&self.bounds, list);
    }

    /// Hints that this list will soon be read. There need be no such list.
    #[inline(always)]
    pub fn prefetch(&self, list: usize) {
        if let Some(&[start, end]) = self.bounds.get(list..list + 2) {
            prefetch(&self.items, start as usize);
            prefetch(&self.items, end.saturating_sub(1) as usize);
        }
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

/// Gives `take` all entries in order, a few at a time.
#[inline(always)]
fn in_batches<T: Copy + Default>(
    mut entries: impl Iterator<Item = T>,
    control: &Control,
    mut take: impl FnMut(&[T]),
) -> Result<()> {
    let (mut batch, mut steps) = ([T::default(); BATCH], 0);
    entries.try_for_each(|entry| {
        batch[steps % BATCH] = entry;
        steps += 1;
        if steps % BATCH != 0 {
            return Ok(());
        }
        take(&batch);
        control.check_at(steps - 1)
    })?;
    take(&batch[..steps % BATCH]);
    Ok(())
}

impl<T> Index<usize> for Lists<T> {
    type Output = [T];

    #[inline(always)]
    fn index(&self, list: usize) -> &[T] {
        let end = self.bounds[list + 1] as usize;
        &self.items[self.bounds[list] as usize..end]
    }
}
