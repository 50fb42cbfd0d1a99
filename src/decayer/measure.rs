//! An event's spin state without a decay: the first two stages alone.

use super::density::spin_density;
#[cfg(feature = "cli")]
use super::density::triad_in_amplitudes;
use super::evaluate::correlate;
use super::prepare::Prepared;
use super::redecay::strip;
use super::tally::EventLog;
use super::way::Decayer;
use crate::error::Result;
use crate::event::{self, Event, SpinDensity};
use crate::production::{Correlation, SpinState};
#[cfg(feature = "cli")]
use crate::{
    event::Body,
    kinematics::{Momentum, RestFrame, Vector},
};

/// An event's spin state, with what an analysis needs to look at it from other frames.
#[cfg(feature = "cli")]
pub(crate) struct MeasuredSpin {
    pub density: SpinDensity,
    /// The parents' momenta in the event's frame.
    pub momenta: Vec<Momentum>,
    /// The direction in which each parent's spin is its helicity in the frame of the polarisation weights, along the
    /// axes of its states.
    pub helicity_axes: Vec<Vector>,
    pub partonic_frame: RestFrame,
    /// A factor on the event's weight, which is 1 but in an interference sample.
    pub weight: f64,
}

impl Decayer {
    /// The spin state from which `decay` would start on this event, with no decay and no count.
    ///
    /// Near a soft or collinear limit, the event's random numbers choose between two amplitudes, as in `decay`.
    pub fn density(&mut self, event: &Event) -> Result<SpinDensity> {
        let evaluated = self.evaluate_density(event)?;
        Ok(evaluated.map_or_else(SpinDensity::without_parents, |evaluated| evaluated.density))
    }

    /// Counts the event, for its warnings.
    #[cfg(feature = "cli")]
    pub(crate) fn measure_spin(&mut self, event: &Event) -> Result<MeasuredSpin> {
        let frame = self.setup.settings.options.weight_frame.clone();
        let Some(EvaluatedDensity { density, prepared, state, correlation, log }) =
            self.evaluate_density(event)?
        else {
            let density = SpinDensity::without_parents();
            let partonic_frame = RestFrame::default();
            return Ok(MeasuredSpin {
                density,
                momenta: Vec::new(),
                helicity_axes: Vec::new(),
                partonic_frame,
                weight: 1.0,
            });
        };
        let axis = |(index, body): (usize, &Body)| {
            if !density.is_correlated || density.dimension() == 1 {
                return Vector::Z;
            }
            let axis = state.parent_axis(index, frame.as_ref()).unwrap_or(Vector::Z);
            let [x, y, z] = triad_in_amplitudes(body, &state.frames).map(|direction| direction.dot(axis));
            Vector::new(x, y, z)
        };
        let bodies = prepared.hard.parents().map(|(_, body)| body).take(density.parents.len());
        let partonic_frame = prepared.rest_frame;
        let momenta = bodies.clone().map(|body| partonic_frame.leave(body.momentum)).collect();
        let helicity_axes = bodies.enumerate().map(axis).collect();
        self.tally.count(&correlation, log);
        Ok(MeasuredSpin { density, momenta, helicity_axes, partonic_frame, weight: correlation.mean_weight })
    }

    /// Runs the first two stages. Returns `None` if the event has nothing to decay.
    fn evaluate_density(&mut self, event: &Event) -> Result<Option<EvaluatedDensity<'_>>> {
        let Self { setup, preparation, production, earlier, tally, .. } = self;
        event::check(event)?;
        tally.make_room(&mut production.router.cache, setup);
        let mut stripped = None;
        if setup.settings.options.redecay {
            let mut numbered = event.clone();
            numbered.particles.iter_mut().zip(0..).for_each(|(row, index)| row.origin = index);
            stripped = strip(&numbered, setup, earlier, tally)?.map(|stripped| stripped.event);
        }
        let undecayed = stripped.as_ref().unwrap_or(event);
        let Some((prepared, mut random)) = preparation.prepare(undecayed, setup)? else { return Ok(None) };
        let mut log = EventLog::default();
        let keeps_all_rows = true;
        let correlation =
            correlate(undecayed, &prepared, production, keeps_all_rows, setup, &mut random, &mut log)?;
        let mut density = spin_density(&prepared, &correlation, &production.state, setup)?;
        if let Some(stripped) = stripped {
            density
                .parents
                .iter_mut()
                .for_each(|parent| parent.row = stripped.particles[parent.row].origin as usize);
        }
        Ok(Some(EvaluatedDensity { density, prepared, state: &production.state, correlation, log }))
    }
}

#[cfg_attr(not(feature = "cli"), expect(dead_code))]
struct EvaluatedDensity<'a> {
    density: SpinDensity,
    prepared: Prepared<'a>,
    state: &'a SpinState,
    correlation: Correlation,
    log: EventLog,
}
