//! Where a head's elements stand among its bytes.

use std::borrow::Cow;
use std::ops::Range;

use crate::text::tags::{Outline, tag_end};

pub(super) struct Element {
    /// With its opening and closing tags.
    pub whole: Range<usize>,
    pub content: Range<usize>,
}

/// The elements with any of these lower-case names, in their order, as the reader of settings finds them.
pub(super) fn elements(head: &[u8], names: &[&'static str]) -> Vec<Element> {
    let ascii = || head.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { ' ' }).collect();
    let text = str::from_utf8(head).map_or_else(|_| Cow::Owned(ascii()), Cow::Borrowed);
    let with_tags = |content: Range<usize>| {
        let whole = memchr::memrchr(b'<', &head[..content.start])?..tag_end(head, content.end)?;
        Some(Element { whole, content })
    };
    Outline::of(&text, names).elements.into_iter().filter_map(|element| with_tags(element.content)).collect()
}

/// The elements of a head that say how its events were made and decayed, each on lines of its own.
pub(in crate::formats) fn history(head: &[u8]) -> Vec<u8> {
    let kept = elements(head, &["mg5proccard", "mgruncard", "slha", "mgparamcard", "madspin", "spindecay"]);
    kept.into_iter().flat_map(|element| [&head[element.whole], b"\n"]).flatten().copied().collect()
}
