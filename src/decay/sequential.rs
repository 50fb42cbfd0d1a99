//! The fast method: one step at a time, from a pure state.
//!
//! The other legs' helicities and a colour state are drawn first, by squared amplitude. Each step is then turned
//! by its parent's reduced density matrix, its final products' helicities are drawn, and it is contracted in. The
//! state stays pure, and the cost adds over steps instead of multiplying.

use num_complex::Complex64;

use super::closed_forms::{self, Turned};
use super::random::Random;
use super::shape::{Parent, Sampler, StepShape};
use super::splitting::Splitting;
use super::step::{Form, Product, Step};
use super::trials::until_hit;
use crate::amplitude::squared_norm;
use crate::error::Result;
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::spin::{self, Polarisation, Rotation, State};

#[derive(Debug, Default)]
pub(crate) struct Sequential {
    /// Of the particles that are still to decay, with the next one's index varying slowest. It has any norm.
    state: Vec<Complex64>,
    next: Vec<Complex64>,
    turned: Vec<Complex64>,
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
        self.state.clear();
        self.state.extend_from_slice(row);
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
        self.entangle(step.states);
        self.decay_parent(parent, true, sampler)?;
        parent.has_shape = false;
        let cuts = sampler.cuts;
        let is_cut = |own: &&Product| own.decay.is_none() && (own.mother.is_none() || cuts.cut_decays);
        let particles = parent.products.iter().filter(is_cut).map(|own| (own.pdg, own.mass, own.momentum));
        Ok(cuts.is_empty() || cuts.pass(&particles.collect::<Vec<_>>()))
    }

    /// After [`Self::decay_alone`]: the spin state that feeds that decay, with the helicities that it drew.
    pub(super) fn analyser(&self) -> State {
        let norm = squared_norm(&self.state).sqrt();
        std::array::from_fn(|index| {
            self.state.get(index).map_or(Complex64::ZERO, |value| value.conj() / norm)
        })
    }

    /// A particle that is entangled with a twin is unpolarised, and the twin remembers its decay amplitudes.
    fn entangle(&mut self, states: usize) {
        self.state.clear();
        self.state
            .extend((0..states * states).map(|index| Complex64::from(f64::from(index % (states + 1) == 0))));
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
        let place = Turned { mass: parent.mass, mother: None, is_unpolarised };
        self.decay_step(step, &parent.shape, place, &mut parent.products, sampler)
    }

    #[inline(always)]
    fn decay_step(
        &mut self,
        step: &Step,
        shape: &StepShape,
        place: Turned,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        match &step.form {
            Form::Top { .. } => {
                let polarisation = Polarisation::of(self.reduced());
                let along =
                    closed_forms::turn_top(step, shape.masses[1], place, polarisation, products, sampler)?;
                self.contract::<2>(|| spin::fermion_state(along));
            }
            Form::Boson(couplings) => {
                let state =
                    closed_forms::turn_boson(step, *couplings, place, &self.reduced(), products, sampler)?;
                self.contract::<3>(|| state);
            }
            Form::General(splitting) => {
                self.decay_general(step, splitting, shape, place, products, sampler)?
            }
        }
        Ok(())
    }

    /// The density matrix of the first particle, which has `N` states.
    #[inline(always)]
    fn reduced<const N: usize>(&self) -> [[Complex64; N]; N] {
        let rest = self.state.len() / N;
        let parts: [&[Complex64]; N] = std::array::from_fn(|a| &self.state[a * rest..][..rest]);
        let mut reduced = [[Complex64::ZERO; N]; N];
        for index in 0..rest {
            let own = parts.map(|part| part[index]);
            for (row, left) in reduced.iter_mut().zip(own) {
                row.iter_mut().zip(own).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        reduced
    }

    /// Leaves the state of the others, given the state in which the first particle was found.
    #[inline(always)]
    fn contract<const N: usize>(&mut self, found: impl FnOnce() -> State) {
        let rest = self.state.len() / N;
        if rest == 1 {
            self.state[0] = Complex64::ONE;
        } else {
            let (found, (kept, later)) = (found(), self.state.split_at_mut(rest));
            for (index, own) in kept.iter_mut().enumerate() {
                *own = (1..N).fold(found[0].conj() * *own, |sum, a| {
                    sum + found[a].conj() * later[(a - 1) * rest + index]
                });
            }
        }
        self.state.truncate(rest);
    }

    /// The shape stays as it is and the state is turned the other way, so that no amplitude is evaluated again.
    /// The later steps are drawn in the shape's axes, and all is turned back at the end.
    #[inline(never)]
    fn decay_general(
        &mut self,
        step: &Step,
        splitting: &Splitting,
        shape: &StepShape,
        place: Turned,
        products: &mut Vec<Product>,
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let amplitudes = shape.amplitudes.row_at(sampler.random.uniform());
        let (rest, open) = (self.state.len() / step.states, amplitudes.len() / step.states);
        // No orientation gives more than all of them together: this is the bound 2s + 1.
        let bound = squared_norm(amplitudes) * squared_norm(&self.state);
        let (rotation, weight) = until_hit(|| {
            sampler.effort.trials += 1;
            let is_free = place.is_unpolarised || step.states == 1;
            let rotation = if is_free { Rotation::NONE } else { sampler.random.rotation() };
            self.turned.clone_from(&self.state);
            spin::apply(
                &mut self.turned,
                step.states,
                rest,
                &Rotation { axis: -rotation.axis, ..rotation }.operator(step.states),
            );
            let contracted = |at: usize| {
                (0..step.states)
                    .map(|a| amplitudes[a * open + at / rest] * self.turned[a * rest + at % rest])
                    .sum::<Complex64>()
            };
            self.next.clear();
            self.next.extend((0..open * rest).map(contracted));
            let weight = squared_norm(&self.next);
            Ok((is_free || sampler.random.uniform() * bound < weight).then_some((rotation, weight)))
        })?;
        self.state.clear();
        self.state.extend(self.next.iter().map(|value| value / weight.sqrt()));

        let first = products.len();
        for (index, own) in step.products.iter().enumerate() {
            let mass = if own.decay.is_some() { shape.masses[index] } else { own.mass };
            let colour_lines = splitting.colour_lines[shape.flow][index + 1];
            products.push(Product {
                mass,
                colour_lines,
                ..Product::of(own, place.mother, shape.momenta[index])
            });
        }
        if products[first..].iter().zip(shape.masses).any(|(product, mass)| product.mass != mass) {
            put_on_shell(&mut products[first..], place.mass);
        }
        for (index, own) in step.products.iter().enumerate() {
            let Product { momentum, mass, .. } = products[first + index];
            if let Some(later) = own.decay.map(|later| &sampler.steps[later]) {
                let (start, frame) = (products.len(), RestFrame::with_mass(momentum, mass));
                let place = Turned { mass, mother: Some(first + index), is_unpolarised: false };
                self.decay_step(later, &shape.later[index], place, products, sampler)?;
                products[start..]
                    .iter_mut()
                    .for_each(|product| product.momentum = frame.leave(product.momentum));
                products[first + index].lifetime = sampler.random.exponential(later.lifetime);
            } else if own.has_helicity {
                let axis =
                    if splitting.masses[index] > 0.0 { momentum.vector().direction() } else { Vector::Z };
                products[first + index].helicity = self.measure_helicity(axis, sampler.random);
            }
        }
        products[first..]
            .iter_mut()
            .for_each(|product| product.momentum = rotation.turn_momentum(product.momentum));
        Ok(())
    }

    /// Of the first particle, a fermion. A massless one's states are helicities, as if along z.
    fn measure_helicity(&mut self, axis: Vector, random: &mut Random) -> f64 {
        let helicity = Polarisation::of(self.reduced()).measure(axis, random.symmetric());
        self.contract::<2>(|| spin::fermion_state(axis * helicity));
        helicity
    }
}

/// Scales the three-momenta of a step's products together, so that they have the masses with which they are written.
fn put_on_shell(products: &mut [Product], total: f64) {
    let energy = |product: &Product, scale: f64| {
        (product.mass.powi(2) + scale * scale * product.momentum.vector().norm_squared()).sqrt()
    };
    let mut scale = 1.0;
    // The total energy is convex in the scale, so Newton's method converges from any start.
    for _ in 0..100 {
        let excess = products.iter().map(|product| energy(product, scale)).sum::<f64>() - total;
        if excess.abs() < 1e-14 * total {
            break;
        }
        scale -= excess
            / products
                .iter()
                .map(|own| scale * own.momentum.vector().norm_squared() / energy(own, scale))
                .sum::<f64>();
    }
    products.iter_mut().for_each(|own| {
        own.momentum = Momentum::from_parts(own.momentum.vector() * scale, energy(own, scale))
    });
}
