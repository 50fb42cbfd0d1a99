//! Evaluates the factors of a decayed event's probability at one parameter point.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::chain_amplitudes::ChainAmplitudes;
use super::decayed_event::DecayedEvent;
use super::points::{Points, Site};
use super::rate::Rates;
use crate::amplitude::squared_norm;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{HardProcess, Scope, rescale};
use crate::production::{Collision, Extent, Production, Rows, Treatment, WrittenHelicities};
use crate::spin::{Density, trace_of};

/// Each is a list of numbers that is a polynomial in the couplings, where that is possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Factor {
    /// The amplitudes of a part of the hard process, for the helicities that are written.
    /// Where [`Points::has_matrices`], it is their density matrix. With `is_as_generated`, the parents keep the masses
    /// that the event came with.
    Production { extent: Extent, helicities: WrittenHelicities, is_as_generated: bool },
    /// The amplitudes of the chain of the tree with this index.
    Decay(usize),
    /// The inverse of what [`Rates::of`] gives for that tree.
    InverseRate(usize),
}

/// Which amplitudes of the production an event's probability needs. They are often the same.
#[derive(Clone, Copy)]
pub(super) struct ProductionParts {
    /// Those that give the parents' spin state.
    pub spins: Option<Factor>,
    /// Those of the whole process, with the helicities that were drawn, and summed over them.
    pub whole: Option<[Factor; 2]>,
}

impl ProductionParts {
    /// The input's weights hold the production already, so only the card's need the whole amplitude for its own sake.
    pub fn of(event: &DecayedEvent<'_>, needs_whole: bool) -> Self {
        let route = &event.correlation.route;
        let part = |extent, helicities| Factor::Production { extent, helicities, is_as_generated: false };
        let extent = if route.is_scalar_decay { Extent::Spins } else { Extent::Whole };
        let spins = event.correlation.source.is_amplitudes().then(|| part(extent, route.helicities));
        let summed = WrittenHelicities::NONE;
        let is_wanted =
            needs_whole || route.helicities != summed || (spins.is_some() && !route.is_scalar_decay);
        // An interference passes through zero, so the input's weights must be divided by the very one that they hold.
        let is_as_generated = event.state.signed.is_some() && !event.evaluated.on_shell_masses.is_empty();
        let generated = Factor::Production { extent: Extent::Whole, helicities: summed, is_as_generated };
        Self { spins, whole: is_wanted.then(|| [part(Extent::Whole, route.helicities), generated]) }
    }
}

/// One thread's amplitudes at all of a run's parameter points.
pub(super) struct Evaluators {
    pub points: Arc<Points>,
    by_site: FxHashMap<Site, FactorEvaluator>,
}

impl Evaluators {
    pub fn new(points: Arc<Points>) -> Self {
        Self { points, by_site: FxHashMap::default() }
    }

    pub fn at(&mut self, site: &Site) -> Result<&mut FactorEvaluator> {
        if !self.by_site.contains_key(site) {
            self.by_site
                .insert(site.clone(), FactorEvaluator::new(self.points.at(site)?, self.points.has_matrices));
        }
        Ok(self.by_site.get_mut(site).expect("it was just inserted"))
    }

    /// The squared amplitude of a production's factor.
    pub fn squared(&mut self, site: &Site, factor: Factor, event: &DecayedEvent<'_>) -> Result<f64> {
        let mut values = Vec::new();
        self.at(site)?.evaluate(factor, event, &mut values)?;
        Ok(self.squared_of(&values))
    }

    /// The same from its values.
    pub fn squared_of(&self, values: &[Complex64]) -> f64 {
        if self.points.has_matrices { trace_of(values) } else { squared_norm(values) }
    }
}

/// One thread's amplitudes at one parameter point.
pub(super) struct FactorEvaluator {
    rates: Arc<Rates>,
    production: Production,
    chains: ChainAmplitudes,
    /// The hard process with its parents on this point's poles.
    moved: HardProcess,
    gives_matrices: bool,
}

impl FactorEvaluator {
    fn new(rates: Arc<Rates>, gives_matrices: bool) -> Self {
        let setup = &rates.setup;
        let options = &setup.settings.options;
        let chains = ChainAmplitudes::new(setup.point.model.clone(), options.simd, options.bw_cut);
        Self {
            production: Production::new(setup),
            chains,
            moved: HardProcess::default(),
            rates,
            gives_matrices,
        }
    }

