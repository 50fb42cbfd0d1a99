//! The further weights that a card asks for.

use crate::model::tau::ThreePionCurrent;
use crate::settings::process::braces::helicities;
use crate::settings::{ExpandedParameter, NamedPoint, Settings, Variant};
use crate::text::values::{choice, number};
use crate::text::{Parsed, quoted};

impl Settings {
    /// Whether every event needs its amplitudes for all helicities and colours of the other legs.
    pub(crate) fn needs_density(&self) -> bool {
        let has_points = !self.options.reweights.is_empty()
            || (self.options.correct_weights && !self.sample.input_points.is_empty());
        self.options.write_density
            || self.options.fixed_order
            || has_points
            || self.options.spin_weights
            || !self.options.expanded.is_empty()
            || !self.options.interfering_states.is_empty()
            || self.has_polarisation_weights()
    }

    /// For a run that decays nothing, in which weights would only cost time.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_only_the_density(&mut self) {
        (self.options.write_density, self.options.correct_weights) = (true, false);
        (self.options.reweights, self.options.polarisation_weights) = Default::default();
        self.options.spin_weights = false;
        self.options.interfering_states.clear();
        self.options.expanded.clear();
        // No weight is scaled, so `redecay` need not know the earlier branching ratio.
        (self.options.scale_weights, self.options.keeps_decays) = (false, true);
    }

    /// Whether the card asks for a new weight or a density matrix.
    #[cfg(feature = "cli")]
    pub(crate) fn asks_for_weights(&self) -> bool {
        let options = &self.options;
        options.write_density
            || options.spin_weights
            || self.has_parameter_weights()
            || self.has_polarisation_weights()
    }

    /// For a run that adds weights to decayed events, and leaves their rows and their other weights alone.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_the_decays(&mut self) -> crate::error::Result<()> {
        use crate::error::{Error, ErrorKind};
        if !self.asks_for_weights() || self.options.only_helicity {
            let fault = "`reweight` needs a card that asks for weights, as with `set spin_weights true`, and has no `onlyhelicity`";
            return Err(Error::new(ErrorKind::Card, fault));
        }
        if self.sample.is_pure_interference() == self.options.interfering_states.is_empty() {
            let fault = "`reweight` needs the `pure_interference` lines that the sample was decayed with, and no others";
            return Err(Error::new(ErrorKind::Card, fault));
        }
        if self.options.decays.is_empty()
            && let Some(lines) = self.restricted_recorded_decays()
        {
            self.remarks.note(
                "the decays take the diagrams that the header's lines allow; `decay` lines choose others",
            );
            self.options.decays = lines;
        }
        self.options.correct_weights = false;
        // The poles are inferred from the decayed parents.
        (self.options.redecay, self.options.keeps_decays) = (true, true);
        Ok(())
    }

    /// Whether the card asks for a weight that follows the model's parameters.
    pub(crate) fn has_parameter_weights(&self) -> bool {
        !self.options.reweights.is_empty() || !self.options.expanded.is_empty()
    }

    /// Whether only events can show which terms the polynomial of `expand_in` has.
    #[cfg(feature = "cli")]
    pub(crate) fn needs_trial_events(&self) -> bool {
        !self.options.expanded.is_empty() && self.options.expansion_order > 2
    }

    /// The settings of a weight's direct run, but for the values of its parameters and for its own weights.
    pub(crate) fn with_variant(&self, variant: &Variant) -> Self {
        let mut settings = self.clone();
        (settings.options.reweights, settings.sample.input_points) = Default::default();
        settings.automatic_widths.extend(&variant.automatic_widths);
        if let Some(processes) = &variant.processes {
            settings.sample.processes = processes.to_vec();
            settings.sample.diagrams = Default::default();
        }
        settings
    }

    pub(crate) fn has_polarisation_weights(&self) -> bool {
        self.options.polarisation_weights.iter().any(|labels| !labels.is_empty())
    }

    /// Reads `[0,T,+,-]`.
    pub(crate) fn set_polarisation_weights(&mut self, states: usize, list: &str) -> Parsed<()> {
        let names = list.split([',', ' ', '[', ']', '{', '}', '\'', '"']).filter(|name| !name.is_empty());
        let mut chosen: Vec<(String, Vec<i32>)> = Vec::new();
        for name in names {
            let selected = helicities(name)?;
            if states == 2 && selected == [0] {
                // MadSpin drops it too, so that one list serves for fermions and vectors.
                self.remarks.harmless("`0` among a fermion's polarisations", "a fermion has no such state");
                continue;
            } else if selected.iter().any(|helicity| helicity.abs() > 1 || (states == 2 && *helicity == 0)) {
                return Err(format!("{} is no polarisation of such a particle", quoted(name)).into());
            }
            chosen.retain(|(_, earlier)| *earlier != selected);
            chosen.push((name.to_uppercase(), selected));
        }
        self.options.polarisation_weights[states - 2] = chosen;
        Ok(())
    }

    /// Reads `NAME param=value ...`, as it was written.
    pub(crate) fn add_reweight(&mut self, text: &str) -> Parsed<()> {
        const FORM: &str = "write `set reweight NAME PARAMETER=VALUE ...`";
        let spaced = text.replace(['=', ','], " ");
        let words: Vec<&str> = spaced.split_whitespace().collect();
        let (id, assignments) =
            words.split_first().filter(|(_, rest)| rest.len() % 2 == 0 && !rest.is_empty()).ok_or(FORM)?;
        if !id.chars().all(|character| character.is_ascii_alphanumeric() || "_-+.:".contains(character)) {
            return Err("a weight's name holds letters, digits and `_-+.:`".into());
        }
        let mut point = NamedPoint { id: (*id).into(), ..NamedPoint::default() };
        for pair in assignments.chunks(2) {
            let name = self.parameter_spelling(pair[0]);
            let value = self.value_at_point(&name, &pair[1].to_lowercase(), &mut point.variant)?;
            self.check_parameter(&name, value)?;
            point.changes.push((name, value));
        }
        self.add_point(point);
        Ok(())
    }

    /// Reads a number, a τ's current, or `auto` for a width, which also changes the `variant`.
    pub(super) fn value_at_point(&self, name: &str, text: &str, variant: &mut Variant) -> Parsed<f64> {
        if name == ThreePionCurrent::SETTING {
            return choice(text, &ThreePionCurrent::NAMES).map(ThreePionCurrent::as_number);
        }
        let Some(code) = (text == "auto").then(|| self.owner_of_width(name)).flatten() else {
            return number(text);
        };
        variant.automatic_widths.push(code);
        Ok(0.0)
    }

    /// It replaces an earlier one of its name.
    pub(super) fn add_point(&mut self, point: NamedPoint) {
        self.options.reweights.retain(|earlier| earlier.id != point.id);
        self.options.reweights.push(point);
    }

    /// Reads the names of parameters.
    pub(super) fn set_expanded(&mut self, list: &str) -> Parsed<()> {
        let mut expanded: Vec<ExpandedParameter> = Vec::new();
        for spelling in list.split([',', ' ', '[', ']', '\'', '"']).filter(|word| !word.is_empty()) {
            let name = self.parameter_spelling(spelling);
            if self.owner_of_width(&name).is_some() || name == ThreePionCurrent::SETTING {
                return Err(format!(
                    "no amplitude is a polynomial in {}; `set reweight` changes it",
                    quoted(spelling)
                )
                .into());
            } else if expanded.iter().any(|earlier| earlier.name == name) {
                return Err(format!("{} is named twice", quoted(spelling)).into());
            }
            self.check_parameter(&name, 100.0)?;
            expanded.push(ExpandedParameter { name, spelling: spelling.into() });
        }
        self.options.expanded = expanded;
        Ok(())
    }
}
