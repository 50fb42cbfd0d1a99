//! The two kinds of step that the paper works out, which need no amplitude from the engine.

use num_complex::Complex64;

use super::boson::{self, BosonDecay, Chiral, Fermions, Term};
use super::shape::Sampler;
use super::step::{Form, Product, Step};
use super::top::{self, TopDecay, TopMasses};
use super::trials::until_hit;
use crate::amplitude::index_at;
use crate::error::Result;
use crate::event::Particle;
use crate::kinematics::{Momentum, Vector};
use crate::spin::{self, Matrix, Polarisation, State};

/// The particle whose step is being turned.
#[derive(Clone, Copy, Debug)]
pub(super) struct Turned {
    pub mass: f64,
    /// Its index among the products, or `None` for the parent.
    pub mother: Option<usize>,
    pub is_unpolarised: bool,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum ClosedForm {
    Top(TopDecay),
    Boson(BosonDecay),
}

impl ClosedForm {
    /// The one that has these products, if the step has a closed form.
    pub fn of(step: &Step, steps: &[Step], mass: f64, products: &[Product]) -> Option<Self> {
        match step.form {
            Form::Boson(couplings) => {
                let direction = products[0].momentum.vector().direction();
                Some(Self::Boson(BosonDecay::new(mass, step.pair_masses(), couplings, direction)))
            }
            Form::Top { is_antitop, .. } => {
                let mut decay = TopDecay::new(step.top_masses(steps, mass, products[1].mass), is_antitop);
                decay.align_with(products[0].momentum, products[3 - usize::from(is_antitop)].momentum);
                Some(Self::Top(decay))
            }
            Form::General(_) => None,
        }
    }

    pub fn for_each_term(&self, mut visit: impl FnMut(Term)) {
        match self {
            Self::Top(decay) => {
                let present = (0..top::TERMS).zip(decay.amplitudes()).filter(|(_, both)| *both != [0.0; 2]);
                present.for_each(|(index, amplitudes)| visit(decay.term(index, amplitudes)));
            }
            Self::Boson(decay) => {
                let present = (0..boson::HELICITIES.len()).filter(|&index| decay.weights[index] > 0.0);
                present.for_each(|index| visit(decay.term(index)));
            }
        }
    }

    /// The decay matrix over `scale`, summed over the products' helicities.
    pub fn matrix(&self, scale: f64) -> Matrix {
        let mut matrix = Matrix::default();
        self.for_each_term(|term| spin::add_projector(&mut matrix, term.weight / scale, &term.state));
        matrix
    }

