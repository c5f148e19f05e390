//! Splits a stream into numbers and words, counting lines. Only the comments that it keeps take memory.

use std::fmt::Display;
use std::io::{self, ErrorKind, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use super::comments::Comments;
use super::compression::decompressed;
use super::source::Source;
use crate::memory::reserve;
use crate::{Control, Error, Live, Result};

const BUFFER: usize = 1 << 16;
/// Longer tokens are cut here. None is valid, except as the start of a comment.
const LONGEST_TOKEN: usize = 40;
/// Typesetting turns a hyphen into any of the others.
const MINUS_SIGNS: [&str; 9] =
    ["-", "\u{2212}", "\u{2010}", "\u{2011}", "\u{2012}", "\u{2013}", "\u{2014}", "\u{fe63}", "\u{ff0d}"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// Saturates at the ends of `i64`.
    Number(i64),
    Word,
    End,
}

pub struct Scanner<'a> {
    source: Source<'a>,
    control: &'a Control,
    buffer: Box<[u8; BUFFER]>,
    /// The last token is `buffer[start..at]`; the unread bytes are `buffer[at..end]`.
    start: usize,
    at: usize,
    end: usize,
    exhausted: bool,
    pub line: u64,
    /// If they are kept: the comments, and where the unsaved part of an open one begins in the buffer.
    pub comments: Option<Comments>,
    unsaved: Option<usize>,
}

impl<'a> Scanner<'a> {
    pub fn new(source: impl Read + 'a, control: &'a Control) -> Result<Self> {
        let source = text_of(source)?;
        let buffer = Box::new([0; BUFFER]);
        Ok(Self {
            source,
            control,
            buffer,
            start: 0,
            at: 0,
            end: 0,
            exhausted: false,
            line: 1,
            comments: None,
            unsaved: None,
        })
    }

    #[inline(always)]
    pub fn token(&mut self) -> Result<Token> {
        match self.plain_number() {
            Some(number) => Ok(Token::Number(number)),
            None => self.any_token(),
        }
    }

    /// The usual case, with no branch on the digits: one blank or line feed, a number of up to
    /// seven digits, and another blank or line end.
    #[inline(always)]
    fn plain_number(&mut self) -> Option<i64> {
        const BYTES: u64 = 0x0101_0101_0101_0101;
        let ahead: &[u8; 10] = self.buffer[self.at..self.end].first_chunk()?;
        let sign = usize::from(ahead[1] == b'-');
        let text = u64::from_le_bytes(*ahead[1 + sign..].first_chunk()?);
        let digits = text ^ (BYTES * u64::from(b'0'));
        let length = ((digits.wrapping_add(BYTES * 0x76) | digits) & (BYTES * 0x80)).trailing_zeros() / 8;
        let after = text.wrapping_shr(8 * length) as u8;
        let is_blank = |byte: u8| (byte == b' ') | (byte == b'\n');
        let mut value = digits.wrapping_shl(64 - 8 * length);
        value = (value.wrapping_mul(10 << 8 | 1) >> 8) & 0x00ff_00ff_00ff_00ff;
        value = (value.wrapping_mul(100 << 16 | 1) >> 16) & 0x0000_ffff_0000_ffff;
        value = value.wrapping_mul(10_000 << 32 | 1) >> 32;
        if !(is_blank(ahead[0])
            & (is_blank(after) | (after == b'\r'))
            & (1..8).contains(&length)
            & (value >= sign as u64))
        {
            return None;
        }
        self.line += u64::from(ahead[0] == b'\n');
        self.start = self.at + 1;
        self.at += 1 + sign + length as usize;
        Some((value as i64 ^ -(sign as i64)) + sign as i64)
    }

    /// The next token, unless this line ends first.
    pub fn token_in_line(&mut self) -> Result<Option<Token>> {
        loop {
            self.fill()?;
            match space(&self.buffer[self.at..self.end]) {
                (_, true) => return Ok(None),
                (0, _) => return self.any_token().map(|token| (token != Token::End).then_some(token)),
                (length, _) => self.at += length,
            }
        }
    }

    fn any_token(&mut self) -> Result<Token> {
        loop {
            self.fill()?;
            let (length, ends_line) = space(&self.buffer[self.at..self.end]);
            if length == 0 {
                break;
            }
            self.at += length;
            self.line += u64::from(ends_line);
        }
        self.start = self.at;
        let rest = &self.buffer[self.at..self.end];
        let longest = rest.len().min(LONGEST_TOKEN);
        let length = (0..longest).find(|&at| space(&rest[at..]).0 > 0).unwrap_or(longest);
        // A comment may touch the 0 that ends a clause.
        let length = if matches!(rest, [b'0', b'c' | b'C', ..]) { 1 } else { length };
        self.at += length;
        Ok(match length {
            0 => Token::End,
            LONGEST_TOKEN => Token::Word,
            _ => number(self.text()).map_or(Token::Word, Token::Number),
        })
    }