    /// Amplitudes that vanish at this point may give no values at all.
    pub fn evaluate(
        &mut self,
        factor: Factor,
        event: &DecayedEvent<'_>,
        values: &mut Vec<Complex64>,
    ) -> Result<()> {
        values.clear();
        let setup = &self.rates.setup;
        match factor {
            Factor::Production { extent, helicities, is_as_generated } => {
                let collision = if is_as_generated { event.undecayed } else { event.evaluated };
                self.produce(extent, helicities, collision, event, values)
            }
            Factor::Decay(tree) => self.chains.evaluate(
                &event.trees[tree],
                &setup.channels.steps,
                setup.point.model.strong_coupling(),
                values,
            ),
            Factor::InverseRate(tree) => {
                self.check_masses(event)?;
                values.push((1.0 / self.rates.of(&event.trees[tree])?).into());
                Ok(())
            }
        }
    }

    fn produce(
        &mut self,
        extent: Extent,
        helicities: WrittenHelicities,
        collision: Collision<'_>,
        event: &DecayedEvent<'_>,
        values: &mut Vec<Complex64>,
    ) -> Result<()> {
        let cache = &mut self.production.router.cache;
        if cache.is_full(&self.rates.setup) {
            cache.make_room(&self.rates.setup);
        }
        let mut route = self.production.direct_route(event.undecayed, extent);
        route.follow(&event.correlation.route)?;
        route.helicities = helicities;
        let mut collision = collision;
        if !self.rates.moved.is_empty() && collision.on_shell_masses.is_empty() {
            self.moved.copy_from(collision.hard);
            for tree in event.trees.iter().filter(|tree| tree.is_smeared) {
                self.moved.bodies[tree.body].mass = self.rates.setup.model.mass(tree.pdg);
            }
            // Below this point's threshold, its sample has no events.
            if rescale(collision.hard, &mut self.moved.bodies, Scope::Changed).is_none() {
                return Ok(());
            }
            collision = Collision { hard: &self.moved, ..collision };
        }
        let is_uncorrelated = event.correlation.treatment == Treatment::Uncorrelated;
        match self.production.evaluate(collision, &route, Rows::ALL) {
            Ok(squared) if self.gives_matrices => {
                let mut density = Density::default();
                match &self.production.state.signed {
                    Some(signed) => density.clone_from(&signed.matrix),
                    None if squared == 0.0 => {}
                    None => density.add(
                        &self.production.state.amplitudes,
                        self.production.state.amplitudes.normalisation,
                    )?,
                }
                *values = density.entries;
                Ok(())
            }
            Ok(_) => {
                let amplitudes = &self.production.state.amplitudes;
                values.extend(amplitudes.values.iter().map(|value| value * amplitudes.normalisation.sqrt()));
                Ok(())
            }
            Err(error) if error.lacks_diagrams() => Ok(()),
            // The weights then cover only the decays, with a warning.
            Err(error)
                if self.rates.is_samples() && (error.kind() == ErrorKind::NoAmplitude || is_uncorrelated) =>
            {
                Ok(())
            }
            Err(error) => Err(error),
        }
    }

    /// A weight can move a pole only where the events' masses are spread around it.
    fn check_masses(&self, event: &DecayedEvent<'_>) -> Result<()> {
        if self.rates.moved.is_empty() {
            return Ok(());
        }
        let model = &self.rates.setup.model;
        let legs = event.undecayed.hard.outgoing().iter().filter(|body| !body.open).map(|body| body.pdg);
        let parents = event.trees.iter().filter(|tree| !self.rates.has_line_shape(tree)).map(|tree| tree.pdg);
        let finals = event.trees.iter().flat_map(|tree| {
            let is_final = |&index: &usize| tree.products.iter().all(|other| other.mother != Some(index));
            (0..tree.products.len()).filter(is_final).map(|index| tree.products[index].pdg)
        });
        let Some(fixed) =
            legs.chain(parents).chain(finals).find(|code| self.rates.moved.contains(&code.abs()))
        else {
            return Ok(());
        };
        if !self.rates.sample.model.knows_pole(fixed) {
            let species = model.species_name(fixed);
            let message = format!(
                "it changes the mass of the {species}, whose pole in the sample is not known; `set mass_{species}` gives it"
            );
            return Err(Error::new(ErrorKind::Card, message));
        }
        let message = format!(
            "it changes the mass of the {}, which is on its pole in this event; a weight can only follow the mass of a \
             particle that decays with a line shape, which `set spinmode PA` gives",
            model.name(fixed)
        );
        Err(Error::new(ErrorKind::Card, message))
    }
}
