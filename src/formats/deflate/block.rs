//! Writes a text as one block with Huffman codes of its own.

use super::huffman::{self, Code, LONGEST_CODE};
use super::repeats::{self, LONGEST, Sink};

/// The 256 bytes, the end of the block, and 29 ranges of lengths.
const SYMBOLS: usize = 286;
const END: usize = 256;
const DISTANCE_RANGES: usize = 30;
/// Events are alike, so the codes are fitted to this many bytes, and the text needs only one pass.
const SAMPLE: usize = 12 << 10;
/// The room for the lengths of the codes.
const HEADER: usize = 200;

/// It keeps its memory from text to text.
#[derive(Default)]
pub(in crate::formats) struct Compressor {
    buffer: Vec<u8>,
}

impl Compressor {
    /// A whole deflate stream.
    pub fn compress(&mut self, text: &[u8]) -> &[u8] {
        let mut counts = Counts { symbols: [0; SYMBOLS], distances: [0; DISTANCE_RANGES] };
        repeats::split(&text[..text.len().min(SAMPLE)], &mut counts);
        let (symbols, distances) = (huffman::codes(&counts.symbols), huffman::codes(&counts.distances));
        let lengths = std::array::from_fn(|length| {
            let range = Range::of_length(length.max(3));
            symbols[END + 1 + range.number].followed_by(range.offset, range.bits)
        });
        let room = HEADER + text.len() * LONGEST_CODE as usize / 8;
        self.buffer.resize(self.buffer.len().max(room), 0);
        let bits = Bits { buffer: &mut self.buffer, written: 0, pending: 0, count: 0 };
        let mut writer = Writer { bits, symbols: &symbols, lengths: &lengths, distances: &distances };
        writer.header();
        repeats::split(text, &mut writer);
        writer.bits.write([symbols[END], Code { bits: 0, length: 7 }]);
        let length = writer.bits.written;
        &self.buffer[..length]
    }
}

/// A range of lengths or distances, and a place in it that takes this many bits.
struct Range {
    number: usize,
    offset: u32,
    bits: u32,
}

impl Range {
    /// The ranges double in size after every 2^`steps` of them.
    #[inline(always)]
    fn of(value: u32, steps: u32) -> Self {
        let bits = (value | 1 << steps).ilog2() - steps;
        Self { number: ((bits << steps) + (value >> bits)) as usize, offset: value & ((1 << bits) - 1), bits }
    }

    fn of_length(length: usize) -> Self {
        Self::of(length as u32 - 3, 2)
    }

    #[inline(always)]
    fn of_distance(distance: usize) -> Self {
        Self::of(distance as u32 - 1, 1)
    }
}

struct Counts {
    symbols: [u32; SYMBOLS],
    distances: [u32; DISTANCE_RANGES],
}

impl Sink for Counts {
    fn literals(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.symbols[usize::from(byte)] += 1);
    }

    fn repeat(&mut self, length: usize, distance: usize) {
        self.symbols[END + 1 + Range::of_length(length).number] += 1;
        self.distances[Range::of_distance(distance).number] += 1;
    }
}

struct Bits<'a> {
    buffer: &'a mut [u8],
    /// The whole bytes.
    written: usize,
    /// The bits after those, and their number.
    pending: u64,
    count: u32,
}

impl Bits<'_> {
    /// The codes may have 56 bits together.
    #[inline(always)]
    fn write<const N: usize>(&mut self, codes: [Code; N]) {
        for Code { bits, length } in codes {
            self.pending |= u64::from(bits) << self.count;
            self.count += length;
        }
        self.buffer[self.written..self.written + 8].copy_from_slice(&self.pending.to_le_bytes());
        self.written += self.count as usize / 8;
        self.pending >>= self.count & !7;
        self.count %= 8;
    }
}

struct Writer<'a> {
    bits: Bits<'a>,
    symbols: &'a [Code; SYMBOLS],
    /// With the bits of the offset.
    lengths: &'a [Code; LONGEST + 1],
    distances: &'a [Code; DISTANCE_RANGES],
}

impl Writer<'_> {
    /// The last block, with dynamic codes. Their lengths take four bits each, since a finer code would save under 1%.
    fn header(&mut self) {
        let numbers = [(1, 1), (2, 2), (SYMBOLS - 257, 5), (DISTANCE_RANGES - 1, 5), (19 - 4, 4)];
        // The three codes for runs of lengths come first, and are not used.
        let of_lengths = (0..19).map(|place| (if place < 3 { 0 } else { 4 }, 3));
        for (number, length) in numbers.into_iter().chain(of_lengths) {
            self.bits.write([Code { bits: number as u32, length }]);
        }
        for code in self.symbols.iter().chain(self.distances) {
            self.bits.write([Code::of_number(code.length, 4)]);
        }
    }
}

impl Sink for Writer<'_> {
    #[inline(always)]
    fn literals(&mut self, bytes: &[u8]) {
        let (fours, rest) = bytes.as_chunks::<4>();
        for four in fours {
            self.bits.write(four.map(|byte| self.symbols[usize::from(byte)]));
        }
        for &byte in rest {
            self.bits.write([self.symbols[usize::from(byte)]]);
        }
    }

    #[inline(always)]
    fn repeat(&mut self, length: usize, distance: usize) {
        let range = Range::of_distance(distance);
        self.bits.write([
            self.lengths[length],
            self.distances[range.number].followed_by(range.offset, range.bits),
        ]);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Read;

    use proptest::prelude::*;

    use super::*;

    fn assert_inflates(compressor: &mut Compressor, text: &[u8]) {
        let (mut stream, mut inflated) = (compressor.compress(text), Vec::new());
        flate2::bufread::DeflateDecoder::new(&mut stream).read_to_end(&mut inflated).unwrap();
        assert!(inflated == text && stream.is_empty(), "{} bytes", text.len());
    }

    fn noise(length: usize) -> Vec<u8> {
        let states =
            std::iter::successors(Some(1u64), |state| Some(state.wrapping_mul(0x5851_f42d_4c95_7f2d) | 1));
        states.take(length).map(|state| (state >> 56) as u8).collect()
    }

    #[test]
    fn repeats_of_every_length_and_distance_and_bytes_unlike_the_sample_come_back() {
        let mut compressor = Compressor::default();
        for length in 0..300 {
            assert_inflates(
                &mut compressor,
                &[&noise(length)[..], b"<", &noise(length), &[b'x'; 30]].concat(),
            );
        }
        for distance in (0..17).flat_map(|power| [(1 << power) - 1, 1 << power, (1 << power) + 1, 3 << power])
        {
            let filler = vec![b' '; distance.max(9) - 9];
            assert_inflates(&mut compressor, &[&b"\n<event>\n"[..], &filler].concat().repeat(4));
        }
        let steep = (0..20).flat_map(|byte| vec![b'0' + byte % 10; 1 << (byte / 2)]);
        assert_inflates(
            &mut Compressor::default(),
            &steep
                .chain(noise(SAMPLE).iter().map(|byte| b'1' + byte % 9))
                .chain(noise(200_000))
                .collect::<Vec<_>>(),
        );
    }

    proptest! {
        #[test]
        fn any_text_comes_back(pieces in prop::collection::vec(("[0-9.e+ \n<a-cé]{0,20}", 1..9usize), 0..40)) {
            let text: String = pieces.iter().map(|(piece, times)| piece.repeat(*times)).collect();
            assert_inflates(&mut Compressor::default(), text.as_bytes());
        }
    }
}
