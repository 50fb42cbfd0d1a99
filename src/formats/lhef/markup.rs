//! Edits of tags, and text that is safe among them.

use std::ops::Range;

use memchr::memchr;

use crate::formats::numbers::fields::Fields;
use crate::formats::numbers::patch::Patch;
use crate::text::tags::{is_tag, quote_length, tag_end};

impl Fields<'_> {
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
}

/// Moves `patch` to where whole lines can go before the tag at `at`.
pub(super) fn lines_before<'a>(
    text: &[u8],
    at: usize,
    newline: &str,
    patch: &'a mut Patch,
) -> &'a mut Vec<u8> {
    let at = at.max(patch.position());
    let indent =
        text[patch.position()..at].iter().rev().take_while(|byte| matches!(byte, b' ' | b'\t')).count();
    let out = patch.insert(at - indent);
    if !matches!(out.last(), Some(b'\n' | b'\r')) {
        out.extend_from_slice(newline.as_bytes());
    }
    out
}

/// Leaves out an element that holds no other, with its line if it has that to itself.
pub(super) fn remove_element(text: &[u8], tag: Range<usize>, patch: &mut Patch) {
    let closing = memchr(b'<', &text[tag.end..]).map(|at| tag.end + at).filter(|&at| {
        !text[tag.clone()].ends_with(b"/>") && text[at..].starts_with(b"</") && !is_tag(text, at, "/event")
    });
    let end = closing.and_then(|at| tag_end(text, at)).unwrap_or(tag.end);
    let blanks = text[patch.position()..tag.start].iter().rev().take_while(|byte| byte.is_ascii_whitespace());
    let ends_line = matches!(text.get(end), Some(b'\n' | b'\r'));
    patch.replace(tag.start - if ends_line { blanks.count() } else { 0 }..end);
}

/// Text that is fit for an attribute's value or an element's content.
pub(in crate::formats) fn escaped(text: &str) -> String {
    let mut out = Vec::new();
    write_escaped(text, &mut out);
    String::from_utf8_lossy(&out).replace('"', "&quot;").replace('>', "&gt;")
}

/// Appends text so that no reader, by XML or by lines, can take any of it for markup, whatever the file's encoding.
pub(super) fn write_escaped(line: &str, out: &mut Vec<u8>) {
    for character in line.chars() {
        match character {
            '<' => out.extend_from_slice(b"&lt;"),
            '&' => out.extend_from_slice(b"&amp;"),
            // A decay's arrow stays as it is, so that the card can be copied out again.
            '>' if !out.last().is_some_and(|byte| b"]-".contains(byte)) => out.push(b'>'),
            '>' => out.extend_from_slice(b"&gt;"),
            ' '..='~' | '\t' => out.push(character as u8),
            '\0'..' ' | '\u{fffe}' | '\u{ffff}' => out.push(b' '),
            _ => out.extend_from_slice(format!("&#{};", u32::from(character)).as_bytes()),
        }
    }
}
