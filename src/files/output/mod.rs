//! Where results go. A file is written under a temporary name, and gets its own only once it is whole.

mod block_writer;
mod encoder;
mod names;
mod writer;

pub(super) use self::encoder::Chunk;
pub(crate) use self::names::default_name;
pub(super) use self::names::{check_distinct, kind_of};
pub(super) use self::writer::{Closed, Output, publish_texts};
pub(crate) use self::writer::{unfinished, write_to_standard_output};
