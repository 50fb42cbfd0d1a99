//! Draws the masses and shapes of a tree of steps, none of which depends on any spin.

use crate::error::{Error, ErrorKind, Result};
use crate::settings::Cuts;
use crate::steps::{Band, Effort, Kind, MAX_PRODUCTS, Random, Step, StepShape, Tools, Workspace, until_hit};

use super::off_shell::mass_allowance;

/// One envelope serves while the energy above a step's threshold changes by this fraction.
const BAND: f64 = 0.08;

/// What drawing one event's decays needs.
pub(crate) struct Sampler<'a> {
    pub steps: &'a [Step],
    pub cuts: &'a Cuts,
    pub workspace: &'a mut Workspace,
    pub random: &'a mut Random,
    pub effort: &'a mut Effort,
}

impl Sampler<'_> {
    #[inline(always)]
    pub(super) fn tools(&mut self) -> Tools<'_> {
        Tools { workspace: self.workspace, random: self.random, effort: self.effort }
    }

    /// Draws a mass from BW × m Γ(m), times its [`mass_allowance`] if the amplitude `is_off_shell`, with a shape for it.
    #[inline]
    pub(super) fn draw_mass(
        &mut self,
        step: &Step,
        highest: f64,
        is_off_shell: bool,
        shape: &mut StepShape,
    ) -> Result<f64> {
        let bands = step.bands[usize::from(is_off_shell)].get_or_init(|| self.bands(step, is_off_shell));
        let total = bands.last().map_or(0.0, |band| band.running_sum);
        if total <= 0.0 {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "a decay is closed throughout its parent's window",
            ));
        }
        until_hit(|| {
            let reached = self.random.uniform() * total;
            let Band { line, envelope, floor, .. } =
                &bands[bands.iter().filter(|band| band.running_sum < reached).count()];
            let mass = line.mass_at(self.random.uniform());
            if mass > highest {
                return Ok(None);
            }
            // Most masses pass on the floor alone, without waiting for their weight.
            let mut ahead = self.random.clone();
            if *floor > 0.0 && ahead.uniform() < *floor {
                *self.random = ahead;
                return Ok(Some(mass));
            }
            let weight = self.trial(step, mass, shape)?
                * if is_off_shell { mass_allowance(mass, line.pole) } else { 1.0 };
            Ok(self.accepts(step, weight / envelope, shape)?.then_some(mass))
        })
    }

    /// Draws the shape of a parent whose mass is given.
    #[inline(always)]
    pub(super) fn draw_shape(&mut self, step: &Step, mass: f64, shape: &mut StepShape) -> Result<()> {
        if step.form.draw_shape(mass, shape, &mut self.tools())? {
            return Ok(());
        }
        self.draw_under_envelope(step, mass, shape)
    }

    #[inline(never)]
    fn draw_under_envelope(&mut self, step: &Step, mass: f64, shape: &mut StepShape) -> Result<()> {
        let reach = (step.line.pole - step.threshold).abs();
        let band = if (mass - step.line.pole).abs() <= 1e-4 * reach {
            [-1e-4, 1e-4].map(|end| step.line.pole + end * reach)
        } else {
            let index = (((mass - step.threshold) / reach).ln() / BAND).floor();
            [index, index + 1.0].map(|end| step.threshold + reach * (end * BAND).exp())
        };
        let envelope = self.envelope(step, band);
        until_hit(|| {
            let weight = self.trial(step, mass, shape)?;
            Ok(self.accepts(step, weight / envelope, shape)?.then_some(()))
        })
    }

    /// Proposes a shape, with those of the later steps. The mean of the weight is m Γ(m), up to a constant.
    #[inline(always)]
    fn trial(&mut self, step: &Step, mass: f64, shape: &mut StepShape) -> Result<f64> {
        if !step.form.includes_later_steps() && !step.form.draws_product_masses() {
            self.draw_later_masses(step, shape)?;
        }
        Ok(step.form.trial(mass, shape, &mut self.tools()))
    }

    #[inline(never)]
    fn draw_later_masses(&mut self, step: &Step, shape: &mut StepShape) -> Result<()> {
        shape.later.resize_with(MAX_PRODUCTS, StepShape::default);
        let steps = self.steps;
        for (index, product) in step.products.iter().enumerate() {
            if let Some(later) = product.decay {
                let later = steps[later].draw_alternative(self.random).unwrap_or(later);
                shape.later[index].step = later;
                shape.masses[index] =
                    self.draw_mass(&steps[later], f64::INFINITY, false, &mut shape.later[index])?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn accepts(&mut self, step: &Step, weight: f64, shape: &mut StepShape) -> Result<bool> {
        self.effort.mass_overweights += u64::from(weight > 1.0 + 1e-9);
        let is_hit = self.random.uniform() < weight;
        if is_hit {
            step.form.accept(shape, &mut self.tools());
            if step.form.draws_product_masses() {
                self.draw_later_shapes(step, shape)?;
            }
        }
        Ok(is_hit)
    }

    /// At the masses that the step has drawn for its products.
    #[inline(never)]
    fn draw_later_shapes(&mut self, step: &Step, shape: &mut StepShape) -> Result<()> {
        shape.later.resize_with(MAX_PRODUCTS, StepShape::default);
        let steps = self.steps;
        for (index, product) in step.products.iter().enumerate() {
            if let Some(later) = product.decay {
                let later = until_hit(|| match steps[later].draw_alternative(self.random) {
                    Some(drawn) => Ok(steps[drawn].is_open_at(shape.masses[index]).then_some(drawn)),
                    None => Ok(Some(later)),
                })?;
                shape.later[index].step = later;
                self.draw_shape(&steps[later], shape.masses[index], &mut shape.later[index])?;
            }
        }
        Ok(())
    }

    /// The envelope of the trials while the parent's mass lies between these two.
    fn envelope(&mut self, step: &Step, parent: [f64; 2]) -> f64 {
        let window =
            |later: &Step| [later.lowest_mass(), later.line.highest.min(parent[1]).max(later.lowest_mass())];
        let mut ranges = [parent; 1 + MAX_PRODUCTS];
        for (range, product) in ranges[1..].iter_mut().zip(&step.products) {
            *range = product.decay.map_or([product.mass; 2], |later| window(&self.steps[later]));
        }
        step.form.envelope(&ranges[..=step.products.len().min(MAX_PRODUCTS)], self.workspace)
    }

    /// The bands grow with their distance from the pole, as their probability falls.
    #[cold]
    fn bands(&mut self, step: &Step, is_off_shell: bool) -> Vec<Band> {
        let line = &step.line;
        let lowest = step.lowest_mass();
        if lowest >= line.highest {
            return Vec::new();
        }
        let nearest = 0.5 * BAND * (line.pole - step.threshold).abs().max(1e-3 * line.pole);
        let distances = std::iter::successors(Some(nearest), |distance| Some(2.0 * distance)).take(30);
        let inner = distances.flat_map(|distance| [line.pole - distance, line.pole + distance]);
        let mut ends: Vec<f64> =
            inner.filter(|&end| lowest < end && end < line.highest).chain([lowest, line.highest]).collect();
        ends.sort_by(f64::total_cmp);
        let mut running_sum = 0.0;
        let band = |ends: &[f64]| {
            let mut envelope = self.envelope(step, [ends[0], ends[1]]);
            let mut floor = step.form.floor_from(ends[0]);
            if is_off_shell {
                floor *= mass_allowance(line.pole.clamp(ends[0], ends[1]), line.pole);
                envelope *= mass_allowance(ends[0], line.pole).max(mass_allowance(ends[1], line.pole));
            }
            let line = line.between(ends[0], ends[1]);
            running_sum += envelope * line.area();
            Band { line, envelope, floor: floor / envelope, running_sum }
        };
        ends.windows(2).map(band).collect()
    }
}
