//! Which parents get a Breit-Wigner mass.

use super::prepare::Prepared;
use super::tally::{EventLog, Warning};
use crate::decay::Parent;
use crate::event::{Body, Event, HardProcess, Scope, rescale};
use crate::model::{ON_POLE, Spin, partons};
use crate::production::SpinSource;
use crate::settings::{Settings, SpinMode};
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

/// A decayed record's hard process as it was before smearing.
pub(super) struct Unsmeared {
    pub hard: HardProcess,
    /// The indices of the parents that were smeared.
    pub smeared: Vec<usize>,
}

/// Returns `None` if smearing cannot have made the record.
pub(super) fn unsmeared(recorded: &Prepared<'_>, setup: &Setup) -> Option<Unsmeared> {
    let Settings { options, sample, .. } = &*setup.settings;
    let model = &setup.point.model;
    let hard = recorded.hard;
    let offset = |body: &Body| (body.mass - model.mass(body.pdg)).abs();
    let may_be_smeared = |&(index, body): &(usize, &Body)| {
        can_move(recorded, index, setup)
            && offset(body) <= options.bw_cut * model.width(body.pdg)
            && model.knows_pole(body.pdg)
            && !keeps_mass_alone(hard, index, setup)
    };
    let candidates: Vec<(usize, &Body)> = hard.parents().filter(may_be_smeared).collect();
    let off_pole =
        || candidates.iter().map(|&(_, body)| body).filter(|body| offset(body) > ON_POLE * body.mass);
    // One mass can fall on its pole by chance. If several do, the event has kept them.
    let has_kept_masses = candidates.len() > 1 && off_pole().next().is_none();
    let is_smeared = |body: &Body| {
        off_pole().any(|other| other.pdg.abs() == body.pdg.abs())
            || sample.smeared_species.contains(&body.pdg.abs()) && !has_kept_masses
    };
    let smeared: Vec<usize> =
        candidates.iter().filter(|(_, body)| is_smeared(body)).map(|&(index, _)| index).collect();
    let mut on_shell = HardProcess::default();
    on_shell.copy_from(hard);
    smeared.iter().for_each(|&index| on_shell.bodies[index].mass = model.mass(hard.bodies[index].pdg));
    let smears = !matches!(options.spin_mode, SpinMode::OnShell | SpinMode::None) && !smeared.is_empty();
    (smears && rescale(hard, &mut on_shell.bodies, Scope::Changed).is_some())
        .then_some(Unsmeared { hard: on_shell, smeared })
}

/// Whether a parent has a width, and siblings to take the recoil, and no rows that would have to follow its mass.
#[inline(always)]
fn can_move(Prepared { hard, followers, .. }: &Prepared<'_>, index: usize, setup: &Setup) -> bool {
    let leg = &hard.bodies[index];
    relative_width(leg.pdg, setup) >= 1e-9
        && !setup.model.is_real_tau(leg.pdg)
        && hard.bodies.iter().filter(|body| body.ancestor == leg.ancestor).nth(1).is_some()
        && followers.iter().all(|follower| follower.body != index)
}

/// Reshuffling a broad boson against partons alone would harden them, so it is not done unasked.
#[inline(always)]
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
