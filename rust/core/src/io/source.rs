//! The stream of bytes that one layer of the reader hands to the next.

use std::io::{self, Cursor, Read};

pub type Source<'a> = Box<dyn Read + 'a>;

/// The first `count` bytes, or all there are, and a source that still starts with them.
pub fn peek(mut source: Source<'_>, count: u64) -> io::Result<(Vec<u8>, Source<'_>)> {
    let mut head = Vec::new();
    source.by_ref().take(count).read_to_end(&mut head)?;
    Ok((head.clone(), Box::new(Cursor::new(head).chain(source))))
}

/// An error of the data and not of the device. Its text is shown to the user.
pub fn bad_data(message: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, message)
}
