//! The text of an input, whether plain or compressed, through a window that moves along it.

use std::io::{self, BufReader, Cursor, ErrorKind, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Compression;

const CHUNK: usize = 1 << 16;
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
    Failed(String),
}

pub(super) struct Stream {
    source: Box<dyn Read + Send>,
    compression: Option<Compression>,
    position: Arc<AtomicU64>,
    buffer: Vec<u8>,
    consumed: usize,
    end: Option<End>,
}

impl Stream {
    pub fn new(source: impl Read + Send + 'static) -> Result<Self, String> {
        let position = Arc::new(AtomicU64::new(0));
        let mut counted = Counted { source, position: Arc::clone(&position) };
        let mut magic = Vec::new();
        counted
            .by_ref()
            .take(Compression::LONGEST_MAGIC)
            .read_to_end(&mut magic)
            .map_err(|error| error.to_string())?;
        let compression = Compression::of_content(&magic);
        let whole = Cursor::new(magic).chain(counted);
        let source = match compression {
            Some(compression) => compression
                .decoder(BufReader::with_capacity(CHUNK, whole))
                .map_err(|error| error.to_string())?,
            None => Box::new(whole),
        };
        let mut stream = Self { source, compression, position, buffer: Vec::new(), consumed: 0, end: None };
        stream.extend();
        match UNREADABLE.iter().find(|(magic, _)| stream.text().starts_with(magic)) {
            Some((_, advice)) => Err((*advice).to_owned()),
            None => Ok(stream),
        }
    }

    /// What has been read and not yet consumed.
    pub fn text(&self) -> &[u8] {
        &self.buffer[self.consumed..]
    }

    pub fn consume(&mut self, length: usize) {
        self.consumed += length;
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
        self.buffer.drain(..self.consumed);
        self.consumed = 0;
        let step = self.buffer.len().clamp(CHUNK, LONGEST_STEP);
        self.buffer.reserve_exact(step);
        self.end = match self.source.by_ref().take(step as u64).read_to_end(&mut self.buffer) {
            Ok(length) => (length < step).then_some(End::Clean),
            Err(error) => Some(match self.compression.filter(|_| error.raw_os_error().is_none()) {
                None => End::Failed(error.to_string()),
                Some(compression) if error.kind() == ErrorKind::UnexpectedEof => End::Truncated(compression),
                Some(compression) => {
                    End::Failed(format!("the {} stream is damaged ({error})", compression.name()))
                }
            }),
        };
    }
}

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
