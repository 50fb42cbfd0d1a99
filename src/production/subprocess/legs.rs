//! From a record's hard process to the legs, masses and resonances of its amplitude.

use super::loops::may_be_loop_induced;
use crate::amplitude::{Leg, Process, Resonance, Rules};
use crate::event::{Body, HardProcess};
use crate::model::{Model, Spin, partons, pdg};
use crate::settings::{Helicities, ProcessLine, Settings};
use crate::setup::Setup;

pub(super) const MAX_LEGS: usize = 10;

/// The process has no rules for its diagrams yet.
pub(super) fn process_of(hard: &HardProcess, setup: &Setup) -> Process {
    let Setup { model, settings, .. } = setup;
    let incoming = hard.incoming.iter().map(|body| (body, true));
    let bodies = incoming.chain(hard.outgoing().iter().map(|body| (body, false)));
    let is_open = |body: &Body, incoming| {
        body.open
            || if incoming {
                opens_beams(settings)
            } else {
                opens_outgoing(body.pdg, settings) || model.has_written_helicity(body.pdg)
            }
    };
    let legs: Vec<Leg> = bodies
        .clone()
        .map(|(body, incoming)| Leg { pdg: body.pdg, incoming, open: is_open(body, incoming) })
        .collect();

    let mut massless = Vec::new();
    let mut floating = Vec::new();
    for (body, incoming) in bodies {
        let is_light = model.is_light_fermion(body.pdg) && !body.open;
        let is_massless_beam = incoming && model.conventions.has_massless_beams;
        if is_light && (is_massless_beam || is_lighter_than_modelled(body, model)) {
            massless.push(body.pdg.abs());
        } else if !is_light
            && model.mass(body.pdg) > 0.0
            && (model.spin(body.pdg) == Spin::Fermion || model.colour(body.pdg) != 1)
        {
            floating.push(body.pdg.abs());
        }
    }
    let resonant = hard.ancestors().iter().filter(|body| is_resonant(hard, body, setup));
    floating.extend(
        resonant.map(|body| body.pdg.saturating_abs()).filter(|&code| model.resonances_share_mass(code)),
    );
    floating.sort_unstable();
    floating.dedup();
    massless.retain(|species| !floating.contains(species));

    let named = (hard.legs..hard.bodies.len())
        .filter(|&index| legs.len() <= MAX_LEGS && is_resonant(hard, &hard.bodies[index], setup))
        .filter(|&index| !stands_for_photon_too(hard, index, settings));
    let resonances = named.map(|index| {
        let below = (0..hard.legs).filter(|&leg| hard.lineage(leg).any(|ancestor| ancestor == index));
        Resonance {
            pdg: hard.bodies[index].pdg,
            products: below.map(|leg| 1 << (hard.incoming.len() + leg)).sum(),
            rules: None,
        }
    });
    Process {
        resonances: resonances.collect(),
        legs,
        massless,
        rules: Rules::default(),
        floating,
        has_opposite_beams: hard.incoming.len() == 2,
    }
}

/// Whether a status-2 row names a propagator that every diagram must have.
pub(super) fn is_resonant(hard: &HardProcess, ancestor: &Body, setup: &Setup) -> bool {
    let settings = &setup.settings;
    let model = &setup.drawn_model;
    let code = ancestor.pdg;
    if !model.conventions.trusts_resonance_rows && !settings.sample.processes.is_empty() {
        // Any other row only names the diagram that the generator happened to pick.
        let mut chains = settings.sample.processes.iter().flat_map(|line| &line.decays);
        let mut lineage =
            std::iter::successors(Some(ancestor), |body| body.ancestor.map(|above| &hard.bodies[above]));
        return model.has(code)
            && (lineage.any(|body| was_decayed(body.pdg, settings))
                || chains.any(|decay| decay.decays_particle(code)));
    }
    let is_near = (ancestor.mass - model.mass(code)).abs() <= settings.options.bw_cut * model.width(code);
    model.has(code)
        && model.mass(code) > 0.0
        && !model.is_light_fermion(code)
        && (!model.knows_pole(code) || is_near)
}

