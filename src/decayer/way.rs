//! The way of an event.

use std::sync::Arc;

use super::density::spin_density;
use super::draw::{Drawing, Draws};
use super::earlier::EarlierDecays;
use super::evaluate::correlate;
use super::helicities::{draw_all_helicities, draw_missing_helicities, write_helicities};
use super::prepare::Preparation;
use super::redecay::{parents_among, strip};
use super::stray_taus;
use super::tally::{EventLog, Tally, Warning};
use super::write::write_decays;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, Particle, SpinDensity};
use crate::production::{Production, Treatment};
use crate::settings::Settings;
use crate::setup::Setup;
use crate::weights::{ChainAmplitudes, DecayedEvent, Weighing};

/// Decays events one at a time. Decayers on different threads are independent.
pub struct Decayer {
    pub(super) setup: Arc<Setup>,
    // Each stage has memory of its own, which it reuses from event to event.
    pub(super) preparation: Preparation,
    pub(super) production: Production,
    drawing: Drawing,
    pub(super) weighing: Weighing,
    /// For the decays that a record has already.
    pub(super) recorded_chains: ChainAmplitudes,
    pub(super) earlier: EarlierDecays,
    pub(super) tally: Tally,
}

/// The result of a decay.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Outcome {
    /// The factor by which the chosen channels scale the event's weights. For a member of a [group](Event::group) and
    /// for an interference, it includes the event's spin weight, which may be negative.
    pub branching_factor: f64,
    /// Which amplitude was used, if any.
    pub treatment: Treatment,
    /// What the host must multiply the event's weights by: the branching factor or, under `set scale_weights false`,
    /// only the spin weight.
    pub weight_factor: f64,
    /// The factor on cross sections, which no spin weight enters.
    pub(crate) channel_factor: f64,
    pub(crate) spin_weight: f64,
}

/// The decays that are tried to find the terms of `expand_in`. A channel of 2% is missed in one run of 3,000.
const TRIAL_DECAYS: usize = 400;

/// Declares the terms of `expand_in` that the sample's trial events show. The run itself reports their faults.
fn declare_terms(setup: &Arc<Setup>, weighing: &mut Weighing) -> Result<()> {
    let events = &setup.settings.sample.trial_events;
    if events.is_empty() {
        return Ok(());
    }
    let mut trial = Decayer::with_weighing(setup, weighing.for_trial());
    for event in events {
        let copy = |number: usize| Event { number: number as u64, group: None, ..event.clone() };
        let _ = trial.reweight(&mut copy(0));
        let _ = (0..TRIAL_DECAYS.div_ceil(events.len()))
            .try_for_each(|number| trial.decay(&mut copy(number)).map(drop));
    }
    weighing.declare_terms_of(&trial.weighing)
}

/// What the stages find out about an event's weight.
struct Rating {
    treatment: Treatment,
    branching_factor: f64,
    /// A further factor for a member of a fixed-order group and for an interference, and else 1.
    spin_weight: f64,
}

impl Rating {
    #[inline]
    fn outcome(self, settings: &Settings) -> Outcome {
        let Self { treatment, branching_factor: channel_factor, spin_weight } = self;
        let branching_factor = channel_factor * spin_weight;
        let weight_factor = if settings.options.scale_weights { branching_factor } else { spin_weight };
        Outcome { branching_factor, treatment, weight_factor, channel_factor, spin_weight }
    }
}

impl Decayer {
    /// Checks the settings against the model and prepares a run.
    pub fn new(settings: &Settings) -> Result<Self> {
        Self::with_parents(settings, parents_among)
    }

    /// `parents_in` gives the codes of the parents in an event's rows, whose polarisation weights are then declared.
    pub(super) fn with_parents(
        settings: &Settings,
        parents_in: fn(&[Particle], &Setup) -> Vec<i32>,
    ) -> Result<Self> {
        let setup = Arc::new(Setup::new(settings)?);
        let mut weighing = Weighing::new(&setup)?;
        for rows in &settings.sample.kinds {
            weighing.declare(&parents_in(rows, &setup))?;
        }
        declare_terms(&setup, &mut weighing)?;
        if settings.options.has_fixed_weight_names {
            weighing.close_names();
        }
        Ok(Self::with_weighing(&setup, weighing))
    }

    /// Another for the same run, which shares this one's channels and plans.
    #[cfg(feature = "cli")]
    pub(crate) fn fork(&self) -> Self {
        Self::with_weighing(&self.setup, self.weighing.fork())
    }

    pub(super) fn with_weighing(setup: &Arc<Setup>, weighing: Weighing) -> Self {
        Self {
            setup: Arc::clone(setup),
            preparation: Preparation::default(),
            production: Production::new(setup),
            drawing: Drawing::new(setup),
            tally: Tally::new(setup, weighing.warning()),
            weighing,
            recorded_chains: ChainAmplitudes::new(
                setup.model.clone(),
                setup.settings.options.simd,
                setup.settings.options.bw_cut,
            ),
            earlier: EarlierDecays::default(),
        }
    }

    /// Gives every parent status 2 and appends its products. On failure the event is as it was.
    pub fn decay(&mut self, event: &mut Event) -> Result<Outcome> {
        let outcome = self.decay_within(event, usize::MAX)?;
        outcome.ok_or_else(|| Error::new(ErrorKind::Limit, "there is no room for the products"))
    }

