//! Weights that follow from the spin state: for polarisations, for other couplings, and within fixed-order groups.

use std::sync::Arc;

use super::Decayer;
use super::stages::Run;
use crate::card::{ParameterPoint, Settings};
use crate::decay::{ChainAmplitudes, Parent, two_body_width};
use crate::error::{Error, ErrorKind, Result};
use crate::event::Event;
use crate::model::{Model, Spin};
use crate::production::Production;
use crate::setup::Setup;
use crate::spin::{self, Density, Matrix};

const MAX_WEIGHTS: usize = 2000;

/// The model at another parameter point. The first of a run's is the sample's own.
pub(super) struct Variation {
    setup: Arc<Setup>,
    production: Production,
    chains: ChainAmplitudes,
    /// For each decaying species, the sample's total width over this point's.
    width_ratios: Vec<(i32, f64)>,
}

impl Variation {
    fn new(setup: Arc<Setup>, width_ratios: Vec<(i32, f64)>) -> Self {
        let chains =
            ChainAmplitudes::new(setup.decay_model.clone(), setup.settings.simd, setup.settings.bw_cut);
        Self { production: Production::new(setup.settings.simd), chains, setup, width_ratios }
    }
}

fn corrected(settings: &Settings) -> &[ParameterPoint] {
    if settings.correct_weights && !settings.only_helicity { &settings.input_points } else { &[] }
}

pub(super) fn variations(setup: &Arc<Setup>) -> Result<Vec<Variation>> {
    let (settings, mut variations) = (&setup.settings, Vec::new());
    if settings.reweights.len() + corrected(settings).len() > MAX_WEIGHTS {
        return Err(Error::new(ErrorKind::Limit, format!("there are more than {MAX_WEIGHTS} weights")));
    }
    let mut species: Vec<i32> = setup.channels.steps.iter().map(|step| step.parent.abs()).collect();
    species.sort_unstable();
    species.dedup();
    for point in settings.reweights.iter().chain(corrected(settings)) {
        let named = |fault: String| Error::new(ErrorKind::Card, format!("the weight {}: {fault}", point.id));
        let mut other = settings.clone();
        point
            .changes
            .iter()
            .try_for_each(|(name, value)| other.set_parameter(name, *value))
            .map_err(named)?;
        let own = Setup::with_channels_of(&other, setup).map_err(|error| named(error.to_string()))?;
        if own.model.theory.species.iter().any(|particle| {
            (particle.mass.abs() - setup.model.mass(particle.pdg)).abs() > 1e-9 * particle.mass.abs()
        }) {
            return Err(named("it changes a mass, which a weight cannot follow; `set correct_weights false` leaves the input's weights alone".into()));
        }
        // A total width changes by what its two-body part does, unless the point sets it.
        let ratio = |&code: &i32| {
            let width = |model: &Arc<Model>| two_body_width(model, code);
            let (old, new, total) =
                (width(&setup.decay_model)?, width(&own.decay_model)?, setup.decay_model.width(code));
            let given = own.decay_model.width(code);
            Ok((
                code,
                if given != total { total / given } else { total.max(old) / (total.max(old) + new - old) },
            ))
        };
        let width_ratios = species.iter().map(ratio).collect::<Result<_>>()?;
        variations.extend(variations.is_empty().then(|| Variation::new(setup.clone(), Vec::new())));
        variations.push(Variation::new(Arc::new(own), width_ratios));
    }
    Ok(variations)
}

pub(super) struct Weighing {
    variations: Vec<Variation>,
    pub chains: ChainAmplitudes,
    density: Density,
    /// Each set of parents, with the place of its first polarisation weight.
    signatures: Vec<(Vec<i32>, usize)>,
    names: Vec<String>,
}

fn labels(setup: &Setup, code: i32) -> &[(String, Vec<i32>)] {
    match setup.model.spin(code) {
        Spin::Fermion => &setup.settings.polarisation_weights[0],
        Spin::Vector => &setup.settings.polarisation_weights[1],
        _ => &[],
    }
}

impl Weighing {
    pub fn new(setup: &Setup, variations: Vec<Variation>) -> Result<Self> {
        let settings = &setup.settings;
        let chains = ChainAmplitudes::new(setup.decay_model.clone(), settings.simd, settings.bw_cut);
        let names = settings.reweights.iter().map(|point| point.id.clone()).collect();
        let mut own = Self { variations, chains, density: Density::default(), signatures: Vec::new(), names };
        settings.sample_finals.iter().try_for_each(|finals| own.declare(finals, setup))?;
        Ok(own)
    }

