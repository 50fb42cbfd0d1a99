//! The names of an event's further weights, as a head declares them.

use std::ops::Range;

use super::record::start_of_stamp;
use crate::formats::NewWeight;
use crate::formats::lhef::markup::{escaped, lines_before};
use crate::formats::numbers::patch::Patch;
use crate::text::tags::{Tags, attribute_value, is_tag, tag_end};

const DEFAULT_GROUP: &str = "<weightgroup name=\"spindecay\" combine=\"none\">";

fn tag_attribute(text: &[u8], at: usize, tag: &str, names: &[&str]) -> Option<Range<usize>> {
    is_tag(text, at, tag).then(|| attribute_value(text, at..tag_end(text, at)?, names))?
}

/// The ids of the declared weights, in their order, which is that of an event's `<weights>`.
pub(super) fn declared_ids(head: &[u8]) -> Vec<Vec<u8>> {
    let id = |at| {
        tag_attribute(head, at, "weight", &["id"])
            .or_else(|| tag_attribute(head, at, "weightinfo", &["name"]))
    };
    Tags::new(head, 0).filter_map(id).map(|id| head[id].to_vec()).collect()
}

/// The place of the file's version, if that is 1.
pub(super) fn first_version(head: &[u8]) -> Option<Range<usize>> {
    let version = Tags::new(head, 0).find_map(|at| tag_attribute(head, at, "LesHouchesEvents", &["version"]));
    version.filter(|version| head[version.clone()].starts_with(b"1"))
}

/// A head that has its stamp, with these weights declared after all others.
pub(super) fn with_declared(
    head: &[u8],
    weights: &[NewWeight],
    group: Option<&str>,
    newline: &str,
) -> Vec<u8> {
    // CMS's NanoAOD takes a group with a `combine` attribute for one of scales or PDFs.
    let opening =
        group.map_or(DEFAULT_GROUP.into(), |name| format!("<weightgroup name=\"{}\">", escaped(name)));
    let mut out = Patch::room_for(head);
    let mut patch = Patch::new(head, &mut out);
    // Pythia passes on no weights from a file of version 1.
    if let Some(version) = first_version(head) {
        patch.replace(version).extend_from_slice(b"3.0");
    }
    let (mut group_end, mut list_end, mut is_ours) = (None, None, false);
    for at in Tags::new(head, patch.position()) {
        if is_tag(head, at, "weightgroup") {
            is_ours = head[at..].starts_with(opening.as_bytes());
            // Only the last group can be joined, since a `<weights>` list follows the order of the declarations.
            group_end = None;
        } else if is_tag(head, at, "/weightgroup") && is_ours {
            group_end = Some(at);
        } else if is_tag(head, at, "/initrwgt") {
            list_end = Some(at);
        }
    }

    let line = |NewWeight { id, description }: &NewWeight| {
        format!("<weight id=\"{}\"> {} </weight>{newline}", escaped(id), escaped(description))
    };
    let mut lines: String = weights.iter().map(line).collect();
    if group_end.is_none() {
        lines = format!("{opening}{newline}{lines}</weightgroup>{newline}");
    }
    if group_end.or(list_end).is_none() {
        lines = format!("<initrwgt>{newline}{lines}</initrwgt>{newline}");
    }
    let at = group_end.or(list_end).unwrap_or_else(|| start_of_stamp(head));
    lines_before(head, at, newline, &mut patch).extend_from_slice(lines.as_bytes());
    patch.finish();
    out
}
