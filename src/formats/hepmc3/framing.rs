//! Where a file's head, events and tail begin and end.

use memchr::memmem;

use super::lines::lines;
use crate::formats::Fault;
use crate::formats::format::Cut;
use crate::formats::numbers::fields::Fields;

const START: &str = "HepMC::Asciiv3-START_EVENT_LISTING";
const END: &str = "HepMC::Asciiv3-END_EVENT_LISTING";
const WITHOUT_EVENT: &str = "no `E` line precedes this particle or vertex";
/// The first lines of a new file.
pub(in crate::formats) const OPENING: [&str; 2] = ["HepMC::Version 3.01.02", START];

pub(super) fn head_length(text: &[u8], complete: bool) -> Result<Option<usize>, Fault> {
    let mut has_started = false;
    for line in lines(text).take_while(|line| text[line.end - 1] == b'\n') {
        let (at, line) = (line.start, &text[line]);
        if line.starts_with(b"HepMC::IO_") {
            return Err(Fault::new(at, "this is HepMC2's format; convert it to HepMC3's Asciiv3"));
        }
        if line.starts_with(b"E") || has_started && line.starts_with(b"H") {
            return if has_started {
                Ok(Some(at))
            } else {
                Err(Fault::new(at, format!("no {START} line precedes this")))
            };
        }
        if line.starts_with(b"P ") || line.starts_with(b"V ") {
            return Err(Fault::new(at, WITHOUT_EVENT));
        }
        has_started |= memmem::find(line, START.as_bytes()).is_some();
    }
    if !has_started && memmem::find(text, b"\rHepMC::").is_some() {
        return Err(Fault::new(
            0,
            "its lines end in CR alone, which HepMC3 cannot read; pipe it through `tr '\\r' '\\n'`",
        ));
    }
    let last_line = memchr::memrchr(b'\n', text).map_or(0, |at| at + 1);
    let is_whole = matches!(text.get(last_line), None | Some(b'E' | b'H'));
    Ok((complete && has_started && is_whole).then_some(last_line))
}

/// An event reaches from its `E` line to the next one, or to a line that belongs to the run.
pub(super) fn cut(text: &[u8], complete: bool) -> Result<Cut, Fault> {
    let (mut start, mut particles, mut last) = (None, 0, 0..0);
    for line in lines(text) {
        match (&text[line.clone()], start) {
            ([b'E' | b'H' | b'T', ..], Some(start)) => return Ok(Cut::Event(start..line.start)),
            ([b'E', ..], None) => start = Some(line.start),
            ([b'P' | b'V', b' ' | b'\t', ..], None) => {
                return Err(Fault::new(line.start, WITHOUT_EVENT));
            }
            ([b'P', ..], _) => particles += 1,
            _ => {}
        }
        last = line;
    }
    let declared = |start: usize| {
        let mut fields = Fields::new(text, start + 1);
        fields.skip("").and_then(|()| fields.skip("")).and_then(|()| fields.integer("")).ok()
    };
    Ok(match start {
        _ if !complete => Cut::More,
        None => Cut::Tail,
        Some(start)
            if text[last].ends_with(b"\n") && declared(start).is_some_and(|count| count <= particles) =>
        {
            Cut::Event(start..text.len())
        }
        Some(start) => Cut::Truncated(start),
    })
}

pub(super) fn has_closing(text: &[u8]) -> bool {
    lines(text).any(|line| text[line].starts_with(END.as_bytes()))
}

/// Copies the tail, with the closing line mended if it is missing or misspelt.
pub(in crate::formats) fn write_tail(tail: &[u8], newline: &str, out: &mut Vec<u8>) -> Option<String> {
    if has_closing(tail) {
        out.extend_from_slice(tail);
        return None;
    }
    out.extend_from_slice(format!("{END}{newline}").as_bytes());
    let others = lines(tail).map(|line| &tail[line]).filter(|line| !line.starts_with(b"H"));
    others.for_each(|line| out.extend_from_slice(line));
    Some(format!(
        "the input lacks or misspells its last line, {END}, so check that it is whole; the output ends properly"
    ))
}
