//! Streaming decompression, told by the first bytes.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::rc::Rc;

use bzip2::bufread::BzDecoder;
use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::members::{Members, Trailer, skip_padding};
use super::source::{Source, bad_data, peek};

/// The largest window of zstd, xz and lzma. It is the most that their own tools can write.
const LARGEST_WINDOW: u64 = 1 << 31;
const MEMORY_IN_KIB: u32 = (LARGEST_WINDOW >> 10) as u32 + 1024;
const TAR_MARK: std::ops::Range<usize> = 257..262;
const LZMA_HEADER: usize = 14;

pub fn decompressed(source: Source<'_>, trailer: Trailer) -> io::Result<Source<'_>> {
    let (head, source) = peek(source, LZMA_HEADER as u64)?;
    let exhausted = Rc::new(Cell::new(false));
    let watched = |source| BufReader::with_capacity(1 << 16, Watched { source, exhausted: exhausted.clone() });
    let (format, decoder): (_, Source) = match head[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(Members::<GzDecoder<_>>::new(watched(source), trailer)?)),
        [b'B', b'Z', b'h', ..] => ("bzip2", Box::new(Members::<BzDecoder<_>>::new(watched(source), trailer)?)),
        [0xfd, b'7', b'z', b'X', b'Z', 0, ..] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(watched(source), true, MEMORY_IN_KIB)))
        }
        _ if is_lzma(&head) => {
            let reader = lzma_rust2::LzmaReader::new_mem_limit(watched(source), MEMORY_IN_KIB, None);
            ("lzma", Box::new(reader.map_err(|error| explain("lzma", error, exhausted.get()))?))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(Zstd { source: watched(source), frame: None }))
        }
        _ => return refuse_packed(source),
    };
    refuse_packed(Box::new(Explained { format, decoder, exhausted }))
}

/// This format has no signature. Every encoder's presets start with the same two bytes, and no formula does.
/// With other settings the header must be plausible, which text in any encoding is not.
fn is_lzma(head: &[u8]) -> bool {
    let Ok([settings, a, b, c, d, size @ .., first]) = <[u8; LZMA_HEADER]>::try_from(head) else {
        return head.starts_with(&[0x5d, 0]);
    };
    let (window, size) = (u32::from_le_bytes([a, b, c, d]), u64::from_le_bytes(size));
    let is_plausible = window > 0 && window % 1024 == 0 && (size == u64::MAX || size < 1 << 38);
    [settings, a] == [0x5d, 0] || (settings < 9 * 5 * 5 && is_plausible && first == 0)
}

/// One frame of zstd.
pub fn zstd_frame(data: &[u8]) -> Vec<u8> {
    ruzstd::encoding::compress_to_vec(data, ruzstd::encoding::CompressionLevel::Fastest)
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

/// Notes when the compressed bytes run out, which tells a cut file from a damaged one.
struct Watched<'a> {
    source: Source<'a>,
    exhausted: Rc<Cell<bool>>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.source.read(buffer)?;
        self.exhausted.set(count == 0);
        Ok(count)
    }
}

/// Puts a decoder's errors in the user's words.
struct Explained<'a> {
    format: &'static str,
    decoder: Source<'a>,
    exhausted: Rc<Cell<bool>>,
}

impl Read for Explained<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| explain(self.format, error, self.exhausted.get()))
    }
}

fn explain(format: &str, error: io::Error, exhausted: bool) -> io::Error {
    if error.raw_os_error().is_some() {
        error
    } else if error.kind() == ErrorKind::OutOfMemory {
        bad_data(format!("the {format} window is above the limit of 2 GiB, or of this memory; unpack the file first"))
    } else if exhausted || error.kind() == ErrorKind::UnexpectedEof {
        bad_data(format!("the compressed data ends early ({format}); copy or download the file again"))
    } else {
        bad_data(format!("the compressed data is damaged ({format}: {error}); copy or download the file again"))
    }
}

/// A sequence of zstd frames, each checked against its checksum. The crate decodes one frame.
struct Zstd<R> {
    source: R,
    frame: Option<FrameDecoder>,
}

impl<R: BufRead> Zstd<R> {
    fn start_frame(&mut self) -> io::Result<()> {
        let mut frame = FrameDecoder::new();
        frame.set_max_window_size(LARGEST_WINDOW);
        match frame.init(&mut self.source) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(FrameDecoderError::WindowSizeTooBig { .. }) => return Err(ErrorKind::OutOfMemory.into()),
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                None => {
                    if skip_padding(&mut self.source)? {
                        return Ok(0);
                    }
                    self.start_frame()?;
                }
                Some(frame) if frame.can_collect() > 0 => return frame.read(buffer),
                Some(frame) if frame.is_finished() => {
                    let stated = frame.get_checksum_from_data();
                    if stated.is_some() && stated != frame.get_calculated_checksum() {
                        return Err(io::Error::other("wrong checksum"));
                    }
                    self.frame = None;
                }
                Some(frame) => {
                    let one_block = BlockDecodingStrategy::UptoBlocks(1);
                    // The crate panics if its window cannot grow.
                    let decoding = AssertUnwindSafe(|| frame.decode_blocks(&mut self.source, one_block));
                    catch_unwind(decoding).map_err(|_| ErrorKind::OutOfMemory)?.map_err(io::Error::other)?;
                }
            }
        }
    }
}
