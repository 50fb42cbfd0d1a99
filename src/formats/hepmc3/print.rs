//! A decayed record as text: the input's, with the changed numbers replaced and the products' lines added.

use super::lines::Style;
use super::numbering::Numbering;
use super::parse::{Line, Parsed};
use crate::event::Particle;
use crate::formats::fields::{Field, newline_of, reals};
use crate::formats::number::MOST_DIGITS;
use crate::formats::patch::Patch;

#[derive(Clone, Copy)]
pub(super) struct WeightFactors {
    /// This event's own.
    pub weights: f64,
    /// The sample's mean.
    pub cross_section: f64,
}

pub(super) fn event(
    parsed: &Parsed,
    text: &[u8],
    record: &[Particle],
    factors: WeightFactors,
    out: &mut Vec<u8>,
) {
    let (kept, products) = record.split_at(record.partition_point(|row| row.origin != 0));
    let numbered_products = || (kept.len() as i32 + 1..).zip(products);
    let numbering = Numbering::new(parsed, kept);
    let style = Style { newline: if newline_of(text) == "\r\n" { "\r\n" } else { "\n" }, unit: parsed.unit };
    let renumber =
        |id: &Field<i32>, patch: &mut Patch| patch.update_integer(id, numbering.new_id(id.0).unwrap_or(0));

    let mut patch = Patch::new(text, out).keeping_spaces();
    let new_vertices = products.chunk_by(|a, b| a.mothers == b.mothers).count() as i32;
    patch.update_integer(
        &parsed.vertex_count,
        parsed.vertex_count.0 - numbering.lost_vertices() + new_vertices,
    );
    patch.update_integer(&parsed.particle_count, record.len() as i32);
    let mut has_attributes = false;
    for (span, line) in &parsed.lines {
        if matches!(line, Line::Vertex { .. } | Line::Particle { .. })
            && !std::mem::replace(&mut has_attributes, true)
        {
            let out = patch.insert(span.start);
            numbered_products().for_each(|(id, product)| style.write_attributes(id, product, out));
        }
        match line {
            Line::Weights(place) => {
                parsed.weights[place.clone()]
                    .iter()
                    .for_each(|weight| patch.scale(weight.clone(), factors.weights));
            }
            Line::CrossSection(place) => {
                let numbers = parsed.cross_sections[place.clone()].iter();
                numbers.for_each(|number| patch.scale(number.clone(), factors.cross_section));
            }
            Line::Attribute { owner: id } | Line::Vertex { id, .. } | Line::Particle { id, .. }
                if numbering.new_id(id.0).is_none() =>
            {
                patch.replace(span.clone());
            }
            Line::Attribute { owner } => renumber(owner, &mut patch),
            Line::Vertex { id, incoming } => {
                [id].into_iter()
                    .chain(&parsed.incoming[incoming.clone()])
                    .for_each(|id| renumber(id, &mut patch));
            }
            Line::Particle { id, parent, reals: spans, status } => {
                let old = &parsed.record[id.0 as usize - 1];
                let new = numbering.new_id(id.0).map_or(old, |id| &kept[id as usize - 1]);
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
        if matches!(line, Line::Particle { id, .. } if id.0 == parsed.particle_count.0) {
            let out = patch.insert(span.end);
            numbered_products()
                .for_each(|(id, product)| style.write_particle(id, product.mothers[0], product, out));
        }
    }
    patch.finish();
}
