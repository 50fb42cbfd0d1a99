//! The fast method: one step at a time, from a pure state.
//!
//! The other legs' helicities and a colour state are drawn first, by squared amplitude. Each step is then turned
//! by its parent's reduced density matrix, its final products' helicities are drawn, and it is contracted in. The
//! state stays pure, and the cost adds over steps instead of multiplying.

use num_complex::Complex64;

use super::parent::Parent;
use super::sampler::Sampler;
use crate::error::Result;
use crate::kinematics::{RestFrame, Vector};
use crate::spin::{Rotation, State};
use crate::steps::{Decaying, JointState, Kind, Product, Step, StepShape, Turned, until_hit};

#[derive(Debug, Default)]
pub(crate) struct Sequential {
    state: JointState,
}

impl Sequential {
    /// Fills in each parent's products. Without a `row` of amplitudes the parents are unpolarised and independent.
    pub fn decay(
        &mut self,
        row: Option<&[Complex64]>,
        parents: &mut [Parent],
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let Some(row) = row else {
            return parents.iter_mut().try_for_each(|parent| self.decay_alone(parent, sampler));
        };
        // Shapes depend on nothing else, so the processor can overlap them.
        for parent in parents.iter_mut().filter(|parent| !parent.has_shape) {
            let step = &sampler.steps[parent.step];
            if step.states > 1 {
                sampler.draw_shape(step, parent.mass, &mut parent.shape)?;
            }
        }
        self.state.set(row);
        for parent in parents {
            if sampler.steps[parent.step].states == 1 {
                Self::default().decay_alone(parent, sampler)?;
            } else {
                self.decay_parent(parent, false, sampler)?;
            }
        }
        Ok(())
    }

    /// Decays an unpolarised parent, within the cuts.
    #[inline(never)]
    pub(super) fn decay_alone(&mut self, parent: &mut Parent, sampler: &mut Sampler<'_>) -> Result<()> {
        until_hit(|| Ok(self.passes_cuts(parent, sampler)?.then_some(())))
    }

    /// Tries one decay of an unpolarised parent.
    pub(super) fn passes_cuts(&mut self, parent: &mut Parent, sampler: &mut Sampler<'_>) -> Result<bool> {
        let step = &sampler.steps[parent.step];
        if !parent.has_shape {
            sampler.draw_shape(step, parent.mass, &mut parent.shape)?;
        }
        self.state.entangle_with_twin(step.states);
        self.decay_parent(parent, true, sampler)?;
        parent.has_shape = false;
        let cuts = sampler.cuts;
        let is_cut =
            |product: &&Product| product.decay.is_none() && (product.mother.is_none() || cuts.cut_decays);
        let particles = parent
            .products
            .iter()
            .filter(is_cut)
            .map(|product| (product.pdg, product.mass, product.momentum));
        Ok(cuts.is_empty() || cuts.pass(&particles.collect::<Vec<_>>()))
    }

    /// After [`Self::decay_alone`]: the spin state that feeds that decay, with the helicities that it drew.
    pub(super) fn analyser(&self) -> State {
        self.state.analyser()
    }

    #[inline(always)]
    fn decay_parent(
        &mut self,
        parent: &mut Parent,
        is_unpolarised: bool,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let step = &sampler.steps[parent.step];
        parent.products.clear();
        parent.lifetime = sampler.random.exponential(step.lifetime);
        let decaying = Decaying { mass: parent.mass, index: None, is_unpolarised };
        self.decay_step(step, &parent.shape, decaying, &mut parent.products, sampler)
    }

    #[inline(always)]
    fn decay_step(
        &mut self,
        step: &Step,
        shape: &StepShape,
        decaying: Decaying,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        match step.form.turn(shape, decaying, &mut self.state, products, &mut sampler.tools())? {
            Turned::Complete => Ok(()),
            Turned::UpToTaus => self.decay_taus(shape, products, sampler),
            Turned::Pending(rotation) => self.complete_step(step, shape, rotation, products, sampler),
        }
    }

    /// Decays those of the last two `products` that have a step, which needs no shape.
    #[inline(never)]
    fn decay_taus(
        &mut self,
        any_shape: &StepShape,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        for index in products.len() - 2..products.len() {
            let Some(step) = products[index].decay else { continue };
            let drawn = sampler.steps[step].draw_alternative(sampler.random).unwrap_or(step);
            self.decay_product(index, drawn, any_shape, products, sampler)?;
        }
        Ok(())
    }

    /// Appends the decay of the product with this index, which leads the joint state.
    fn decay_product(
        &mut self,
        index: usize,
        step: usize,
        shape: &StepShape,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let Product { momentum, mass, .. } = products[index];
        let later = &sampler.steps[step];
        products[index].decay = Some(step);
        let start = products.len();
        let decaying = Decaying { mass, index: Some(index), is_unpolarised: false };
        self.decay_step(later, shape, decaying, products, sampler)?;
        let frame = RestFrame::with_mass(momentum, mass);
        products[start..].iter_mut().for_each(|product| product.momentum = frame.leave(product.momentum));
        products[index].lifetime = sampler.random.exponential(later.lifetime);
        Ok(())
    }

    /// Draws the later steps and the helicities of the last `products` in the shape's axes, and then turns them all.
    #[inline(never)]
    fn complete_step(
        &mut self,
        step: &Step,
        shape: &StepShape,
        rotation: Rotation,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let first = products.len() - step.products.len();
        for (index, listed) in step.products.iter().enumerate() {
            if listed.decay.is_some() {
                let later = &shape.later[index];
                self.decay_product(first + index, later.step, later, products, sampler)?;
            } else if listed.has_helicity {
                let momentum = products[first + index].momentum;
                // A massless fermion's states are helicities already, as if along z.
                let axis = if shape.masses[index] > 0.0 { momentum.vector().direction() } else { Vector::Z };
                products[first + index].helicity = self.state.measure_helicity(axis, sampler.random);
            }
        }
        products[first..]
            .iter_mut()
            .for_each(|product| product.momentum = rotation.turn_momentum(product.momentum));
        Ok(())
    }
}
