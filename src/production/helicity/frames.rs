//! The frames in which an event's helicities are defined, and the projection on those that its sample states.

use super::polarisation::{self, Braces, Observers, Projection};
use super::written::WrittenHelicities;
use crate::amplitude::{Amplitudes, LegSet, Point, Process};
use crate::event::{Event, HardProcess, Particle};
use crate::kinematics::{Momentum, Vector};
use crate::model::Model;
use crate::settings::{Frame, Helicities, Settings};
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

/// The legs of some amplitudes, and the frames in which their helicities are defined.
#[derive(Debug, Default)]
pub(crate) struct HelicityFrames {
    pub legs: Vec<SpinLeg>,
    observers: Observers,
    /// The sample's frame, as seen in that of the amplitudes.
    sample: Momentum,
}

/// An amplitude at the point at which it was evaluated.
#[derive(Clone, Copy)]
pub(crate) struct Evaluated<'a> {
    pub process: &'a Process,
    pub model: &'a Model,
    /// The ways in which the sample's polarisations fall on its legs.
    pub braces: &'a [Braces],
    /// The number of spin states of each leg.
    pub states: &'a [usize],
    pub point: &'a Point,
}

impl HelicityFrames {
    pub fn set(
        &mut self,
        hard: &HardProcess,
        Evaluated { process, braces, states, point, .. }: Evaluated<'_>,
        observers: Observers,
        settings: &Settings,
    ) {
        let frame = braces.first().map_or(0, |braces| braces.frame);
        self.observers = observers;
        self.sample = self.observers.of(&settings.sample.frame, frame, process, point);
        let bodies = hard.incoming.iter().chain(hard.outgoing()).zip(&process.legs).zip(states);
        self.legs.clear();
        self.legs.extend(bodies.map(|((body, leg), &states)| SpinLeg {
            row: body.row,
            pdg: body.pdg,
            states,
            is_incoming: leg.incoming,
            is_parent: body.open,
        }));
    }

    /// The axis along which a leg's spin is its helicity in this frame, or else in the sample's.
    pub fn axis(&self, point: &Point, leg: usize, frame: Option<&Frame>) -> Option<Vector> {
        let observer = match frame {
            Some(Frame::Species(codes)) => {
                let chosen = self
                    .legs
                    .iter()
                    .zip(&point.legs)
                    .filter(|(leg, _)| !leg.is_incoming && codes.contains(&leg.pdg));
                chosen
                    .map(|(_, external)| external.momentum)
                    .reduce(|a, b| a + b)
                    .unwrap_or(self.observers.partonic)
            }
            Some(Frame::Laboratory) => self.observers.laboratory,
            Some(_) => self.observers.partonic,
            None => self.sample,
        };
        polarisation::axis(point, leg, observer)
    }

    /// Applies the braces, the beams' polarisations, the `stated` part of the event's SPINUP and the `drawn` helicities.
    pub fn project(
        &self,
        amplitudes: &mut Amplitudes,
        Evaluated { process, model, braces, states, point }: Evaluated<'_>,
        event: &Event,
        stated: Helicities,
        drawn: WrittenHelicities,
        settings: &Settings,
    ) {
        let projections = |braces: &Braces| {
            let observer = self.observers.of(&settings.sample.frame, braces.frame, process, point);
            let mut all: Vec<Projection<'_>> = Vec::new();
            for (leg, kept) in braces.helicities.clone() {
                let factor = Box::new(move |helicity| f64::from(kept.contains(&helicity)));
                all.push(Projection { leg, observer, factor });
            }
            for (index, leg) in self.legs.iter().enumerate() {
                let Particle { spin, momentum, .. } = event.particles[leg.row];
                let counts = if leg.is_incoming {
                    stated != Helicities::Ignore
                } else {
                    (leg.is_parent || model.has_written_helicity(leg.pdg)) && stated == Helicities::All
                };
                let stated =
                    spin::helicities(leg.states).find(|&helicity| counts && f64::from(helicity) == spin);
                if let Some(known) = drawn.of(leg.row).or(stated) {
                    let factor = Box::new(move |helicity| f64::from(helicity == known));
                    all.push(Projection { leg: index, observer, factor });
                } else if leg.is_incoming && leg.states == 2 && process.is_collision() {
                    let polarisation =
                        settings.sample.beam_polarisations[usize::from(momentum.pz < 0.0)] / 100.0;
                    let factor = move |helicity| (1.0 + polarisation * f64::from(helicity)).sqrt();
                    all.push(Projection {
                        leg: index,
                        observer: self.observers.partonic,
                        factor: Box::new(factor),
                    });
                }
            }
            all
        };
        let is_kept = |leg: &usize| settings.options.only_helicity || self.legs[*leg].is_parent;
        let kept: LegSet = (0..self.legs.len()).filter(is_kept).map(|leg| 1 << leg).sum();
        let none = [Braces::default()];
        let braces = if braces.is_empty() { &none[..] } else { braces };
        let alternatives: Vec<_> = braces.iter().map(projections).collect();
        polarisation::project(amplitudes, process, states, point, kept, &alternatives);
    }
}
