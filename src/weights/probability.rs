//! The probability of a decayed event at a parameter point:
//!
//! |M_production|² × Tr(ρ_production · ⊗ρ_decay) × Π over the parents of (branching ratio, line shape and lifetimes).
//!
//! It is the density with which a direct run at that point gives the event, with the helicities that are written, up
//! to a factor that all points share.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::decayed_event::DecayedEvent;
use super::factors::{Factor, FactorEvaluator};
use super::points::{Points, Site};
use super::spin_trace::{DecayMatrix, SpinTrace};
use crate::amplitude::{Amplitudes, squared_norm};
use crate::error::{Place, Result};
use crate::production::{Extent, SpinSource, WrittenHelicities};

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Probability {
    /// What the undecayed event's generator knew of: the squared production amplitude.
    pub production: f64,
    /// The probability of all that was drawn, given the undecayed event.
    pub drawn: f64,
}

/// Each point's probability over the sample's.
pub(super) struct Ratios<'a> {
    /// In the order of the weights.
    pub of_points: &'a [Probability],
    /// The model has no amplitude for the production of the scalar that was decayed, so the ratios lack it.
    pub lacks_production: bool,
}

/// One thread's probabilities at all of a run's points.
pub(super) struct Probabilities {
    pub points: Arc<Points>,
    evaluators: FxHashMap<Site, FactorEvaluator>,
    /// The present event's factors, and their values at one point.
    factors: Vec<Factor>,
    values: Vec<Vec<Complex64>>,
    amplitudes: Amplitudes,
    trace: SpinTrace,
    ratios: Vec<Probability>,
}

/// Which amplitudes of the production an event's probability needs. They are often the same.
#[derive(Clone, Copy)]
struct ProductionParts {
    /// Those that give the parents' spin state.
    spins: Option<Factor>,
    /// Those of the whole process, with the helicities that were drawn, and summed over them.
    whole: Option<[Factor; 2]>,
}

impl Probabilities {
    pub fn new(points: Arc<Points>) -> Self {
        Self {
            points,
            evaluators: FxHashMap::default(),
            factors: Vec::new(),
            values: Vec::new(),
            amplitudes: Amplitudes::default(),
            trace: SpinTrace::default(),
            ratios: Vec::new(),
        }
    }

