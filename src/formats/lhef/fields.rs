//! The free-format numbers of `<init>` and `<event>`.

use std::ops::Range;

use super::markup::quote_length;
use crate::formats::{Fault, number};

/// Reads numbers as Fortran's list-directed input does: a record may go on over several lines.
pub(super) struct Fields<'a> {
    text: &'a [u8],
    /// The text of the field last read.
    pub span: Range<usize>,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, span: at..at }
    }

    /// Moves past blank lines and comments, and returns whether anything but a tag follows.
    pub fn start_record(&mut self) -> bool {
        loop {
            let at = self.next_start();
            let rest = &self.text[at..];
            let skipped = match rest.first() {
                Some(b'#') => memchr::memchr2(b'\n', b'\r', rest).unwrap_or(rest.len()),
                Some(b'<') => quote_length(rest).unwrap_or(0),
                _ => 0,
            };
            self.span = at + skipped..at + skipped;
            if skipped == 0 {
                return rest.first().is_some_and(|&byte| byte != b'<');
            }
        }
    }

    /// Whether no field is left on this line.
    pub fn at_line_end(&self) -> bool {
        let next = self.text[self.span.end..].iter().find(|byte| !matches!(byte, b' ' | b'\t'));
        next.is_none_or(|byte| matches!(byte, b'\n' | b'\r' | b'#' | b'<'))
    }

    #[inline]
    pub fn integer(&mut self, name: &str) -> Result<i32, Fault> {
        self.field(number::read_integer).ok_or_else(|| self.fault(name, "an integer"))
    }

    #[inline]
    pub fn real(&mut self, name: &str) -> Result<f64, Fault> {
        self.field(number::read_real).ok_or_else(|| self.fault(name, "a number"))
    }

    #[inline]
    pub fn finite(&mut self, name: &str) -> Result<f64, Fault> {
        let value = self.field(|text| number::read_real(text).filter(|(value, _)| value.is_finite()));
        value.ok_or_else(|| self.fault(name, "a finite number"))
    }

    /// Passes over a field that is only ever copied, so that Fortran's asterisks in it do no harm.
    #[inline]
    pub fn skip(&mut self, name: &str) -> Result<(), Fault> {
        let word = |text: &[u8]| Some(((), word_length(text))).filter(|&((), length)| length > 0);
        self.field(word).ok_or_else(|| self.fault(name, "a number"))
    }

    /// Where the next field starts.
    #[inline]
    pub fn next_start(&self) -> usize {
        self.text.len() - self.text[self.span.end..].trim_ascii_start().len()
    }

    #[inline]
    fn field<T>(&mut self, read: impl Fn(&[u8]) -> Option<(T, usize)>) -> Option<T> {
        let start = self.next_start();
        let (value, length) = read(&self.text[start..])?;
        if !self.text.get(start + length).is_none_or(ends_word) {
            return None;
        }
        self.span = start..start + length;
        Some(value)
    }

    #[cold]
    fn fault(&self, name: &str, expected: &str) -> Fault {
        let start = self.next_start();
        match &self.text[start..start + word_length(&self.text[start..]).min(40)] {
            [] => Fault::new(self.span.end, format!("{name} is missing")),
            word => {
                Fault::new(start, format!("{name} is `{}`, which is not {expected}", word.escape_ascii()))
            }
        }
    }
}

#[inline]
fn ends_word(byte: &u8) -> bool {
    byte.is_ascii_whitespace() || matches!(byte, b'<' | b'#')
}

#[inline]
fn word_length(text: &[u8]) -> usize {
    text.iter().position(ends_word).unwrap_or(text.len())
}
