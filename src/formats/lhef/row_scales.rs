//! The scales and clusterings that refer to an event's rows by number.
//!
//! A product inherits a merging scale, by which a shower knows to leave it out of the matching. It inherits no
//! starting scale: without one, a shower starts from the resonance's mass, as it should.
//!
//! Only outgoing rows have a merging scale, since Herwig 7 and CMSSW match the scales to those rows by their order.

use std::io::Write;
use std::ops::Range;

use super::markup::remove_element;
use super::row::Row;
use crate::event::{Particle, status};
use crate::formats::numbers::fields::{Field, Fields};
use crate::formats::numbers::patch::Patch;
use crate::text::number;
use crate::text::tags::{attribute_value, attributes};

const MERGING_SCALE: &str = "pt_clust_";

/// An event's rows before and after the decay. Rows count from 1.
pub(super) struct RowMap<'a> {
    text: &'a [u8],
    old: &'a [Row],
    new: &'a [Particle],
    /// How many of the new rows are old ones.
    kept: usize,
}

impl<'a> RowMap<'a> {
    pub fn new(text: &'a [u8], old: &'a [Row], new: &'a [Particle]) -> Self {
        Self { text, old, new, kept: new.partition_point(|particle| particle.origin != 0) }
    }

    /// `None` if the row is gone. A number that means no row, before or after, stays.
    fn renumbered(&self, row: i32) -> Option<i32> {
        if row < 1 || row as usize > self.old.len().max(self.new.len()) {
            return Some(row);
        }
        let found = self.new[..self.kept].binary_search_by_key(&(row as u32), |particle| particle.origin);
        found.ok().map(|index| index as i32 + 1)
    }

    /// The new number of an old row or, if it is gone, of the parent whose decay it was part of.
    fn survivor(&self, row: i32) -> Option<i32> {
        let mother =
            |&row: &i32| Some(self.old.get(usize::try_from(row).ok()?.checked_sub(1)?)?.particle.mothers[0]);
        std::iter::successors(Some(row), mother).take(self.old.len()).find_map(|row| self.renumbered(row))
    }

    /// What a new row has of `values`, which go by old rows: its own, its parent's, or that of its parent's former products.
    fn inherited<T: Clone>(&self, index: usize, values: &[(i32, T)]) -> Option<T> {
        let mother = |&index: &usize| self.new[index].mother().filter(|&mother| mother < index);
        let parent = std::iter::successors(Some(index), mother).find(|&index| index < self.kept)?;
        let of_parent = values.iter().find(|(row, _)| *row == self.new[parent].origin as i32);
        let former = || values.iter().find(|(row, _)| self.survivor(*row) == Some(parent as i32 + 1));
        of_parent.or_else(former).map(|(_, value)| value.clone())
    }

    /// Whether a new row is a decayed one, in an event that this run has changed.
    fn loses_merging_scale(&self, row: i32) -> bool {
        let particle = usize::try_from(row).ok().and_then(|row| self.new.get(row.checked_sub(1)?));
        self.kept < self.new.len() && particle.is_some_and(|particle| particle.status == status::DECAYED)
    }

    /// The attributes of `<scales>` whose names end in rows, such as `pt_start_3` and `scalup_3_4`.
    pub fn update_scales(&self, tag: Range<usize>, patch: &mut Patch) {
        let (text, mut end, mut merging_scales) = (self.text, None, Vec::new());
        for attribute in attributes(text, tag) {
            end = Some(attribute.end);
            let (mut stem, mut rows) = (&text[attribute.name.clone()], Vec::new());
            while let Some(bar) = memchr::memrchr(b'_', stem)
                && let Some((row, length)) = number::read_integer(&stem[bar + 1..])
                && bar + 1 + length == stem.len()
            {
                rows.insert(0, row);
                stem = &stem[..bar];
            }
            let mut new_rows: Option<Vec<i32>> = rows.iter().map(|&row| self.renumbered(row)).collect();
            if let ([row], b"pt_clust") = (&rows[..], stem) {
                merging_scales.push((*row, attribute.name.end..attribute.end));
                new_rows = new_rows.filter(|new_rows| !self.loses_merging_scale(new_rows[0]));
            }
            match new_rows {
                Some(new_rows) if new_rows == rows => {}
                Some(new_rows) => {
                    let out = patch.replace(attribute.name.start + stem.len()..attribute.name.end);
                    new_rows.iter().for_each(|row| drop(write!(out, "_{row}")));
                }
                None => {
                    let space = usize::from(text[attribute.name.start - 1] == b' ');
                    patch.replace((attribute.name.start - space).max(patch.position())..attribute.end);
                }
            }
        }
        let Some(end) = end else { return };
        let out = patch.insert(end);
        for index in (self.kept..self.new.len()).filter(|&index| self.new[index].status == status::OUTGOING) {
            if let Some(value) = self.inherited(index, &merging_scales) {
                let _ = write!(out, " {MERGING_SCALE}{}", index + 1);
                out.extend_from_slice(&text[value]);
            }
        }
    }