    /// The bytes of the last token.
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.start..self.at]
    }

    pub fn is(&self, word: &str) -> bool {
        self.text().eq_ignore_ascii_case(word.as_bytes())
    }

    /// The last token in quotes, safe to show on a terminal.
    pub fn quoted(&self) -> String {
        let cut = if self.text().len() == LONGEST_TOKEN { "..." } else { "" };
        format!("\"{}{cut}\"", self.text().escape_ascii())
    }

    pub fn error(&self, message: impl Display) -> Error {
        Error::Input(format!("line {}: {message}", self.line))
    }

    /// Moves to the end of this line.
    pub fn skip_line(&mut self) -> Result<()> {
        loop {
            let rest = &self.buffer[self.at..self.end];
            if let Some(length) = memchr::memchr2(b'\n', b'\r', rest) {
                self.at += length;
                return Ok(());
            }
            self.at = self.end;
            if self.exhausted {
                return Ok(());
            }
            self.fill()?;
        }
    }

    /// The last token starts a comment.
    pub fn begin_comment(&mut self) {
        self.unsaved = self.comments.as_ref().map(|_| self.start + 1);
    }

    /// Moves to the end of the comment's line, and keeps the comment.
    pub fn end_comment(&mut self) -> Result<()> {
        self.skip_line()?;
        if let (Some(comments), Some(from)) = (&mut self.comments, self.unsaved.take()) {
            comments.extend(&self.buffer[from..self.at]);
            comments.end(true);
        }
        Ok(())
    }

    /// Moves to the end of the comment's line, and forgets the comment.
    pub fn drop_comment(&mut self) -> Result<()> {
        self.unsaved = None;
        self.comments.iter_mut().for_each(|comments| comments.end(false));
        self.skip_line()
    }

    /// Makes room for the longest token and the space after it, unless the stream ends first.
    fn fill(&mut self) -> Result<()> {
        while self.end - self.at < LONGEST_TOKEN + 3 && !self.exhausted {
            self.control.check()?;
            if let (Some(comments), Some(from)) = (&mut self.comments, &mut self.unsaved) {
                comments.extend(&self.buffer[std::mem::take(from)..self.at]);
            }
            self.buffer.copy_within(self.at..self.end, 0);
            (self.start, self.at, self.end) = (0, 0, self.end - self.at);
            let count = self.source.read(&mut self.buffer[self.end..]).map_err(sort)?;
            self.control.advance(Live::Bytes, count as u64);
            self.end += count;
            self.exhausted = count == 0;
        }
        Ok(())
    }
}

/// Decompresses `source`, and turns it into UTF-8 if it has a byte order mark.
fn text_of<'a>(source: impl Read + 'a) -> Result<Source<'a>> {
    let bytes = decompressed(Box::new(Patient(source))).map_err(sort)?;
    Ok(Box::new(DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(bytes)))
}

/// The whole text of `source`, decompressed and in an encoding that agrees with ASCII.
pub fn read_text(source: impl Read, control: &Control) -> Result<Vec<u8>> {
    let (mut source, mut text) = (text_of(source)?, Vec::new());
    loop {
        control.check()?;
        reserve(&mut text, 2 * BUFFER)?;
        if source.by_ref().take(BUFFER as u64).read_to_end(&mut text).map_err(sort)? == 0 {
            return Ok(text);
        }
    }
}

/// The length in bytes of the white space that starts `text`, and whether it ends a line.
fn space(text: &[u8]) -> (usize, bool) {
    match text {
        [b'\r', b'\n', ..] => (2, true),
        [b'\n' | b'\r', ..] => (1, true),
        // Ctrl-Z ends DOS files; 0xa0 is the no-break space of Latin-1.
        [b' ' | b'\t' | 0x0b | 0x0c | 0x1a | 0xa0, ..] => (1, false),
        [0xc2..=0xef, ..] => {
            let first = text[..text.len().min(3)].utf8_chunks().next().and_then(|chunk| chunk.valid().chars().next());
            (first.filter(|&c| c.is_whitespace() || c == '\u{feff}').map_or(0, char::len_utf8), false)
        }
        _ => (0, false),
    }
}

/// `-0` is no number: it is the mark of a generator that counts variables from 0.
fn number(text: &[u8]) -> Option<i64> {
    let negated = MINUS_SIGNS.iter().find_map(|sign| text.strip_prefix(sign.as_bytes()));
    let digits = negated.or(text.strip_prefix(b"+")).unwrap_or(text);
    if digits.is_empty() || !digits.iter().all(u8::is_ascii_digit) {
        return None;
    }
    let value = digits.iter().fold(0i64, |value, digit| value.saturating_mul(10).saturating_add((digit - b'0').into()));
    if negated.is_some() { (value != 0).then_some(-value) } else { Some(value) }
}

fn sort(error: io::Error) -> Error {
    match error.kind() {
        ErrorKind::InvalidData => Error::Input(error.to_string()),
        ErrorKind::OutOfMemory => Error::Memory,
        _ => Error::Io(error),
    }
}

/// Reads again after a signal, and waits on a pipe that was left non-blocking.
struct Patient<R>(R);

impl<R: Read> Read for Patient<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match self.0.read(buffer) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) if error.kind() == ErrorKind::WouldBlock => {
                    std::thread::sleep(std::time::Duration::from_millis(1));
                }
                result => return result,
            }
        }
    }
}
