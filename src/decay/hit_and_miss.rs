//! The paper's method, steps 3 to 5: flat decay phase space for all parents at once, kept with the probability
//! that the ratio of matrix elements has against the universal bound. A decay that the paper has no closed form for
//! is proposed as that of an unpolarised parent, and its bound is 2s + 1.

use super::boson::{self, BosonDecay};
use super::closed_forms::ClosedForm;
use super::random::Random;
use super::sequential::Sequential;
use super::shape::{Parent, Sampler};
use super::step::{Form, Step};
use super::top::TopDecay;
use super::trials::until_hit;
use crate::amplitude::Amplitudes;
use crate::error::{Error, ErrorKind, Result};
use crate::spin::{self, Density, Matrix};

#[derive(Debug, Default)]
pub(crate) struct HitAndMiss {
    density: Density,
    decays: Vec<Option<ClosedForm>>,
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
            let Some(decay) = self.decays[index] else { continue };
            let step = &steps[parents[index].step];
            let pair = if matches!(decay, ClosedForm::Top(_)) { step.boson(steps) } else { step };
            let is_needed = pair.products.iter().any(|product| product.has_helicity);
            let helicities = is_needed.then(|| self.draw_helicities(index, decay, parents, sampler));
            decay.write(step, steps, None, helicities, &mut parents[index].products);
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
                let general = || {
                    Error::new(
                        ErrorKind::Card,
                        "a host's matrix elements serve only for t > q W and W, Z > f f~",
                    )
                };
                decay.ok_or_else(general)?.write(
                    &steps[parent.step],
                    steps,
                    None,
                    None,
                    &mut parent.products,
                );
            }
            Ok(is_hit(ratio(parents)?, sampler).then_some(()))
        })
    }

    /// Step 3. The bound for several parents is the product of their own: eqs. (fnupp) and (ftopnupp).
    fn propose(&mut self, parents: &mut [Parent], sampler: &mut Sampler<'_>) -> Result<()> {
        self.decays.clear();
        self.matrices.clear();
        for parent in parents {
            let (step, mut matrix) = (&sampler.steps[parent.step], Matrix::default());
            let decay = flat_decay(step, sampler.steps, parent.mass, sampler.random)?;
            if let Some(decay) = decay {
                parent.products.clear();
                parent.lifetime = sampler.random.exponential(step.lifetime);
                matrix = decay.matrix(bound(step, parent.mass, &decay));
            } else {
                self.sequential.decay_alone(parent, sampler)?;
                spin::add_projector(&mut matrix, 1.0, &self.sequential.analyser());
            }
            self.decays.push(decay);
            self.matrices.push(matrix);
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
        decay: ClosedForm,
        parents: &[Parent],
        sampler: &mut Sampler<'_>,
    ) -> [f64; 2] {
        let mut options = Vec::new();
        decay.for_each_term(|term| {
            self.matrices[index] = Matrix::default();
            spin::add_projector(&mut self.matrices[index], term.weight, &term.state);
            options.push((
                self.weight(parents, sampler.steps).max(0.0),
                self.matrices[index],
                term.helicities,
            ));
        });
        let weights = options.iter().map(|option| option.0);
        let (_, matrix, helicities) = options[sampler.random.index(weights.clone(), weights.sum())];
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

/// A decay from phase space. A top's bound depends on q², so it shapes the proposal, or it would bias q².
pub(super) fn flat_decay(
    step: &Step,
    steps: &[Step],
    mass: f64,
    random: &mut Random,
) -> Result<Option<ClosedForm>> {
    let ([direction, across], cos_theta) = random.axes();
    match step.form {
        Form::General(_) => return Ok(None),
        Form::Boson(couplings) => {
            return Ok(Some(ClosedForm::Boson(BosonDecay::new(
                mass,
                step.pair_masses(),
                couplings,
                direction,
            ))));
        }
        Form::Top { .. } => {}
    }
    let shape = step.w_shape(steps, mass);
    let envelope =
        (1.0 - (shape.lowest / mass).powi(2)) * step.top_masses(steps, mass, shape.lowest).largest_d();
    let masses = until_hit(|| {
        let masses = step.top_masses(steps, mass, shape.mass_at(random.uniform()));
        Ok((random.uniform() * envelope < masses.phase_space() * masses.largest_d()).then_some(masses))
    })?;
    let mut decay = TopDecay::new(masses, step.is_antitop());
    decay.cos_theta = cos_theta;
    decay.axes = [across, direction];
    Ok(Some(ClosedForm::Top(decay)))
}

pub(super) fn bound(step: &Step, mass: f64, decay: &ClosedForm) -> f64 {
    match (decay, &step.form) {
        (ClosedForm::Top(decay), _) => decay.masses.bound(),
        (_, Form::Boson(couplings)) => boson::bound(mass, step.line.pole, *couplings),
        _ => 1.0,
    }
}

/// The paper's bound on the decayed over the undecayed matrix element, for one parent, with every coupling,
/// colour and Breit-Wigner denominator: eqs. (Allupp2) and (Alnubupp2).
pub(crate) fn host_bound(parent: &Parent, steps: &[Step]) -> f64 {
    let (step, colours) = (&steps[parent.step], |pair: &Step| f64::from(pair.products[0].colour.abs()));
    let numerator = match step.form {
        Form::Top { coupling, .. } => {
            let (boson, w_mass) = (step.boson(steps), parent.products[1].mass);
            let Form::Boson(pair) = boson.form else { return f64::NAN };
            let bound = step.top_masses(steps, parent.mass, w_mass).bound();
            colours(boson) * (coupling * pair.left).powi(2) * bound / boson.line.denominator(w_mass)
        }
        Form::Boson(couplings) => colours(step) * boson::bound(parent.mass, step.line.pole, couplings),
        Form::General(_) => f64::NAN,
    };
    numerator / step.line.denominator(parent.mass)
}
