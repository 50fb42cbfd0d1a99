//! Copies a text with some spans replaced.

use std::ops::Range;

use super::fields::Field;
use super::number;

/// Spans must come in the text's order.
pub(in crate::formats) struct Patch<'a> {
    text: &'a [u8],
    copied: usize,
    out: &'a mut Vec<u8>,
    /// Whether spaces come and go so that columns stay in line.
    keeps_columns: bool,
}

impl<'a> Patch<'a> {
    pub fn new(text: &'a [u8], out: &'a mut Vec<u8>) -> Self {
        Self { text, copied: 0, out, keeps_columns: true }
    }

    /// Memory for a copy of a head with some more lines. A vector that grew by itself would take twice as much.
    pub fn room_for(head: &[u8]) -> Vec<u8> {
        Vec::with_capacity(head.len() + (1 << 20).min(head.len()))
    }

    /// For a format whose readers take each single space for the start of a field.
    pub fn keeping_spaces(self) -> Self {
        Self { keeps_columns: false, ..self }
    }

    /// Copies up to `span` and leaves it out. Its replacement is appended to what this returns.
    #[inline]
    pub fn replace(&mut self, span: Range<usize>) -> &mut Vec<u8> {
        let (kept, end) = (&self.text[self.copied..span.start], self.out.len());
        match self.text[self.copied..].first_chunk::<32>().filter(|chunk| kept.len() <= chunk.len()) {
            // Copying a fixed length and dropping the excess is faster than copying a variable one.
            Some(chunk) => {
                self.out.extend_from_slice(chunk);
                self.out.truncate(end + kept.len());
            }
            None => self.out.extend_from_slice(kept),
        }
        self.copied = span.end;
        self.out
    }

    pub fn text(&self) -> &'a [u8] {
        self.text
    }

    /// Where the next span may start.
    pub fn position(&self) -> usize {
        self.copied
    }

    pub fn insert(&mut self, at: usize) -> &mut Vec<u8> {
        self.replace(at..at)
    }

    /// Replaces an integer so that it ends in the same column, if the spaces before it allow.
    pub fn set_integer(&mut self, span: Range<usize>, value: i32) {
        if span.len() == 1 && (0..10).contains(&value) {
            return self.replace(span).push(b'0' + value as u8);
        }
        let before = &self.text[self.copied..span.start];
        let spaces = before.iter().rev().take_while(|&&byte| self.keeps_columns && byte == b' ').count();
        let width = if spaces == 0 { 0 } else { spaces + span.len() };
        let out = self.replace(span.start - spaces..span.end);
        let start = out.len();
        number::write_integer(value, width, out);
        if spaces == 0 {
            out.remove(start);
        }
    }

    /// Replaces a real number, and keeps its column for a sign if it has one.
    pub fn set_real(&mut self, span: Range<usize>, value: f64, digits: usize) {
        let signed = self.keeps_columns & matches!(self.text[span.start], b'+' | b'-');
        let plus = self.text[span.start] == b'+';
        let padded = self.keeps_columns && self.text[self.copied..span.start].ends_with(b"  ");
        let start = span.start - usize::from(padded & !signed & value.is_sign_negative());
        let out = self.replace(start..span.end);
        // Signs are random, so a branch on one would be mispredicted.
        out.push(if plus { b'+' } else { b' ' });
        out.truncate(out.len() - usize::from(!(signed & value.is_sign_positive())));
        number::write_real(value, digits, out);
    }

    /// Replaces an integer if it has changed.
    #[inline]
    pub fn update_integer(&mut self, old: &Field<i32>, new: i32) {
        if old.value != new {
            self.set_integer(old.span.clone(), new);
        }
    }

    pub fn scale(&mut self, Field { value, span }: Field<f64>, factor: f64) {
        if value * factor != value && value.is_finite() {
            self.set_real(span.clone(), value * factor, number::digits_to_match(&self.text[span]));
        }
    }

    pub fn finish(mut self) {
        self.insert(self.text.len());
    }
}
