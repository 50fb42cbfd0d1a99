//! The cross sections, typical weights and numbers of events that a head states outside the numbers of `<init>`.

use std::ops::Range;

use super::elements::elements;
use crate::formats::Scaling;
use crate::formats::numbers::fields::Fields;
use crate::formats::numbers::patch::Patch;
use crate::text::tags::{Tags, attribute_value, attributes, is_tag, tag_end};

/// Scales the totals in the tags that start within `part`.
pub(super) fn scale(text: &[u8], part: Range<usize>, scaling: &Scaling, patch: &mut Patch) {
    let text = &text[..part.end];
    let (mean, unit) = (scaling.overall.mean, scaling.weight_unit());
    let largest = scaling.overall.largest * unit;
    let scale_number = |span: Range<usize>, factor: f64, patch: &mut Patch| {
        let mut fields = Fields::new(&text[..span.end], span.start);
        if let Ok(value) = fields.real("") {
            patch.scale(fields.placed(value), factor);
        }
    };
    for at in Tags::new(text, part.start) {
        let names = ["xsecinfo", "MGGenerationInfo", "mggenerationinfo", "crossSection"];
        let Some(name) = names.into_iter().find(|name| is_tag(text, at, name)) else { continue };
        let Some(end) = tag_end(text, at).filter(|_| at >= patch.position()) else { continue };
        for attribute in attributes(text, at..end) {
            match &text[attribute.name] {
                b"totxsec" => scale_number(attribute.value, mean, patch),
                b"xsecerr" | b"errorMinus" | b"errorPlus" => scale_number(attribute.value, mean.abs(), patch),
                b"meanweight" | b"minweight" => scale_number(attribute.value, mean * unit, patch),
                b"maxweight" => scale_number(attribute.value, largest, patch),
                b"varweights" if scaling.weighted.is_some() => {
                    patch.replace(attribute.value).extend_from_slice(b"yes")
                }
                _ => {}
            }
        }
        let content = end..memchr::memchr(b'<', &text[end..]).map_or(text.len(), |length| end + length);
        match name {
            "xsecinfo" => {}
            // HepML's.
            "crossSection" => scale_number(content, mean, patch),
            _ => {
                let mut start = content.start;
                for line in text[content].split_inclusive(|byte| matches!(byte, b'\n' | b'\r')) {
                    let has = |word: &str| memchr::memmem::find(line, word.as_bytes()).is_some();
                    let factor = [("(pb)", mean), ("Max wgt", largest), ("wgt", mean * unit)]
                        .into_iter()
                        .find(|(label, _)| has(label));
                    if let Some((colon, (_, factor))) = memchr::memrchr(b':', line).zip(factor) {
                        scale_number(start + colon + 1..start + line.len(), factor, patch);
                    }
                    start += line.len();
                }
            }
        }
    }
}

/// The head of a sample that was cut to this many events.
pub(super) fn with_at_most(head: &[u8], events: u64) -> Vec<u8> {
    let in_tags = Tags::new(head, 0).filter(|&at| is_tag(head, at, "xsecinfo"));
    let in_tags =
        in_tags.filter_map(|at| Some(attribute_value(head, at..tag_end(head, at)?, &["neve"])?.start));
    let in_lines = elements(head, &["mggenerationinfo"]).into_iter().filter_map(|element| {
        let label = element.content.start
            + memchr::memmem::find(&head[element.content.clone()], b"Number of Events")?;
        Some(label + memchr::memchr(b':', &head[label..element.content.end])? + 1)
    });
    let mut starts: Vec<usize> = in_tags.chain(in_lines).collect();
    starts.sort_unstable();
    let mut out = Patch::room_for(head);
    let mut patch = Patch::new(head, &mut out);
    for start in starts {
        let start = head.len() - head[start..].trim_ascii_start().len();
        let digits = start..start + head[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
        if String::from_utf8_lossy(&head[digits.clone()]).parse().is_ok_and(|stated: u64| stated > events) {
            patch.replace(digits).extend_from_slice(events.to_string().as_bytes());
        }
    }
    patch.finish();
    out
}
