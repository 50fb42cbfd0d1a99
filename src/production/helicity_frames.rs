//! The frames in which an event's helicities are defined, and the projection on those that its sample states.

use super::polarisation::{self, Braces, Observers, Projection};
use super::subprocess::Amplitude;
use crate::amplitude::{Amplitudes, LegSet, Plan, Point};
use crate::card::{Frame, Helicities, Settings};
use crate::event::{Event, HardProcess};
use crate::kinematics::{Momentum, Vector};
use crate::spin;

/// A leg of the amplitudes.
#[derive(Clone, Copy, Debug)]
pub(crate) struct SpinLeg {
    pub row: usize,
    pub pdg: i32,
    pub states: usize,
    pub is_incoming: bool,
    pub is_parent: bool,
}

/// Those of the last amplitudes, if a setting needs their helicities.
#[derive(Debug, Default)]
pub(crate) struct HelicityFrames {
    pub legs: Vec<SpinLeg>,
    pub(super) observers: Observers,
    /// The sample's frame, as seen in that of the amplitudes.
    sample: Momentum,
}

/// An amplitude at the point at which it was evaluated.
pub(super) type Evaluated<'a> = (&'a Amplitude, &'a Plan, &'a Point);

impl HelicityFrames {
    /// The observers must be set.
    pub(super) fn set(
        &mut self,
        hard: &HardProcess,
        (amplitude, plan, point): Evaluated<'_>,
        settings: &Settings,
    ) {
        let (process, frame) =
            (&amplitude.diagrams.process, amplitude.braces.first().map_or(0, |own| own.frame));
        self.sample = self.observers.of(&settings.sample_frame, frame, process, point);
        let bodies = hard.incoming.iter().chain(hard.outgoing()).zip(&process.legs).zip(&plan.states);
        self.legs.clear();
        self.legs.extend(bodies.map(|((body, leg), &states)| SpinLeg {
            row: body.row,
            pdg: body.pdg,
            states,
            is_incoming: leg.incoming,
            is_parent: body.open,
        }));
    }

    /// Along which a leg's spin is its helicity in this frame, or else in the sample's.
    pub(super) fn axis(&self, point: &Point, leg: usize, frame: Option<&Frame>) -> Option<Vector> {
        let observer = match frame {
            Some(Frame::Species(codes)) => {
                let chosen = self
                    .legs
                    .iter()
                    .zip(&point.legs)
                    .filter(|own| !own.0.is_incoming && codes.contains(&own.0.pdg));
                chosen.map(|own| own.1.momentum).reduce(|a, b| a + b).unwrap_or(self.observers.partonic)
            }
            Some(Frame::Laboratory) => self.observers.laboratory,
            Some(_) => self.observers.partonic,
            None => self.sample,
        };
        polarisation::axis(point, leg, observer)
    }

    /// Applies the braces, the beams' polarisations and the `stated` part of the event's SPINUP.
    pub(super) fn project(
        &self,
        amplitudes: &mut Amplitudes,
        (amplitude, plan, point): Evaluated<'_>,
        (event, stated): (&Event, Helicities),
        settings: &Settings,
    ) {
        let process = &amplitude.diagrams.process;
        let projections = |braces: &Braces| {
            let observer = self.observers.of(&settings.sample_frame, braces.frame, process, point);
            let mut all: Vec<Projection<'_>> = Vec::new();
            for (leg, kept) in braces.helicities.clone() {
                all.push((leg, observer, Box::new(move |own| f64::from(kept.contains(&own)))));
            }
            for (index, leg) in self.legs.iter().enumerate() {
                let (spin, pz) = (event.particles[leg.row].spin, event.particles[leg.row].momentum.pz);
                let counts = if leg.is_incoming {
                    stated != Helicities::Ignore
                } else {
                    leg.is_parent && stated == Helicities::All
                };
                if counts && spin::helicities(leg.states).any(|own| f64::from(own) == spin) {
                    all.push((index, observer, Box::new(move |own| f64::from(f64::from(own) == spin))));
                } else if leg.is_incoming && leg.states == 2 && process.is_collision() {
                    let polarisation = settings.beam_polarisations[usize::from(pz < 0.0)] / 100.0;
                    let factor = move |own| (1.0 + polarisation * f64::from(own)).sqrt();
                    all.push((index, self.observers.partonic, Box::new(factor)));
                }
            }
            all
        };
        let is_kept = |leg: &usize| settings.only_helicity || self.legs[*leg].is_parent;
        let kept: LegSet = (0..self.legs.len()).filter(is_kept).map(|leg| 1 << leg).sum();
        let none = [Braces::default()];
        let braces = if amplitude.braces.is_empty() { &none[..] } else { &amplitude.braces };
        let alternatives: Vec<_> = braces.iter().map(projections).collect();
        polarisation::project(amplitudes, (process, plan, point), kept, &alternatives);
    }
}
