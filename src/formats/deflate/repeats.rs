//! Splits a text into literal bytes and repeats of earlier ones.

/// The format would allow 258, which has a code apart.
pub(super) const LONGEST: usize = 256;
const FARTHEST: usize = 32 << 10;
/// A shorter repeat of digits takes more bits than they do.
const SHORTEST: usize = 6;
const PLACES: usize = 1 << 12;

pub(super) trait Sink {
    fn literals(&mut self, bytes: &[u8]);
    fn repeat(&mut self, length: usize, distance: usize);
}

/// The result depends on the text alone.
#[inline(always)]
pub(super) fn split(text: &[u8], sink: &mut impl Sink) {
    // Where each start of a repeat was last seen. The low bits are enough to give a distance.
    let mut places = [0u16; PLACES];
    let (mut at, mut written) = (0, 0);
    while let Some(&next) = text.get(at..).and_then(<[u8]>::first_chunk::<24>) {
        let start = word(&next) << (8 * (8 - SHORTEST));
        let place =
            &mut places[(start.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (64 - PLACES.ilog2())) as usize];
        let distance = usize::from((at as u16).wrapping_sub(std::mem::replace(place, at as u16)));
        let is_in_reach = distance.wrapping_sub(1) < FARTHEST;
        let length = if is_in_reach { common_length(&text[at - distance..], &text[at..]) } else { 0 };
        if length >= SHORTEST {
            sink.literals(&text[written..at]);
            sink.repeat(length, distance);
            at += length;
            written = at;
            at += text.get(at..).and_then(<[u8]>::first_chunk).map_or(0, random_digits);
        } else {
            at += 1 + next[1..].first_chunk().map_or(0, random_digits);
        }
    }
    sink.literals(&text[written..]);
}

#[inline(always)]
fn word(bytes: &[u8]) -> u64 {
    bytes.first_chunk().map_or(0, |&bytes| u64::from_le_bytes(bytes))
}

/// `earlier` is the longer one.
#[inline(always)]
fn common_length(earlier: &[u8], later: &[u8]) -> usize {
    let mut length = 0;
    for (a, b) in earlier.as_chunks::<8>().0.iter().zip(later.as_chunks::<8>().0).take(LONGEST / 8) {
        let difference = word(a) ^ word(b);
        if difference != 0 {
            return length + difference.trailing_zeros() as usize / 8;
        }
        length += 8;
    }
    length
}

/// How many digits and points these bytes start with, unless those are mostly zeros.
#[inline(always)]
fn random_digits(bytes: &[u8; 16]) -> usize {
    const EACH: u128 = u128::MAX / 0xff;
    // From `.` to `9`, a byte has its top bit set after the first addition and clear after the second.
    let all = u128::from_le_bytes(*bytes);
    let low = all & (0x7f * EACH);
    let is_digit = (low + (0x80 - u128::from(b'.')) * EACH) & !(low + (0x7f - u128::from(b'9')) * EACH);
    let count = (!is_digit & (0x80 * EACH)).trailing_zeros() as usize / 8;
    if bytes[2..6] == *b"0000" { 0 } else { count }
}
