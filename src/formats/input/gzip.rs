//! A gzip stream of many members, so that any thread can compress one.

use std::io::{self, BufRead, Read};

use flate2::Crc;
use flate2::bufread::GzDecoder;

use crate::formats::deflate::Compressor;

pub const MAGIC: [u8; 2] = [0x1f, 0x8b];
/// What follows that: deflate, no flags, no time, the fastest compression, and an unknown system.
const HEADER: [u8; 8] = [8, 0, 0, 0, 0, 0, 4, 255];

/// Makes one member at a time. Its bytes depend on its text alone.
#[derive(Default)]
pub struct Packer {
    compressor: Compressor,
    member: Vec<u8>,
}

impl Packer {
    pub fn pack(&mut self, text: &[u8]) {
        let mut check = Crc::new();
        check.update(text);
        let trailer = [check.sum(), check.amount()].map(u32::to_le_bytes);
        self.member.clear();
        for part in [&MAGIC[..], &HEADER, self.compressor.compress(text), trailer.as_flattened()] {
            self.member.extend_from_slice(part);
        }
    }

    pub fn member(&self) -> &[u8] {
        &self.member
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
