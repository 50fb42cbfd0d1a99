//! The names of an event's further weights, as a head declares them.

use std::io::Write;
use std::ops::Range;

use super::markup::{Tags, attribute_value, escaped, is_tag, lines_before, tag_end};
use crate::formats::patch::Patch;

const GROUP: &str = "spindecay";

fn tag_attribute(text: &[u8], at: usize, tag: &str, names: &[&str]) -> Option<Range<usize>> {
    is_tag(text, at, tag).then(|| attribute_value(text, at..tag_end(text, at)?, names))?
}

/// In their order, which is that of an event's `<weights>`.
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

/// Copies a head that has its stamp, with these ids and descriptions declared after all others.
pub(super) fn declare(head: &[u8], weights: &[(String, String)], newline: &str, out: &mut Vec<u8>) {
    let mut patch = Patch::new(head, out);
    // Pythia passes on no weights from a file of version 1.
    if let Some(version) = first_version(head) {
        patch.replace(version).extend_from_slice(b"3.0");
    }
    let (mut group_end, mut list_end, mut is_ours) = (None, None, false);
    for at in Tags::new(head, patch.position()) {
        if is_tag(head, at, "weightgroup") {
            is_ours = tag_attribute(head, at, "weightgroup", &["name"])
                .is_some_and(|name| &head[name] == GROUP.as_bytes());
        } else if is_tag(head, at, "/weightgroup") && is_ours {
            group_end = Some(at);
        } else if is_tag(head, at, "/initrwgt") {
            list_end = Some(at);
        }
    }
    let stamp = memchr::memmem::rfind(head, b"<spindecay version=").unwrap_or(0);
    let line = |(id, description): &(String, String)| {
        format!("<weight id=\"{}\"> {} </weight>{newline}", escaped(id), escaped(description))
    };
    let mut lines: String = weights.iter().map(line).collect();
    if group_end.is_none() {
        lines =
            format!("<weightgroup name=\"{GROUP}\" combine=\"none\">{newline}{lines}</weightgroup>{newline}");
    }
    if group_end.or(list_end).is_none() {
        lines = format!("<initrwgt>{newline}{lines}</initrwgt>{newline}");
    }
    let _ = lines_before(head, group_end.or(list_end).unwrap_or(stamp), newline, &mut patch)
        .write_all(lines.as_bytes());
    patch.finish();
}
