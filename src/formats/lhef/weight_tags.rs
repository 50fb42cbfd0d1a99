//! The weights that an event has beside XWGTUP.
//!
//! POWHEG's `#rwgt`, and MadGraph's `#aMCatNLO`, `<mgrwt>` and `<mgrwgt>`, hold none: their numbers are ratios to
//! XWGTUP, or enter such ratios.

use std::ops::Range;

use crate::formats::Fault;
use crate::formats::numbers::fields::{Field, Fields};
use crate::text::tags::{Tags, attribute_value, is_tag, on_comment_line, tag_end};

/// A tag that holds weights.
pub(super) struct WeightTag<'a> {
    text: &'a [u8],
    span: Range<usize>,
    /// `<weights>`, whose numbers the header names by their order.
    pub is_list: bool,
}

impl<'a> WeightTag<'a> {
    pub fn at(text: &'a [u8], at: usize) -> Option<Self> {
        let name = ["wgt", "weights", "weight"].into_iter().find(|name| is_tag(text, at, name))?;
        let tag = Self { text, span: at..tag_end(text, at)?, is_list: name == "weights" };
        // WHIZARD writes squared matrix elements as weights named `sqme_prc` and the like.
        let is_matrix_element = name == "weight" && tag.id().is_some_and(|id| id.starts_with(b"sqme"));
        (!is_matrix_element && !text[tag.span.clone()].ends_with(b"/>")).then_some(tag)
    }

    pub fn id(&self) -> Option<&'a [u8]> {
        attribute_value(self.text, self.span.clone(), &["id", "name"]).map(|value| &self.text[value])
    }

    /// Visits each number with its name, or else an empty one. `listed_ids` are the header's. Returns their count.
    pub fn read(
        &self,
        listed_ids: &[Vec<u8>],
        mut visit: impl FnMut(&[u8], Field<f64>) -> Result<(), Fault>,
    ) -> Result<usize, Fault> {
        let (id, mut fields, mut count) = (self.id(), Fields::new(self.text, self.span.end), 0);
        while !matches!(self.text.get(fields.next_start()), None | Some(b'<' | b'#')) {
            let listed = listed_ids.get(count).filter(|_| self.is_list).map(Vec::as_slice);
            match fields.real("a weight") {
                Ok(weight) => visit(listed.or(id).unwrap_or_default(), fields.placed(weight))?,
                Err(_) if on_comment_line(self.text, self.span.end) => break,
                Err(fault) => return Err(fault),
            }
            count += 1;
        }
        Ok(count)
    }
}

/// The weight on POWHEG's line `#new weight,renfact,facfact,pdf1,pdf2 441.087 ...`, if that starts at `at`.
pub(super) fn powheg_weight(text: &[u8], at: usize) -> Option<Field<f64>> {
    let rest = text[at + 1..].trim_ascii_start().strip_prefix(b"new weight")?;
    let line = rest.split(|byte| matches!(byte, b'\n' | b'\r')).next()?;
    let start = text.len() - rest.len();
    let mut fields = Fields::new(&text[..start + line.len()], start);
    loop {
        match fields.real("") {
            Ok(weight) => return Some(fields.placed(weight)),
            Err(_) => fields.skip("").ok()?,
        }
    }
}

/// Visits the weights in the tags from `from` on, each with its tag's id and its name as in [`WeightTag::read`].
pub(in crate::formats) fn list_weights(
    text: &[u8],
    from: usize,
    listed_ids: &[Vec<u8>],
    mut visit: impl FnMut(Option<&[u8]>, &[u8], f64) -> Result<(), Fault>,
) -> Result<(), Fault> {
    for tag in Tags::new(text, from).filter_map(|at| WeightTag::at(text, at)) {
        tag.read(listed_ids, |name, weight| visit(tag.id(), name, weight.value))?;
    }
    Ok(())
}
