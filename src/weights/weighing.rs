//! Gives a decayed event the weights that a card asks for.

use std::sync::Arc;

use num_complex::Complex64;

use super::chain_amplitudes::{ChainAmplitudes, is_measured};
use super::decayed_event::{DecayTree, DecayedEvent};
use super::expansion::{Expansion, SeenTerms};
use super::names::WeightNames;
use super::points::Points;
use super::polarisations::Polarisations;
use super::probability::Probabilities;
use super::restriction::Restriction;
use super::spin_trace::{DecayMatrix, SpinTrace};
use super::spread::Spread;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::settings::SPIN_WEIGHTS;
use crate::setup::Setup;
use crate::steps::Kind;

pub(crate) struct Weighing {
    setup: Arc<Setup>,
    names: WeightNames,
    probabilities: Probabilities,
    polarisations: Polarisations,
    chains: ChainAmplitudes,
    rows: Vec<Complex64>,
    trace: SpinTrace,
    values: Vec<f64>,
    /// How unevenly each weight has fallen on the events so far: the new ones, then those of the input that follow the decay.
    spreads: Vec<Spread>,
    input_spreads: Vec<Spread>,
    /// That of the spin weights of a signed state, which are part of the events' own.
    interference_spread: Spread,
    /// Only a trial keeps them.
    seen_terms: Option<SeenTerms>,
}

/// What a decay adds to an event's weights.
pub(crate) struct AddedWeights<'a> {
    /// The new weights over the event's own, in the order of their names.
    values: &'a [f64],
    /// The factors that make the input's weights follow the decay, each with its place among those that are corrected.
    input_factors: Vec<(usize, f64)>,
    /// The spin weight of a fixed-order group's member or of an interference, and else 1.
    pub spin_weight: f64,
    /// The model has no amplitude for the production, so the weights for other parameters lack it.
    pub lacks_production: bool,
}

impl AddedWeights<'_> {
    pub fn write(self, event: &mut Event) {
        event.weights.clear();
        event.weights.extend_from_slice(self.values);
        event.input_weight_factors = self.input_factors;
    }
}

impl Weighing {
    pub fn new(setup: &Arc<Setup>) -> Result<Self> {
        Ok(Self::with(setup, WeightNames::new(setup)?, Arc::new(Points::new(setup)?)))
    }

    /// For another thread of the same run.
    pub fn fork(&self) -> Self {
        Self::with(&self.setup, self.names.clone(), Arc::clone(self.points()))
    }

    /// One that notes which terms the events' polynomials have.
    pub fn for_trial(&self) -> Self {
        Self { seen_terms: Some(SeenTerms::default()), ..self.fork() }
    }

    /// Declares the terms that can follow from those of a trial.
    pub fn declare_terms_of(&mut self, trial: &Self) -> Result<()> {
        trial
            .seen_terms
            .iter()
            .try_for_each(|seen| self.names.declare_products(seen, &self.setup.settings.options))
    }

    #[inline]
    fn points(&self) -> &Arc<Points> {
        &self.probabilities.evaluators.points
    }

    fn with(setup: &Arc<Setup>, names: WeightNames, points: Arc<Points>) -> Self {
        let options = &setup.settings.options;
        let mut spreads: Vec<Spread> = points
            .named()
            .map(|point| Spread::of_point(&point.id, setup.is_changed_by(&point.changes)))
            .collect();
        Self {
            setup: Arc::clone(setup),
            input_spreads: spreads
                .split_off(options.reweights.len())
                .into_iter()
                .map(Spread::of_input)
                .collect(),
            spreads,
            interference_spread: Spread::of_interference(),
            seen_terms: None,
            names,
            probabilities: Probabilities::new(points),
            polarisations: Polarisations::new(&setup.settings),
            chains: ChainAmplitudes::new(setup.point.model.clone(), options.simd, options.bw_cut),
            rows: Vec::new(),
            trace: SpinTrace::default(),
            values: Vec::new(),
        }
    }

    pub fn names(&self) -> &[String] {
        &self.names.all
    }

    /// Declares the polarisation weights of these parents ahead of their events.
    pub fn declare(&mut self, parents: &[i32]) -> Result<()> {
        self.names.places_of(parents.iter().copied(), &self.setup).map(drop)
    }

    /// From now on, an event that needs a further name is an error.
    pub fn close_names(&mut self) {
        self.names.is_closed = true;
    }

    /// What is wrong with the weights whatever the events are.
    pub fn warning(&self) -> Option<String> {
        self.points().doubtful_line()
    }

