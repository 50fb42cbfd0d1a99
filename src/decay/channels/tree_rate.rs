//! The rate of a tree of steps at any parameter point.

use std::f64::consts::PI;

use super::step_store::Recipe;
use crate::error::{Error, ErrorKind, Result};
use crate::rates::{ParameterPoint, Ratios};
use crate::steps::{Kind, Step};

#[derive(Clone, Copy, Debug)]
pub(crate) struct TreeRate {
    /// Its branching ratio in a run at that point, but for cuts whose share is measured by sampling.
    pub ratio: f64,
    /// The integral of its whole chain's squared amplitude over what is drawn, with the parent on its pole, up to a
    /// factor that no parameter changes. It is 1 if the first step is flat.
    pub norm: f64,
}

pub(super) struct TreeRates<'a> {
    pub steps: &'a [Step],
    pub recipes: &'a [Recipe],
    pub point: &'a ParameterPoint,
    pub ratios: Ratios<'a>,
}

impl TreeRates<'_> {
    pub fn of(&mut self, index: usize) -> Result<TreeRate> {
        let step = &self.steps[index];
        let Recipe { request, lines } = &self.recipes[index];
        if step.has_only_tau_currents(self.steps) {
            // Its decay matrix has a mean of 1.
            let mut ratio = if step.alternatives.is_empty() { self.ratios.of(request)? } else { 0.0 };
            for alternative in &step.alternatives {
                ratio += self.of(alternative.step)?.ratio;
            }
            return Ok(TreeRate { ratio, norm: 1.0 });
        } else if !step.alternatives.is_empty() {
            let name = self.point.model.name(step.parent);
            let fault = format!(
                "the {name} of a cascade has too many channels for a weight to follow; give it a `decay` line"
            );
            return Err(Error::new(ErrorKind::Limit, fault));
        }
        let mut rate = TreeRate { ratio: self.ratios.of(request)?, norm: 1.0 };
        let mut lines = lines.clone();
        for (place, product) in step.products.iter().enumerate() {
            let Some(later) = product.decay else { continue };
            let pole = self.point.model.mass(product.pdg);
            let width = self.point.model.width(product.pdg);
            let line = &self.steps[later].line;
            let propagator = match &mut lines {
                // The chain's amplitude ends at such a τ.
                _ if self.steps[later].has_only_tau_currents(self.steps) => 1.0,
                Some(lines) => {
                    lines.lines[place].width = width;
                    PI / (pole * width)
                }
                None => line.moved(pole, width).integral(),
            };
            // A chain's amplitude ends at a particle whose decay has no vertex.
            let propagator = if self.steps[later].form.is_flat() { 1.0 } else { propagator };
            let later = self.of(later)?;
            rate.ratio *= later.ratio;
            rate.norm *= later.norm * propagator;
        }
        rate.norm = match self.ratios.widths.on_shell.rate(&request.spec) {
            _ if step.form.is_flat() => 1.0,
            found => {
                // The integral of a squared amplitude over phase space is 2 m Γ.
                rate.norm
                    * self.point.model.mass(step.parent)
                    * found?.map_or(0.0, |first| {
                        lines.map_or(first.width, |lines| first.width_over(&lines, first.pole()))
                    })
            }
        };
        Ok(rate)
    }
}

/// Whether a tree has a flat step, not counting those that a step with alternatives stands for.
pub(super) fn has_flat_step(steps: &[Step], step: &Step) -> bool {
    let later = step.products.iter().filter_map(|product| product.decay).map(|later| &steps[later]);
    step.form.is_flat()
        || later.filter(|later| later.alternatives.is_empty()).any(|later| has_flat_step(steps, later))
}
