//! Where a file's head, events and tail begin and end.

use std::ops::Range;

use memchr::memmem;

use crate::formats::numbers::fields::Fields;
use crate::text::tags::{Tags, is_tag, on_comment_line, tag_end};

use crate::formats::Fault;
use crate::formats::format::{Cut, GroupMark};

const ROOT: &str = "LesHouchesEvents";
const ROOT_END: &str = "/LesHouchesEvents";

/// The places in a head that matter.
#[derive(Default)]
pub(super) struct Outline {
    /// The last `<header>` tag.
    pub header: Option<Range<usize>>,
    /// The start of the last `</header>`.
    pub header_end: Option<usize>,
    /// The `<init>` tag.
    pub init: Range<usize>,
    /// Up to and with `</init>`.
    pub length: usize,
}

/// Whether numbers follow a tag, which tells a real `<init>` or `<event>` from a mention in prose.
fn numbers_follow(text: &[u8], tag_end: usize) -> bool {
    let mut fields = Fields::new(text, tag_end);
    fields.start_record() && (0..3).all(|_| fields.real("").is_ok())
}

pub(super) fn outline(text: &[u8], complete: bool) -> Result<Option<Outline>, Fault> {
    /// Each costs a search of the whole text.
    const MOST_UNCLOSED_COMMENTS: usize = 8;
    let mut outline = Outline::default();
    let mut tags = Tags::new(text, 0);
    let (mut early_event, mut in_header) = (None, false);
    for _ in 0..MOST_UNCLOSED_COMMENTS {
        for at in tags.by_ref() {
            let named = |name| is_tag(text, at, name).then(|| tag_end(text, at)).flatten();
            if let Some(end) = named("header") {
                (outline.header, in_header) = (Some(at..end), !text[..end].ends_with(b"/>"));
            } else if named("/header").is_some() {
                (outline.header_end, early_event, in_header) = (Some(at), None, false);
                // An `<init>` that is still open here was a quotation.
                if outline.length == 0 {
                    outline.init = 0..0;
                }
            } else if let Some(end) = named("init").filter(|&end| numbers_follow(text, end)) {
                (outline.init, outline.length, early_event) = (at..end, 0, None);
            } else if let Some(end) =
                named("/init").filter(|_| !outline.init.is_empty() && outline.length == 0)
            {
                outline.length = end;
                // One inside the header may be a quotation, and counts only if the events come before another.
                if !in_header {
                    return Ok(Some(outline));
                }
            } else if named("event").is_some_and(|end| numbers_follow(text, end)) {
                if outline.length > 0 {
                    return Ok(Some(outline));
                }
                early_event = early_event.or(Some(at));
                if !in_header {
                    break;
                }
            }
        }
        // A header that is not XML may open a comment and never close it.
        match tags.unclosed {
            Some(start) if complete => tags = Tags::new(text, start + 1),
            _ => break,
        }
    }
    match early_event {
        Some(at) if complete || !in_header => {
            Err(Fault::new(at, "no whole <init> block precedes this event"))
        }
        _ if !complete => Ok(None),
        _ if outline.length > 0 => Ok(Some(outline)),
        _ if memmem::find(text, ROOT.as_bytes()).is_none() => {
            Err(Fault::new(0, "this is neither a Les Houches nor a HepMC3 event file"))
        }
        _ => Err(Fault::new(text.len(), "the file ends without a whole <init> block; is it truncated?")),
    }
}

