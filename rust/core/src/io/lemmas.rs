//! DRAT text in the making.

use super::write;
use crate::memory::reserve;
use crate::{Error, Lit, Problem, Result, room_for};

/// The most that a literal adds, with the "d " before it and the end of the line after it.
const BYTES_A_LITERAL: usize = 16;

/// Lemmas are written where a search cannot stop, so a lack of memory shows only when they are taken.
#[derive(Default)]
pub struct Lemmas {
    text: Vec<u8>,
    lacked_memory: bool,
}

impl Lemmas {
    /// Adds a clause of `problem`. `lits` must know its length.
    pub fn add(&mut self, problem: &Problem, lits: impl Iterator<Item = Lit>) {
        self.write(b"", problem, lits);
    }

    /// Adds the deletion of one.
    pub fn delete(&mut self, problem: &Problem, lits: impl Iterator<Item = Lit>) {
        self.write(b"d ", problem, lits);
    }

    /// Whether they take this many bytes, or can take no more.
    pub fn fill(&self, bytes: usize) -> bool {
        self.lacked_memory || self.text.len() >= bytes
    }

    /// Drops them.
    pub fn clear(&mut self) {
        self.text.clear();
    }

    /// Gives the text so far, if it is whole and there is room for the caller's copy.
    pub fn take(&mut self) -> Result<Vec<u8>> {
        if self.lacked_memory {
            return Err(Error::Memory);
        }
        room_for(self.text.len()).map(|()| std::mem::take(&mut self.text))
    }

    fn write(&mut self, start: &[u8], problem: &Problem, lits: impl Iterator<Item = Lit>) {
        let most = BYTES_A_LITERAL * (lits.size_hint().0 + 1);
        self.lacked_memory = self.lacked_memory || reserve(&mut self.text, most).is_err();
        if !self.lacked_memory {
            self.text.extend_from_slice(start);
            write::lemma(&mut self.text, problem, lits);
        }
    }
}
