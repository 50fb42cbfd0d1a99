//! The paper's method, steps 3 to 5: flat decay phase space for all parents at once, kept with the probability
//! that the ratio of matrix elements has against the universal bound. A decay that the paper has no closed form for
//! is proposed as that of an unpolarised parent, and its bound is 2s + 1.

use super::parent::Parent;
use super::sampler::Sampler;
use super::sequential::Sequential;
use crate::amplitude::Amplitudes;
use crate::error::{Error, ErrorKind, Result};
use crate::event::Particle;
use crate::spin::{self, Density, Matrix};
use crate::steps::{Kind, PaperDecay, PaperForm, Step, until_hit};

const UNKNOWN_HELICITIES: [f64; 2] = [Particle::UNKNOWN_SPIN; 2];

#[derive(Debug, Default)]
pub(crate) struct HitAndMiss {
    density: Density,
    /// Each parent's proposal, which counts if its step has one of the paper's forms.
    decays: Vec<PaperDecay>,
    /// Each decay's matrix over its bound.
    matrices: Vec<Matrix>,
    sequential: Sequential,
}

impl HitAndMiss {
    /// Fills in each parent's products.
    #[inline(never)]
    pub fn decay(
        &mut self,
        amplitudes: &Amplitudes,
        parents: &mut [Parent],
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        self.density.set(amplitudes)?;
        let steps = sampler.steps;
        until_hit(|| {
            self.propose(parents, sampler)?;
            Ok(is_hit(self.weight(parents, steps), sampler).then_some(()))
        })?;
        for index in 0..parents.len() {
            let Some(form) = steps[parents[index].step].form.paper_form() else { continue };
            let helicities = if form.has_helicities() {
                self.draw_helicities(index, form, parents, sampler)
            } else {
                UNKNOWN_HELICITIES
            };
            form.write(&self.decays[index], helicities, &mut parents[index].products);
        }
        Ok(())
    }

    /// The same with a host's matrix elements. `ratio` gets the parents with their products, and returns the
    /// decayed over the undecayed matrix element, divided by each parent's [`host_bound`].
    #[inline(never)]
    pub fn decay_with(
        &mut self,
        mut ratio: impl FnMut(&[Parent]) -> Result<f64>,
        parents: &mut [Parent],
        sampler: &mut Sampler<'_>,
    ) -> Result<()> {
        let steps = sampler.steps;
        until_hit(|| {
            self.propose(parents, sampler)?;
            for (parent, decay) in parents.iter_mut().zip(&self.decays) {
                let Some(form) = steps[parent.step].form.paper_form() else {
                    let fault = "a host's matrix elements serve only for t > q W and W, Z > f f~";
                    return Err(Error::new(ErrorKind::Card, fault));
                };
                form.write(decay, UNKNOWN_HELICITIES, &mut parent.products);
            }
            Ok(is_hit(ratio(parents)?, sampler).then_some(()))
        })
    }

    /// Step 3. The bound for several parents is the product of their own: eqs. (fnupp) and (ftopnupp).
    fn propose(&mut self, parents: &mut [Parent], sampler: &mut Sampler<'_>) -> Result<()> {
        self.decays.clear();
        self.matrices.clear();
        for parent in parents {
            let step = &sampler.steps[parent.step];
            let mut decay = PaperDecay::isotropic(parent.mass, sampler.random);
            if let Some(form) = step.form.paper_form() {
                form.draw_pair_mass(&mut decay, sampler.random)?;
                parent.products.clear();
                parent.lifetime = sampler.random.exponential(step.lifetime);
                self.matrices.push(form.matrix(&decay, form.bound(&decay)));
            } else {
                self.sequential.decay_alone(parent, sampler)?;
                let mut matrix = Matrix::default();
                spin::add_projector(&mut matrix, 1.0, &self.sequential.analyser());
                self.matrices.push(matrix);
            }
            self.decays.push(decay);
        }
        Ok(())
    }

    /// Step 4.
    fn weight(&mut self, parents: &[Parent], steps: &[Step]) -> f64 {
        self.density.trace_with(parents.iter().map(|parent| steps[parent.step].states).zip(&self.matrices))
    }

    /// Draws the helicities of one decay, given all angles and the helicities drawn so far.
    fn draw_helicities(
        &mut self,
        index: usize,
        form: &dyn PaperForm,
        parents: &[Parent],
        sampler: &mut Sampler<'_>,
    ) -> [f64; 2] {
        let decay = self.decays[index];
        let mut weights = Vec::new();
        let mut outcomes = Vec::new();
        form.for_each_term(&decay, &mut |term| {
            self.matrices[index] = Matrix::default();
            spin::add_projector(&mut self.matrices[index], term.weight, &term.state);
            weights.push(self.weight(parents, sampler.steps).max(0.0));
            outcomes.push((self.matrices[index], term.helicities));
        });
        let (matrix, helicities) =
            outcomes[sampler.random.index(weights.iter().copied(), weights.iter().sum())];
        self.matrices[index] = matrix;
        helicities
    }
}

/// Step 5.
fn is_hit(weight: f64, Sampler { random, effort, .. }: &mut Sampler<'_>) -> bool {
    effort.trials += 1;
    effort.overweights += u64::from(weight > 1.0 + 1e-9);
    random.uniform() < weight
}

/// The paper's bound on the decayed over the undecayed matrix element, for one parent.
pub(crate) fn host_bound(parent: &Parent, steps: &[Step]) -> f64 {
    let step = &steps[parent.step];
    let numerator =
        step.form.paper_form().map_or(f64::NAN, |form| form.dressed_bound(parent.mass, &parent.products));
    numerator / step.line.denominator(parent.mass)
}