    /// Like `decay`, but returns `None`, and changes and counts nothing, if the result would have more than
    /// `capacity` rows.
    pub(crate) fn decay_within(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        event::check(event)?;
        if event.stray_taus.is_empty() {
            return self.decay_hard_process(event, capacity);
        }
        let strays = stray_taus::draw(event, &self.setup)?;
        let outcome = self.decay_hard_process(event, capacity.saturating_sub(stray_taus::rows(&strays)))?;
        if outcome.is_none() || event.particles.len() + stray_taus::rows(&strays) > capacity {
            return Ok(None);
        }
        stray_taus::write(strays, &mut event.particles);
        self.tally.warn(Warning::StrayTaus);
        Ok(outcome)
    }

    #[inline]
    fn decay_hard_process(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Outcome>> {
        let Some(mut stripped) = strip(event, &self.setup, &self.earlier, &mut self.tally)? else {
            return Ok(self.run_stages(event, capacity)?.map(|rating| rating.outcome(&self.setup.settings)));
        };
        let sample = &self.setup.settings.sample;
        if stripped.has_lost_decays
            && (*self.earlier.is_pure_interference.get_or_init(|| sample.is_pure_interference())
                || self.is_signed(&stripped.event)?)
        {
            let message = "the weights of an interference belong to its present decays, which `redecay` would remove; \
                           decay the undecayed sample";
            return Err(Error::new(ErrorKind::Card, message));
        }
        let mut rating = self.run_stages(&mut stripped.event, capacity)?;
        if let Some(rating) = rating.as_mut().filter(|rating| rating.treatment != Treatment::Passed) {
            *event = stripped.event;
            rating.branching_factor /= stripped.earlier_factor;
        }
        Ok(rating.map(|rating| rating.outcome(&self.setup.settings)))
    }

    /// The event changes only once nothing can fail any more.
    fn run_stages(&mut self, event: &mut Event, capacity: usize) -> Result<Option<Rating>> {
        let Self { preparation, production, drawing, weighing, tally, .. } = self;
        let setup = &*self.setup;
        tally.make_room(&mut production.router.cache, setup);
        let mut log = EventLog::default();

        // Prepare: the hard process, in its rest frame.
        let Some((prepared, mut random)) = preparation.prepare(event, setup)? else {
            weighing.without_decays().write(event);
            event.density = setup.settings.options.write_density.then(SpinDensity::without_parents);
            tally.count_unchanged(setup);
            return Ok(Some(Rating {
                branching_factor: 1.0,
                treatment: Treatment::Unchanged,
                spin_weight: setup.settings.mean_spin_weight(),
            }));
        };

        if let Some(leg) = prepared.miscoloured_leg(event, &setup.model) {
            log.warn(Warning::WrongColour { row: leg.row, pdg: leg.pdg });
        }

        // Evaluate: the parents' spin state.
        let keeps_all_rows = setup.settings.needs_density();
        let mut correlation =
            correlate(event, &prepared, production, keeps_all_rows, setup, &mut random, &mut log)?;
        let density = || spin_density(&prepared, &correlation, &production.state, setup);
        let density = setup.settings.options.write_density.then(density).transpose()?;
        let mut rating = Rating {
            branching_factor: 1.0,
            treatment: correlation.treatment,
            spin_weight: setup.settings.mean_spin_weight(),
        };

        // Decay, weigh and write.
        if correlation.treatment == Treatment::Passed || setup.settings.options.only_helicity {
            draw_all_helicities(event, &correlation, &mut production.state, &mut random)?;
            weighing.without_decays().write(event);
            tally.count_unweighed(setup);
        } else {
            draw_missing_helicities(
                prepared.collision(event),
                production,
                &mut correlation,
                setup,
                &mut random,
                &mut log,
            )?;
            let mut draws = Draws { event, prepared: &prepared, setup, random: &mut random, log: &mut log };
            let selection = &production.subprocess(&correlation.route).selection;
            rating.branching_factor = selection.factor;
            if event.particles.len() + drawing.draw_channels(selection, &mut draws)? > capacity {
                return Ok(None);
            }
            let decays = drawing.draw_momenta(production, &correlation, &mut draws)?;
            if weighing.is_wanted(event) || production.state.signed.is_some() || correlation.weight != 1.0 {
                let decayed =
                    DecayedEvent::drawn(prepared.collision(event), &correlation, &production.state, decays);
                let weights = weighing.weigh(&decayed)?;
                weights.lacks_production.then(|| log.warn(Warning::ProductionNotReweighted));
                rating.spin_weight = weights.spin_weight;
                weights.write(event);
                (rating.spin_weight < 0.0).then(|| tally.note_signed_weights());
            }
            write_decays(&mut event.particles, &prepared, &production.state.frames, decays, setup);
            write_helicities(&mut event.particles, correlation.route.helicities);
            tally.count_channels(decays.parents, &setup.channels.steps);
        }
        event.density = density;
        event.polarimeter_current = setup.polarimeter_current();
        tally.count_loops(production.stability, &correlation);
        tally.count(&correlation, log);
        Ok(Some(rating))
    }
}
