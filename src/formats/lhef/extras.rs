//! The tags after an event's rows that a decay bears on: further weights, and merging scales.

use std::io::Write;
use std::ops::Range;

use super::markup::{Attribute, Tags, attributes, is_tag, on_comment_line, tag_end};
use super::parse::Parsed;
use crate::event::Event;
use crate::formats::fields::{Field, Fields};
use crate::formats::patch::Patch;
use crate::formats::{Fault, number};

/// Attributes of `<scales>` that go on with a row's number.
const ROW_SCALES: [&str; 2] = ["pt_clust_", "pt_start_"];

pub(super) fn update(
    text: &[u8],
    parsed: &Parsed,
    event: &Event,
    factor: f64,
    patch: &mut Patch,
) -> Result<(), Fault> {
    for at in Tags::new(text, parsed.rows_end()) {
        let Some(tag) = Tag::at(text, at).filter(|tag| factor != 1.0 || tag.is_scales) else { continue };
        if tag.is_scales {
            update_scales(text, tag.span, parsed.rows.len(), event, patch);
        } else {
            read_weights(text, tag.span.end, |weight| patch.scale(weight, factor))?;
        }
    }
    Ok(())
}

pub(super) fn list_weights(
    text: &[u8],
    from: usize,
    mut visit: impl FnMut(Option<&[u8]>, f64),
) -> Result<(), Fault> {
    for tag in Tags::new(text, from).filter_map(|at| Tag::at(text, at)).filter(|tag| !tag.is_scales) {
        let is_id = |attribute: &Attribute| matches!(&text[attribute.name.clone()], b"id" | b"name");
        let id = attributes(text, tag.span.clone()).find(is_id).map(|attribute| &text[attribute.value]);
        read_weights(text, tag.span.end, |(weight, _)| visit(id, weight))?;
    }
    Ok(())
}

/// A tag that holds weights or scales.
struct Tag {
    span: Range<usize>,
    is_scales: bool,
}

impl Tag {
    fn at(text: &[u8], at: usize) -> Option<Self> {
        let name = ["wgt", "weights", "weight", "scales"].into_iter().find(|name| is_tag(text, at, name))?;
        let span = at..tag_end(text, at)?;
        let is_scales = name == "scales";
        // WHIZARD writes squared matrix elements as weights named `sqme_prc` and the like.
        let is_matrix_element = name == "weight"
            && attributes(text, span.clone()).any(|attribute| text[attribute.value].starts_with(b"sqme"));
        let is_empty = !is_scales && text[span.clone()].ends_with(b"/>");
        (!is_matrix_element && !is_empty).then_some(Self { span, is_scales })
    }
}

/// Visits the numbers from `from` to the next tag.
fn read_weights(text: &[u8], from: usize, mut visit: impl FnMut(Field<f64>)) -> Result<(), Fault> {
    let mut fields = Fields::new(text, from);
    while !matches!(text.get(fields.next_start()), None | Some(b'<' | b'#')) {
        match fields.real("a weight") {
            Ok(weight) => visit(fields.placed(weight)),
            Err(_) if on_comment_line(text, from) => break,
            Err(fault) => return Err(fault),
        }
    }
    Ok(())
}

/// The row, from 1, that an attribute with this prefix speaks of.
fn row_of(text: &[u8], attribute: &Attribute, prefix: &str) -> Option<u32> {
    let digits = text[attribute.name.clone()].strip_prefix(prefix.as_bytes())?;
    number::read_integer(digits)
        .filter(|&(row, length)| row > 0 && length == digits.len())
        .map(|(row, _)| row as u32)
}

/// Gives each product the scale of the input row that it descends from. Where old decays were stripped, the
/// scales of their rows go, and the others follow their rows.
fn update_scales(text: &[u8], tag: Range<usize>, old_rows: usize, event: &Event, patch: &mut Patch) {
    let particles = &event.particles;
    let kept = particles.partition_point(|particle| particle.origin != 0);
    let position =
        |origin: u32| particles[..kept].binary_search_by_key(&origin, |particle| particle.origin).ok();
    let mut end = None;
    for attribute in attributes(text, tag.clone()) {
        end = Some(attribute.end);
        let found =
            ROW_SCALES.into_iter().find_map(|prefix| Some((prefix, row_of(text, &attribute, prefix)?)));
        let Some((prefix, row)) = found else { continue };
        match position(row) {
            Some(index) if index + 1 == row as usize => {}
            Some(index) => drop(write!(patch.replace(attribute.name), "{prefix}{}", index + 1)),
            None if row as usize > old_rows.max(particles.len()) => {}
            None => {
                let space = usize::from(text[attribute.name.start - 1] == b' ');
                patch.replace(attribute.name.start - space..attribute.end);
            }
        }
    }
    let Some(end) = end else { return };
    let out = patch.insert(end);
    let mother = |&index: &usize| {
        usize::try_from(particles[index].mothers[0] - 1).ok().filter(|&mother| mother < index)
    };
    for index in kept..particles.len() {
        let Some(ancestor) = std::iter::successors(Some(index), mother).find(|&row| row < kept) else {
            continue;
        };
        for prefix in ROW_SCALES {
            let origin = Some(particles[ancestor].origin);
            if let Some(scale) =
                attributes(text, tag.clone()).find(|scale| row_of(text, scale, prefix) == origin)
            {
                let _ = write!(out, " {prefix}{}", index + 1);
                out.extend_from_slice(&text[scale.name.end..scale.end]);
            }
        }
    }
}
