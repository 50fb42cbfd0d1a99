//! Which parents get a Breit-Wigner mass.

use super::tally::Warning;
use crate::card::SpinMode;
use crate::decay::Parent;
use crate::event::{Body, Event, Follower, HardProcess};
use crate::model::{ON_POLE, Spin, pdg};
use crate::setup::Setup;

/// Marks the parents to smear, and returns whether there is any.
pub(super) fn choose_smeared(
    (hard, followers): (&HardProcess, &[Follower]),
    event: &Event,
    setup: &Setup,
    parents: &mut [Parent],
    warnings: &mut Vec<Warning>,
) -> bool {
    let mode = setup.settings.spin_mode;
    if matches!(mode, SpinMode::OnShell | SpinMode::None) {
        return false;
    }
    let is_on_pole = |body: &Body| {
        let (row, pole) = (&event.particles[body.row], setup.model.mass(body.pdg));
        // The stated mass is free of the momentum's rounding.
        let mass = if row.has_consistent_mass() && row.mass > 0.0 { row.mass } else { body.mass };
        (mass - pole).abs() <= ON_POLE * pole
    };
    for parent in parents.iter_mut() {
        let own = &hard.bodies[parent.body];
        let (species, model) = (own.pdg.abs(), &setup.decay_model);
        let sharpness = model.width(species) / model.mass(species);
        if sharpness < 1e-9 {
            continue;
        }
        let has_sibling = hard.bodies.iter().filter(|body| body.ancestor == own.ancestor).nth(1).is_some();
        if !has_sibling || followers.iter().any(|follower| follower.body == parent.body) {
            continue;
        }
        let asked = |warning| (mode != SpinMode::Auto).then_some(warning);
        let warning = if event.frozen {
            asked(Warning::Showered)
        } else if !setup.model.knows_pole(species) {
            Some(Warning::UnknownPole(species))
        } else if !hard
            .outgoing()
            .iter()
            .filter(|body| body.pdg.unsigned_abs() == species as u32)
            .all(is_on_pole)
        {
            asked(Warning::OffPole(species))
        } else if mode == SpinMode::Auto
            && sharpness > 1e-3
            && model.spin(species) != Spin::Fermion
            && is_lone_boson(hard, parent.body)
        {
            Some(Warning::LoneBoson)
        } else {
            parent.is_smeared = true;
            None
        };
        warnings.extend(warning.filter(|warning| !warnings.contains(warning)));
    }
    parents.iter().any(|parent| parent.is_smeared)
}

fn is_lone_boson(hard: &HardProcess, index: usize) -> bool {
    let own = &hard.bodies[index];
    let mut others =
        hard.bodies.iter().enumerate().filter(|&(other, body)| other != index && body.ancestor.is_none());
    own.ancestor.is_none() && others.all(|(_, body)| pdg::is_light_parton(body.pdg))
}
