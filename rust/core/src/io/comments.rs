//! The comments of a file, as one text.

use crate::memory::{reserve, room_for};

/// More bytes of comments are not kept, so that a small compressed file cannot fill the memory with them.
const MOST_BYTES: usize = 1 << 28;

/// Each comment without its `c` and the blank after that, as a line.
#[derive(Default)]
pub struct Comments {
    text: Vec<u8>,
    /// Where the open comment begins.
    start: usize,
    /// Whether a comment did not fit. It and all after it are dropped.
    pub is_cut: bool,
}

impl Comments {
    /// Adds to the open comment.
    pub fn extend(&mut self, bytes: &[u8]) {
        self.is_cut = self.is_cut
            || self.text.len() + bytes.len() > MOST_BYTES
            || reserve(&mut self.text, bytes.len() + 1).is_err();
        if !self.is_cut {
            self.text.extend_from_slice(bytes);
        }
    }

    /// Ends the open comment.
    pub fn end(&mut self, keep: bool) {
        if keep && !self.is_cut {
            if matches!(self.text.get(self.start), Some(b' ' | b'\t')) {
                self.text.remove(self.start);
            }
            self.extend(b"\n");
        }
        if keep && !self.is_cut {
            self.start = self.text.len();
        }
        self.text.truncate(self.start);
    }

    /// A byte that is not UTF-8 becomes the replacement character.
    pub fn into_text(self) -> crate::Result<String> {
        room_for(self.text.len() * if self.text.is_ascii() { 1 } else { 3 })?;
        Ok(String::from_utf8_lossy(&self.text).into_owned())
    }
}
