//! The comments of a file, as one text.

use crate::memory::reserve;

/// More bytes of comments are not kept, so that a small compressed file cannot fill the memory with them.
const MOST_BYTES: usize = 1 << 28;

/// Each comment without its `c` and the blank after that, as a line of UTF-8.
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

    /// Ends the open comment. One that is not UTF-8 is taken for Latin-1, which loses no byte.
    pub fn end(&mut self, keep: bool) {
        if keep && !self.is_cut {
            if matches!(self.text.get(self.start), Some(b' ' | b'\t')) {
                self.text.remove(self.start);
            }
            if str::from_utf8(&self.text[self.start..]).is_err() {
                self.widen();
            }
            self.extend(b"\n");
        }
        if keep && !self.is_cut {
            self.start = self.text.len();
        }
        self.text.truncate(self.start);
    }

    fn widen(&mut self) {
        let end = self.text.len();
        for at in self.start..end {
            self.extend(char::from(self.text[at]).encode_utf8(&mut [0; 2]).as_bytes());
        }
        self.text.drain(self.start..end);
    }

    pub fn into_text(mut self) -> String {
        self.text.shrink_to_fit();
        String::from_utf8(self.text).expect("each line was checked")
    }
}
