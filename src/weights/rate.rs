//! The factors of a decay's probability that no spin affects: its branching ratio, its parent's line shape, and its
//! lifetimes.

use std::sync::{Arc, OnceLock};

use super::decayed_event::DecayTree;
use crate::error::{Error, Result};
use crate::model::{Input, Model, ON_POLE};
use crate::setup::Setup;
use crate::steps::LineShape;

/// A momentum's rounding can move an on-shell parent's mass by more than its stated mass may differ from the pole.
const OFF_POLE: f64 = 100.0 * ON_POLE;

/// A parameter point, with what it makes of the sample's channels.
pub(super) struct Rates {
    pub setup: Arc<Setup>,
    pub sample: Arc<Setup>,
    /// For each first step, the channel's branching ratio over the integral of its squared amplitude.
    channels: Vec<OnceLock<Result<f64>>>,
    /// The species whose masses are not the sample's, by positive code.
    pub moved: Vec<i32>,
    /// Those whose widths the point states.
    stated: Vec<i32>,
}

impl Rates {
    /// `changes` lead from the `sample`'s parameters to those of `setup`.
    pub fn new(setup: Arc<Setup>, sample: &Arc<Setup>, changes: &[(String, f64)]) -> Self {
        let is_stated = |&code: &i32| {
            let names = [
                Some(Input::Width(code).name(&sample.model.species_name(code))),
                sample.settings.catalogue.parameter_at("decay", &[code]),
            ];
            changes
                .iter()
                .any(|(name, width)| *width > 0.0 && names.iter().flatten().any(|known| known == name))
        };
        let species = setup.model.theory.species.iter().map(|species| species.pdg);
        let has_moved = |&code: &i32| {
            (setup.model.mass(code) - sample.model.mass(code)).abs() > 1e-9 * sample.model.mass(code)
        };
        Self {
            moved: species.clone().filter(has_moved).collect(),
            stated: species.filter(is_stated).collect(),
            channels: sample.channels.steps.iter().map(|_| OnceLock::new()).collect(),
            sample: Arc::clone(sample),
            setup,
        }
    }

    pub fn is_samples(&self) -> bool {
        Arc::ptr_eq(&self.setup, &self.sample)
    }

    /// What turns the squared amplitude of a tree's chain into its probability, up to a factor that all points share.
    pub fn of(&self, tree: &DecayTree<'_>) -> Result<f64> {
        let of_channel = |step: usize| {
            let rate = self.sample.channels.rate_at(step, &self.setup.point)?;
            Ok(if rate.ratio > 0.0 { rate.ratio / rate.norm } else { 0.0 })
        };
        let channel = match tree.step {
            Some(step) => self.channels[step].get_or_init(|| of_channel(step)).clone()?,
            None => self.without_channel(tree)?,
        };
        let resonances = tree
            .products
            .iter()
            .enumerate()
            .filter(|&(index, _)| tree.products.iter().any(|other| other.mother == Some(index)));
        let decaying = resonances.map(|(_, product)| product.pdg).chain([tree.pdg]);
        let channel =
            channel * decaying.map(|code| self.stated_width_factor(code)).product::<Result<f64>>()?;
        let inner = tree.products.iter().map(|product| self.lifetime_density(product.pdg, product.lifetime));
        Ok(channel
            * self.mass_density(tree)
            * self.lifetime_density(tree.pdg, tree.lifetime)
            * inner.product::<f64>())
    }

    /// A width that the point states is used as it stands: the total that the ratios are shares of changes as the
    /// width does, even where a direct run would take the sum of the partial widths.
    fn stated_width_factor(&self, code: i32) -> Result<f64> {
        if !self.stated.contains(&code.abs()) {
            return Ok(1.0);
        }
        let total_over_width =
            |setup: &Setup| Ok::<_, Error>(setup.point.table(code)?.total / setup.point.model.width(code));
        Ok(total_over_width(&self.setup)? / total_over_width(&self.sample)?)
    }

    /// For a decay that no line of the card holds. Each step's ratio is taken for its partial width over the total,
    /// and the partial width cancels against the integral of its squared amplitude.
    fn without_channel(&self, tree: &DecayTree<'_>) -> Result<f64> {
        let inverse_width =
            |code: i32| Ok(1.0 / (self.model().mass(code) * self.setup.point.table(code)?.total));
        // A τ's current comes with its own normalisation.
        let has_current = |place| tree.tau_decay(place, &[], self.model()).is_some();
        if has_current(None) {
            return Ok(1.0);
        }
        let is_resonance = |&index: &usize| {
            tree.products.iter().any(|other| other.mother == Some(index)) && !has_current(Some(index))
        };
        let resonances = (0..tree.products.len()).filter(is_resonance).map(|index| tree.products[index].pdg);
        let inner =
            resonances.map(|code| Ok(inverse_width(code)? / self.line(code, f64::INFINITY).integral()));
        inner.chain([inverse_width(tree.pdg)]).product()
    }

    /// Whether a parent's mass follows a Breit-Wigner, be it ours or the generator's.
    pub fn has_line_shape(&self, tree: &DecayTree<'_>) -> bool {
        let model = &self.sample.point.model;
        let pole = model.mass(tree.pdg);
        let is_generators = (tree.mass - pole).abs() > OFF_POLE * pole
            || tree.mass != pole && self.sample.settings.sample.smeared_species.contains(&tree.pdg.abs());
        tree.is_smeared || (is_generators && model.knows_pole(tree.pdg) && model.width(tree.pdg) > 0.0)
    }

    /// A direct run draws within its own window, and the sample has nothing outside its own. So the line is
    /// normalised over what they share, which keeps the rate.
    fn mass_density(&self, tree: &DecayTree<'_>) -> f64 {
        if !self.has_line_shape(tree) {
            return 1.0;
        }
        let mut line = self.line(tree.pdg, f64::INFINITY);
        if tree.is_smeared {
            let cut = self.sample.settings.options.bw_cut;
            let model = &self.sample.point.model;
            let drawn = LineShape::within(model.mass(tree.pdg), model.width(tree.pdg), cut);
            line = self.line(tree.pdg, cut);
            if !(line.lowest..=line.highest).contains(&tree.mass) {
                return 0.0;
            }
            line = line.between(drawn.lowest, drawn.highest);
        }
        1.0 / (line.denominator(tree.mass) * line.integral())
    }

    fn line(&self, code: i32, cut: f64) -> LineShape {
        LineShape::within(self.model().mass(code), self.model().width(code), cut)
    }

    /// Relative to the sample's density, which can underflow.
    fn lifetime_density(&self, code: i32, length: f64) -> f64 {
        /// A longer flight, in mean lengths, was stated by the generator: it cannot have been drawn.
        const LONGEST_DRAWN: f64 = 50.0;
        // A lifetime that is too short to be drawn at either point has no bearing on the event.
        let [sample, mean] = [&self.sample, &self.setup].map(|setup| setup.point.mean_lifetime(code));
        let is_drawn = length > 0.0 && length < LONGEST_DRAWN * sample;
        if is_drawn && mean > 0.0 { (length / sample - length / mean).exp() * sample / mean } else { 1.0 }
    }

    fn model(&self) -> &Model {
        &self.setup.point.model
    }
}
