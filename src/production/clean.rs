//! The clean point: exact balance, light partons massless, and one mass for each heavy fermion or coloured species.
//! It is never written back.

use crate::amplitude::{External, Point, Process};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Body, HardProcess};
use crate::event::{Scope, rescale};
use crate::kinematics::{Momentum, Vector, two_body_energy, two_body_momentum};
use crate::model::{Model, Spin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum SharedMasses {
    /// The mean of a species' legs, in propagators too. It always fits, and it keeps gauge invariance.
    Mean,
    /// Each leg keeps its mass, as a host's matrix element with decays needs.
    Separate,
}

#[derive(Clone, Copy, Debug)]
enum CleanMass {
    /// The mass of the process's floating species with this index.
    Floating(usize),
    Fixed(f64),
    AsRecorded,
}

/// Where each leg of a process takes its mass from.
#[derive(Clone, Debug)]
pub(crate) struct CleanMasses {
    sources: Vec<CleanMass>,
    shared: SharedMasses,
}

impl CleanMasses {
    pub fn new(process: &Process, model: &Model, shared: SharedMasses) -> Self {
        let of = |code: i32| match process.floating.iter().position(|&species| species == code.abs()) {
            Some(index) if shared == SharedMasses::Mean => CleanMass::Floating(index),
            Some(_) => CleanMass::AsRecorded,
            None => match model.species(code) {
                Some(species) if species.mass == 0.0 || process.massless.contains(&species.pdg) => {
                    CleanMass::Fixed(0.0)
                }
                Some(species) if species.spin == Spin::Fermion => CleanMass::Fixed(species.mass.abs()),
                _ => CleanMass::AsRecorded,
            },
        };
        Self { sources: process.legs.iter().map(|leg| of(leg.pdg)).collect(), shared }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Cleaner {
    bodies: Vec<Body>,
}

impl Cleaner {
    /// `hard` must be at rest, and have the legs of `process`. `tilt` is added to the beam axis.
    pub fn clean(
        &mut self,
        hard: &HardProcess,
        process: &Process,
        CleanMasses { sources, shared }: &CleanMasses,
        tilt: Vector,
        point: &mut Point,
    ) -> Result<()> {
        point.masses.clear();
        point.masses.extend(process.floating.iter().map(|&species| mean_mass(hard, species)));
        let masses = &point.masses;
        let clean_mass = |body: &Body, source: &CleanMass| match *source {
            CleanMass::Floating(index) => masses[index],
            CleanMass::Fixed(mass) => mass,
            CleanMass::AsRecorded => body.mass,
        };
        self.bodies.clone_from(&hard.bodies);
        for (body, source) in self.bodies.iter_mut().zip(&sources[hard.incoming.len()..]) {
            body.mass = clean_mass(body, source);
        }
        if !process.resonances.is_empty() && *shared == SharedMasses::Mean {
            for body in &mut self.bodies[hard.legs..] {
                let floating = process.floating.iter().position(|&species| species == body.pdg.abs());
                body.mass = floating.map_or(body.mass, |index| masses[index]);
            }
        }
        if rescale(hard, &mut self.bodies, Scope::All).is_none() {
            // Close to a threshold, the masses that are heavier than the record's do not fit.
            for (index, (new, old)) in self.bodies.iter_mut().zip(&hard.bodies).enumerate() {
                new.mass = if index < hard.legs { new.mass.min(old.mass) } else { old.mass };
            }
            let too_heavy = || Error::new(ErrorKind::Kinematics, "its masses do not fit into its energy");
            rescale(hard, &mut self.bodies, Scope::All).ok_or_else(too_heavy)?;
        }

        let external = |momentum, mass| External { momentum, mass };
        let energy = hard.energy();
        point.legs.clear();
        if let [first, second] = &hard.incoming[..] {
            let masses = [clean_mass(first, &sources[0]), clean_mass(second, &sources[1])];
            // The Collins-Soper axis, which is the beam's unless an emission was taken out.
            let (a, b) = (first.momentum.vector().direction(), second.momentum.vector().direction());
            let vector = (a - b + tilt).direction() * two_body_momentum(energy, masses[0], masses[1]);
            let first = two_body_energy(energy, masses[0], masses[1]);
            point.legs.push(external(Momentum::from_parts(vector, first), masses[0]));
            point.legs.push(external(Momentum::from_parts(-vector, energy - first), masses[1]));
        } else {
            point.legs.push(external(Momentum::from_parts(Vector::default(), energy), energy));
        }
        point.legs.extend(self.bodies[..hard.legs].iter().map(|body| external(body.momentum, body.mass)));
        Ok(())
    }
}

/// The mean mass of a species' legs or, if there are none, of its resonances.
fn mean_mass(hard: &HardProcess, species: i32) -> f64 {
    let mean = |bodies: &[Body]| {
        let alike = bodies.iter().filter(|body| body.pdg.unsigned_abs() == species as u32);
        let (count, sum) = alike.fold((0, 0.0), |(count, sum), body| (count + 1, sum + body.mass));
        (count > 0).then(|| sum * (1.0 / f64::from(count)))
    };
    mean(hard.outgoing())
        .or_else(|| mean(&hard.incoming))
        .or_else(|| mean(hard.ancestors()))
        .unwrap_or_default()
}
