//! Samples whose decays get signed weights: those of squared coupling orders, and MadSpin's `pure_interference`.

use crate::settings::process::braces::helicities;
use crate::settings::{InterferingStates, Sample, Settings};
use crate::text::statements::{first_word, statements};
use crate::text::values::{name_and_value, unquoted};
use crate::text::{Parsed, quoted};

impl Settings {
    /// Whether some production may keep only part of its squared amplitude.
    pub(crate) fn has_squared_orders(&self) -> bool {
        self.sample.processes.iter().any(|line| !line.rules.squared_orders.is_empty())
    }

    pub(crate) fn may_have_signed_weights(&self) -> bool {
        self.has_squared_orders() || !self.options.interfering_states.is_empty()
    }

    /// The mean of the spin weights over all decays. An interference of polarisations adds nothing to the rate.
    #[inline]
    pub(crate) fn mean_spin_weight(&self) -> f64 {
        f64::from(self.options.interfering_states.is_empty())
    }

    /// Reads `w+ = 0 T`. A later line for the same particle replaces it.
    pub(super) fn add_interfering_states(&mut self, text: &str) -> Parsed<()> {
        const FORM: &str = "write a particle and two polarisations, as in `set pure_interference w+ = 0 T`";
        let (particle, sides) = text.split_once(['=', ':']).ok_or(FORM)?;
        let side = |word: &str| helicities(&word.replace(['{', '}', '[', ']'], ""));
        let sides = sides.replace(", ", ",").split_whitespace().map(side).collect::<Parsed<Vec<_>>>()?;
        let sides: [Vec<i32>; 2] = sides.try_into().map_err(|_| FORM)?;
        let overlaps = sides[0].iter().any(|helicity| sides[1].contains(helicity));
        if sides.iter().any(Vec::is_empty) || overlaps && sides[0] != sides[1] {
            return Err(format!("the polarisations in {} must be disjoint or the same", quoted(text)).into());
        }
        let particle = particle.trim();
        let codes = particle.parse().map(|code| vec![code]).or_else(|_| self.labels.union(particle))?;
        if codes.is_empty() {
            return Err(FORM.into());
        }
        let all = &mut self.options.interfering_states;
        all.retain(|earlier| !codes.contains(&earlier.pdg));
        all.extend(codes.into_iter().map(|pdg| InterferingStates { pdg, sides: sides.clone() }));
        Ok(())
    }
}

impl Sample {
    /// Whether an earlier run kept only the interference of some polarisations.
    pub fn is_pure_interference(&self) -> bool {
        self.earlier_cards.iter().flat_map(|card| statements(&card.text)).any(|statement| {
            let (command, assignment) = first_word(&statement.text);
            let (name, value) = name_and_value(assignment);
            command == "set" && name.eq_ignore_ascii_case("pure_interference") && !unquoted(value).is_empty()
        })
    }
}
