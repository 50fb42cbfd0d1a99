//! The cross sections and typical weights that a head repeats outside the numbers of `<init>`.

use std::ops::Range;

use super::markup::{Tags, attributes, is_tag, tag_end};
use crate::formats::Scaling;
use crate::formats::fields::Fields;
use crate::formats::patch::Patch;

/// Scales those in the tags that start within `part`.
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
                        .find(|label| has(label.0));
                    if let Some((colon, (_, factor))) = memchr::memrchr(b':', line).zip(factor) {
                        scale_number(start + colon + 1..start + line.len(), factor, patch);
                    }
                    start += line.len();
                }
            }
        }
    }
}
