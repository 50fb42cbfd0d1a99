//! A gzip stream of many members, so that any thread can compress one.

use std::io::{self, BufRead, Read};

use flate2::bufread::GzDecoder;
use libdeflater::{CompressionLvl, Compressor};

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// Random digits hold few repeats, so a longer search gains little.
const LEVEL: i32 = 1;

/// Makes one member at a time. Its bytes depend on its text alone.
#[derive(Default)]
pub struct Packer {
    compressor: Option<Compressor>,
    buffer: Vec<u8>,
    length: usize,
}

impl Packer {
    pub fn pack(&mut self, text: &[u8]) {
        let level = CompressionLvl::new(LEVEL).expect("the level exists");
        let compressor = self.compressor.get_or_insert_with(|| Compressor::new(level));
        self.buffer.resize(self.buffer.len().max(compressor.gzip_compress_bound(text.len())), 0);
        self.length = compressor.gzip_compress(text, &mut self.buffer).expect("the buffer is long enough");
    }

    pub fn member(&self) -> &[u8] {
        &self.buffer[..self.length]
    }
}

/// Reads every member of a gzip stream. Like gzip, it passes over the zeros with which tapes pad a file.
pub struct Members<R> {
    /// `None` after the last.
    current: Option<GzDecoder<R>>,
}

impl<R: BufRead> Members<R> {
    pub fn new(stream: R) -> Self {
        Self { current: Some(GzDecoder::new(stream)) }
    }
}

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.current {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let stream = member.get_mut();
            while stream.fill_buf()?.first() == Some(&0) {
                stream.consume(1);
            }
            let more = !stream.fill_buf()?.is_empty();
            self.current =
                self.current.take().filter(|_| more).map(|member| GzDecoder::new(member.into_inner()));
        }
        Ok(0)
    }
}
