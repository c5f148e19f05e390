//! Streaming decompression, told by the first bytes.

use std::cell::Cell;
use std::io::{self, BufRead, BufReader, ErrorKind, Read};
use std::rc::Rc;

use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::source::{Source, bad_data, peek};

/// Four times what `xz -9` needs, in KiB. A damaged header must not claim all memory.
const XZ_MEMORY: u32 = 256 << 10;

pub fn decompressed(source: Source<'_>) -> io::Result<Source<'_>> {
    let (head, source) = peek(source, 6)?;
    let exhausted = Rc::new(Cell::new(false));
    let watched = |source| BufReader::with_capacity(1 << 16, Watched { source, exhausted: exhausted.clone() });
    let (format, decoder): (_, Source) = match head[..] {
        [0x1f, 0x8b, ..] => ("gzip", Box::new(flate2::bufread::MultiGzDecoder::new(watched(source)))),
        [b'B', b'Z', b'h', ..] => ("bzip2", Box::new(bzip2::bufread::MultiBzDecoder::new(watched(source)))),
        [0xfd, b'7', b'z', b'X', b'Z', 0] => {
            ("xz", Box::new(lzma_rust2::XzReader::new_mem_limit(watched(source), true, XZ_MEMORY)))
        }
        [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => {
            ("zstd", Box::new(Zstd { source: watched(source), frame: None }))
        }
        [b'P', b'K', 3, 4, ..] => return Err(bad_data("this is a zip archive; unpack it first".into())),
        _ => return Ok(source),
    };
    Ok(Box::new(Explained { format, decoder, exhausted }))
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
        let format = self.format;
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() {
                error
            } else if self.exhausted.get() || error.kind() == ErrorKind::UnexpectedEof {
                bad_data(format!("the compressed data ends early ({format}); copy or download the file again"))
            } else {
                bad_data(format!("the compressed data is damaged ({format}: {error}); copy or download the file again"))
            }
        })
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
        match frame.init(&mut self.source) {
            Ok(()) => self.frame = Some(frame),
            Err(FrameDecoderError::ReadFrameHeaderError(ReadFrameHeaderError::SkipFrame { length, .. })) => {
                if io::copy(&mut self.source.by_ref().take(length.into()), &mut io::sink())? < length.into() {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }
}

impl<R: BufRead> Read for Zstd<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            match &mut self.frame {
                None if self.source.fill_buf()?.is_empty() => return Ok(0),
                None => self.start_frame()?,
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
                    frame.decode_blocks(&mut self.source, one_block).map_err(io::Error::other)?;
                }
            }
        }
    }
}