    pub fn spreads(&self) -> Vec<Spread> {
        let interference = self.setup.settings.has_squared_orders().then(|| self.interference_spread.clone());
        interference.into_iter().chain(self.spreads.iter().chain(&self.input_spreads).cloned()).collect()
    }

    /// Whether a decayed event gets any weight.
    #[inline]
    pub fn is_wanted(&self, event: &Event) -> bool {
        let options = &self.setup.settings.options;
        self.has_spin_states()
            || !self.points().families.is_empty()
            || event.group.is_some()
            || !(options.expanded.is_empty() && options.interfering_states.is_empty())
    }

    #[inline]
    fn has_spin_states(&self) -> bool {
        self.setup.settings.has_polarisation_weights() || self.setup.settings.options.spin_weights
    }

    /// For an event in which nothing decays: it has no polarisation, and its amplitude is not known.
    pub fn without_decays(&mut self) -> AddedWeights<'_> {
        self.values.clear();
        self.values.extend((0..self.names.all.len()).map(|index| f64::from(index < self.names.repeating)));
        AddedWeights {
            values: &self.values,
            input_factors: Vec::new(),
            spin_weight: 1.0,
            lacks_production: false,
        }
    }

    pub fn weigh(&mut self, event: &DecayedEvent<'_>) -> Result<AddedWeights<'_>> {
        let setup = Arc::clone(&self.setup);
        let restriction = Restriction::of(event, &setup.settings, |code| setup.model.spin_states(code))?;
        if restriction.keeps_nothing {
            return Ok(AddedWeights { spin_weight: 0.0, ..self.without_decays() });
        }
        self.values.clear();
        self.values.resize(self.names.all.len(), 0.0);
        let spin_weight = self.weigh_spins(event, &restriction)?;
        let mut lacks_production = self.expand(event, &restriction)?;

        let mut input_ratios = &[][..];
        if !self.points().families.is_empty() {
            let ratios = self.probabilities.ratios(event, &restriction)?;
            let of_card;
            (of_card, input_ratios) = ratios.of_points.split_at(setup.settings.options.reweights.len());
            lacks_production |= ratios.lacks_production;
            self.values.iter_mut().zip(of_card).for_each(|(value, ratio)| *value = ratio.whole);
        }
        // An input's weight for other couplings has other terms than the one whose sign the mean spin weight undoes.
        let input_factors: Vec<(usize, f64)> = input_ratios
            .iter()
            .map(|ratio| ratio.drawn / event.correlation.mean_weight)
            .enumerate()
            .collect();
        if !self
            .values
            .iter()
            .chain(input_factors.iter().map(|(_, factor)| factor))
            .chain([&spin_weight])
            .all(|value| value.is_finite())
        {
            let message = "its decays have no amplitude at the sample's parameters, so it cannot be weighed";
            return Err(Error::new(ErrorKind::NoAmplitude, message));
        }
        let spread = |place: usize| {
            Spread::of_part(&self.names.all[place], self.names.parameters_of(place, &setup.settings.options))
        };
        self.spreads.extend((self.spreads.len()..self.names.all.len()).map(spread));
        self.spreads.iter_mut().zip(&self.values).for_each(|(spread, &value)| spread.add(value));
        self.input_spreads.iter_mut().zip(input_ratios).for_each(|(spread, ratio)| spread.add(ratio.whole));
        if event.state.signed.is_some() && !setup.settings.options.keeps_decays {
            self.interference_spread.add(spin_weight.abs());
        }
        Ok(AddedWeights { values: &self.values, input_factors, spin_weight, lacks_production })
    }

    /// Gives the weights for other spin states their values, and returns the event's own spin weight: its true spin
    /// trace over the one that its decays were drawn with.
    fn weigh_spins(&mut self, event: &DecayedEvent<'_>, restriction: &Restriction<'_>) -> Result<f64> {
        let state = Some(event.state).filter(|_| event.correlation.source.fills_amplitudes());
        let is_drawn_unpolarised = event.undecayed.event.group.is_some()
            || !self.setup.settings.options.interfering_states.is_empty();
        let has_own_weight = state.is_some_and(|state| is_drawn_unpolarised || state.signed.is_some());
        let mut weight = event.correlation.weight;
        if !has_own_weight && !self.has_spin_states() {
            return Ok(weight);
        }
        self.trace.decays.clear();
        for tree in &event.trees {
            let matrix = self.decay_matrix(tree)?;
            self.trace.decays.push(matrix);
        }
        if has_own_weight && is_drawn_unpolarised {
            weight /= self.trace.isotropic();
        } else if has_own_weight {
            self.trace.cleared_production().set(&event.state.amplitudes)?;
            weight /= self.trace.whole();
        }
        if has_own_weight {
            if let Some(signed) = &event.state.signed {
                self.trace.cleared_production().set_entries(&signed.matrix.entries, 1.0 / signed.size);
            } else {
                self.trace.set_state(state)?;
            }
            self.trace
                .decays
                .iter_mut()
                .enumerate()
                .for_each(|(parent, decay)| restriction.apply(parent, decay));
            weight *= self.trace.whole();
        }
        if self.has_spin_states() {
            self.trace.set_state(state)?;
            self.weigh_spin_states(event)?;
        }
        Ok(weight)
    }

    /// Gives the terms of `expand_in` their values. Returns whether they lack the production.
    fn expand(&mut self, event: &DecayedEvent<'_>, restriction: &Restriction<'_>) -> Result<bool> {
        let points = Arc::clone(self.points());
        let Some(scan) = &points.expansion else { return Ok(false) };
        let evaluators = &mut self.probabilities.evaluators;
        let expanded =
            Expansion { event, restriction, evaluators, scan, seen: self.seen_terms.as_mut() }.terms()?;
        for term in &expanded.terms {
            if let Some(place) = self.names.place_of_term(term, &self.setup.settings.options)? {
                self.values.resize(self.names.all.len(), 0.0);
                self.values[place] = term.coefficient;
            }
        }
        Ok(expanded.lacks_production)
    }

    /// Up to a factor. A closed form is quicker than the chain's amplitude, but sums over the products' helicities.
    fn decay_matrix(&mut self, tree: &DecayTree<'_>) -> Result<DecayMatrix> {
        let Setup { point, channels, .. } = &*self.setup;
        let states = point.model.spin_states(tree.pdg);
        let step = tree.step.filter(|_| tree.has_listed_masses && !tree.products.iter().any(is_measured));
        if let Some(entries) =
            step.and_then(|step| channels.steps[step].form.decay_matrix(tree.mass, tree.products))
        {
            return Ok(DecayMatrix { states, entries });
        }
        self.chains.evaluate(tree, &channels.steps, point.model.strong_coupling(), &mut self.rows)?;
        Ok(DecayMatrix::of(states, &self.rows))
    }

    /// Each of these weights is the trace for another spin state of the parents over the whole one.
    fn weigh_spin_states(&mut self, event: &DecayedEvent<'_>) -> Result<()> {
        let Self { setup, names, polarisations, trace, values, .. } = self;
        let options = &setup.settings.options;
        let places = names.places_of(event.trees.iter().map(|tree| tree.pdg), setup)?.to_vec();
        values.resize(names.all.len(), 0.0);
        let spin_weights = options.reweights.len()..options.reweights.len() + SPIN_WEIGHTS.len();
        if options.spin_weights {
            values[spin_weights.clone()].fill(1.0);
        }
        let states: Vec<usize> = trace.decays.iter().map(|decay| decay.states).collect();
        if !event.correlation.source.is_amplitudes() {
            let has_spin = states.iter().any(|&states| states > 1);
            if places.is_empty() && !(options.spin_weights && has_spin) {
                return Ok(());
            }
            let which = if places.is_empty() { "spin" } else { "polarisation" };
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                format!("{which} weights need the event's amplitudes"),
            ));
        }
        let without_correlations = options.spin_weights.then(|| [trace.isotropic(), trace.uncorrelated()]);
        trace.turn_to_helicities(|parent| event.state.parent_axis(parent, options.weight_frame.as_ref()));
        let terms = trace.terms();
        let scale = 1.0 / terms.iter().sum::<f64>();
        if let Some([isotropic, uncorrelated]) = without_correlations {
            let parts = [isotropic, uncorrelated, polarisations.diagonal(terms, &states)];
            values[spin_weights].copy_from_slice(&parts.map(|part| part * scale));
        }
        if let Some(interference) = names.interference.filter(|_| !places.is_empty()) {
            values[interference] = 1.0 - polarisations.dephased(terms, &states) * scale;
            let mut places = places.iter();
            polarisations.for_each_projected(terms, &states, |part| {
                places.next().into_iter().for_each(|&place| values[place] = part * scale);
            });
        }
        Ok(())
    }
}