    pub fn ratios(&mut self, event: &DecayedEvent<'_>) -> Result<Ratios<'_>> {
        let points = Arc::clone(&self.points);
        let mut parts = ProductionParts::of(event, !points.sample.settings.options.reweights.is_empty());
        self.choose_factors(parts, event);
        let mut nominal = self.at(&Site::Sample, parts, event)?;
        let lacks_production = nominal.production == 0.0;
        if lacks_production {
            parts.whole = None;
            self.choose_factors(parts, event);
            nominal = self.at(&Site::Sample, parts, event)?;
        }
        self.ratios.resize(points.named().count(), Probability::default());
        for (index, family) in points.families.iter().enumerate() {
            let fit = |factor: Factor| {
                family.scan.fit(|node| {
                    let mut values = Vec::new();
                    let evaluator = evaluator_at(
                        &mut self.evaluators,
                        &points,
                        &Site::Node { family: index, node: node.clone() },
                    );
                    evaluator.and_then(|evaluator| evaluator.evaluate(factor, event, &mut values)).ok()?;
                    Some(values)
                })
            };
            let polynomials: Vec<_> = self.factors.iter().copied().map(fit).collect();
            for (place, &weight) in family.weights.iter().enumerate() {
                for ((&factor, values), polynomial) in
                    self.factors.iter().zip(&mut self.values).zip(&polynomials)
                {
                    if let Some(polynomial) = polynomial {
                        family.scan.interpolate(polynomial, place, values);
                        continue;
                    }
                    let name =
                        || points.named().nth(weight).map(|point| point.id.clone()).unwrap_or_default();
                    evaluator_at(&mut self.evaluators, &points, &Site::Weight(weight))?
                        .evaluate(factor, event, values)
                        .map_err(|error| error.at(Place::Weight(name())))?;
                }
                let Probability { production, drawn } = self.multiply(parts, event)?;
                self.ratios[weight] =
                    Probability { production: production / nominal.production, drawn: drawn / nominal.drawn };
            }
        }
        Ok(Ratios { of_points: &self.ratios, lacks_production })
    }

    fn choose_factors(&mut self, parts: ProductionParts, event: &DecayedEvent<'_>) {
        self.factors.clear();
        self.factors
            .extend((0..event.trees.len()).flat_map(|tree| [Factor::InverseRate(tree), Factor::Decay(tree)]));
        self.factors.extend(parts.spins.into_iter().chain(parts.whole.into_iter().flatten()));
        self.factors.dedup();
        self.values.resize_with(self.factors.len(), Vec::new);
    }

    fn at(&mut self, site: &Site, parts: ProductionParts, event: &DecayedEvent<'_>) -> Result<Probability> {
        let evaluator = evaluator_at(&mut self.evaluators, &self.points, site)?;
        for (&factor, values) in self.factors.iter().zip(&mut self.values) {
            evaluator.evaluate(factor, event, values)?;
        }
        self.multiply(parts, event)
    }

    /// The probability from the factors' present values.
    fn multiply(&mut self, parts: ProductionParts, event: &DecayedEvent<'_>) -> Result<Probability> {
        let values_of = |factor: Factor| {
            self.factors
                .iter()
                .position(|&known| known == factor)
                .map_or(&[][..], |index| &self.values[index])
        };
        let mut drawn = 1.0;
        self.trace.decays.clear();
        for (index, tree) in event.trees.iter().enumerate() {
            let states = self.points.sample.model.spin_states(tree.pdg);
            self.trace.decays.push(DecayMatrix::of(states, values_of(Factor::Decay(index))));
            drawn /= values_of(Factor::InverseRate(index))[0].re;
        }
        self.amplitudes.dimension = event.state.amplitudes.dimension;
        self.amplitudes.values.clear();
        self.amplitudes.values.extend_from_slice(parts.spins.map_or(&[], values_of));
        self.trace.set_production(match event.correlation.source {
            SpinSource::Helicities => Some(&event.state.amplitudes),
            _ => Some(&self.amplitudes).filter(|amplitudes| squared_norm(&amplitudes.values) > 0.0),
        })?;
        drawn *= self.trace.whole();
        let [with_helicities, production] =
            parts.whole.map_or([1.0; 2], |whole| whole.map(|factor| squared_norm(values_of(factor))));
        Ok(Probability {
            production,
            drawn: if production > 0.0 { drawn * with_helicities / production } else { drawn },
        })
    }
}

impl ProductionParts {
    /// The input's weights hold the production already, so only the card's need the whole amplitude for its own sake.
    fn of(event: &DecayedEvent<'_>, needs_whole: bool) -> Self {
        let route = &event.correlation.route;
        let part = |extent, helicities| Factor::Production { extent, helicities };
        let extent = if route.is_scalar_decay { Extent::Spins } else { Extent::Whole };
        let spins = event.correlation.source.is_amplitudes().then(|| part(extent, route.helicities));
        let summed = WrittenHelicities::default();
        let is_wanted =
            needs_whole || route.helicities != summed || (spins.is_some() && !route.is_scalar_decay);
        Self {
            spins,
            whole: is_wanted
                .then(|| [route.helicities, summed].map(|helicities| part(Extent::Whole, helicities))),
        }
    }
}

fn evaluator_at<'a>(
    evaluators: &'a mut FxHashMap<Site, FactorEvaluator>,
    points: &Points,
    site: &Site,
) -> Result<&'a mut FactorEvaluator> {
    if !evaluators.contains_key(site) {
        evaluators.insert(site.clone(), FactorEvaluator::new(points.at(site)?));
    }
    Ok(evaluators.get_mut(site).expect("it was just inserted"))
}
