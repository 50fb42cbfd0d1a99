//! The production density matrix as a result, in a basis that follows from the event's momenta alone.

use num_complex::Complex64;

use super::prepare::Prepared;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Body, Frames, SpinDensity, SpinParent};
use crate::kinematics::{Momentum, RestFrame};
use crate::production::{Correlation, SpinSource, SpinState, Treatment};
use crate::setup::Setup;
use crate::spin::{self, Density, Triad};

/// `state` must be that of the masses that the event came with, and have all rows.
pub(super) fn spin_density(
    prepared: &Prepared<'_>,
    correlation: &Correlation,
    state: &SpinState,
    setup: &Setup,
) -> Result<SpinDensity> {
    if correlation.treatment == Treatment::Passed {
        return Ok(SpinDensity { is_correlated: false, ..SpinDensity::without_parents() });
    }
    if setup.settings.options.only_helicity {
        return Err(Error::new(ErrorKind::Card, "`onlyhelicity` leaves no parents for a density matrix"));
    }
    if let SpinSource::Host { .. } = correlation.source {
        return Err(Error::new(ErrorKind::NoAmplitude, "a host's matrix elements give no density matrix"));
    }
    let bodies = prepared.hard.parents().map(|(_, body)| body);
    let parent = |body: &Body| SpinParent {
        row: body.row,
        pdg: body.pdg,
        states: setup.model.spin_states(body.pdg),
        axes: helicity_axes(body).map(|axis| prepared.rest_frame.leave(axis)),
    };
    let parents: Vec<SpinParent> = bodies.clone().map(parent).collect();
    let states = parents.iter().map(|parent| parent.states);
    let mut density = Density::default();
    if correlation.source.fills_amplitudes() {
        state.write_density(&mut density)?;
        let triads = bodies.map(|body| triad_in_amplitudes(body, &state.frames));
        density.transform(
            states.zip(triads).map(|(states, triad)| (states, spin::to_standard_states(states, triad))),
        );
    } else {
        density.set_unpolarised(states.fold(1, usize::saturating_mul))?;
    }
    let matrix = density.entries.iter().map(|&Complex64 { re, im }| [re, im]).collect();
    Ok(SpinDensity { parents, matrix, is_correlated: correlation.treatment != Treatment::Uncorrelated })
}

/// A parent's axes as the amplitudes see them. Their frame may lie further boosts away, which rotate its rest frame.
pub(super) fn triad_in_amplitudes(body: &Body, frames: &Frames) -> Triad {
    let parent_frame = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
    helicity_axes(body).map(|axis| parent_frame.enter(frames.enter(axis)).vector())
}

/// A parent's axes in the partonic frame.
fn helicity_axes(body: &Body) -> [Momentum; 3] {
    let parent_frame = RestFrame::with_mass(body.momentum, body.mass);
    spin::helicity_triad(body.momentum).map(|axis| parent_frame.leave(Momentum::from_parts(axis, 0.0)))
}
