//! From the bytes of a card to its text.

use std::fs::{self, File};
use std::io::{self, Read};

use flate2::read::MultiGzDecoder;

use super::wording::{Parsed, quoted};

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, or else Latin-1.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let (pairs, _) = bytes.as_chunks();
        let units: Vec<u16> = pairs.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    // A card is nearly all ASCII, so in UTF-16 most of its high bytes are zero.
    let mostly_zero_from =
        |first| 4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len();
    let text = if bytes.starts_with(&[0xff, 0xfe]) || mostly_zero_from(1) {
        utf16(u16::from_le_bytes)
    } else if bytes.starts_with(&[0xfe, 0xff]) || mostly_zero_from(0) {
        utf16(u16::from_be_bytes)
    } else {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        // Line by line, since a card that is pasted together can mix the two.
        let decode = |line: &[u8]| match str::from_utf8(line) {
            Ok(text) => text.to_owned(),
            Err(_) => line.iter().copied().map(char::from).collect(),
        };
        bytes.split_inclusive(|&byte| byte == b'\n').map(decode).collect()
    };
    text.trim_start_matches('\u{feff}').to_owned()
}

/// A parameter or run card that a card names. It may be gzipped.
pub(crate) fn read_file(path: &str) -> Parsed<String> {
    const MAX_BYTES: u64 = 16 << 20;
    let limited = |source: &mut dyn Read| {
        let mut bytes = Vec::new();
        source.take(MAX_BYTES + 1).read_to_end(&mut bytes)?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(io::Error::other(format!("it is longer than the limit of {MAX_BYTES} bytes")));
        }
        Ok(bytes)
    };
    let read = || {
        if !fs::metadata(path)?.is_file() {
            return Err(io::Error::other("it is not a file"));
        }
        let bytes = limited(&mut File::open(path)?)?;
        if bytes.starts_with(&[0x1f, 0x8b]) {
            limited(&mut MultiGzDecoder::new(&bytes[..]))
        } else {
            Ok(bytes)
        }
    };
    read()
        .map(|bytes| decode(&bytes))
        .map_err(|error| format!("cannot read {}: {error}", quoted(path)).into())
}
