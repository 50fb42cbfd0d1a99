//! The tags and comments after an event's rows, where a decay changes some and adds others.

use std::io::Write;

use super::markup::{escaped, lines_before, remove_element};
use super::parse::LhefParsed;
use super::row_scales::RowMap;
use super::weight_tags::{WeightTag, powheg_weight};
use crate::event::Event;
use crate::formats::Fault;
use crate::formats::numbers::fields::newline_of;
use crate::formats::numbers::number::{self, FEWEST_DIGITS};
use crate::formats::numbers::patch::Patch;
use crate::formats::polarimeters;
use crate::formats::weights::WeightEdits;
use crate::settings::DensityForm;
use crate::text::tags::{Tags, is_tag, on_comment_line, tag_end};

const REMARK: &str = "spindecay_density";

/// What the head means for each event.
#[derive(Default)]
pub(super) struct EventContext {
    /// The names of the numbers in `<weights>`.
    pub listed_ids: Vec<Vec<u8>>,
    pub edits: WeightEdits,
    pub density_form: DensityForm,
    /// The file goes from version 1 to 3, in which Pythia no longer reads a line of scales.
    pub is_upgraded: bool,
}

pub(super) fn update(
    text: &[u8],
    parsed: &LhefParsed,
    event: &Event,
    factor: f64,
    context: &EventContext,
    patch: &mut Patch,
) -> Result<(), Fault> {
    let EventContext { listed_ids, edits, density_form, is_upgraded } = context;
    let mut from = parsed.rows_end();
    let has_remarks = !event.remark.is_empty() || event.polarimeter_current.is_some();
    if text.len() - from <= "\r\n</event>".len() && edits.is_empty() && !has_remarks {
        return Ok(());
    }
    let (rows, newline) = (RowMap::new(text, &parsed.rows, &event.particles), newline_of(text));
    let new_values = || edits.new_values(event, parsed.weight.value * factor);
    let (mut scale_line, mut has_scales, mut lacks_weights) = (None, false, !edits.new_ids.is_empty());
    for at in Tags::new(text, from) {
        for hash in memchr::memchr_iter(b'#', &text[from..at]).map(|hash| from + hash) {
            if hash < patch.position() || !starts_line(text, hash) {
                continue;
            }
            if let Some(weight) = powheg_weight(&text[..at], hash) {
                patch.scale(weight, factor);
            } else if scale_line.is_none() {
                scale_line = rows.update_scale_line(hash, patch);
            }
        }
        from = at;
        let named = |name| is_tag(text, at, name).then(|| Some(at..tag_end(text, at)?)).flatten();
        if at < patch.position() {
            continue;
        }
        if let Some(tag) = WeightTag::at(text, at).filter(|_| factor != 1.0 || !edits.is_empty()) {
            let mut end = at;
            let count = tag.read(listed_ids, |id, weight| {
                end = weight.span.end;
                edits.factor_on(id, event, factor).map(|factor| patch.scale(weight, factor))
            })?;
            // Readers match this list with the header's, which now has the new weights too.
            if lacks_weights && tag.is_list && count > 0 && count == listed_ids.len() {
                lacks_weights = false;
                let out = patch.insert(end);
                new_values().for_each(|value| write_value(value, out));
            }
        } else if let Some(tag) = named("scales") {
            has_scales = true;
            rows.update_scales(tag, patch);
        } else if let Some(tag) = named("scale") {
            rows.update_scale(tag, patch);
        } else if let Some(tag) = named("clus") {
            rows.update_clustering(tag, patch);
        } else if let Some(tag) = named(REMARK).filter(|_| !event.remark.is_empty()) {
            remove_element(text, tag, patch);
        } else if let Some(tag) = named(polarimeters::NAME).filter(|_| event.polarimeter_current.is_some()) {
            remove_element(text, tag, patch);
        } else if lacks_weights && is_tag(text, at, "/rwgt") && !on_comment_line(text, at) {
            lacks_weights = false;
            write_weights(
                edits.new_ids.iter().zip(new_values()),
                newline,
                lines_before(text, at, newline, patch),
            );
        }
    }
    let scale_line = scale_line.filter(|_| *is_upgraded && !has_scales);
    if lacks_weights || scale_line.is_some() || has_remarks {
        let out = lines_before(text, from, newline, patch);
        scale_line.inspect(|scales| rows.write_scales(scales, newline, out));
        if lacks_weights {
            write_weight_block(edits.new_ids.iter().zip(new_values()), newline, out);
        }
        write_remark(event, *density_form, newline, out);
    }
    Ok(())
}

fn starts_line(text: &[u8], at: usize) -> bool {
    matches!(text[..at].iter().rev().find(|byte| !matches!(byte, b' ' | b'\t')), Some(b'\n' | b'\r'))
}

fn write_value(value: f64, out: &mut Vec<u8>) {
    out.push(b' ');
    number::write_real(value, FEWEST_DIGITS, out);
}

fn write_weights<'a>(weights: impl Iterator<Item = (&'a String, f64)>, newline: &str, out: &mut Vec<u8>) {
    for (id, value) in weights {
        out.extend_from_slice(b"<wgt id=\"");
        out.extend_from_slice(id.as_bytes());
        out.extend_from_slice(b"\">");
        write_value(value, out);
        out.extend_from_slice(b" </wgt>");
        out.extend_from_slice(newline.as_bytes());
    }
}

/// The ids must have been escaped.
fn write_weight_block<'a>(
    weights: impl Iterator<Item = (&'a String, f64)>,
    newline: &str,
    out: &mut Vec<u8>,
) {
    let _ = write!(out, "<rwgt>{newline}");
    write_weights(weights, newline, out);
    let _ = write!(out, "</rwgt>{newline}");
}

/// A whole line for the density matrix and one for the polarimeter vectors, if the event has them.
pub(in crate::formats) fn write_remark(event: &Event, form: DensityForm, newline: &str, out: &mut Vec<u8>) {
    let vectors = polarimeters::text(event, &event.particles);
    if !vectors.is_empty() {
        let _ = write!(out, "<{} vectors=\"{vectors}\"/>{newline}", polarimeters::NAME);
    }
    if !event.remark.is_empty() {
        let remark = escaped(&event.remark);
        let _ = match form {
            DensityForm::Text => write!(out, "<{REMARK}>{remark}</{REMARK}>{newline}"),
            DensityForm::Attribute => write!(out, "<{REMARK} matrix=\"{remark}\"/>{newline}"),
        };
    }
}