    #[cfg(feature = "cli")]
    pub fn variations_anew(&self) -> Vec<Variation> {
        self.variations
            .iter()
            .map(|own| Variation::new(own.setup.clone(), own.width_ratios.clone()))
            .collect()
    }

    fn declare(&mut self, finals: &[i32], setup: &Setup) -> Result<()> {
        let parents: Vec<i32> = finals
            .iter()
            .copied()
            .filter(|&code| setup.channels.decays(code) && !labels(setup, code).is_empty())
            .collect();
        if parents.is_empty() || self.signatures.iter().any(|known| known.0 == parents) {
            return Ok(());
        }
        let mut names = vec!["ms_pol".to_owned()];
        for &code in &parents {
            names = names
                .iter()
                .flat_map(|name| {
                    labels(setup, code).iter().map(move |own| format!("{name}_{code}:{}", own.0))
                })
                .collect();
            if self.names.len() + names.len() >= MAX_WEIGHTS {
                return Err(Error::new(
                    ErrorKind::Limit,
                    format!("there are more than {MAX_WEIGHTS} weights"),
                ));
            }
        }
        self.names.extend(self.signatures.is_empty().then(|| "ms_pol_interference".to_owned()));
        self.signatures.push((parents, self.names.len()));
        self.names.extend(names);
        Ok(())
    }
}

impl Decayer {
    /// The names of [`Event::weights`]. Those of polarisations are known once a set of parents has been met.
    pub fn weight_names(&self) -> Vec<String> {
        self.run.weighing.names.clone()
    }

    /// The ids of the input's weights that follow the decay.
    #[cfg(feature = "cli")]
    pub(crate) fn corrected_ids(&self) -> Vec<String> {
        corrected(&self.setup.settings).iter().map(|point| point.id.clone()).collect()
    }

    /// Returns the spin weight of a group's member, and else 1.
    pub(super) fn add_weights(
        &mut self,
        event: &mut Event,
        is_correlated: bool,
        is_shuffled: bool,
    ) -> Result<f64> {
        let (setup, Run { production, parents, weighing, hard, .. }) = (&*self.setup, &mut self.run);
        let wants_polarisations = setup.settings.polarisation_weights.iter().any(|labels| !labels.is_empty());
        if !wants_polarisations && weighing.variations.is_empty() && event.group.is_none() {
            return Ok(1.0);
        }
        let (steps, mut weights, mut spin_weight) = (&setup.channels.steps, Vec::new(), 1.0);
        let states = |parent: &Parent| steps[parent.step].states;
        let is_correlated = is_correlated && production.host.is_none();
        if wants_polarisations && !is_correlated && parents.iter().any(|parent| states(parent) > 1) {
            return Err(Error::new(
                ErrorKind::NoAmplitude,
                "polarisation weights need the event's amplitudes",
            ));
        }
        if is_correlated && (wants_polarisations || event.group.is_some()) {
            let matrices = parents
                .iter()
                .map(|parent| weighing.chains.relative_matrix(parent, steps, event.strong_coupling()));
            let matrices = matrices.collect::<Result<Vec<Matrix>>>()?;
            weighing.density.set(&production.amplitudes)?;
            let whole = weighing.density.trace_with(parents.iter().map(states).zip(&matrices));
            if event.group.is_some() {
                spin_weight = parents
                    .iter()
                    .zip(&matrices)
                    .fold(whole, |weight, (parent, own)| weight * states(parent) as f64 / spin::trace(own));
            }
            let codes: Vec<i32> =
                hard.parents().map(|own| own.1.pdg).filter(|&code| !labels(setup, code).is_empty()).collect();
            if !setup.settings.is_for_file {
                weighing.declare(&codes, setup)?;
            }
            if !codes.is_empty() {
                let unknown = || {
                    Error::new(
                        ErrorKind::Card,
                        "its parents are not those of the first events, for which the weights are declared",
                    )
                };
                let first = weighing.signatures.iter().find(|known| known.0 == codes).ok_or_else(unknown)?.1;
                let (mut projected, mut dephased) = (Vec::new(), Vec::new());
                for (index, (parent, matrix)) in parents.iter().zip(&matrices).enumerate() {
                    let (labels, size) = (labels(setup, steps[parent.step].parent), states(parent));
                    let axis = production.parent_axis(index, setup.settings.weight_frame.as_ref());
                    let basis: Vec<_> = spin::helicities(size)
                        .map(|own| (own, spin::helicity_state(size, axis, own)))
                        .collect();
                    let part = |keeps: &dyn Fn(i32, i32) -> bool| {
                        let mut part = Matrix::default();
                        for (left, right) in basis
                            .iter()
                            .flat_map(|a| basis.iter().map(move |b| (a, b)))
                            .filter(|(a, b)| keeps(a.0, b.0))
                        {
                            let element = spin::element(size, &left.1, matrix, &right.1);
                            (0..size * size).for_each(|n| {
                                part[n / size][n % size] +=
                                    left.1[n / size] * element * right.1[n % size].conj()
                            });
                        }
                        part
                    };
                    let own: Vec<Matrix> = labels
                        .iter()
                        .map(|label| part(&|a, b| label.1.contains(&a) && label.1.contains(&b)))
                        .collect();
                    dephased.push(part(&|a, b| {
                        a == b
                            || labels.is_empty()
                            || labels.iter().any(|label| label.1.contains(&a) && label.1.contains(&b))
                    }));
                    projected.push(if own.is_empty() { vec![*matrix] } else { own });
                }
                weights.resize(first, 0.0);
                weights[setup.settings.reweights.len()] =
                    1.0 - weighing.density.trace_with(parents.iter().map(states).zip(&dephased)) / whole;
                let choices: Vec<_> =
                    parents.iter().map(states).zip(projected.iter().map(Vec::as_slice)).collect();
                weighing.density.traces_with(&choices, &mut |trace| weights.push(trace / whole));
            }
        }
        weights.resize(weighing.names.len(), 0.0);
        let mut ratios = self.coupling_ratios(event, is_correlated, is_shuffled)?.into_iter();
        weights
            .iter_mut()
            .take(self.setup.settings.reweights.len())
            .zip(&mut ratios)
            .for_each(|(weight, ratio)| *weight = ratio[0] * ratio[1]);
        (event.weights, event.input_weight_factors) =
            (weights, ratios.map(|ratio| ratio[1]).enumerate().collect());
        Ok(spin_weight)
    }

