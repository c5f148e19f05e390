//! Files of gzip or bzip2, which are sequences of members, and what may follow those.

use std::cell::Cell;
use std::io::{self, BufRead, ErrorKind, Read};
use std::rc::Rc;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;

use crate::room_for;

/// Whether bytes after the last member were passed over, as the formats' own tools do.
pub type Trailer = Rc<Cell<bool>>;

/// The decoder of one member.
pub trait Member: Read {
    type Source: BufRead;
    const FIRST_BYTE: u8;
    /// The bytes that it allocates, and panics without.
    const MEMORY: usize;

    fn start(source: Self::Source) -> Self;
    fn end(self) -> Self::Source;
}

impl<R: BufRead> Member for GzDecoder<R> {
    type Source = R;
    const FIRST_BYTE: u8 = 0x1f;
    const MEMORY: usize = 1 << 16;

    fn start(source: R) -> Self {
        Self::new(source)
    }

    fn end(self) -> R {
        self.into_inner()
    }
}

impl<R: BufRead> Member for BzDecoder<R> {
    type Source = R;
    const FIRST_BYTE: u8 = b'B';
    const MEMORY: usize = 4 << 20;

    fn start(source: R) -> Self {
        Self::new(source)
    }

    fn end(self) -> R {
        self.into_inner()
    }
}

pub struct Members<M> {
    member: Option<M>,
    trailer: Trailer,
}

impl<M: Member> Members<M> {
    pub fn new(source: M::Source, trailer: Trailer) -> io::Result<Self> {
        room_for(M::MEMORY).map_err(|_| ErrorKind::OutOfMemory)?;
        Ok(Self { member: Some(M::start(source)), trailer })
    }
}

impl<M: Member> Read for Members<M> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(mut member) = self.member.take() {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                self.member = Some(member);
                return Ok(count);
            }
            let mut source = member.end();
            if skip_padding(&mut source)? {
                break;
            } else if source.fill_buf()?[0] == M::FIRST_BYTE {
                self.member = Some(M::start(source));
            } else {
                self.trailer.set(true);
            }
        }
        Ok(0)
    }
}

/// Tape archivers add zeros, and editors a line end. True if nothing else is left.
pub fn skip_padding(source: &mut impl BufRead) -> io::Result<bool> {
    let is_padding = |byte: &&u8| matches!(byte, 0 | 0x1a) || byte.is_ascii_whitespace();
    while let count @ 1.. = source.fill_buf()?.iter().take_while(is_padding).count() {
        source.consume(count);
    }
    Ok(source.fill_buf()?.is_empty())
}
