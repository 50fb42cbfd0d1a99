//! Runs of NUL bytes, as a crashed disk leaves them. One can join two events into one that still reads well.

use crate::formats::Fault;
use crate::formats::format::{Cut, Format};

/// A disk's sector. Fortran programs leave shorter runs in a header, from strings that they never filled.
const SHORTEST_RUN_IN_HEAD: usize = 512;

/// The fault for the NUL bytes that start at `at`.
pub(super) fn fault(at: usize) -> Fault {
    Fault::new(at, "the file is damaged: it has NUL bytes here, as a failed disk or copy leaves")
}

pub(super) fn in_head(head: &[u8]) -> Option<usize> {
    memchr::memmem::find(head, &[0; SHORTEST_RUN_IN_HEAD])
}

/// The first NUL byte in what `cut` found at the start of `text`. The zeros with which tapes pad a whole file are no
/// damage, and a fault that comes earlier is left to be reported.
#[inline]
pub(super) fn in_events(format: &dyn Format, text: &[u8], cut: &Result<Cut, Fault>) -> Option<usize> {
    if let Ok(Cut::Event(span)) = cut {
        return memchr::memchr(0, &text[..span.end]);
    }
    memchr::memchr(0, text)
        .filter(|&at| !format.has_closing(&text[..at]) && format.cut(&text[..at], false).is_ok())
}