    /// For each other parameter point: the ratio of production amplitudes, and that of all that follows.
    fn coupling_ratios(
        &mut self,
        event: &Event,
        is_correlated: bool,
        is_shuffled: bool,
    ) -> Result<Vec<[f64; 2]>> {
        let Run {
            production,
            parents,
            weighing: Weighing { variations, density, .. },
            hard,
            shuffled,
            rest_frame,
            ..
        } = &mut self.run;
        let (steps, mut values) = (&self.setup.channels.steps, Vec::new());
        let point = if is_shuffled && production.is_off_shell { &*shuffled } else { &*hard };
        let added = self.setup.settings.reweights.len();
        for (index, Variation { setup, production: own, chains, width_ratios }) in
            variations.iter_mut().enumerate()
        {
            let (mut matrices, mut widths) = (Vec::new(), 1.0);
            for parent in &*parents {
                let step = &steps[parent.step];
                matrices.push(chains.matrix(
                    (step.parent, parent.mass),
                    &parent.products,
                    Some((steps, parent.step)),
                    event.strong_coupling(),
                )?);
                // An inner resonance's own width is in its propagator, if the point sets it.
                let inner = parent.products.iter().filter(|own| {
                    own.decay.is_some()
                        && setup.decay_model.width(own.pdg) == self.setup.decay_model.width(own.pdg)
                });
                let decayed = inner.map(|own| own.pdg).chain([step.parent]);
                widths *= decayed
                    .filter_map(|code| width_ratios.iter().find(|own| own.0 == code.abs()))
                    .map(|own| own.1)
                    .product::<f64>();
            }
            let sizes = parents.iter().map(|parent| steps[parent.step].states);
            let (mut squared, mut rest) = (
                1.0,
                sizes.clone().zip(&matrices).map(|(size, own)| spin::trace(own) / size as f64).product(),
            );
            if is_correlated || (added > 0 && index <= added) {
                own.begin((hard, rest_frame), event, setup);
                own.follow(production, point, setup)?;
                squared = own.evaluate(point, event, setup)?;
            }
            if is_correlated && squared > 0.0 {
                density.set(&own.amplitudes)?;
                rest = density.trace_with(sizes.zip(&matrices));
            }
            values.push([squared, rest * widths]);
        }
        Ok(values.iter().skip(1).map(|own| [own[0] / values[0][0], own[1] / values[0][1]]).collect())
    }
}
