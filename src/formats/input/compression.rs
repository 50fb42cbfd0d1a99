//! The compressions that are read and written.

use std::io::{self, BufRead, Read};

use liblzma::bufread::XzDecoder;
use liblzma::stream as xz;

use super::gzip;
use super::zstd_frames::Frames;
use crate::error::{Error, ErrorKind};

/// The most memory that decompression may take, in MiB. It allows for a window of 512 MiB.
const MEMORY_LIMIT: usize = 520;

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
            Self::Xz => {
                let decoder = xz::Stream::new_stream_decoder((MEMORY_LIMIT as u64) << 20, xz::CONCATENATED)?;
                Box::new(XzDecoder::new_stream(stream, decoder))
            }
            Self::Zstd => Box::new(Frames::new(stream, MEMORY_LIMIT << 20)?),
        })
    }

    /// What a decoder's error means, unless the stream merely stops short.
    pub(super) fn failure(self, error: &io::Error) -> Error {
        let name = self.name();
        let of_xz = error.get_ref().and_then(|cause| cause.downcast_ref());
        if error.kind() != io::ErrorKind::OutOfMemory
            && !matches!(of_xz, Some(xz::Error::Mem | xz::Error::MemLimit))
        {
            return Error::new(ErrorKind::Format, format!("the {name} stream is damaged ({error})"));
        }
        let options = if self == Self::Zstd { " --long=31" } else { "" };
        let message = format!(
            "the {name} stream has a window that needs more memory than there is, or than the limit of {MEMORY_LIMIT} MiB; \
             pipe it through `{name} -dc{options}`"
        );
        Error::new(ErrorKind::Limit, message)
    }
}
