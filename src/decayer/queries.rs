//! What may be asked of a decayer beside a decay.

use super::evaluate::correlate;
use super::redecay::strip;
use super::tally::EventLog;
use super::way::Decayer;
use crate::decay::Selection;
use crate::error::Result;
use crate::event::Particle;
use crate::event::{self, Event};
use crate::model::pdg;
use crate::production::{Extent, Host, MatrixElements, Treatment};
use crate::settings::{Settings, Uncorrelated};
use crate::setup::Setup;
use crate::steps::RecordedTau;
use crate::summary::{RunSummary, Summary};
use crate::weights::corrected_points;

impl Decayer {
    /// The counts, notes and warnings so far. It copies them, so it is not meant for every event.
    pub fn run_summary(&self) -> RunSummary {
        RunSummary::of(self.summary())
    }

    pub(crate) fn summary(&self) -> Summary {
        let settings = &self.setup.settings;
        let mut summary = self.tally.summary(&self.production.router.cache, &self.setup);
        if let Some(masses) = &settings.imported_masses {
            summary.warnings.extend(masses.contradictions(&summary.parameters).map(|warning| (warning, 0)));
        }
        Summary { spreads: self.weighing.spreads(), assumptions: settings.assumptions(), ..summary }
    }

    /// The names of [`Event::weights`]. Those of polarisations are appended as each set of parents is first met.
    pub fn weight_names(&self) -> Vec<String> {
        self.weighing.names().to_vec()
    }

    /// The polarimeter vector h of each decayed τ among these rows, with its row counted from 0. A τ with the spin s
    /// decays as 1 + h·s. The vector is given in the τ's rest frame, as a boost without rotation reaches it.
    pub fn polarimeters(&self, rows: &[Particle]) -> Vec<(usize, [f64; 3])> {
        let taus = RecordedTau::all_in(rows, self.setup.model.tau_current);
        taus.map(|tau| (tau.row, tau.polarimeter(|momentum| momentum).to_array())).collect()
    }

    /// The ids of the input's weights that follow the decay.
    #[cfg(feature = "cli")]
    pub(crate) fn corrected_ids(&self) -> Vec<String> {
        corrected_points(&self.setup.settings).iter().map(|point| point.id.clone()).collect()
    }

    /// The input's weights for other couplings that the header declares, each with the factor that makes it follow this
    /// event's decay. The branching factor comes on top.
    pub fn weight_corrections(&self, event: &Event) -> impl Iterator<Item = (&str, f64)> {
        let factor = |index: usize| event.input_weight_factors.get(index).map_or(1.0, |&(_, factor)| factor);
        corrected_points(&self.setup.settings)
            .iter()
            .enumerate()
            .map(move |(index, point)| (&*point.id, factor(index)))
    }

    /// The factor that `decay` would return for an event whose undecayed outgoing particles have these codes.
    pub(crate) fn branching_factor_of(&self, outgoing: &[i32]) -> f64 {
        let parents: Vec<i32> = outgoing.iter().copied().filter(|&code| self.decays(code)).collect();
        if parents.is_empty() { 1.0 } else { Selection::new(&self.setup.channels, &parents).factor }
    }

    /// The factor that `decay` would return but for a spin weight, without decaying.
    pub(crate) fn branching_factor(&mut self, event: &Event) -> Result<f64> {
        let Self { setup, preparation, production, earlier, tally, .. } = self;
        event::check(event)?;
        tally.make_room(&mut production.router.cache, setup);
        let stripped = strip(event, setup, earlier, tally)?;
        let earlier_factor = stripped.as_ref().map_or(1.0, |stripped| stripped.earlier_factor);
        let event = stripped.as_ref().map_or(event, |stripped| &stripped.event);
        let Some((prepared, mut random)) = preparation.prepare(event, setup)? else { return Ok(1.0) };
        if setup.settings.options.uncorrelated == Uncorrelated::Pass {
            let keeps_all_rows = setup.settings.needs_density();
            let log = &mut EventLog::default();
            let correlation =
                correlate(event, &prepared, production, keeps_all_rows, setup, &mut random, log)?;
            if correlation.treatment == Treatment::Passed {
                return Ok(1.0);
            }
        }
        let route = production.direct_route(prepared.collision(event), Extent::Spins);
        let factor = if setup.settings.options.only_helicity {
            1.0
        } else {
            production.subprocess(&route).selection.factor
        };
        Ok(factor / earlier_factor)
    }

    /// Whether the decay of this undecayed event would get the spin weight of an interference.
    pub(crate) fn is_signed(&mut self, event: &Event) -> Result<bool> {
        let Self { setup, preparation, production, tally, .. } = self;
        if !setup.settings.options.interfering_states.is_empty() || !setup.settings.has_squared_orders() {
            return Ok(setup.settings.may_have_signed_weights());
        }
        event::check(event)?;
        tally.make_room(&mut production.router.cache, setup);
        let Some((prepared, mut random)) = preparation.prepare(event, setup)? else { return Ok(false) };
        let keeps_all_rows = true;
        correlate(
            event,
            &prepared,
            production,
            keeps_all_rows,
            setup,
            &mut random,
            &mut EventLog::default(),
        )?;
        Ok(production.state.signed.is_some())
    }

    pub(crate) fn set_matrix_elements(&mut self, matrix_elements: Option<MatrixElements>) {
        self.production.host = matrix_elements.map(Host::new);
    }

    /// Whether the card has this particle decayed.
    pub(crate) fn decays(&self, code: i32) -> bool {
        self.setup.channels.decays(code)
    }

    /// The particles that the card has decayed.
    pub(crate) fn decaying_species(&self) -> &[i32] {
        &self.setup.channels.species
    }

    pub(crate) fn has_only_the_papers_decays(&self) -> bool {
        let Setup { channels, settings, .. } = &*self.setup;
        let is_closed = |step: usize| {
            pdg::is_parent(channels.steps[step].parent) && channels.steps[step].has_paper_form()
        };
        !settings.options.is_w_first && channels.all.iter().all(|channel| is_closed(channel.step))
    }

    pub(crate) fn has_sextets(&self) -> bool {
        let is_sextet = |colour: i32| colour.abs() == 6;
        let mut steps = self.setup.channels.steps.iter();
        steps.any(|step| {
            is_sextet(step.colour) || step.products.iter().any(|product| is_sextet(product.colour))
        })
    }

    pub(crate) fn settings(&self) -> &Settings {
        &self.setup.settings
    }

    #[cfg(feature = "cli")]
    pub(crate) fn model(&self) -> &crate::model::Model {
        &self.setup.model
    }

    /// Comments for the card in an output's header, from which `redecay` takes the ratios that it divides out.
    #[cfg(feature = "cli")]
    pub(crate) fn record_of_ratios(&self) -> String {
        super::earlier::record_of(&self.setup.channels)
    }

    #[cfg(feature = "cli")]
    pub(crate) fn used_parameters(&self) -> crate::setup::used::UsedParameters {
        crate::setup::used::UsedParameters::of(&self.setup)
    }
}
