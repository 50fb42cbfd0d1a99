//! A decayed record as text: the input's, with the changed numbers replaced and the products' lines added.

use std::ops::Range;

use super::lines::names;
use super::lines::{Style, flight};
use super::numbering::Numbering;
use super::parse::{HepmcParsed, Line};
use crate::event::Particle;
use crate::formats::Estimate;
use crate::formats::numbers::fields::{Field, newline_of, reals};
use crate::formats::numbers::number::MOST_DIGITS;
use crate::formats::numbers::patch::Patch;
use crate::formats::polarimeters;

/// What changes in an event beside its particles.
#[derive(Default)]
pub(super) struct RecordChanges {
    /// The factor on each of the event's weights.
    pub weight_factors: Vec<f64>,
    /// The weights to add after the event's.
    pub new_weights: Vec<f64>,
    /// The sample's mean branching factor.
    pub cross_section_factor: f64,
    /// A cross section to stand in place of the event's.
    pub cross_section: Option<Estimate>,
    pub remark: String,
    pub polarimeters: String,
}

pub(super) fn event(
    parsed: &HepmcParsed,
    text: &[u8],
    record: &[Particle],
    changes: &RecordChanges,
    out: &mut Vec<u8>,
) {
    let (kept, products) = record.split_at(record.partition_point(|row| row.origin != 0));
    let numbered_products = || (kept.len() as i32 + 1..).zip(products);
    let numbering = Numbering::new(parsed, kept);
    let style = Style { newline: if newline_of(text) == "\r\n" { "\r\n" } else { "\n" }, unit: parsed.unit };
    let renumber = |id: &Field<i32>, patch: &mut Patch| {
        patch.update_integer(id, numbering.new_id(id.value).unwrap_or(0))
    };

    let mut patch = Patch::new(text, out).keeping_spaces();
    let mut mothers = Vec::new();
    for product in products {
        if !mothers.contains(&product.mothers[0]) {
            mothers.push(product.mothers[0]);
        }
    }
    let old_vertices = parsed.vertex_count.value - numbering.lost_vertices();
    patch.update_integer(&parsed.vertex_count, old_vertices + mothers.len() as i32);
    patch.update_integer(&parsed.particle_count, record.len() as i32);
    let has_new_spin = |row: &Particle| row.spin != parsed.record[row.origin as usize - 1].spin;
    let line_end = |span: &Range<usize>| span.start + text[span.clone()].trim_ascii_end().len();
    let mut has_attributes = false;
    for (span, line) in &parsed.lines {
        if matches!(line, Line::Vertex { .. } | Line::Particle { .. })
            && !std::mem::replace(&mut has_attributes, true)
        {
            let out = patch.insert(span.start);
            if parsed.weights.is_empty() && !changes.new_weights.is_empty() {
                Style::write_numbers("W", &[], &changes.new_weights, out);
                style.end_line(&[], out);
            }
            style.write_remark(names::REMARK, &changes.remark, out);
            style.write_remark(polarimeters::NAME, &changes.polarimeters, out);
            (1..)
                .zip(kept)
                .filter(|(_, row)| has_new_spin(row))
                .for_each(|(id, row)| style.write_spin(id, row, out));
            numbered_products().for_each(|(id, product)| style.write_attributes(id, product, out));
        }
        match line {
            Line::Weights(place) => {
                place.clone().for_each(|index| {
                    patch.scale(parsed.weights[index].clone(), changes.weight_factors[index])
                });
                if !place.is_empty() && place.end == parsed.weights.len() {
                    Style::write_numbers("", &[], &changes.new_weights, patch.insert(line_end(span)));
                }
            }
            Line::CrossSection(place) => {
                let (numbers, factor) = (&parsed.cross_sections[place.clone()], changes.cross_section_factor);
                for (index, number) in numbers.iter().enumerate() {
                    match changes.cross_section {
                        Some(given) => patch.set_real(
                            number.span.clone(),
                            [given.value, given.error][index % 2],
                            MOST_DIGITS,
                        ),
                        None => patch.scale(number.clone(), factor),
                    }
                }
                // A line with a value for each weight must stay one. The counts of events precede the second.
                if let [value, error, ..] = numbers
                    && numbers.len() == 2 * parsed.weights.len()
                    && error.span.end < line_end(span)
                {
                    let further =
                        [value.value * factor, error.value * factor].repeat(changes.new_weights.len());
                    Style::write_numbers("", &[], &further, patch.insert(line_end(span)));
                }
            }
            Line::Remark if changes.remark.is_empty() => {}
            Line::Polarimeters if changes.polarimeters.is_empty() => {}
            Line::Remark | Line::Polarimeters => drop(patch.replace(span.clone())),
            Line::Attribute { owner: id, .. } | Line::Vertex { id, .. } | Line::Particle { id, .. }
                if numbering.new_id(id.value).is_none() =>
            {
                patch.replace(span.clone());
            }
            Line::Attribute { owner, is_spin: true }
                if owner.value > 0
                    && numbering
                        .new_id(owner.value)
                        .is_some_and(|id| has_new_spin(&kept[id as usize - 1])) =>
            {
                patch.replace(span.clone());
            }
            Line::Attribute { owner, .. } => renumber(owner, &mut patch),
            Line::Vertex { id, incoming } => {
                [id].into_iter()
                    .chain(&parsed.incoming[incoming.clone()])
                    .for_each(|id| renumber(id, &mut patch));
            }
            Line::Particle { id, parent, reals: spans, status } => {
                let old = &parsed.record[id.value as usize - 1];
                let new = numbering.new_id(id.value).map_or(old, |id| &kept[id as usize - 1]);
                renumber(id, &mut patch);
                renumber(parent, &mut patch);
                for ((old, new), span) in reals(old).into_iter().zip(reals(new)).zip(spans) {
                    if old != new {
                        patch.set_real(span.clone(), new * parsed.unit, MOST_DIGITS);
                    }
                }
                patch.update_integer(status, new.status);
            }
        }
        if matches!(line, Line::Particle { id, .. } if id.value == parsed.particle_count.value) {
            let out = patch.insert(span.end);
            let mut written = 0;
            for (id, product) in numbered_products() {
                let mother = product.mothers[0];
                let place = mothers.iter().position(|&known| known == mother).unwrap_or(0);
                let (vertex, is_displaced) =
                    (-old_vertices - 1 - place as i32, record[mother as usize - 1].lifetime > 0.0);
                if place == written && is_displaced {
                    let position = decay_position(parsed, text, record, mother as usize - 1);
                    style.write_displaced_vertex(vertex, mother, position, out);
                }
                written = written.max(place + 1);
                style.write_particle(id, if is_displaced { vertex } else { mother }, product, out);
            }
        }
    }
    patch.finish();
}

fn decay_position(parsed: &HepmcParsed, text: &[u8], record: &[Particle], row: usize) -> [f64; 4] {
    let lineage = std::iter::successors(record.get(row), |row| record.get(row.mother()?));
    let parent = lineage.take(record.len()).find(|row| row.origin != 0);
    let start = parent.map_or([0.0; 4], |parent| parsed.start_position(text, parent.origin as usize));
    let flown = flight(record, row);
    std::array::from_fn(|axis| start[axis] + flown[axis] * parsed.length_unit)
}
