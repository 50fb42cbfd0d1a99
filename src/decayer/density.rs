//! The production density matrix as a result, in a basis that follows from the event's momenta alone.

use num_complex::Complex64;

use super::state::Decayer;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Body, Event, SpinDensity, SpinParent};
#[cfg(feature = "cli")]
use crate::kinematics::Vector;
use crate::kinematics::{Momentum, RestFrame};
use crate::spin::{self, Density, Triad};
use crate::summary::Treatment;

/// An event's spin state, with what an analysis needs to look at it from other frames.
#[cfg(feature = "cli")]
pub(crate) struct MeasuredSpin {
    pub density: SpinDensity,
    /// The parents', in the event's frame.
    pub momenta: Vec<Momentum>,
    /// Along each parent's own axes: where its spin is its helicity in the frame of the polarisation weights.
    pub helicity_axes: Vec<Vector>,
    pub partonic_frame: RestFrame,
}

impl Decayer {
    /// The spin state from which `decay` would start on this event, with no decay and no count.
    ///
    /// Near a soft or collinear limit, the event's random numbers choose between two amplitudes, as in `decay`.
    pub fn density(&mut self, event: &Event) -> Result<SpinDensity> {
        self.evaluate_density(event).map(|found| found.0)
    }

    /// Counts the event, for its warnings. The settings must need the density.
    #[cfg(feature = "cli")]
    pub(crate) fn measure_spin(&mut self, event: &Event) -> Result<MeasuredSpin> {
        let (density, treatment) = self.evaluate_density(event)?;
        if treatment != Treatment::Unchanged {
            self.run.parents.clear();
            self.count(treatment, crate::decay::Effort::default());
        }
        let axis = |(index, (_, body)): (usize, (usize, &Body))| {
            if !density.is_correlated || density.dimension() == 1 {
                return Vector::Z;
            }
            let axis = self.run.production.parent_axis(index, self.setup.settings.weight_frame.as_ref());
            let [x, y, z] = self.triad_in_amplitudes(body).map(|own| own.dot(axis.unwrap_or(Vector::Z)));
            Vector::new(x, y, z)
        };
        let (bodies, partonic_frame) =
            (self.run.hard.parents().take(density.parents.len()), self.run.rest_frame);
        let momenta = bodies.clone().map(|(_, body)| partonic_frame.leave(body.momentum)).collect();
        let helicity_axes = bodies.enumerate().map(axis).collect();
        Ok(MeasuredSpin { density, momenta, helicity_axes, partonic_frame })
    }

    #[cfg(feature = "cli")]
    pub(crate) fn model(&self) -> &crate::model::Model {
        &self.setup.model
    }

    fn evaluate_density(&mut self, event: &Event) -> Result<(SpinDensity, Treatment)> {
        event::check(event)?;
        let mut marked = None;
        if self.setup.settings.redecay {
            let mut copy = event.clone();
            copy.particles.iter_mut().zip(0..).for_each(|(row, index)| row.origin = index);
            marked = self.stripped(&copy)?.map(|stripped| stripped.0);
        }
        let undecayed = marked.as_ref().unwrap_or(event);
        let Some(mut random) = self.begin_decay(undecayed)? else {
            return Ok((SpinDensity::without_parents(), Treatment::Unchanged));
        };
        self.run.production.keeps_all_rows = true;
        let correlated = self.correlate(undecayed, &mut random);
        self.run.production.keeps_all_rows = false;
        let (treatment, squared) = correlated?;
        let mut density = self.spin_density(treatment, squared)?;
        if let Some(stripped) = marked {
            density.parents.iter_mut().for_each(|own| own.row = stripped.particles[own.row].origin as usize);
        }
        Ok((density, treatment))
    }

    /// From what `correlate` gave, before any mass changes.
    pub(super) fn spin_density(&self, treatment: Treatment, squared: Option<f64>) -> Result<SpinDensity> {
        let (run, is_correlated) = (&self.run, treatment != Treatment::Uncorrelated);
        if treatment == Treatment::Passed {
            return Ok(SpinDensity { is_correlated: false, ..SpinDensity::without_parents() });
        }
        if self.setup.settings.only_helicity {
            return Err(Error::new(ErrorKind::Card, "`onlyhelicity` leaves no parents for a density matrix"));
        }
        if squared.is_some() && run.production.host.is_some() {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                "a host's matrix elements give no density matrix",
            ));
        }
        let parent = |(_, body): (usize, &Body)| SpinParent {
            row: body.row,
            pdg: body.pdg,
            states: self.setup.model.spin_states(body.pdg),
            axes: helicity_axes(body).map(|axis| run.rest_frame.leave(axis)),
        };
        let (parents, mut density) = (Vec::from_iter(run.hard.parents().map(parent)), Density::default());
        let states = parents.iter().map(|parent| parent.states);
        if squared.is_some() {
            density.set(&run.production.amplitudes)?;
            let triads = run.hard.parents().map(|(_, body)| self.triad_in_amplitudes(body));
            density.transform(
                states.zip(triads).map(|(states, own)| (states, spin::to_standard_states(states, own))),
            );
        } else {
            density.set_unpolarised(states.fold(1, usize::saturating_mul))?;
        }
        let matrix = density.entries.iter().map(|&Complex64 { re, im }| [re, im]).collect();
        Ok(SpinDensity { parents, matrix, is_correlated })
    }

    /// The amplitudes' frame may lie further boosts away, which rotate the parent's rest frame.
    fn triad_in_amplitudes(&self, body: &Body) -> Triad {
        let frames = &self.run.production.frames;
        let own = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
        helicity_axes(body).map(|axis| own.enter(frames.enter(axis)).vector())
    }
}

/// In the partonic frame.
fn helicity_axes(body: &Body) -> [Momentum; 3] {
    let own = RestFrame::with_mass(body.momentum, body.mass);
    spin::helicity_triad(body.momentum).map(|axis| own.leave(Momentum::from_parts(axis, 0.0)))
}