    /// Appends the products. `helicities` are the pair's.
    pub fn write(
        &self,
        step: &Step,
        steps: &[Step],
        mother: Option<usize>,
        helicities: Option<[f64; 2]>,
        products: &mut Vec<Product>,
    ) {
        let helicities = helicities.unwrap_or([Particle::UNKNOWN_SPIN; 2]);
        match self {
            Self::Boson(decay) => write_pair(step, mother, decay.products().pair, helicities, products),
            Self::Top(decay) => write_top(decay, step, steps, mother, helicities, products),
        }
    }
}

#[inline(always)]
fn write_top(
    decay: &TopDecay,
    step: &Step,
    steps: &[Step],
    mother: Option<usize>,
    helicities: [f64; 2],
    products: &mut Vec<Product>,
) {
    let (Fermions { quark, pair }, boson, own) = (decay.products(), step.boson(steps), step.pair());
    products.push(Product::of(&own[0], mother, quark));
    products.push(Product { mass: decay.masses.w, ..Product::of(&own[1], mother, pair[0] + pair[1]) });
    write_pair(boson, Some(products.len() - 1), pair, helicities, products);
}

#[inline(always)]
fn write_pair(
    step: &Step,
    mother: Option<usize>,
    momenta: [Momentum; 2],
    helicities: [f64; 2],
    products: &mut Vec<Product>,
) {
    for (index, own) in step.pair().iter().enumerate() {
        let helicity = if own.has_helicity { helicities[index] } else { Particle::UNKNOWN_SPIN };
        products.push(Product { colour_lines: [2; 2], helicity, ..Product::of(own, mother, momenta[index]) });
    }
}

/// Draws a decay of a polarised top, and returns the direction of the spin that feeds it.
///
/// The rate summed over orientations does not depend on the top's spin, so the angle in the W's frame is drawn
/// as if unpolarised. The analyser then follows 1 + P·n, which needs no rejection.
#[inline(always)]
pub(super) fn turn_top(
    step: &Step,
    w_mass: f64,
    place: Turned,
    polarisation: Polarisation,
    products: &mut Vec<Product>,
    sampler: &mut Sampler<'_>,
) -> Result<Vector> {
    let masses = step.top_masses(sampler.steps, place.mass, w_mass);
    let mut decay = TopDecay::new(masses, step.is_antitop());
    let (term, analyser);
    if decay.has_massless_pair() {
        let [first, second] = decay.factors_of_d();
        decay.cos_theta = sampler.random.under_two_lines(first, second);
        (term, analyser) = (0, decay.down_direction());
    } else {
        (decay.cos_theta, term, analyser) = draw_massive_angle(masses, sampler)?;
    }
    let ([axis, across], symmetric) = sampler.random.axes();
    let along = axis * polarisation.measure(axis, symmetric);
    decay.orient(analyser, along, across);
    write_top(&decay, step, sampler.steps, place.mother, decay.helicities(term), products);
    sampler.effort.trials += 1;
    Ok(along)
}

/// Draws the helicities too. Returns the cosine, their term and its analyser.
#[inline(never)]
fn draw_massive_angle(
    masses: TopMasses,
    Sampler { random, effort, .. }: &mut Sampler<'_>,
) -> Result<(f64, usize, [f64; 2])> {
    let (mut decay, bound) = (TopDecay::new(masses, false), masses.bound());
    until_hit(|| {
        let [place, threshold] = random.pair();
        decay.cos_theta = 2.0 * place - 1.0;
        let amplitudes = decay.amplitudes();
        let weights = amplitudes.map(|[up, down]| up * up + down * down);
        let total: f64 = weights.iter().sum();
        effort.overweights += u64::from(total > bound * (1.0 + 1e-9));
        Ok((threshold * bound < total).then(|| {
            let term = index_at(weights.into_iter(), threshold * bound);
            (decay.cos_theta, term, TopDecay::analyser(amplitudes[term]))
        }))
    })
}

/// Over all directions each pair of helicities has the same rate from any spin state, so they are drawn first.
#[inline]
pub(super) fn turn_boson(
    step: &Step,
    couplings: Chiral,
    place: Turned,
    density: &[[Complex64; 3]; 3],
    products: &mut Vec<Product>,
    sampler: &mut Sampler<'_>,
) -> Result<State> {
    let Sampler { random, effort, .. } = sampler;
    let mut decay = BosonDecay::new(place.mass, step.pair_masses(), couplings, Vector::Z);
    let term = random.index(decay.weights.into_iter(), decay.weights.iter().sum());
    let helicities = boson::HELICITIES[term];
    let (projection, trace) =
        (0.5 * (helicities[0] - helicities[1]), density[0][0].re + density[1][1].re + density[2][2].re);
    let spin = Vector::new(density[2][1].im, density[0][2].im, density[1][0].im) * 2.0;
    decay.direction = until_hit(|| {
        effort.trials += 1;
        let n = random.direction();
        let [x, y, z] = [0, 1, 2]
            .map(|row| Vector::new(density[row][0].re, density[row][1].re, density[row][2].re).dot(n));
        let longitudinal = Vector::new(x, y, z).dot(n);
        let weight = if projection == 0.0 {
            longitudinal
        } else {
            0.5 * (trace - longitudinal + projection * spin.dot(n))
        };
        Ok((random.uniform() * trace < weight).then_some(n))
    })?;
    write_pair(step, place.mother, decay.products().pair, helicities, products);
    Ok(decay.term(term).state)
}
