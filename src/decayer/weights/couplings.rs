//! Weights for other parameter points, from the amplitude of the whole chain.

use std::sync::Arc;

use crate::amplitude::Amplitudes;
use crate::card::{ParameterPoint, Settings};
use crate::decay::{ChainAmplitudes, Parent, two_body_width};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{Event, HardProcess};
use crate::kinematics::RestFrame;
use crate::model::Model;
use crate::production::Production;
use crate::setup::Setup;
use crate::spin::{self, Density, Matrix};

/// The model at another parameter point. The first of a run's is the sample's own.
pub(in crate::decayer) struct Variation {
    setup: Arc<Setup>,
    production: Production,
    chains: ChainAmplitudes,
    density: Density,
    /// For each decaying species, the sample's total width over this point's.
    width_ratios: Vec<(i32, f64)>,
}

/// What the parents' spin state rests on.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum SpinSource {
    Nothing,
    /// Their SPINUP, which is the same at every parameter point.
    Helicities,
    Amplitudes,
}

/// An event with its decays drawn, at the sample's parameter point.
pub(super) struct Chain<'a> {
    pub event: &'a Event,
    pub setup: &'a Setup,
    pub hard: (&'a HardProcess, &'a RestFrame),
    /// Where the production was last evaluated.
    pub point: &'a HardProcess,
    pub production: &'a Production,
    pub parents: &'a [Parent],
    pub source: SpinSource,
}

/// The factors of a whole chain's squared amplitude.
#[derive(Clone, Copy)]
pub(super) struct ChainFactors {
    pub production: f64,
    /// The spin weight and the branching ratios.
    pub decays: f64,
}

/// The points of the input's weights that follow the decay.
pub(super) fn corrected(settings: &Settings) -> &[ParameterPoint] {
    if settings.correct_weights && !settings.only_helicity { &settings.input_points } else { &[] }
}

impl Variation {
    fn new(setup: Arc<Setup>, width_ratios: Vec<(i32, f64)>) -> Self {
        let Settings { simd, bw_cut, .. } = setup.settings;
        let chains = ChainAmplitudes::new(setup.decay_model.clone(), simd, bw_cut);
        Self { production: Production::new(simd), chains, density: Density::default(), setup, width_ratios }
    }

    pub(super) fn nominal(setup: &Arc<Setup>) -> Self {
        Self::new(setup.clone(), Vec::new())
    }

    pub(super) fn at(point: &ParameterPoint, nominal: &Setup) -> Result<Self> {
        let named = |fault: String| Error::new(ErrorKind::Card, format!("the weight {}: {fault}", point.id));
        let mut settings = nominal.settings.clone();
        for (name, value) in &point.changes {
            settings.set_parameter(name, *value).map_err(named)?;
        }
        let setup = Setup::with_channels_of(&settings, nominal).map_err(|error| named(error.to_string()))?;
        let has_other_mass = setup.model.theory.species.iter().any(|particle| {
            (particle.mass.abs() - nominal.model.mass(particle.pdg)).abs() > 1e-9 * particle.mass.abs()
        });
        if has_other_mass {
            let fault = "it changes a mass, which a weight cannot follow; \
                         `set correct_weights false` leaves the input's weights alone";
            return Err(named(fault.into()));
        }
        let mut species: Vec<i32> = nominal.channels.steps.iter().map(|step| step.parent.abs()).collect();
        species.sort_unstable();
        species.dedup();
        let ratio = |code| Ok((code, width_ratio(code, &nominal.decay_model, &setup.decay_model)?));
        let width_ratios = species.into_iter().map(ratio).collect::<Result<_>>()?;
        Ok(Self::new(Arc::new(setup), width_ratios))
    }

    /// For another thread.
    #[cfg(feature = "cli")]
    pub(super) fn anew(&self) -> Self {
        Self::new(self.setup.clone(), self.width_ratios.clone())
    }

    /// An event without amplitudes has a production factor of 1, unless that is `wanted`.
    pub(super) fn factors(&mut self, chain: &Chain<'_>, wanted: bool) -> Result<ChainFactors> {
        let (steps, alpha_s) = (&chain.setup.channels.steps, chain.event.strong_coupling());
        let matrix = |parent: &Parent| {
            let (step, rules) = (&steps[parent.step], Some((&steps[..], parent.step)));
            Ok((
                step.states,
                self.chains.matrix((step.parent, parent.mass), &parent.products, rules, alpha_s)?,
            ))
        };
        let matrices: Vec<(usize, Matrix)> = chain.parents.iter().map(matrix).collect::<Result<_>>()?;
        let mut production = 1.0;
        if wanted || chain.source == SpinSource::Amplitudes {
            self.production.begin(chain.hard, chain.event, &self.setup);
            self.production.follow(chain.production, chain.point, &self.setup)?;
            production = self.production.evaluate(chain.point, chain.event, &self.setup)?;
        }
        let state: Option<&Amplitudes> = match chain.source {
            SpinSource::Amplitudes if production > 0.0 => Some(&self.production.amplitudes),
            SpinSource::Helicities => Some(&chain.production.amplitudes),
            _ => None,
        };
        let decays = if let Some(state) = state {
            self.density.set(state)?;
            self.density.trace_with(matrices.iter().map(|(states, matrix)| (*states, matrix)))
        } else {
            matrices.iter().map(|(states, matrix)| spin::trace(matrix) / *states as f64).product()
        };
        Ok(ChainFactors { production, decays: decays * self.inverse_widths(chain) })
    }

    /// Relative to the sample's. An inner resonance's own width is in its propagator, if the point sets it.
    fn inverse_widths(&self, chain: &Chain<'_>) -> f64 {
        let keeps_width =
            |&code: &i32| self.setup.decay_model.width(code) == chain.setup.decay_model.width(code);
        let decayed = chain.parents.iter().flat_map(|parent| {
            let inner = parent.products.iter().filter(|own| own.decay.is_some()).map(|own| own.pdg);
            inner.filter(keeps_width).chain([chain.setup.channels.steps[parent.step].parent])
        });
        let ratio = |code: i32| self.width_ratios.iter().find(|own| own.0 == code.abs()).map(|own| own.1);
        decayed.filter_map(ratio).product()
    }
}

/// A total width changes by what its two-body part does, unless the point sets it.
fn width_ratio(code: i32, nominal: &Arc<Model>, other: &Arc<Model>) -> Result<f64> {
    let (total, given) = (nominal.width(code), other.width(code));
    if given != total {
        return Ok(total / given);
    }
    let (old, new) = (two_body_width(nominal, code)?, two_body_width(other, code)?);
    Ok(total.max(old) / (total.max(old) + new - old))
}
