//! A gzip stream whose blocks are compressed apart, on any thread. It has one member, since some readers stop
//! after the first.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;
use flate2::{Compress, Compression, Crc, FlushCompress};

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Deflate, with no name and no time, so that equal text gives equal bytes.
pub const HEADER: [u8; 10] = [MAGIC[0], MAGIC[1], 8, 0, 0, 0, 0, 0, 0, 255];
/// Random digits hold few repeats, so a longer search gains little; level 1 has no Huffman tables of its own.
const LEVEL: u32 = 2;

/// Replaces `out` by deflate blocks that end on a byte and refer to nothing before them.
pub fn compress(text: &[u8], out: &mut Vec<u8>) -> Crc {
    // A new state each time, so that the bytes cannot depend on what this thread compressed before.
    let mut deflate = Compress::new(Compression::new(LEVEL), false);
    out.clear();
    while deflate.total_in() < text.len() as u64 || out.len() == out.capacity() {
        let rest = &text[deflate.total_in() as usize..];
        out.reserve(rest.len() + rest.len() / 8 + 64);
        deflate.compress_vec(rest, out, FlushCompress::Sync).expect("deflate accepts any bytes");
    }
    let mut checksum = Crc::new();
    checksum.update(text);
    checksum
}

/// An empty final block, then the checksum and length of all the text.
pub fn trailer(checksum: &Crc) -> Vec<u8> {
    [&[3, 0][..], &checksum.sum().to_le_bytes(), &checksum.amount().to_le_bytes()].concat()
}

/// Reads every member of a gzip stream. Like gzip, it passes over the zeros with which tapes pad a file.
pub struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Members<R> {
    pub fn new(stream: R) -> Self {
        Self(Some(GzDecoder::new(stream)))
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let stream = member.get_mut();
            while stream.fill_buf()?.first() == Some(&0) {
                stream.consume(1);
            }
            let more = !stream.fill_buf()?.is_empty();
            self.0 = self.0.take().filter(|_| more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
