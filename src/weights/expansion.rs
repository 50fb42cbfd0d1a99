//! A decayed event's squared amplitude as a polynomial in the parameters of `expand_in`, with all total widths held.
//!
//! Each amplitude's polynomial comes from its values at a few nodes. They are multiplied out term by term, so that a
//! small term of a high degree keeps its precision.

use std::collections::{BTreeMap, BTreeSet};

use num_complex::Complex64;

use super::decayed_event::DecayedEvent;
use super::factors::{Evaluators, Factor, ProductionParts};
use super::points::Site;
use super::polynomials::{PowerSeries, Powers, Scan, degree, product};
use super::restriction::Restriction;
use super::spin_trace::DecayMatrix;
use crate::error::{Error, ErrorKind, Result};
use crate::production::SpinSource;
use crate::spin::{Density, Matrix, trace_of};

/// A term that is less than this part of the largest, with each parameter at its natural size, may go unwritten.
const INSIGNIFICANT: f64 = 1e-9;

/// One term of an event's polynomial.
pub(super) struct Term {
    pub powers: Powers,
    /// Over the event's squared amplitude at the sample's parameters.
    pub coefficient: f64,
    pub is_significant: bool,
}

pub(super) struct Expanded {
    pub terms: Vec<Term>,
    /// The model has no amplitude for the production of the scalar that was decayed, so the terms lack it.
    pub lacks_production: bool,
}

/// The terms that some events' factors have had. Any production may meet any decay, and so they multiply.
#[derive(Default)]
pub(super) struct SeenTerms {
    /// By the codes of the parents.
    productions: BTreeMap<Vec<i32>, BTreeSet<Powers>>,
    decays: BTreeMap<i32, BTreeSet<Powers>>,
}

impl SeenTerms {
    /// Their products up to a degree. It stops early if they are more than `most`.
    pub fn products(&self, highest: u64, most: usize) -> BTreeSet<Powers> {
        let times = |earlier: BTreeSet<Powers>, code: &i32| {
            let decays = self.decays.get(code).into_iter().flatten();
            let all = decays.flat_map(|decay| earlier.iter().map(move |powers| product(powers, decay)));
            if earlier.len() > most {
                earlier.clone()
            } else {
                all.filter(|powers| degree(powers) <= highest).collect()
            }
        };
        self.productions
            .iter()
            .flat_map(|(parents, terms)| parents.iter().fold(terms.clone(), times))
            .collect()
    }
}

/// Finds one event's polynomial.
pub(super) struct Expansion<'a> {
    pub event: &'a DecayedEvent<'a>,
    pub restriction: &'a Restriction<'a>,
    pub evaluators: &'a mut Evaluators,
    pub scan: &'a Scan,
    /// Where to note the terms, while the weights' names are still being found.
    pub seen: Option<&'a mut SeenTerms>,
}

/// Whether a factor is expanded, or is taken for a constant with its value at the sample's parameters.
#[derive(Clone, Copy, PartialEq)]
enum Parameters {
    OfSample,
    Free,
}

