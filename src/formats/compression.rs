//! The compressions that are read and written.

use std::io::{self, BufRead, Read};

use liblzma::bufread::XzDecoder;

use super::gzip;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Compression {
    Gzip,
    Xz,
    Zstd,
}

impl Compression {
    /// The bytes that `of_content` needs.
    pub const LONGEST_MAGIC: u64 = 6;

    pub fn of_content(start: &[u8]) -> Option<Self> {
        match start {
            _ if start.starts_with(&gzip::MAGIC) => Some(Self::Gzip),
            _ if start.starts_with(b"\xfd7zXZ\0") => Some(Self::Xz),
            // pzstd starts with a frame that is to be skipped.
            [0x28, 0xb5, 0x2f, 0xfd, ..] | [0x50..=0x5f, 0x2a, 0x4d, 0x18, ..] => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn of_extension(extension: &str) -> Option<Self> {
        match extension {
            "gz" => Some(Self::Gzip),
            "xz" => Some(Self::Xz),
            "zst" | "zstd" => Some(Self::Zstd),
            _ => None,
        }
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
        }
    }

    /// Reads streams that were joined with `cat` as one. A truncated one ends with `UnexpectedEof`.
    pub(super) fn decoder(self, stream: impl BufRead + Send + 'static) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Self::Gzip => Box::new(gzip::Members::new(stream)),
            Self::Xz => Box::new(XzDecoder::new_multi_decoder(stream)),
            Self::Zstd => Box::new(zstd::Decoder::with_buffer(stream)?),
        })
    }
}