pub(super) fn cut(text: &[u8], complete: bool) -> Result<Cut, Fault> {
    let mut tags = Tags::new(text, 0);
    let (mut start, mut closed, mut last) = (None, false, None);
    for at in tags.by_ref() {
        last = Some(at);
        if is_tag(text, at, "event") {
            match start {
                _ if at > 1 && on_comment_line(text, at) => {}
                Some(start) => {
                    return Err(Fault::new(start, "the next event starts before this one's </event>"));
                }
                None if !closed => start = Some(at),
                None if tag_end(text, at).is_some_and(|end| numbers_follow(text, end)) => {
                    return Err(Fault::new(at, format!("an event follows <{ROOT_END}>; {JOINED}")));
                }
                None => {}
            }
        } else if is_tag(text, at, "/event") && !closed {
            let Some(end) = tag_end(text, at) else { continue };
            if text[at - at.min(1)] != b'\n' && on_comment_line(text, at) {
                // It ends the event only if it ends the line.
                match text[end..].iter().find(|byte| !matches!(byte, b' ' | b'\t')) {
                    None if !complete => return Ok(Cut::More),
                    None | Some(b'\n' | b'\r' | b'<') if start.is_some() => {}
                    _ => continue,
                }
            }
            let start = start.ok_or_else(|| Fault::new(at, "this </event> has no <event> before it"))?;
            return Ok(Cut::Event(start..end));
        } else if is_tag(text, at, ROOT_END) && !on_comment_line(text, at) {
            if let Some(start) = start {
                return Err(Fault::new(start, "the event has no </event>"));
            }
            closed = true;
        } else if is_tag(text, at, "init") && tag_end(text, at).is_some_and(|end| numbers_follow(text, end)) {
            return Err(Fault::new(at, format!("a second <init> block starts here; {JOINED}")));
        }
    }
    if !complete {
        return Ok(Cut::More);
    }
    let is_mangled =
        |&at: &usize| text[at..].starts_with(b"<event") && !text[at..].starts_with(b"<eventgroup");
    let mangled = || Tags::new(text, 0).filter(is_mangled).find(|&at| !on_comment_line(text, at));
    let half_tag = last.filter(|&at| b"<event".starts_with(text[at..].trim_ascii_end())).or_else(mangled);
    Ok(start.or(tags.unclosed).or(half_tag).filter(|_| !closed).map_or(Cut::Tail, Cut::Truncated))
}

pub(super) fn group_mark(text: &[u8]) -> Option<GroupMark> {
    if text.len() < "<eventgroup>".len() {
        return None;
    }
    let mark = |at: usize| match at {
        _ if on_comment_line(text, at) => None,
        _ if is_tag(text, at, "/eventgroup") || is_tag(text, at, ROOT_END) => Some(GroupMark::Closing),
        _ if is_tag(text, at, "eventgroup") && !text[..tag_end(text, at)?].ends_with(b"/>") => {
            Some(GroupMark::Opening)
        }
        _ => None,
    };
    Tags::new(text, 0).filter_map(mark).last()
}

const JOINED: &str = "if files were joined, decay them one by one";

pub(super) fn has_closing(text: &[u8]) -> bool {
    Tags::new(text, 0).any(|at| is_tag(text, at, ROOT_END) && tag_end(text, at).is_some())
}

/// Copies the tail, with the closing tag mended if it is missing or misspelt.
pub(in crate::formats) fn write_tail(tail: &[u8], newline: &str, out: &mut Vec<u8>) -> Option<String> {
    if has_closing(tail) {
        out.extend_from_slice(tail);
        return None;
    }
    let misspelt = Tags::new(tail, 0).filter(|&at| !is_tag(tail, at, "/eventgroup")).last().and_then(|at| {
        let line = tail[at..].iter().take_while(|byte| !matches!(byte, b'\n' | b'\r')).count();
        let end = tag_end(&tail[..at + line], at).unwrap_or(at + line);
        let name = tail[at..end].to_ascii_lowercase();
        (b"</leshouches".starts_with(&name) || memmem::find(&name, b"les").is_some()).then_some(at..end)
    });
    let (before, after) =
        misspelt.clone().map_or((tail, newline.as_bytes()), |tag| (&tail[..tag.start], &tail[tag.end..]));
    out.extend_from_slice(before);
    if !before.trim_ascii_start().is_empty() && !before.ends_with(b"\n") || before.is_empty() {
        out.extend_from_slice(newline.as_bytes());
    }
    out.extend_from_slice(format!("<{ROOT_END}>").as_bytes());
    out.extend_from_slice(after);
    Some(match misspelt {
        Some(tag) => format!(
            "the input's closing tag is misspelt as `{}`; the output's is right",
            tail[tag].escape_ascii()
        ),
        None => format!(
            "the input lacks its closing tag <{ROOT_END}>, so check that it is whole; the output has one"
        ),
    })
}
