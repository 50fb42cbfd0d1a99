//! From a file or a pipe, plain or compressed, to batches of whole events.

mod batch;
mod compression;
mod damage;
pub(crate) mod gzip;
mod joined;
mod reader;
mod stream;
mod zstd_frames;

pub(crate) use self::batch::Batch;
pub(crate) use self::compression::Compression;
pub(crate) use self::joined::for_each_joined;
pub(crate) use self::reader::{Reader, Truncation, is_standard_stream};
