//! Writes the record of a run: its `<spindecay>` element, and its part of the `<madspin>` block.

use super::elements::{Element, elements};
use crate::formats::lhef::markup::{lines_before, write_escaped};
use crate::formats::numbers::patch::Patch;
use crate::text::record::{signature, unrepeated};
use crate::text::tags::attribute_value;

/// The element that tells of one of our runs.
pub(in crate::formats) fn write_card(seed: u64, card: &str, newline: &str, out: &mut Vec<u8>) {
    let version = env!("CARGO_PKG_VERSION");
    out.extend_from_slice(format!("<spindecay version=\"{version}\" seed=\"{seed}\">{newline}").as_bytes());
    for line in card.lines() {
        write_escaped(line, out);
        out.extend_from_slice(newline.as_bytes());
    }
    out.extend_from_slice(format!("</spindecay>{newline}").as_bytes());
}

/// Where the last run's element starts, in a head that has one.
pub(super) fn start_of_stamp(head: &[u8]) -> usize {
    memchr::memmem::rfind(head, b"<spindecay version=").unwrap_or(0)
}

/// The head with the card of each of its `<spindecay>` elements in its `<madspin>` block, which is made if need be.
pub(super) fn with_madspin_block(head: &[u8], newline: &str) -> Vec<u8> {
    let (blocks, runs) = (elements(head, &["madspin"]), elements(head, &["spindecay"]));
    let texts = |elements: &[Element]| -> Vec<String> {
        let text =
            |element: &Element| String::from_utf8_lossy(&head[element.content.clone()]).replace("]]>", "");
        elements.iter().map(text).collect()
    };
    let cards = texts(&runs);
    let mut lines = String::new();
    for index in unrepeated(&texts(&blocks), &cards) {
        let tag = runs[index].whole.start..runs[index].content.start;
        let attribute = |name| {
            let value = attribute_value(head, tag.clone(), &[name]).unwrap_or_default();
            String::from_utf8_lossy(&head[value])
        };
        lines += &signature(&attribute("version"), &attribute("seed"));
        lines.extend([newline, cards[index].trim_start_matches(['\r', '\n'])]);
    }
    let at = match blocks.last() {
        Some(block) => block.content.end,
        None => {
            lines = format!("<madspin>{newline}{lines}</madspin>{newline}");
            start_of_stamp(head)
        }
    };
    let mut out = Patch::room_for(head);
    let mut patch = Patch::new(head, &mut out);
    lines_before(head, at, newline, &mut patch).extend_from_slice(lines.as_bytes());
    patch.finish();
    out
}
