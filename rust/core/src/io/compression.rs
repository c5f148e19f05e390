//! Streaming decompression, told by the first bytes.

use std::io::{self, ErrorKind, Read};

use bzip2::read::MultiBzDecoder;
use flate2::read::MultiGzDecoder;
use lzma_rust2::{LzmaReader, XzReader};

use super::source::{Source, bad_data, peek};
use crate::room_for;

/// The largest window of zstd, xz and lzma is 2 to this power. It is the most that their own tools can write.
const WINDOW_BITS: u32 = 31;
const MEMORY_IN_KIB: u32 = (1 << (WINDOW_BITS - 10)) + 1024;
/// The bytes that bzip2's decoder allocates. It panics without them.
const BZIP2_MEMORY: usize = 4 << 20;
const TAR_MARK: std::ops::Range<usize> = 257..262;

/// The bytes of `source`, decompressed if they start with the signature of a format.
pub fn decompressed(source: Source<'_>) -> io::Result<Source<'_>> {
    let (head, source) = peek(source, 6)?;
    let (format, decoder): (_, Source) = match head[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(MultiGzDecoder::new(source))),
        [b'B', b'Z', b'h', ..] => {
            room_for(BZIP2_MEMORY).map_err(|_| ErrorKind::OutOfMemory)?;
            ("bzip2", Box::new(MultiBzDecoder::new(source)))
        }
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            ("xz", Box::new(XzReader::new_mem_limit(io::BufReader::new(source), true, MEMORY_IN_KIB)))
        }
        [0x5d, 0, ..] => {
            let reader = LzmaReader::new_mem_limit(io::BufReader::new(source), MEMORY_IN_KIB, None);
            ("lzma", Box::new(reader.map_err(|error| explain("lzma", error))?))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            let mut decoder = zstd::Decoder::new(source)?;
            decoder.window_log_max(WINDOW_BITS)?;
            ("zstd", Box::new(decoder))
        }
        _ => return refuse_packed(source),
    };
    refuse_packed(Box::new(Explained { format, decoder }))
}

/// `data` as one frame of zstd, at a quick level.
pub fn zstd_frame(data: &[u8]) -> io::Result<Vec<u8>> {
    zstd::bulk::compress(data, 1)
}

/// Names the archives and compressions that are not read.
fn refuse_packed(source: Source<'_>) -> io::Result<Source<'_>> {
    let (head, source) = peek(source, TAR_MARK.end as u64)?;
    let (what, remedy) = match head[..] {
        _ if head.get(TAR_MARK) == Some(b"ustar") && head.contains(&0) => ("a tar archive", "tar -xf"),
        [b'P', b'K', 3, 4, ..] => ("a zip archive", "unzip"),
        [b'7', b'z', 0xbc, 0xaf, ..] => ("a 7z archive", "7z x"),
        [b'R', b'a', b'r', b'!', ..] => ("a rar archive", "unrar x"),
        [0x04, 0x22, 0x4d, 0x18, ..] | [0x02, 0x21, 0x4c, 0x18, ..] => ("lz4 data", "lz4 -d"),
        [b'L', b'Z', b'I', b'P', ..] => ("lzip data", "lzip -d"),
        [0x89, b'L', b'Z', b'O', ..] => ("lzop data", "lzop -d"),
        [0x1f, 0x9d, ..] => ("the data of compress (.Z)", "gzip -d"),
        [0x1f, 0x8b, ..] => ("gzip data inside compressed data", "gzip -d"),
        [0xfd, b'7', b'z', b'X', ..] => ("xz data inside compressed data", "xz -d"),
        _ => return Ok(source),
    };
    Err(bad_data(format!("this is {what}; unpack it first, with {remedy}")))
}

/// Puts a decoder's errors in the user's words.
struct Explained<'a> {
    format: &'static str,
    decoder: Source<'a>,
}

impl Read for Explained<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| explain(self.format, error))
    }
}

fn explain(format: &str, error: io::Error) -> io::Error {
    let problem = match error.kind() {
        _ if error.raw_os_error().is_some() => return error,
        ErrorKind::OutOfMemory => "needs a window above the limit of 2 GiB, or of this memory",
        ErrorKind::UnexpectedEof => "ends early, or a few other bytes follow it",
        _ => "is damaged or too large, or other bytes follow it",
    };
    bad_data(format!("the compressed data {problem} ({format}: {error}); copy the file again, or unpack it first"))
}
