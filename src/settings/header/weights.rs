//! The parameter points of the weights that a header declares.

use crate::settings::{NamedPoint, POLARISATION_PREFIX, SPIN_WEIGHTS, Settings, TERM_PREFIX};
use crate::text::quoted;
use crate::text::statements::{lines, without_comment};
use crate::text::tags::{Tags, attribute_value, is_tag, tag_end, unescaped};
use crate::text::values::number;

impl Settings {
    /// Reads `<initrwgt>`. Weights for scales and parton densities need no correction.
    pub(super) fn read_declared_weights(&mut self, declarations: &str) {
        let bytes = declarations.as_bytes();
        let mut is_reweighting = false;
        for at in Tags::new(bytes, 0) {
            let Some(end) = tag_end(bytes, at) else { continue };
            if is_tag(bytes, at, "weightgroup") || is_tag(bytes, at, "/weightgroup") {
                is_reweighting = declarations[at..end].contains("mg_reweighting");
            } else if is_tag(bytes, at, "weight") {
                let rest = &declarations[end..];
                let next_tag = rest.match_indices("weight").find(|(at, _)| rest[..*at].ends_with(['<', '/']));
                let body = next_tag.map_or(rest, |(at, _)| rest[..at].trim_end_matches(['<', '/']));
                let body = unescaped(body).to_lowercase();
                let id = attribute_value(bytes, at..end, &["id"])
                    .map(|id| unescaped(&declarations[id]))
                    .unwrap_or_default();
                let number = id.strip_prefix("rwgt_").and_then(|rest| rest.split('_').next()?.parse().ok());
                self.sample.last_numbered_weight = self.sample.last_numbered_weight.max(number.unwrap_or(0));
                let is_term = id.starts_with(TERM_PREFIX) && body.trim().eq_ignore_ascii_case(&id);
                if id.starts_with(POLARISATION_PREFIX) || SPIN_WEIGHTS.contains(&id.as_str()) || is_term {
                    self.sample.has_spin_weights = true;
                    self.remarks.harmless(
                        "<weight> of a spin state",
                        "it belongs to the decays that the events have",
                    );
                    continue;
                }
                if !is_reweighting && !body.contains("set param_card") {
                    self.remarks
                        .harmless("<weight> of scales or parton densities", "the decays do not change it");
                    continue;
                }
                match self.declared_changes(&body) {
                    Some(changes) if changes.is_empty() => {}
                    Some(changes) => {
                        self.sample.input_points.push(NamedPoint { id, changes, ..NamedPoint::default() })
                    }
                    None => self.sample.unknown_points.push(id),
                }
            }
        }
        let unknown = &self.sample.unknown_points;
        if let Some(first) = unknown.first().map(|id| quoted(id)) {
            self.remarks.warn(format!(
                "the input's weights for other couplings ({first} and {} more) keep their undecayed ratios and do not follow the \
                 decay, since the header does not give their parameters in this model; `set reweight` adds weights that do",
                unknown.len() - 1
            ));
        }
    }

    fn declared_changes(&self, body: &str) -> Option<Vec<(String, f64)>> {
        let mut changes = Vec::new();
        for line in lines(body) {
            match without_comment(line).split_whitespace().collect::<Vec<_>>()[..] {
                [] => {}
                ["set", "param_card", block, ref indices @ .., value] => {
                    let indices: Vec<i32> =
                        indices.iter().map(|index| index.parse().ok()).collect::<Option<_>>()?;
                    changes.push((self.catalogue.parameter_at(block, &indices)?, number(value).ok()?));
                }
                _ => return None,
            }
        }
        self.catalogue.add_dependents(&mut changes, &self.values.inputs);
        Some(changes)
    }
}
