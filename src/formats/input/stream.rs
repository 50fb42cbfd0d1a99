//! The text of an input, whether plain or compressed, through a window that moves along it.

use std::io::{self, BufReader, Cursor, Read};
use std::ops::Range;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::compression::Compression;
use crate::error::{Error, ErrorKind, Result};

const CHUNK: usize = 1 << 16;
/// The least text that is read at once: a little more than a batch, so that little is left over from one.
const WINDOW: usize = 100 << 10;
const LONGEST_STEP: usize = 16 << 20;

/// What users take for an event file, by its first bytes, and what to do with it.
const UNREADABLE: [(&[u8], &str); 5] = [
    (b"BZh", "it is compressed with bzip2; pipe it through `bzip2 -dc`"),
    (b"PK\x03\x04", "it is a zip archive; pipe it through `funzip`"),
    (b"\xff\xfe", UTF_16),
    (b"\xfe\xff", UTF_16),
    (b"<\0", UTF_16),
];
const UTF_16: &str = "it is in UTF-16, which no shower reads; pipe it through `iconv -f UTF-16 -t UTF-8`";

/// Why no more text comes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum End {
    Clean,
    /// The compressed stream stops short. The text so far is sound.
    Truncated(Compression),
    Failed(Error),
}

pub(super) struct Stream {
    source: Box<dyn Read + Send>,
    compression: Option<Compression>,
    position: Arc<AtomicU64>,
    /// It keeps its length, so that it need not be cleared for each read.
    buffer: Vec<u8>,
    /// The text's place in the buffer.
    unconsumed: Range<usize>,
    end: Option<End>,
}

impl Stream {
    pub fn new(source: impl Read + Send + 'static) -> Result<Self> {
        let position = Arc::new(AtomicU64::new(0));
        let mut counted = Counted { source, position: Arc::clone(&position) };
        let mut magic = Vec::new();
        counted.by_ref().take(Compression::LONGEST_MAGIC).read_to_end(&mut magic).map_err(unreadable)?;
        let compression = Compression::of_content(&magic);
        let whole = Cursor::new(magic).chain(counted);
        let source = match compression {
            Some(compression) => {
                compression.decoder(BufReader::with_capacity(CHUNK, whole)).map_err(unreadable)?
            }
            None => Box::new(whole),
        };
        let mut stream =
            Self { source, compression, position, buffer: Vec::new(), unconsumed: 0..0, end: None };
        stream.extend();
        match UNREADABLE.iter().find(|(magic, _)| stream.text().starts_with(magic)) {
            Some((_, advice)) => Err(Error::new(ErrorKind::Format, *advice)),
            None => Ok(stream),
        }
    }

    /// What has been read and not yet consumed.
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.unconsumed.clone()]
    }

    pub fn consume(&mut self, length: usize) {
        self.unconsumed.start += length;
    }

    /// Consumes the first text of the stream, and hands it over with its memory, since a head may be huge.
    pub fn take_head(&mut self, length: usize) -> Vec<u8> {
        let rest = self.text()[length..].to_vec();
        self.unconsumed = 0..rest.len();
        let mut head = std::mem::replace(&mut self.buffer, rest);
        head.truncate(length);
        head.shrink_to_fit();
        head
    }

    /// Consumes some text, which `buffer` then starts with. Where less is left than taken, the buffers are swapped.
    pub fn consume_into(&mut self, length: usize, buffer: &mut Vec<u8>) {
        let (taken, left) = self.text().split_at(length);
        let swaps = self.unconsumed.start == 0 && left.len() < length;
        let copied = if swaps { left } else { taken };
        buffer.resize(buffer.len().max(copied.len()), 0);
        buffer[..copied.len()].copy_from_slice(copied);
        if swaps {
            self.unconsumed = 0..left.len();
            std::mem::swap(&mut self.buffer, buffer);
        } else {
            self.consume(length);
        }
    }

    pub fn end(&self) -> Option<&End> {
        self.end.as_ref()
    }

    /// The bytes taken from the source, before any decompression.
    pub fn position(&self) -> u64 {
        self.position.load(Ordering::Relaxed)
    }

    /// Reads on. The step grows with the text, so that searching a long text anew each time stays cheap.
    pub fn extend(&mut self) {
        let length = self.unconsumed.len();
        self.buffer.copy_within(self.unconsumed.clone(), 0);
        self.unconsumed = 0..length;
        self.end = match self.fill(WINDOW.max(length + length.min(LONGEST_STEP))) {
            Ok(is_full) => (!is_full).then_some(End::Clean),
            Err(error) => Some(match self.compression.filter(|_| error.raw_os_error().is_none()) {
                None => End::Failed(unreadable(error)),
                Some(compression) if error.kind() == io::ErrorKind::UnexpectedEof => {
                    End::Truncated(compression)
                }
                Some(compression) => End::Failed(compression.failure(&error)),
            }),
        };
    }

    /// Returns false if the source ends before the text has this length.
    fn fill(&mut self, length: usize) -> io::Result<bool> {
        self.buffer.reserve_exact(length.saturating_sub(self.buffer.len()));
        while self.unconsumed.end < length {
            // Memory that the source never fills is never touched.
            let end = length.min(self.unconsumed.end + WINDOW);
            self.buffer.resize(self.buffer.len().max(end), 0);
            match self.source.read(&mut self.buffer[self.unconsumed.end..end]) {
                Ok(0) => return Ok(false),
                Ok(read) => self.unconsumed.end += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(true)
    }
}

fn unreadable(error: io::Error) -> Error {
    Error::new(ErrorKind::File, error.to_string())
}

/// Says of which input the stream failed, for a failure that has no event or line.
pub(super) fn cannot_read(name: &str, cause: &Error) -> Error {
    Error::new(cause.kind(), format!("cannot read {name}: {cause}"))
}

/// Counts the bytes that are read from a source.
struct Counted<R> {
    source: R,
    position: Arc<AtomicU64>,
}

impl<R: Read> Read for Counted<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.source.read(buffer)?;
        self.position.fetch_add(length as u64, Ordering::Relaxed);
        Ok(length)
    }
}
