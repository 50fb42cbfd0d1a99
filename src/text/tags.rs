//! Just enough of XML to find tags in text that is often not XML.

use std::collections::BTreeSet;
use std::ops::Range;

use memchr::{memchr, memmem};

/// The openers and closers of text in which tags do not count.
const QUOTES: [(&[u8], &[u8]); 2] = [(b"<!--", b"-->"), (b"<![CDATA[", b"]]>")];

/// Yields the offset of each `<` outside comments and CDATA.
pub(crate) struct Tags<'a> {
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

/// The length of the comment or CDATA section that `text` starts with: 0 if there is none, `None` if it is not
/// closed.
pub(crate) fn quote_length(text: &[u8]) -> Option<usize> {
    match QUOTES.iter().find(|(opener, _)| text.starts_with(opener)) {
        Some((_, closer)) => memmem::find(&text[2..], closer).map(|at| 2 + at + closer.len()),
        None => Some(0),
    }
}

/// Whether the line that holds `at` starts with `#`.
pub(crate) fn on_comment_line(text: &[u8], at: usize) -> bool {
    // Looking back only so far keeps a text without line ends from taking quadratic time.
    let near = &text[at.saturating_sub(1024)..at];
    let line = memchr::memrchr2(b'\n', b'\r', near).map_or(near, |end| &near[end..]);
    line.trim_ascii_start().starts_with(b"#")
}

/// Whether the tag at `at` has this name, which for a closing tag starts with `/`.
#[inline]
pub(crate) fn is_tag(text: &[u8], at: usize, name: &str) -> bool {
    let after = text[at + 1..].strip_prefix(name.as_bytes()).and_then(<[u8]>::first);
    after.is_some_and(|&byte| matches!(byte, b'>' | b'/') || byte.is_ascii_whitespace())
}

/// The offset after the `>` that ends the tag at `at`.
#[inline]
pub(crate) fn tag_end(text: &[u8], at: usize) -> Option<usize> {
    // Nearly every event has these two.
    for usual in [&b"<event>"[..], b"</event>"] {
        if text.get(at..at + usual.len()) == Some(usual) {
            return Some(at + usual.len());
        }
    }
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

pub(crate) struct Attribute {
    pub name: Range<usize>,
    /// Without its quotes.
    pub value: Range<usize>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub end: usize,
}

/// The attributes of the tag that spans `tag`.
pub(crate) fn attributes(text: &[u8], tag: Range<usize>) -> impl Iterator<Item = Attribute> {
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
pub(crate) fn attribute_value(text: &[u8], tag: Range<usize>, names: &[&str]) -> Option<Range<usize>> {
    let is_wanted =
        |attribute: &Attribute| names.iter().any(|name| name.as_bytes() == &text[attribute.name.clone()]);
    attributes(text, tag).find(is_wanted).map(|attribute| attribute.value)
}

/// An element, by its name in lower case.
pub(crate) struct Element {
    pub name: &'static str,
    pub content: Range<usize>,
}

/// The elements of a text, whatever the letter case of their tags.
#[derive(Default)]
pub(crate) struct Outline {
    /// Those with the names that were sought, in their order. None lies within another.
    pub elements: Vec<Element>,
    /// The sought names that have a tag, but no whole element.
    pub broken: BTreeSet<&'static str>,
    /// The names of the other elements that are closed.
    pub others: BTreeSet<String>,
}

impl Outline {
    const MAX_OTHERS: usize = 100;

    /// An element inside a comment counts if none of its name stands outside, since some programs wrap their whole
    /// header in one.
    pub fn of(text: &str, names: &[&'static str]) -> Self {
        let text = text.to_ascii_lowercase().into_bytes();
        let mut outline = Self::scan(&text, names, |from| Tags::new(&text, from).next());
        let mut hidden = Self::scan(&text, names, |from| Some(from + memchr(b'<', &text[from..])?)).elements;
        let found = |elements: &[Element]| BTreeSet::from_iter(elements.iter().map(|element| element.name));
        let visible = found(&outline.elements);
        hidden.retain(|element| !visible.contains(element.name));
        outline.elements.append(&mut hidden);
        outline.elements.sort_by_key(|element| element.content.start);
        outline.broken = &outline.broken - &found(&outline.elements);
        outline
    }

    /// The plain text of each element of this name, even if it is empty. `text` is what was outlined.
    pub fn texts(&self, text: &str, name: &str) -> Vec<String> {
        let named = self.elements.iter().filter(|element| element.name == name);
        named.map(|element| unescaped(&text[element.content.clone()])).collect()
    }

    fn scan(text: &[u8], names: &[&'static str], next_tag: impl Fn(usize) -> Option<usize>) -> Self {
        let mut outline = Self::default();
        let mut unclosed = BTreeSet::new();
        let mut from = 0;
        while let Some(at) = next_tag(from) {
            from = at + 1;
            if let Some(closed) = text[from..].strip_prefix(b"/") {
                let length =
                    closed.iter().take_while(|byte| byte.is_ascii_alphanumeric() || **byte == b'_').count();
                let closed = String::from_utf8_lossy(&closed[..length]);
                match names.iter().find(|&&name| name == closed) {
                    Some(name) => drop(outline.broken.insert(name)),
                    None if length == 0 || outline.others.len() >= Self::MAX_OTHERS => {}
                    None => drop(outline.others.insert(closed.into_owned())),
                }
                continue;
            }
            let name = names.iter().find(|name| is_tag(text, at, name) && !unclosed.contains(*name));
            let Some(name) = name.filter(|_| !on_comment_line(text, at)) else { continue };
            let Some(start) = tag_end(text, at).filter(|&end| !text[..end].ends_with(b"/>")) else {
                continue;
            };
            match memmem::find(&text[start..], format!("</{name}").as_bytes()) {
                Some(length) => {
                    outline.elements.push(Element { name, content: start..start + length });
                    from = start + length + 1;
                }
                None => drop(unclosed.insert(name)),
            }
        }
        outline.broken.extend(unclosed);
        outline
    }
}

/// An element's content or an attribute's value as plain text: without the marks of CDATA, and with characters in place
/// of references.
pub(crate) fn unescaped(content: &str) -> String {
    const NAMED: [(&str, char); 5] = [("gt", '>'), ("lt", '<'), ("amp", '&'), ("quot", '"'), ("apos", '\'')];
    let character = |name: &str| match name.strip_prefix('#') {
        Some(number) => {
            let code =
                number.strip_prefix('x').map_or(number.parse(), |digits| u32::from_str_radix(digits, 16));
            char::from_u32(code.ok()?)
        }
        None => NAMED.iter().find(|(known, _)| *known == name).map(|&(_, character)| character),
    };
    let bare = content.replace("<![cdata[", "").replace("<![CDATA[", "").replace("]]>", "");
    let mut pieces = bare.split('&');
    let mut text = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        let reference = piece.split_once(';').and_then(|(name, rest)| Some((character(name)?, rest)));
        let (first, rest) = reference.unwrap_or(('&', piece));
        text.push(first);
        text.push_str(rest);
    }
    text
}
