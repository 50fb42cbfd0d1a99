//! What a decay does to each of an event's weights, in either format.

use std::collections::HashMap;

use super::{Fault, Stamp};
use crate::event::Event;

/// Whether a weight of this name carries the normalisation. WHIZARD's squared matrix elements, MadGraph's bias, and
/// Sherpa's counts and codes do not.
pub(super) fn is_normalisation(id: &[u8]) -> bool {
    let ends_with =
        |end: &[u8]| id.len() >= end.len() && id[id.len() - end.len()..].eq_ignore_ascii_case(end);
    !(id.starts_with(b"sqme")
        || id.starts_with(b"IRREG")
        || id == b"bias"
        || ends_with(b"NTrials")
        || ends_with(b"Reweight_Type"))
}

#[derive(Clone, Copy)]
enum WeightRole {
    New,
    /// With its place in [`Stamp::corrected_ids`].
    Corrected(usize),
}

#[derive(Clone, Default)]
pub(super) struct WeightEdits {
    pub new_ids: Vec<String>,
    roles: HashMap<Vec<u8>, WeightRole>,
}

impl WeightEdits {
    /// `spell` gives an id as the file's format writes it.
    pub fn new(stamp: &Stamp, spell: fn(&str) -> String) -> Self {
        let corrected = stamp.corrected_ids.iter().zip((0..).map(WeightRole::Corrected));
        let roles = corrected.chain(stamp.new_weights.iter().map(|weight| (&weight.id, WeightRole::New)));
        Self {
            roles: roles
                .flat_map(|(id, role)| [id.clone(), spell(id)].map(|id| (id.into_bytes(), role)))
                .collect(),
            new_ids: stamp.new_weights.iter().map(|weight| spell(&weight.id)).collect(),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.roles.is_empty()
    }

    /// The factor on the input's weight `id`, where the event's own weight gets `factor`.
    pub fn factor_on(&self, id: &[u8], event: &Event, factor: f64) -> Result<f64, Fault> {
        match self.roles.get(id) {
            Some(WeightRole::New) => {
                let id = id.escape_ascii();
                Err(Fault::new(0, format!("the card adds the weight `{id}`, which the input has already")))
            }
            Some(&WeightRole::Corrected(place)) => {
                let further = event.input_weight_factors.iter().filter(|&&(corrected, _)| corrected == place);
                Ok(further.fold(factor, |factor, (_, ratio)| factor * ratio))
            }
            None => Ok(if is_normalisation(id) { factor } else { 1.0 }),
        }
    }

    /// A value for each new id. An event that was given no ratios repeats its final weight.
    pub fn new_values(&self, event: &Event, final_weight: f64) -> impl Iterator<Item = f64> {
        (0..self.new_ids.len()).map(move |index| final_weight * event.weights.get(index).unwrap_or(&1.0))
    }
}
