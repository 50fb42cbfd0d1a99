//! Compresses an output.

use std::borrow::Cow;
use std::io::{self, Write};
use std::mem::take;

use liblzma::write::XzEncoder;

use crate::formats::{Compression, gzip};

/// Text on its way to an output.
#[derive(Default)]
pub(in crate::files) struct Chunk {
    pub text: Vec<u8>,
    packer: gzip::Packer,
}

impl Chunk {
    pub fn new(text: Vec<u8>) -> Self {
        Self { text, ..Self::default() }
    }

    /// The costly half of writing, which any thread may do.
    pub fn pack(&mut self, gzip: bool) {
        if gzip {
            self.packer.pack(&self.text);
        }
    }
}

/// gzip is compressed chunk by chunk, on any thread. The others are one stream, which is compressed as it is written.
pub(super) enum Encoder {
    Plain,
    Gzip,
    Xz(XzEncoder<Vec<u8>>),
    Zstd(zstd::Encoder<'static, Vec<u8>>),
}

impl Encoder {
    /// Random digits hold few repeats, so a longer search gains little.
    const LEVEL: u8 = 1;

    pub fn new(compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain,
            Some(Compression::Gzip) => Self::Gzip,
            Some(Compression::Xz) => Self::Xz(XzEncoder::new(Vec::new(), Self::LEVEL.into())),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(Vec::new(), Self::LEVEL.into())?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
        })
    }

    pub fn encode<'a>(&mut self, chunk: &'a Chunk) -> io::Result<Cow<'a, [u8]>> {
        Ok(match self {
            Self::Plain => Cow::from(&chunk.text),
            Self::Gzip => Cow::from(chunk.packer.member()),
            Self::Xz(stream) => stream.write_all(&chunk.text).map(|()| take(stream.get_mut()))?.into(),
            Self::Zstd(stream) => stream.write_all(&chunk.text).map(|()| take(stream.get_mut()))?.into(),
        })
    }

    pub fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Plain | Self::Gzip => Ok(Vec::new()),
            Self::Xz(stream) => stream.finish(),
            Self::Zstd(stream) => stream.finish(),
        }
    }
}
