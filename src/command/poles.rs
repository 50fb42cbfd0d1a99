//! What the first events say about the pole masses.

use std::collections::{BTreeMap, BTreeSet};

use crate::card::Settings;
use crate::event::{Event, Particle, status};
use crate::formats::{Purpose, Reader, Scaling, Translation};
use crate::model::{Input, ON_POLE, Parameter, Source, pdg};

const EVENTS: usize = 100;
/// Far more than those events take, unless each has thousands of weights.
const LONGEST_TEXT: usize = 8 << 20;
/// The median of this many smeared masses lies well within `SMEARED_OFF_POLE` of their pole.
const ENOUGH_SMEARED: usize = 20;
const SMEARED_OFF_POLE: f64 = 0.02;

#[derive(Default)]
pub(super) struct Masses {
    /// Of each heavy species, by its positive code.
    sorted: BTreeMap<i32, Vec<f64>>,
    /// Each list of undecayed particles.
    finals: BTreeSet<Vec<i32>>,
    decayed: BTreeSet<i32>,
}

impl Masses {
    /// With `decayed`, the parents that have been decayed count too, but not those inside their decays.
    pub fn of(reader: &mut Reader, translation: &dyn Translation, decayed: bool) -> Self {
        let mut codec = translation.codec(&Scaling::uniform(translation.sample(), 1.0));
        let (batch, mut event, mut masses) =
            (reader.peek(EVENTS, LONGEST_TEXT), Event::default(), Self::default());
        for index in 0..batch.len() {
            // The run itself reports a fault.
            if codec.read(batch.event(index), Purpose::Inspect, &mut event).is_ok() {
                masses.add(&event, decayed);
            }
        }
        masses
    }

    fn add(&mut self, event: &Event, decayed: bool) {
        self.finals.insert(
            event.particles.iter().filter(|own| own.status == status::OUTGOING).map(|own| own.pdg).collect(),
        );
        let resonances = event.particles.iter().filter(|own| own.status == status::DECAYED);
        self.decayed.extend(resonances.map(|own| own.pdg));
        let has_decayed_mother = |particle: &Particle| {
            let mother = particle.mother().and_then(|mother| event.particles.get(mother));
            mother.is_some_and(|mother| mother.status == status::DECAYED)
        };
        // The beams fix the mass of a lone particle, on its pole or off it.
        let is_produced = |particle: &&Particle| particle.status > 0 && !has_decayed_mother(particle);
        let is_lone = event.particles.iter().filter(is_produced).count() == 1;
        for particle in event.particles.iter().filter(|particle| !(is_lone && is_produced(particle))) {
            let is_heavy = pdg::is_parent(particle.pdg) || particle.pdg == pdg::HIGGS;
            let counts = match particle.status {
                status::OUTGOING => true,
                status::DECAYED => decayed && !has_decayed_mother(particle),
                _ => false,
            };
            if is_heavy && counts && particle.mass > 0.0 {
                let masses = self.sorted.entry(particle.pdg.abs()).or_default();
                masses.insert(masses.partition_point(|&mass| mass < particle.mass), particle.mass);
            }
        }
    }

    /// Takes each constant mass for the pole, where the header and the card give none.
    pub fn infer(&self, settings: &mut Settings) {
        settings.sample_finals = self.finals.iter().cloned().collect();
        for (&species, masses) in self.sorted.iter().filter(|(_, masses)| is_constant(masses)) {
            settings.values.inputs.set(Input::Mass(species), median(masses), Source::Events);
        }
    }

    /// The particles that were only seen decayed.
    pub fn already_decayed(&self) -> impl Iterator<Item = i32> {
        self.decayed.iter().copied().filter(|code| !self.finals.iter().any(|own| own.contains(code)))
    }

    /// A warning for each mass in use that the events contradict.
    pub fn contradictions(&self, parameters: &[Parameter]) -> impl Iterator<Item = String> {
        self.sorted.iter().filter_map(|(&species, masses)| {
            let name = format!("mass_{}", pdg::species_name(species));
            let Parameter { value, source, .. } = parameters.iter().find(|parameter| parameter.name == name)?;
            let found = median(masses);
            let offset = (found / value - 1.0).abs();
            let finding = if is_constant(masses) {
                (offset > ON_POLE).then(|| format!("all have {found} GeV"))
            } else {
                (masses.len() >= ENOUGH_SMEARED && offset > SMEARED_OFF_POLE)
                    .then(|| format!("have a median of {found:.1} GeV"))
            }?;
            Some(format!("{name} is {value} GeV ({source}), but the first events {finding}; set {name} if that is the pole"))
        })
    }
}

/// A lone mass may be a smeared one.
fn is_constant(sorted: &[f64]) -> bool {
    matches!(sorted, [least, .., most] if most - least <= ON_POLE * most)
}

fn median(sorted: &[f64]) -> f64 {
    sorted[sorted.len() / 2]
}