    /// `<scale pos="emitter recoilers">`, which goes with its emitter or with the last of its recoilers.
    pub fn update_scale(&self, tag: Range<usize>, patch: &mut Patch) {
        let Some(value) = attribute_value(self.text, tag.clone(), &["pos"]) else { return };
        let old: Vec<i32> = integers(&self.text[..value.end], value.start).map(|field| field.value).collect();
        let new: Vec<i32> = old.iter().filter_map(|&row| self.renumbered(row)).collect();
        if new == old {
            return;
        }
        if self.renumbered(old[0]).is_none() || new.len() < old.len().min(2) {
            remove_element(self.text, tag, patch);
        } else {
            let rows: Vec<String> = new.iter().map(i32::to_string).collect();
            patch.replace(value).extend_from_slice(rows.join(" ").as_bytes());
        }
    }

    /// A `<clus>` step inside a removed decay goes, and the other steps name its parent.
    pub fn update_clustering(&self, tag: Range<usize>, patch: &mut Patch) {
        let fields: Vec<_> = integers(self.text, tag.end).collect();
        if self.kept == self.old.len() || fields.len() < 2 {
            return;
        }
        // MadGraph writes four numbers. Its first three count the external legs, and not the resonances.
        let is_leg = |particle: &Particle| fields.len() < 4 || particle.status != status::DECAYED;
        let legs: Vec<i32> = self
            .old
            .iter()
            .filter(|row| is_leg(&row.particle))
            .map(|row| row.particle.origin as i32)
            .collect();
        let mut survivors: Vec<i32> = legs.iter().filter_map(|&row| self.survivor(row)).collect();
        survivors.sort_unstable();
        survivors.dedup();
        let renumbered = |leg: i32| {
            let row = self.survivor(*legs.get(usize::try_from(leg).ok()?.checked_sub(1)?)?)?;
            Some(survivors.binary_search(&row).ok()? as i32 + 1)
        };
        let new: Vec<i32> =
            fields.iter().take(3).map(|field| renumbered(field.value).unwrap_or(field.value)).collect();
        if new[0] == new[1] {
            remove_element(self.text, tag, patch);
        } else {
            fields.iter().zip(new).for_each(|(field, new)| patch.update_integer(field, new));
        }
    }

    /// MadGraph 4's merging scales: a `#` at `at`, and a number for each outgoing row. Returns the new row and the
    /// text of each scale that the line now has, or `None` for any other comment.
    pub fn update_scale_line(&self, at: usize, patch: &mut Patch) -> Option<Vec<(usize, Range<usize>)>> {
        let mut fields = Fields::new(self.text, at + 1);
        let outgoing = self.old.iter().filter(|row| row.particle.status == status::OUTGOING);
        let read = |row: &Row| {
            (!fields.at_line_end()).then(|| fields.real("").ok())??;
            Some((row.particle.origin as i32, fields.span.clone()))
        };
        let old: Vec<_> = outgoing.map(read).collect::<Option<_>>()?;
        let ((_, first), (_, last)) = old.first().zip(old.last())?;
        let span = first.start..last.end;
        if !fields.at_line_end() || span.start == at + 1 {
            return None;
        }
        let outgoing = (0..self.new.len()).filter(|&index| self.new[index].status == status::OUTGOING);
        let new: Vec<_> =
            outgoing.map(|index| Some((index + 1, self.inherited(index, &old)?))).collect::<Option<_>>()?;
        if !new.iter().map(|(_, scale)| scale).eq(old.iter().map(|(_, scale)| scale)) {
            let scales: Vec<_> = new.iter().map(|(_, scale)| &self.text[scale.clone()]).collect();
            patch.replace(span).extend_from_slice(&scales.join(&b"  "[..]));
        }
        Some(new)
    }

    /// What `update_scale_line` returned, as the tag that version 3 has in its place.
    pub fn write_scales(&self, scales: &[(usize, Range<usize>)], newline: &str, out: &mut Vec<u8>) {
        out.extend_from_slice(b"<scales");
        for (row, span) in scales {
            let (scale, _) = number::read_real(&self.text[span.clone()]).unwrap_or_default();
            let _ = write!(out, " {MERGING_SCALE}{row}=\"{scale}\"");
        }
        let _ = write!(out, "></scales>{newline}");
    }
}

fn integers(text: &[u8], at: usize) -> impl Iterator<Item = Field<i32>> {
    let mut fields = Fields::new(text, at);
    std::iter::from_fn(move || fields.integer_field("").ok())
}
