//! The card's weights and density matrix for an event that is already decayed.

use super::missing_rows::add_missing_rows;
use super::parents::{Undecayed, children, chosen_parents};
use super::trees::RecordedDecay;
use crate::decayer::density::spin_density;
use crate::decayer::earlier::EarlierDecays;
use crate::decayer::evaluate::correlate;
use crate::decayer::helicities::recorded_helicities;
use crate::decayer::prepare::{Prepared, random_numbers};
use crate::decayer::redecay::may_stand_for_photon;
use crate::decayer::smearing::{leaves_shell, unsmeared};
use crate::decayer::tally::{EventLog, Warning};
use crate::decayer::way::Decayer;
use crate::error::Result;
use crate::event::{self, Event, Particle, SpinDensity};
use crate::kinematics::RestFrame;
use crate::production::{Collision, Treatment};
use crate::rates::RowSource;
use crate::setup::Setup;
use crate::steps::RecordedTau;
use crate::weights::{DecayTree, DecayedEvent};

impl Decayer {
    /// Like `new`, with the polarisation weights of the sample's decayed parents declared.
    #[cfg(feature = "cli")]
    pub(crate) fn for_decayed(settings: &crate::settings::Settings) -> Result<Self> {
        Self::with_parents(settings, |rows, setup| {
            let mut rows = rows.to_vec();
            complete(&mut rows, setup).into_iter().map(|row| rows[row].pdg).collect()
        })
    }

    /// Gives an event that is already decayed the `weights` and the `density` that the card asks for, as `decay` would
    /// have, and changes none of its rows.
    ///
    /// The card's `decay` lines choose the parents, and find those that the record has no row for. Without any, the
    /// parents are the decayed particles of the process. An event that has none is [`Treatment::Unchanged`].
    pub fn reweight(&mut self, event: &mut Event) -> Result<Treatment> {
        let Self { setup, preparation, production, weighing, tally, earlier, .. } = self;
        let EarlierDecays { has_restricted_decays, .. } = earlier;
        let options = &setup.settings.options;
        event::check(event)?;
        tally.make_room(&mut production.router.cache, setup);
        let mut log = EventLog::default();

        let mut completed = event.clone();
        let parents = complete(&mut completed.particles, setup);
        if parents.is_empty() {
            weighing.without_decays().write(event);
            event.density = options.write_density.then(SpinDensity::without_parents);
            tally.count_without_decays();
            return Ok(Treatment::Unchanged);
        }
        let undecayed = Undecayed::of(&completed, &parents);
        if setup.settings.has_parameter_weights() {
            let is_lost = |&&row: &&usize| {
                let rows = &completed.particles;
                children(rows, Some(row))
                    .any(|child| may_stand_for_photon(rows[row].pdg, rows[child].pdg, setup))
            };
            parents
                .iter()
                .find(is_lost)
                .inspect(|&&row| log.warn(Warning::MayBePhoton(completed.particles[row].pdg)));
            if options.decays.is_empty()
                && *has_restricted_decays
                    .get_or_init(|| setup.settings.restricted_recorded_decays().is_some())
            {
                log.warn(Warning::RestrictedDecays);
            }
        }
        let recorded =
            preparation.prepare_with(&undecayed.event, |row| undecayed.decayed_row(row).is_some(), setup)?;
        let on_shell = unsmeared(&recorded, setup);
        let prepared =
            Prepared { hard: on_shell.as_ref().map_or(recorded.hard, |on_shell| &on_shell.hard), ..recorded };
        let collision = prepared.collision(&undecayed.event);

        let random = &mut random_numbers(event, recorded.hard, setup);
        let keeps_all_rows = true;
        let mut correlation =
            correlate(&undecayed.event, &prepared, production, keeps_all_rows, setup, random, &mut log)?;
        let density = || spin_density(&prepared, &correlation, &production.state, setup);
        let mut density = options.write_density.then(density).transpose()?;
        for parent in density.iter_mut().flat_map(|density| &mut density.parents) {
            // A parent without a row of its own is named by a product.
            let mut row = undecayed.decayed_row(parent.row).unwrap_or_default();
            while row >= event.particles.len() {
                row = children(&completed.particles, Some(row)).next().unwrap_or_default();
            }
            parent.row = row;
        }

        let is_smeared =
            |index: usize| on_shell.as_ref().is_some_and(|on_shell| on_shell.smeared.contains(&index));
        let smeared =
            recorded.hard.parents().filter(|&(index, _)| is_smeared(index)).map(|(_, body)| body.pdg);
        let mut on_shell_masses = Vec::new();
        let mut evaluated = collision;
        if on_shell.is_some() && leaves_shell(smeared, correlation.source, setup) {
            on_shell_masses.extend(production.state.point.legs.iter().map(|leg| leg.mass));
            evaluated = Collision { hard: recorded.hard, on_shell_masses: &on_shell_masses, ..collision };
        }
        correlation.route.helicities = recorded_helicities(collision, setup);
        let has_changed = !on_shell_masses.is_empty() || correlation.route.helicities != Default::default();
        if has_changed && correlation.source.is_amplitudes() {
            production.evaluate(evaluated, &correlation.route, correlation.rows)?;
        }

        let frames = &production.state.frames;
        let mut decays = Vec::new();
        for (_, body) in recorded.hard.parents() {
            let row = undecayed.decayed_row(body.row).unwrap_or_default();
            let parent_frame = RestFrame::with_mass(frames.enter(body.momentum), body.mass);
            let mut decay =
                RecordedDecay::of_channels(&completed.particles, row, &setup.channels, &setup.model);
            decay.carry(|momentum| parent_frame.enter(frames.enter(recorded.rest_frame.enter(momentum))));
            decays.push(decay);
        }
        let trees = decays.iter().zip(recorded.hard.parents());
        let trees = trees.map(|(decay, (index, body))| DecayTree {
            is_smeared: is_smeared(index),
            ..decay.tree(index, body)
        });
        let decayed = DecayedEvent {
            undecayed: collision,
            evaluated,
            correlation: &correlation,
            state: &production.state,
            trees: trees.collect(),
        };
        for tree in decayed.trees.iter().filter(|tree| tree.step.is_none() && !options.reweights.is_empty()) {
            if setup.point.table(tree.pdg)?.rows.iter().any(|row| row.source != RowSource::Calculation) {
                log.warn(Warning::NoChannel(tree.pdg));
            }
        }
        let weights = match correlation.treatment {
            Treatment::Passed => weighing.without_decays(),
            _ => weighing.weigh(&decayed)?,
        };
        weights.lacks_production.then(|| log.warn(Warning::ProductionNotReweighted));
        weights.write(event);
        event.density = density;
        event.polarimeter_current = setup.polarimeter_current();
        if setup.settings.has_decayed_taus() {
            let taus = RecordedTau::all_in(&event.particles, setup.model.tau_current);
            tally.count_approximate_taus(taus.filter(RecordedTau::is_approximate).count());
        }
        tally.count(&correlation, log);
        Ok(correlation.treatment)
    }
}

/// Appends the rows that a record lacks, and returns those of the parents.
fn complete(rows: &mut Vec<Particle>, setup: &Setup) -> Vec<usize> {
    add_missing_rows(rows, setup);
    chosen_parents(rows, setup)
}
