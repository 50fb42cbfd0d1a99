//! Which parents get a Breit-Wigner mass.

use super::prepare::Prepared;
use super::tally::{EventLog, Warning};
use crate::decay::Parent;
use crate::event::{Body, Event, HardProcess, Scope, rescale};
use crate::model::{ON_POLE, Spin, partons};
use crate::production::SpinSource;
use crate::settings::SpinMode;
use crate::setup::Setup;

/// Marks the parents to smear, and returns whether there is any.
pub(super) fn choose_smeared(
    event: &Event,
    prepared: &Prepared<'_>,
    setup: &Setup,
    parents: &mut [Parent],
    log: &mut EventLog,
) -> bool {
    let hard = prepared.hard;
    let mode = setup.settings.options.spin_mode;
    if matches!(mode, SpinMode::OnShell | SpinMode::None) {
        return false;
    }
    let is_on_pole = |body: &Body| {
        let row = &event.particles[body.row];
        let pole = setup.model.mass(body.pdg);
        // The stated mass is free of the momentum's rounding.
        let mass = if row.has_consistent_mass() && row.mass > 0.0 { row.mass } else { body.mass };
        (mass - pole).abs() <= ON_POLE * pole
    };
    for parent in parents.iter_mut() {
        if !can_move(prepared, parent.body, setup) {
            continue;
        }
        let species = hard.bodies[parent.body].pdg.abs();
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
        } else if keeps_mass_alone(hard, parent.body, setup) {
            Some(Warning::LoneBoson)
        } else {
            parent.is_smeared = true;
            None
        };
        warning.into_iter().for_each(|warning| log.warn(warning));
    }
    parents.iter().any(|parent| parent.is_smeared)
}

/// Whether the amplitude is evaluated with the new masses of these smeared parents.
pub(super) fn leaves_shell(
    mut smeared: impl Iterator<Item = i32>,
    source: SpinSource,
    setup: &Setup,
) -> bool {
    match setup.settings.options.spin_mode {
        // A boson's longitudinal state grows like 1 / m, which an amplitude on the pole would miss.
        SpinMode::Auto => source.is_amplitudes() && smeared.any(|code| setup.model.spin_states(code) > 2),
        mode => mode == SpinMode::Full && source.squared().is_some(),
    }
}

/// The hard process from which smearing would have made a decayed record's, if it can have.
pub(super) fn unsmeared(recorded: &Prepared<'_>, setup: &Setup) -> Option<HardProcess> {
    let options = &setup.settings.options;
    let model = &setup.point.model;
    let hard = recorded.hard;
    let mut on_shell = HardProcess::default();
    on_shell.copy_from(hard);
    for (index, body) in hard.parents().filter(|&(index, _)| can_move(recorded, index, setup)) {
        let offset = (body.mass - model.mass(body.pdg)).abs();
        let is_in_window = (ON_POLE * body.mass..=options.bw_cut * model.width(body.pdg)).contains(&offset);
        if is_in_window && model.knows_pole(body.pdg) && !keeps_mass_alone(hard, index, setup) {
            on_shell.bodies[index].mass = model.mass(body.pdg);
        }
    }
    let has_moved = on_shell.bodies.iter().zip(&hard.bodies).any(|(new, old)| new.mass != old.mass);
    let smears = !matches!(options.spin_mode, SpinMode::OnShell | SpinMode::None);
    (smears && has_moved && rescale(hard, &mut on_shell.bodies, Scope::Changed).is_some()).then_some(on_shell)
}

/// Whether a parent has a width, and siblings to take the recoil, and no rows that would have to follow its mass.
#[inline]
fn can_move(Prepared { hard, followers, .. }: &Prepared<'_>, index: usize, setup: &Setup) -> bool {
    let leg = &hard.bodies[index];
    relative_width(leg.pdg, setup) >= 1e-9
        && !setup.model.is_real_tau(leg.pdg)
        && hard.bodies.iter().filter(|body| body.ancestor == leg.ancestor).nth(1).is_some()
        && followers.iter().all(|follower| follower.body != index)
}

/// Reshuffling a broad boson against partons alone would harden them, so it is not done unasked.
#[inline]
fn keeps_mass_alone(hard: &HardProcess, index: usize, setup: &Setup) -> bool {
    let code = hard.bodies[index].pdg;
    setup.settings.options.spin_mode == SpinMode::Auto
        && setup.model.spin(code) != Spin::Fermion
        && relative_width(code, setup) > 1e-3
        && is_lone_boson(hard, index)
}

#[inline]
fn relative_width(code: i32, setup: &Setup) -> f64 {
    setup.point.model.width(code) / setup.point.model.mass(code)
}

/// Whether only partons could take the recoil of a change in its mass.
fn is_lone_boson(hard: &HardProcess, index: usize) -> bool {
    let boson = &hard.bodies[index];
    let mut others =
        hard.bodies.iter().enumerate().filter(|&(other, body)| other != index && body.ancestor.is_none());
    boson.ancestor.is_none() && others.all(|(_, body)| partons::is_parton(body.pdg))
}
