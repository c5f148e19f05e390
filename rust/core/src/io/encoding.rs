//! Turns UTF-16 and UTF-32 into UTF-8. Every other encoding agrees with ASCII outside comments.

use std::io::{self, Cursor, Read};

use super::source::{Source, bad_data, peek};

/// The encoding is told by a byte order mark, or by the zero bytes of the first characters.
pub fn narrowed(source: Source<'_>) -> io::Result<Source<'_>> {
    let (head, source) = peek(source, 4)?;
    let (unit, big_endian) = match head[..] {
        [0xff, 0xfe, 0, 0] | [1..=255, 0, 0, 0] => (4, false),
        [0, 0, 0xfe, 0xff] | [0, 0, 0, 1..=255] => (4, true),
        [0xff, 0xfe, ..] | [1..=255, 0, _, 0] => (2, false),
        [0xfe, 0xff, ..] | [0, 1..=255, 0, _] => (2, true),
        _ => return Ok(source),
    };
    Ok(Box::new(Wide { source, unit, big_endian, decoded: Cursor::default() }))
}

struct Wide<'a> {
    source: Source<'a>,
    unit: usize,
    big_endian: bool,
    decoded: Cursor<String>,
}

impl Wide<'_> {
    fn code(&self, unit: &[u8]) -> u32 {
        let append = |code: u32, byte: &u8| code << 8 | u32::from(*byte);
        if self.big_endian { unit.iter().fold(0, append) } else { unit.iter().rfold(0, append) }
    }

    fn decode(&self, raw: &[u8]) -> String {
        let codes = raw.chunks(self.unit).map(|unit| self.code(unit));
        match self.unit {
            2 => String::from_utf16_lossy(&codes.map(|code| code as u16).collect::<Vec<_>>()),
            _ => codes.map(|code| char::from_u32(code).unwrap_or(char::REPLACEMENT_CHARACTER)).collect(),
        }
    }
}

impl Read for Wide<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.decoded.position() as usize == self.decoded.get_ref().len() {
            let mut raw = Vec::new();
            self.source.by_ref().take(1 << 16).read_to_end(&mut raw)?;
            // A pair of surrogates stays together.
            if self.unit == 2 && raw.last_chunk::<2>().is_some_and(|last| (0xd800..0xdc00).contains(&self.code(last))) {
                self.source.by_ref().take(2).read_to_end(&mut raw)?;
            }
            if raw.len() % self.unit != 0 {
                let bits = 8 * self.unit;
                return Err(bad_data(format!("the UTF-{bits} text ends inside a character; save the file again")));
            }
            self.decoded = Cursor::new(self.decode(&raw));
        }
        self.decoded.read(buffer)
    }
}
