//! The end of the third stage: a decayed event's rows.

use super::prepare::Prepared;
use crate::decay::{self, RowStyle};
use crate::event::{Frames, Particle};
use crate::kinematics::RestFrame;
use crate::model::{pdg, record};
use crate::setup::Setup;
use crate::weights::Decays;

/// The products go from their parent's rest frame through the amplitudes' `frames` and the hard process's, so that no
/// boost of the host's frame can change their distribution.
#[inline]
pub(super) fn write_decays(
    rows: &mut Vec<Particle>,
    prepared: &Prepared<'_>,
    frames: &Frames,
    decays: Decays<'_>,
    setup: &Setup,
) {
    let Setup { channels, settings, .. } = setup;
    let hard = decays.shuffled.unwrap_or(prepared.hard);
    if decays.shuffled.is_some() || prepared.without_tau_masses.is_some() {
        let recorded = prepared.without_tau_masses.unwrap_or(prepared.hard);
        decay::write_reshuffled(rows, [recorded, hard], prepared.followers, &prepared.rest_frame);
    }
    let mut tags = decay::ColourTags::default();
    for parent in decays.parents {
        let body = &hard.bodies[parent.body];
        let parent_frame = RestFrame::with_mass(frames.enter(body.momentum), parent.mass);
        // Herwig 7 wants a top's W before its quark.
        let is_swapped =
            settings.options.is_w_first && pdg::is_top(body.pdg) && parent.products[1].pdg.abs() == pdg::W;
        let style = RowStyle {
            colour: channels.steps[parent.step].colour,
            is_cut_short: channels.all[parent.channel].hides_w_decay,
            is_swapped,
        };
        // Pythia 8 takes a spin of 0 for a polarisation, and then gives the boson's τ's the wrong correlations.
        if record::is_higgs_boson(body.pdg) {
            rows[body.row].spin = Particle::UNKNOWN_SPIN;
        }
        let to_host = |momentum| prepared.rest_frame.leave(frames.leave(parent_frame.leave(momentum)));
        decay::append_products(rows, body.row, parent, style, &mut tags, to_host);
    }
}
