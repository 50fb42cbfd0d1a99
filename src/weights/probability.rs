//! The probability of a decayed event at a parameter point:
//!
//! |M_production|² × Tr(ρ_production · ⊗ρ_decay) × Π over the parents of (branching ratio, line shape and lifetimes).
//!
//! It is the density with which a direct run at that point gives the event, with the helicities that are written, up
//! to a factor that all points share.

use std::sync::Arc;

use num_complex::Complex64;

use super::decayed_event::DecayedEvent;
use super::factors::{Evaluators, Factor, ProductionParts};
use super::points::{Points, Site};
use super::restriction::Restriction;
use super::spin_trace::{DecayMatrix, SpinTrace};
use crate::amplitude::Amplitudes;
use crate::error::Result;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Probability {
    pub whole: f64,
    /// The probability of all that was drawn, given the undecayed event. It is the whole over what that event's
    /// generator knew of, which is the squared production amplitude.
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
    pub evaluators: Evaluators,
    /// The present event's factors, and their values at one point.
    factors: Vec<Factor>,
    values: Vec<Vec<Complex64>>,
    amplitudes: Amplitudes,
    trace: SpinTrace,
    ratios: Vec<Probability>,
}

impl Probabilities {
    pub fn new(points: Arc<Points>) -> Self {
        Self {
            evaluators: Evaluators::new(points),
            factors: Vec::new(),
            values: Vec::new(),
            amplitudes: Amplitudes::default(),
            trace: SpinTrace::default(),
            ratios: Vec::new(),
        }
    }

    pub fn ratios(&mut self, event: &DecayedEvent<'_>, restriction: &Restriction<'_>) -> Result<Ratios<'_>> {
        let points = Arc::clone(&self.evaluators.points);
        let mut parts = ProductionParts::of(event, !points.sample.settings.options.reweights.is_empty());
        self.evaluate_at_sample(parts, event)?;
        let lacks_production = parts.whole.is_some_and(|[_, whole]| self.squared(whole) == 0.0);
        if lacks_production {
            parts.whole = None;
            self.evaluate_at_sample(parts, event)?;
        }
        let nominal = self.multiply(parts, event, restriction)?;
        self.ratios.resize(points.named().count(), Probability::default());
        for (index, family) in points.families.iter().enumerate() {
            let fit = |factor: Factor| {
                family.scan.fit(|node| {
                    let mut values = Vec::new();
                    let evaluator = self.evaluators.at(&Site::Node { family: index, node: node.clone() });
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
                    let evaluated =
                        self.evaluators.at(&Site::Weight(weight))?.evaluate(factor, event, values);
                    evaluated.map_err(|error| points.locate(error, weight))?;
                }
                let Probability { whole, drawn } = self.multiply(parts, event, restriction)?;
                self.ratios[weight] =
                    Probability { whole: whole / nominal.whole, drawn: drawn / nominal.drawn };
            }
        }
        Ok(Ratios { of_points: &self.ratios, lacks_production })
    }

    /// Chooses the event's factors, and gives them their values at the sample's parameters.
    fn evaluate_at_sample(&mut self, parts: ProductionParts, event: &DecayedEvent<'_>) -> Result<()> {
        self.factors.clear();
        self.factors
            .extend((0..event.trees.len()).flat_map(|tree| [Factor::InverseRate(tree), Factor::Decay(tree)]));
        self.factors.extend(parts.spins.into_iter().chain(parts.whole.into_iter().flatten()));
        self.factors.dedup();
        self.values.resize_with(self.factors.len(), Vec::new);
        let evaluator = self.evaluators.at(&Site::Sample)?;
        let mut factors = self.factors.iter().zip(&mut self.values);
        factors.try_for_each(|(&factor, values)| evaluator.evaluate(factor, event, values))
    }

    /// The probability from the factors' present values.
    fn multiply(
        &mut self,
        parts: ProductionParts,
        event: &DecayedEvent<'_>,
        restriction: &Restriction<'_>,
    ) -> Result<Probability> {
        let mut rates = 1.0;
        self.trace.decays.clear();
        for (index, tree) in event.trees.iter().enumerate() {
            let states = self.evaluators.points.sample.model.spin_states(tree.pdg);
            let mut decay = DecayMatrix::of(states, self.values_of(Factor::Decay(index)));
            restriction.apply(index, &mut decay);
            self.trace.decays.push(decay);
            rates /= self.values_of(Factor::InverseRate(index))[0].re;
        }
        let [with_helicities, production] =
            parts.whole.map_or([1.0; 2], |whole| whole.map(|factor| self.squared(factor)));
        let whole = match parts.spins {
            // An interference may have no trace, and yet correlate the decays.
            Some(spins) if parts.whole.is_some_and(|[whole, _]| whole == spins) => {
                self.trace_with(spins, event)?
            }
            Some(spins) if self.squared(spins) != 0.0 => {
                with_helicities * self.trace_with(spins, event)? / self.squared(spins)
            }
            Some(_) => with_helicities * self.trace.isotropic(),
            None => {
                self.trace.set_state(event.correlation.source.fills_amplitudes().then_some(event.state))?;
                with_helicities * self.trace.whole()
            }
        };
        let drawn = if production != 0.0 { whole / production } else { self.trace.isotropic() };
        Ok(Probability { whole: rates * whole, drawn: rates * drawn })
    }

    /// The spin trace with a production's density matrix, whose own trace is its squared amplitude.
    fn trace_with(&mut self, factor: Factor, event: &DecayedEvent<'_>) -> Result<f64> {
        let values = &self.values[self.place_of(factor)];
        if values.is_empty() {
            return Ok(0.0);
        }
        let density = self.trace.cleared_production();
        if self.evaluators.points.has_matrices {
            density.set_entries(values, 1.0);
        } else {
            self.amplitudes.dimension = event.state.amplitudes.dimension;
            self.amplitudes.values.clone_from(values);
            density.add(&self.amplitudes, 1.0)?;
        }
        Ok(self.trace.whole())
    }

    fn squared(&self, factor: Factor) -> f64 {
        self.evaluators.squared_of(self.values_of(factor))
    }

    fn values_of(&self, factor: Factor) -> &[Complex64] {
        &self.values[self.place_of(factor)]
    }

    fn place_of(&self, factor: Factor) -> usize {
        self.factors.iter().position(|&known| known == factor).expect("it is one of the event's factors")
    }
}
