//! What an event of an interference sample stands for.
//!
//! Its weight has the sign of the squared amplitude Tr S, so its decays get the weight Tr(S D) / Tr S. That has no
//! bound, and MadGraph's events allow a better one. MadEvent draws each set of helicities by the size of its term, and
//! gives the event that term's sign, so it has events even where the terms cancel. With the parents' helicities h,
//! 1 / Tr S may be replaced by any g(h) for which Σ S_hh g(h) = 1. The least is sign(S_hh) / Σ |S_hh|, which is the same
//! if no term is negative.

use super::collision::Collision;
use super::route::Route;
use super::state::SpinState;
use crate::event::{Body, Particle};
use crate::setup::Setup;
use crate::spin::{self, Density};

/// Tr |S| times g, or `None` if the event stands for no rate. It is 1 for a state that is not signed.
#[inline]
pub(crate) fn signed_weight(
    collision: Collision<'_>,
    route: &Route,
    state: &SpinState,
    setup: &Setup,
) -> Option<f64> {
    let Some(signed) = &state.signed else { return Some(1.0) };
    let Some(stated) = stated_state(collision, route, setup) else {
        return signed.size_over(signed.matrix.trace());
    };
    let mut matrix: Density = signed.matrix.clone();
    let states = collision.hard.parents().map(|(_, body)| setup.model.spin_states(body.pdg));
    let operator =
        |(parent, states)| (states, spin::to_helicities(states, state.parent_axis(parent, None), false));
    matrix.transform(states.enumerate().map(operator));
    let terms: Vec<f64> =
        matrix.entries.iter().step_by(state.amplitudes.dimension + 1).map(|entry| entry.re).collect();
    signed.size_over(terms.iter().map(|term| term.abs()).sum::<f64>().copysign(terms[stated]))
}

/// The parents' joint state of helicity by their SPINUP, if the event's sign belongs to that.
fn stated_state(collision: Collision<'_>, route: &Route, setup: &Setup) -> Option<usize> {
    let Collision { hard, event, .. } = collision;
    let (settings, model) = (&setup.settings, &setup.model);
    let row = |body: &Body| -> &Particle { &event.particles[body.row] };
    let is_madevents = !settings.card_has_processes
        && settings.sample.earlier_cards.is_empty()
        && settings.sample.processes.iter().all(|line| !line.nlo)
        && hard.incoming.iter().all(|body| row(body).spin.abs() == 1.0)
        && !route.is_projected();
    // A shower decays a τ by its SPINUP, whose distribution must stay as it is.
    let has_kept_helicity =
        hard.outgoing().iter().any(|body| !body.open && model.has_written_helicity(body.pdg));
    if !is_madevents || has_kept_helicity {
        return None;
    }
    hard.parents().try_fold(0, |joint, (_, body)| {
        let states = model.spin_states(body.pdg);
        let is_stated = |helicity| states == 1 || f64::from(helicity) == row(body).spin;
        Some(joint * states + spin::helicities(states).position(is_stated)?)
    })
}
