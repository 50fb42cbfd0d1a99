//! A deflate compressor (RFC 1951) for text that is mostly numbers.
//!
//! General compressors spend most of their time seeking repeats among random digits, where there are none worth having.
//! `repeats` passes over those, which makes it several times as fast for about the same size.

mod block;
mod huffman;
mod repeats;

pub(super) use block::Compressor;
