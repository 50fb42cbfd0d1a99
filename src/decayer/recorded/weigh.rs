//! The squared amplitudes of an event that is already decayed.

use super::parents::{Undecayed, decayed_parents};
use super::trees::RecordedDecay;
use crate::decayer::evaluate::{check_hard_process, squared_amplitude};
use crate::decayer::way::Decayer;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event};
use crate::kinematics::RestFrame;
use crate::production::{Collision, Extent, Production, Route, Rows};
use crate::weights::{DecayMatrix, SpinTrace};

/// The weights of an event that is already decayed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// Tr(ρ_production · ⊗ρ_decay), whose mean over decays is 1.
    pub spin_weight: f64,
    /// The squared production amplitude, summed over final and averaged over initial spins and colours. In an
    /// interference sample both may be negative.
    pub production: f64,
}

/// The factors of a decayed event's squared amplitude.
#[cfg_attr(not(feature = "cli"), expect(dead_code))]
pub(crate) struct Factors {
    pub weights: Weights,
    /// The squared amplitude of each parent's decay.
    pub decays: Vec<f64>,
}

impl Decayer {
    /// The weights of an event's existing decays. It never projects, and takes a decay at any mass.
    pub fn weigh(&mut self, event: &Event) -> Result<Weights> {
        self.weigh_factors(event).map(|factors| factors.weights)
    }

    /// Whether an event has decays to weigh.
    #[cfg(feature = "cli")]
    pub(crate) fn can_weigh(&self, event: &Event) -> bool {
        event::check(event).is_err() || !decayed_parents(&event.particles, &self.setup).is_empty()
    }

    pub(crate) fn weigh_factors(&mut self, event: &Event) -> Result<Factors> {
        self.weigh_along(event, |_, _, _| Ok(()))
    }

    /// `redirect` may change the route of the undecayed event before its amplitude is evaluated.
    pub(in crate::decayer) fn weigh_along(
        &mut self,
        event: &Event,
        redirect: impl FnOnce(&mut Production, &mut Route, Collision<'_>) -> Result<()>,
    ) -> Result<Factors> {
        let Self { setup, preparation, production, tally, recorded_chains, .. } = self;
        let model = &setup.model;
        event::check(event)?;
        tally.make_room(&mut production.router.cache, setup);
        let rows = &event.particles;
        let parents = decayed_parents(rows, setup);
        if parents.is_empty() {
            return Err(Error::new(
                ErrorKind::NoHardProcess,
                "no top, W or Z has a tree-level decay to fermions",
            ));
        }
        let undecayed = Undecayed::of(event, &parents);
        let prepared =
            preparation.prepare_with(&undecayed.event, |row| undecayed.decayed_row(row).is_some(), setup)?;
        let collision = prepared.collision(&undecayed.event);
        let extent = if model.conventions.lacks_loop_production { Extent::Spins } else { Extent::Whole };
        let mut route = production.direct_route(collision, extent);
        redirect(production, &mut route, collision)?;
        let squared = check_hard_process(&prepared, &route)
            .and_then(|()| squared_amplitude(production, collision, &route, Rows::ALL))
            .map_err(|cause| {
                Error::new(cause.kind(), format!("{} cannot be weighed: {cause}", prepared.hard.name(model)))
            })?;

        let frames = &production.state.frames;
        let mut trace = SpinTrace::default();
        let mut amplitudes = Vec::new();
        for (index, body) in prepared.hard.parents() {
            let Some(row) = undecayed.decayed_row(body.row) else { continue };
            let parent_frame = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
            let mut decay = RecordedDecay::of_any_diagrams(rows, row);
            decay.carry(|momentum| parent_frame.enter(frames.enter(prepared.rest_frame.enter(momentum))));
            recorded_chains.evaluate(
                &decay.tree(index, body),
                &[],
                event.strong_coupling(),
                &mut amplitudes,
            )?;
            trace.decays.push(DecayMatrix::of(model.spin_states(body.pdg), &amplitudes));
        }
        trace.set_state(Some(&production.state))?;
        let spin_weight = trace.whole() / trace.isotropic();
        let decays = trace.decays.iter().map(DecayMatrix::mean).collect();
        if !spin_weight.is_finite() {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "a decay has no amplitude, or its momenta do not fit its masses",
            ));
        }
        Ok(Factors {
            weights: Weights { spin_weight, production: squared * production.state.net_share() },
            decays,
        })
    }
}
