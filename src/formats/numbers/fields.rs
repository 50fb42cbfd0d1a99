//! Free-format numbers, with a note of where each stands.

use std::ops::Range;

use crate::event::Particle;
use crate::formats::Fault;
use crate::text::number;

/// A number and where it stands.
#[derive(Clone, Default)]
pub(in crate::formats) struct Field<T> {
    pub value: T,
    pub span: Range<usize>,
}

/// A particle's real numbers, in the order that both formats have.
pub(in crate::formats) const REALS: [&str; 5] = ["px", "py", "pz", "the energy", "the mass"];

pub(in crate::formats) fn reals(particle: &Particle) -> [f64; REALS.len()] {
    let momentum = particle.momentum;
    [momentum.px, momentum.py, momentum.pz, momentum.e, particle.mass]
}

/// Reads numbers as Fortran's list-directed input does: a record may go on over several lines.
pub(in crate::formats) struct Fields<'a> {
    pub text: &'a [u8],
    /// The text of the field last read.
    pub span: Range<usize>,
}

impl<'a> Fields<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, span: at..at }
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

    /// Reads an integer, and notes where it stands.
    #[inline]
    pub fn integer_field(&mut self, name: &str) -> Result<Field<i32>, Fault> {
        self.integer(name).map(|value| self.placed(value))
    }

    /// Reads a real number, and notes where it stands.
    #[inline]
    pub fn real_field(&mut self, name: &str) -> Result<Field<f64>, Fault> {
        self.real(name).map(|value| self.placed(value))
    }

    /// Passes over a field that is only ever copied, so that Fortran's asterisks in it do no harm.
    #[inline]
    pub fn skip(&mut self, name: &str) -> Result<(), Fault> {
        let word = |text: &[u8]| Some(((), word_length(text))).filter(|&((), length)| length > 0);
        self.field(word).ok_or_else(|| self.fault(name, "a number"))
    }

    /// Pairs what was just read with its place.
    #[inline]
    pub fn placed<T>(&self, value: T) -> Field<T> {
        Field { value, span: self.span.clone() }
    }

    /// Where the next field starts.
    #[inline]
    pub fn next_start(&self) -> usize {
        self.text.len() - self.text[self.span.end..].trim_ascii_start().len()
    }

    #[inline(always)]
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

/// The line end that a text uses first.
pub(in crate::formats) fn newline_of(text: &[u8]) -> &'static str {
    match memchr::memchr2(b'\n', b'\r', text).map(|at| &text[at..]) {
        Some([b'\r', b'\n', ..]) => "\r\n",
        Some([b'\r', ..]) => "\r",
        _ => "\n",
    }
}
