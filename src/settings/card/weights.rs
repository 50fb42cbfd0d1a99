//! The further weights that a card asks for.

use crate::model::tau::ThreePionCurrent;
use crate::settings::process::braces::helicities;
use crate::settings::{NamedPoint, Settings};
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
            || self.has_polarisation_weights()
    }

    /// For a run that decays nothing, in which weights would only cost time.
    #[cfg(feature = "cli")]
    pub(crate) fn keep_only_the_density(&mut self) {
        (self.options.write_density, self.options.correct_weights) = (true, false);
        (self.options.reweights, self.options.polarisation_weights) = Default::default();
        self.options.spin_weights = false;
        // No weight is scaled, so `redecay` need not know the earlier branching ratio.
        self.options.scale_weights = false;
    }

    /// Whether the card asks for a new weight or a density matrix.
    #[cfg(feature = "cli")]
    pub(crate) fn asks_for_weights(&self) -> bool {
        let options = &self.options;
        options.write_density
            || options.spin_weights
            || !options.reweights.is_empty()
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
        self.options.correct_weights = false;
        // The poles are inferred from the decayed parents.
        self.options.redecay = true;
        Ok(())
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
        let mut point = NamedPoint { id: (*id).into(), changes: Vec::new() };
        for pair in assignments.chunks(2) {
            let name = self.parameter_spelling(pair[0]);
            let current =
                || choice(&pair[1].to_lowercase(), &ThreePionCurrent::NAMES).map(ThreePionCurrent::as_number);
            let value = if name == ThreePionCurrent::SETTING { current()? } else { number(pair[1])? };
            self.check_parameter(&name, value)?;
            point.changes.push((name, value));
        }
        self.options.reweights.retain(|earlier| earlier.id != point.id);
        self.options.reweights.push(point);
        Ok(())
    }
}
