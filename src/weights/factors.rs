//! Evaluates the factors of a decayed event's probability at one parameter point.

use std::sync::Arc;

use num_complex::Complex64;

use super::chain_amplitudes::ChainAmplitudes;
use super::decayed_event::DecayedEvent;
use super::rate::Rates;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{HardProcess, Scope, rescale};
use crate::production::{Collision, Extent, Production, Rows, WrittenHelicities};

/// Each is a list of numbers that is a polynomial in the couplings, where that is possible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Factor {
    /// The amplitudes of a part of the hard process, for the helicities that are written.
    Production { extent: Extent, helicities: WrittenHelicities },
    /// The amplitudes of the chain of the tree with this index.
    Decay(usize),
    /// The inverse of what [`Rates::of`] gives for that tree.
    InverseRate(usize),
}

/// One thread's amplitudes at one parameter point.
pub(super) struct FactorEvaluator {
    rates: Arc<Rates>,
    production: Production,
    chains: ChainAmplitudes,
    /// The hard process with its parents on this point's poles.
    moved: HardProcess,
}

impl FactorEvaluator {
    pub fn new(rates: Arc<Rates>) -> Self {
        let setup = &rates.setup;
        let options = &setup.settings.options;
        let chains = ChainAmplitudes::new(setup.point.model.clone(), options.simd, options.bw_cut);
        Self { production: Production::new(setup), chains, moved: HardProcess::default(), rates }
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
            Factor::Production { extent, helicities } => self.produce(extent, helicities, event, values),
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
        event: &DecayedEvent<'_>,
        values: &mut Vec<Complex64>,
    ) -> Result<()> {
        let cache = &mut self.production.router.cache;
        if cache.is_full(&self.rates.setup) {
            cache.clear(&self.rates.setup);
        }
        let mut route = self.production.direct_route(event.undecayed, extent);
        route.follow(&event.correlation.route)?;
        route.helicities = helicities;
        let mut collision = event.evaluated;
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
        match self.production.evaluate(collision, &route, Rows::ALL) {
            Ok(_) => {
                let amplitudes = &self.production.state.amplitudes;
                values.extend(amplitudes.values.iter().map(|value| value * amplitudes.normalisation.sqrt()));
                Ok(())
            }
            Err(error) if error.kind() == ErrorKind::NoAmplitude => Ok(()),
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
        let message = format!(
            "it changes the mass of the {}, which is on its pole in this event; a weight can only follow the mass of a \
             particle that decays with a line shape, which `set spinmode PA` gives; `set correct_weights false` leaves \
             the input's weights alone",
            model.name(fixed)
        );
        Err(Error::new(ErrorKind::Card, message))
    }
}