/// Generators write a Z above the leptons of Drell-Yan and diboson events whichever boson made them, and the photon
/// changes a τ's polarisation by up to 0.5. The row is a true Z only if a process line has made or decayed one.
fn stands_for_photon_too(hard: &HardProcess, index: usize, settings: &Settings) -> bool {
    let fits = |leg: &Body| match leg.ancestor == Some(index) {
        true => pdg::is_lepton(leg.pdg) && !pdg::is_neutrino(leg.pdg),
        false => pdg::is_lepton(leg.pdg) || partons::can_be_emitted(leg.pdg),
    };
    let names_z = |line: &ProcessLine| line.outgoing.iter().any(|leg| leg.codes.contains(&pdg::Z));
    hard.bodies[index].pdg == pdg::Z
        && hard.bodies[index].ancestor.is_none()
        && hard.incoming.len() == 2
        && hard.outgoing().iter().all(fits)
        && hard.parents().any(|(_, parent)| pdg::is_tau(parent.pdg))
        && !settings.sample.processes.iter().any(names_z)
}

/// Whether the production of a status-2 row factorises from its decay. In any other case the row only names the diagram
/// that the generator picked, or the whole amplitude is at hand and has the propagator that the line requires.
pub(crate) fn is_in_every_diagram(code: i32, setup: &Setup) -> bool {
    let lines = &setup.settings.sample.processes;
    let is_stated_loop = setup.settings.sample.is_loop_induced == Some(true);
    let is_loop = |line: &ProcessLine| is_stated_loop || may_be_loop_induced(line, &setup.model);
    let pins = |line: &ProcessLine| {
        line.outgoing.iter().any(|leg| leg.codes.contains(&code))
            || line.decays.iter().any(|decay| decay.decays_particle(code))
            || is_loop(line) && line.requires(code)
    };
    let is_trusted = setup.model.conventions.trusts_resonance_rows && !lines.iter().any(is_loop);
    // Such a setting holds for the whole process, and the scalar's decay alone would not meet it.
    let is_required =
        setup.settings.sample.diagrams.required_s_channels.iter().flatten().any(|&required| required == code);
    if lines.is_empty() {
        !is_stated_loop && (is_trusted || !is_required)
    } else {
        is_trusted || lines.iter().any(pins)
    }
}

/// Whether an earlier run may have decayed this final particle of the process lines.
fn was_decayed(code: i32, settings: &Settings) -> bool {
    let mut finals = settings.sample.processes.iter().flat_map(|line| &line.outgoing);
    !settings.sample.earlier_cards.is_empty() && finals.any(|leg| leg.codes.contains(&code))
}

/// Whether a leg is a fermion that the record has without the model's mass.
#[inline]
pub(super) fn is_lighter_than_modelled(leg: &Body, model: &Model) -> bool {
    !leg.open && model.is_light_fermion(leg.pdg) && leg.mass < 0.5 * model.mass(leg.pdg)
}

/// Whether the incoming legs' spins are needed.
fn opens_beams(settings: &Settings) -> bool {
    let has_braces =
        settings.sample.processes.iter().flat_map(|line| &line.incoming).any(|leg| leg.helicities.is_some());
    settings.options.helicities != Helicities::Ignore
        || settings.sample.beam_polarisations != [0.0; 2]
        || settings.options.only_helicity
        || has_braces
}

/// Whether the spin of an outgoing particle that does not decay is needed.
fn opens_outgoing(code: i32, settings: &Settings) -> bool {
    let mut named = settings.sample.processes.iter().flat_map(|line| &line.outgoing);
    settings.options.only_helicity || named.any(|leg| leg.helicities.is_some() && leg.codes.contains(&code))
}
