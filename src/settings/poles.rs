//! What the first events say about the pole masses.

use std::collections::{BTreeMap, BTreeSet};

use super::sample::Sample;
use crate::event::{Event, Particle, status};
use crate::kinematics::Momentum;
use crate::model::{Input, Inputs, ON_POLE, Parameter, Source, pdg};

/// The median of this many smeared masses lies well within `SMEARED_OFF_POLE` of their pole.
const ENOUGH_SMEARED: usize = 20;
const SMEARED_OFF_POLE: f64 = 0.02;

#[derive(Clone, Debug, Default)]
pub(crate) struct SeenMasses {
    /// The masses of each heavy species, by its positive code.
    sorted: BTreeMap<i32, Vec<f64>>,
    /// Each list of undecayed particles.
    finals: BTreeSet<Vec<i32>>,
    decayed: BTreeSet<i32>,
}

impl SeenMasses {
    /// How many of a sample's events are looked at.
    pub const EVENTS: usize = 100;
    /// Far more bytes than those events take, unless each has thousands of weights.
    pub const LONGEST_TEXT: usize = 8 << 20;

    /// With `decayed`, the parents that have been decayed count too, but not those inside their decays.
    pub fn add(&mut self, event: &Event, decayed: bool) {
        self.finals.insert(
            event.particles.iter().filter(|row| row.status == status::OUTGOING).map(|row| row.pdg).collect(),
        );
        let resonances = event.particles.iter().filter(|row| row.status == status::DECAYED);
        self.decayed.extend(resonances.map(|row| row.pdg));
        let has_decayed_mother = |particle: &Particle| {
            let mother = particle.mother().and_then(|mother| event.particles.get(mother));
            mother.is_some_and(|mother| mother.status == status::DECAYED)
        };
        // The beams fix the mass of a lone particle, on its pole or off it.
        let is_produced = |particle: &&Particle| particle.status > 0 && !has_decayed_mother(particle);
        let is_lone = event.particles.iter().filter(is_produced).count() == 1;
        for particle in event.particles.iter().filter(|particle| !(is_lone && is_produced(particle))) {
            let is_heavy = pdg::is_heavy(particle.pdg);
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
    pub fn infer(&self, sample: &mut Sample, inputs: &mut Inputs) {
        if sample.kinds.is_empty() {
            let row = |&code: &i32| Particle::new(code, status::OUTGOING, Momentum::default(), 0.0);
            sample.kinds = self.finals.iter().map(|codes| codes.iter().map(row).collect()).collect();
        }
        let smeared = self.sorted.iter().filter(|(_, masses)| is_smeared(masses));
        sample.smeared_species = smeared.map(|(&species, _)| species).collect();
        for (&species, masses) in self.sorted.iter().filter(|(_, masses)| is_constant(masses)) {
            inputs.set(Input::Mass(species), median(masses), Source::Events);
        }
    }

    /// Every particle that was seen, decayed or not.
    #[cfg(feature = "cli")]
    pub fn seen_codes(&self) -> impl Iterator<Item = i32> {
        self.finals.iter().flatten().chain(&self.decayed).copied()
    }

    /// The particles that were seen undecayed.
    #[cfg(feature = "cli")]
    pub fn undecayed(&self) -> impl Iterator<Item = i32> {
        self.finals.iter().flatten().copied()
    }

    /// The particles that were only seen decayed.
    #[cfg(feature = "cli")]
    pub fn already_decayed(&self) -> impl Iterator<Item = i32> {
        self.decayed.iter().copied().filter(|code| !self.finals.iter().any(|finals| finals.contains(code)))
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

/// Most of them differ, and by more than rounding.
fn is_smeared(sorted: &[f64]) -> bool {
    sorted.len() > 1 && !is_constant(&sorted[sorted.len() / 4..sorted.len() - sorted.len() / 4])
}

fn median(sorted: &[f64]) -> f64 {
    sorted[sorted.len() / 2]
}
