//! The further weights that a card asks for, and the parameter points of those that a header declares.

use super::text::{lines, quoted, without_comment};
use super::values::{helicities, number};
use super::{ParameterPoint, Parsed, Settings};

impl Settings {
    /// Whether every event needs its amplitudes for all helicities and colours of the other legs.
    pub(crate) fn needs_density(&self) -> bool {
        let has_points =
            !self.reweights.is_empty() || (self.correct_weights && !self.input_points.is_empty());
        self.write_density || self.fixed_order || has_points || self.has_polarisation_weights()
    }

    /// For a run that decays nothing, in which weights would only cost time.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_only_the_density(&mut self) {
        (self.write_density, self.correct_weights) = (true, false);
        (self.reweights, self.polarisation_weights) = Default::default();
    }

    pub(crate) fn has_polarisation_weights(&self) -> bool {
        self.polarisation_weights.iter().any(|labels| !labels.is_empty())
    }

    /// Reads `[0,T,+,-]`.
    pub(super) fn set_polarisation_weights(&mut self, states: usize, list: &str) -> Parsed<()> {
        let names = list.split([',', ' ', '[', ']', '\'', '"']).filter(|name| !name.is_empty());
        let mut chosen: Vec<(String, Vec<i32>)> = Vec::new();
        for name in names {
            let own = helicities(name)?;
            if own.iter().any(|helicity| helicity.abs() > 1 || (states == 2 && *helicity == 0)) {
                return Err(format!("{} is no polarisation of such a particle", quoted(name)));
            }
            chosen.retain(|earlier| earlier.1 != own);
            chosen.push((name.to_uppercase(), own));
        }
        self.polarisation_weights[states - 2] = chosen;
        Ok(())
    }

    /// Reads `NAME param=value ...`, as it was written.
    pub(super) fn add_reweight(&mut self, text: &str) -> Parsed<()> {
        const FORM: &str = "write `set reweight NAME PARAMETER=VALUE ...`";
        let spaced = text.replace(['=', ','], " ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let (id, assignments) =
            words.split_first().filter(|(_, rest)| rest.len() % 2 == 0 && !rest.is_empty()).ok_or(FORM)?;
        if !id.chars().all(|character| character.is_ascii_alphanumeric() || "_-+.:".contains(character)) {
            return Err("a weight's name holds letters, digits and `_-+.:`".into());
        }
        let mut point = ParameterPoint { id: (*id).into(), changes: Vec::new() };
        for pair in assignments.chunks(2) {
            let (name, value) = (pair[0].to_lowercase(), number(&pair[1].to_lowercase())?);
            self.clone().set_parameter(&name, value)?;
            point.changes.push((name, value));
        }
        self.reweights.retain(|earlier| earlier.id != point.id);
        self.reweights.push(point);
        Ok(())
    }

    /// Reads `<initrwgt>`, in its own letter case. Weights for scales and parton densities need no correction.
    pub(super) fn read_declared_weights(&mut self, declarations: &str) {
        let (mut is_reweighting, mut unknown) = (false, Vec::new());
        for element in declarations.split("<weight").skip(1) {
            let (tag, rest) = element.split_once('>').unwrap_or((element, ""));
            let body = rest.split("</weight").next().unwrap_or_default().to_lowercase();
            if tag.starts_with("group") {
                is_reweighting = tag.contains("mg_reweighting");
            } else if is_reweighting || body.contains("set param_card") {
                let id = tag
                    .split_once("id")
                    .and_then(|(_, rest)| rest.split(['\'', '"']).nth(1))
                    .unwrap_or_default();
                match self.declared_point(id, &body) {
                    Some(point) if point.changes.is_empty() => {}
                    Some(point) => self.input_points.push(point),
                    None => unknown.push(quoted(id)),
                }
            }
        }
        if let Some(first) = unknown.first() {
            self.warnings.push(format!(
                "the input's weights for other couplings ({first} and {} more) keep their undecayed ratios and do not follow the \
                 decay, since the header does not give their parameters in this model; `set reweight` adds weights that do",
                unknown.len() - 1
            ));
        }
    }

    fn declared_point(&self, id: &str, body: &str) -> Option<ParameterPoint> {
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
        Some(ParameterPoint { id: id.into(), changes })
    }
}