impl Expansion<'_> {
    pub fn terms(mut self) -> Result<Expanded> {
        let mut parts = ProductionParts::of(self.event, true);
        let mut nominal = self.of_chain(parts, Parameters::OfSample)?;
        let lacks_production = nominal.terms.values().all(|value| value[0] == Complex64::ZERO);
        if lacks_production {
            parts.whole = None;
            nominal = self.of_chain(parts, Parameters::OfSample)?;
        }
        let nominal: f64 = nominal.terms.values().map(|value| value[0].re).sum();
        let series = self.of_chain(parts, Parameters::Free)?;
        let largest = series.terms.values().map(|value| value[0].re.abs()).fold(0.0, f64::max);
        let term = |(powers, value): (Powers, Vec<Complex64>)| {
            let unit: f64 =
                self.scan.scales().zip(&powers).map(|(scale, &power)| scale.powi(power.into())).product();
            let is_significant = value[0].re.abs() > INSIGNIFICANT * largest;
            Term { coefficient: value[0].re / (unit * nominal), is_significant, powers }
        };
        Ok(Expanded { terms: series.terms.into_iter().map(term).collect(), lacks_production })
    }

    fn of_chain(&mut self, parts: ProductionParts, parameters: Parameters) -> Result<PowerSeries> {
        let highest = self.highest();
        let mut series = self.of_production(parts, parameters)?;
        if let Some(seen) = &mut self.seen {
            let parents = self.event.trees.iter().map(|tree| tree.pdg).collect();
            seen.productions.entry(parents).or_default().extend(series.terms.keys().cloned());
        }
        for (index, tree) in self.event.trees.iter().enumerate() {
            let decay = self.of_decay(index, parameters)?;
            if let Some(seen) = &mut self.seen {
                seen.decays.entry(tree.pdg).or_default().extend(decay.terms.keys().cloned());
            }
            series = series.contracted(&decay, highest);
        }
        Ok(series)
    }

    /// The parents' density matrix, whose trace is the squared amplitude.
    fn of_production(&mut self, parts: ProductionParts, parameters: Parameters) -> Result<PowerSeries> {
        let event = self.event;
        let model = &self.evaluators.points.sample.model;
        let dimension =
            event.trees.iter().map(|tree| model.spin_states(tree.pdg)).fold(1, usize::saturating_mul);
        let matrices = match parts.spins {
            Some(spins) => self.of_matrices(spins, dimension, parameters)?,
            None => {
                let mut density = Density::default();
                match event.correlation.source {
                    SpinSource::Helicities => density.set(&event.state.amplitudes)?,
                    _ => density.set_unpolarised(dimension)?,
                }
                PowerSeries::constant(self.scan.scales().count(), density.entries)
            }
        };
        let rest = match (parts.whole, parts.spins) {
            (Some([whole, _]), None) => {
                self.of_matrices(whole, 1, parameters)?.map(|matrix| *matrix = vec![trace_of(matrix).into()])
            }
            // The whole process has the scalar's decay as a factor.
            (Some([whole, _]), Some(spins)) if whole != spins => {
                self.expand(parameters, |evaluators, site| {
                    Ok(vec![
                        (evaluators.squared(site, whole, event)? / evaluators.squared(site, spins, event)?)
                            .into(),
                    ])
                })?
            }
            _ => return Ok(matrices),
        };
        Ok(matrices.contracted(&rest, self.highest()))
    }

    fn of_matrices(
        &mut self,
        factor: Factor,
        dimension: usize,
        parameters: Parameters,
    ) -> Result<PowerSeries> {
        let series = self.of_factor(factor, parameters)?;
        Ok(if self.evaluators.points.has_matrices {
            series
        } else {
            series.squared(dimension, self.highest())
        })
    }

    fn of_decay(&mut self, index: usize, parameters: Parameters) -> Result<PowerSeries> {
        let states = self.evaluators.points.sample.model.spin_states(self.event.trees[index].pdg);
        let squared = self.of_factor(Factor::Decay(index), parameters)?.squared(states, self.highest());
        Ok(squared.map(|entries| {
            let mut decay = DecayMatrix { states, entries: Matrix::default() };
            entries
                .iter()
                .enumerate()
                .for_each(|(at, entry)| decay.entries[at / states][at % states] = entry.conj());
            self.restriction.apply(index, &mut decay);
            entries
                .iter_mut()
                .enumerate()
                .for_each(|(at, entry)| *entry = decay.entries[at / states][at % states]);
        }))
    }

    fn of_factor(&mut self, factor: Factor, parameters: Parameters) -> Result<PowerSeries> {
        let event = self.event;
        self.expand(parameters, |evaluators, site| {
            let mut values = Vec::new();
            evaluators.at(site)?.evaluate(factor, event, &mut values).map(|()| values)
        })
    }

    fn expand(
        &mut self,
        parameters: Parameters,
        evaluate: impl Fn(&mut Evaluators, &Site) -> Result<Vec<Complex64>>,
    ) -> Result<PowerSeries> {
        if parameters == Parameters::OfSample {
            let values = evaluate(self.evaluators, &Site::Sample)?;
            return Ok(PowerSeries::constant(self.scan.scales().count(), values).without_terms_below(0.0));
        }
        let mut failure = None;
        let polynomial = self.scan.fit(|node| {
            evaluate(self.evaluators, &Site::ExpansionNode(node.clone()))
                .map_err(|error| failure = Some(error))
                .ok()
        });
        polynomial.map(|polynomial| polynomial.in_powers()).ok_or_else(|| {
            let message = match failure {
                Some(error) => format!("`expand_in` cannot vary its parameters: {error}"),
                None => "its amplitudes are no polynomial in the parameters of `expand_in`; `set reweight` takes any parameter".into(),
            };
            Error::new(ErrorKind::Card, message)
        })
    }

    fn highest(&self) -> u64 {
        self.evaluators.points.sample.settings.options.expansion_order
    }
}
