//! Just enough of XML to find tags in text that is often not XML.

use std::ops::Range;

use memchr::{memchr, memmem};

use crate::formats::fields::Fields;
use crate::formats::patch::Patch;

/// The openers and closers of text in which tags do not count.
const QUOTES: [(&[u8], &[u8]); 2] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>")];

/// Yields the offset of each `<` outside comments and CDATA.
pub(super) struct Tags<'a> {
    text: &'a [u8],
    at: usize,
    /// The start of a comment or CDATA section that the text ends in.
    pub unclosed: Option<usize>,
}

impl<'a> Tags<'a> {
    pub fn new(text: &'a [u8], at: usize) -> Self {
        Self { text, at, unclosed: None }
    }
}

impl Iterator for Tags<'_> {
    type Item = usize;

    #[inline]
    fn next(&mut self) -> Option<usize> {
        loop {
            let start = self.at + memchr(b'<', &self.text[self.at..])?;
            self.at = start + 1;
            if self.text.get(self.at) != Some(&b'!') {
                return Some(start);
            }
            match quote_length(&self.text[start..]) {
                Some(length) => self.at = start + length.max(1),
                // A `#` line is free text, which need not close what it seems to open.
                None if on_comment_line(self.text, start) => {}
                None => {
                    (self.unclosed, self.at) = (Some(start), self.text.len());
                    return None;
                }
            }
        }
    }
}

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

/// The length of the comment or CDATA section that `text` starts with: 0 if there is none, `None` if it is not
/// closed.
fn quote_length(text: &[u8]) -> Option<usize> {
    match QUOTES.iter().find(|(opener, _)| text.starts_with(opener)) {
        Some((_, closer)) => memmem::find(&text[2..], closer).map(|at| 2 + at + closer.len()),
        None => Some(0),
    }
}

/// Whether the line that holds `at` starts with `#`.
pub(super) fn on_comment_line(text: &[u8], at: usize) -> bool {
    // Looking back only so far keeps a text without line ends from taking quadratic time.
    let near = &text[at.saturating_sub(1024)..at];
    let line = memchr::memrchr2(b'\n', b'\r', near).map_or(near, |end| &near[end..]);
    line.trim_ascii_start().starts_with(b"#")
}

/// Whether the tag at `at` has this name, which for a closing tag starts with `/`.
#[inline]
pub(super) fn is_tag(text: &[u8], at: usize, name: &str) -> bool {
    let after = text[at + 1..].strip_prefix(name.as_bytes()).and_then(<[u8]>::first);
    after.is_some_and(|&byte| matches!(byte, b'>' | b'/') || byte.is_ascii_whitespace())
}

/// The offset after the `>` that ends the tag at `at`.
#[inline]
pub(super) fn tag_end(text: &[u8], at: usize) -> Option<usize> {
    let mut quote = None;
    for (offset, &byte) in text.iter().enumerate().skip(at + 1) {
        match byte {
            b'>' if quote.is_none() => return Some(offset + 1),
            b'<' => return memchr(b'>', &text[at..offset]).map(|end| at + end + 1),
            b'"' | b'\'' if quote.is_none() => quote = Some(byte),
            _ if quote == Some(byte) => quote = None,
            _ => {}
        }
    }
    None
}

pub(super) struct Attribute {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
    pub end: usize,
}

/// The attributes of the tag that spans `tag`.
pub(super) fn attributes(text: &[u8], tag: Range<usize>) -> impl Iterator<Item = Attribute> {
    let (text, mut at) = (&text[..tag.end], tag.start);
    std::iter::from_fn(move || {
        let equals = at + memchr(b'=', &text[at..])?;
        let name_end = at + text[at..equals].trim_ascii_end().len();
        let name_start =
            text[at..name_end].iter().rposition(u8::is_ascii_whitespace).map_or(at, |gap| at + gap + 1);
        let start = text.len() - text[equals + 1..].trim_ascii_start().len();
        let value = match *text.get(start)? {
            quote @ (b'"' | b'\'') => {
                at = start + 2 + memchr(quote, &text[start + 1..])?;
                start + 1..at - 1
            }
            _ => {
                at = start + text[start..].iter().position(|byte| b" \t\r\n/>".contains(byte))?;
                start..at
            }
        };
        Some(Attribute { name: name_start..name_end, value, end: at })
    })
}

/// The value of a tag's first attribute that has one of these names.
pub(super) fn attribute_value(text: &[u8], tag: Range<usize>, names: &[&str]) -> Option<Range<usize>> {
    let is_wanted =
        |attribute: &Attribute| names.iter().any(|name| name.as_bytes() == &text[attribute.name.clone()]);
    attributes(text, tag).find(is_wanted).map(|attribute| attribute.value)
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
