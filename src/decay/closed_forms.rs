//! The two kinds of step that the paper works out, which need no amplitude from the engine.

use super::boson::{self, BosonDecay, Chiral, Fermions, Term};
use super::shape::Sampler;
use super::step::{Form, Product, Step};
use super::top::{self, TopDecay};
use super::trials::until_hit;
use crate::error::Result;
use crate::kinematics::Vector;
use crate::spin::{self, Matrix, State};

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
    #[inline(always)]
    pub fn write(
        &self,
        step: &Step,
        steps: &[Step],
        mut mother: Option<usize>,
        helicities: Option<[f64; 2]>,
        products: &mut Vec<Product>,
    ) {
        let (boson, Fermions { pair, .. }) = match self {
            Self::Boson(decay) => (step, decay.products()),
            Self::Top(decay) => {
                let own = decay.products();
                products.push(Product::of(&step.products[0], mother, own.quark));
                products.push(Product {
                    mass: decay.masses.w,
                    ..Product::of(&step.products[1], mother, own.pair[0] + own.pair[1])
                });
                mother = Some(products.len() - 1);
                (step.boson(steps), own)
            }
        };
        for (index, own) in boson.products.iter().enumerate() {
            let mut product = Product { colour_lines: [2; 2], ..Product::of(own, mother, pair[index]) };
            if let (Some(both), true) = (helicities, own.has_helicity) {
                product.helicity = both[index];
            }
            products.push(product);
        }
    }
}

/// Draws a decay from a density matrix of any trace, and returns the spin state that feeds it.
///
/// The rate summed over orientations does not depend on the top's spin, so the angle in the W's frame is drawn
/// as if unpolarised. The analyser then follows 1 + P·n, which needs no rejection.
#[inline]
pub(super) fn turn_top(
    step: &Step,
    w_mass: f64,
    place: Turned,
    density: &Matrix,
    products: &mut Vec<Product>,
    sampler: &mut Sampler<'_>,
) -> Result<State> {
    let mut decay = TopDecay::new(step.top_masses(sampler.steps, place.mass, w_mass), step.is_antitop());
    let (term, analyser) = draw_w_angle(&mut decay, sampler)?;
    let (up, down, random) = (density[0][0].re, density[1][1].re, &mut *sampler.random);
    let polarisation = Vector::new(2.0 * density[1][0].re, 2.0 * density[1][0].im, up - down);
    let axis = random.direction();
    let along = axis * 1f64.copysign(polarisation.dot(axis) - random.symmetric() * (up + down));
    decay.orient(analyser, along, random.across(along));
    ClosedForm::Top(decay).write(step, sampler.steps, place.mother, Some(decay.helicities(term)), products);
    sampler.effort.trials += 1;
    Ok(spin::fermion_state(along))
}

/// Draws the helicities too. Returns their term and its analyser.
#[inline]
fn draw_w_angle(
    decay: &mut TopDecay,
    Sampler { random, effort, .. }: &mut Sampler<'_>,
) -> Result<(usize, [f64; 2])> {
    let bound = decay.masses.bound();
    until_hit(|| {
        decay.cos_theta = random.symmetric();
        let mut threshold = random.uniform() * bound;
        if decay.has_massless_pair() {
            return Ok((threshold < 16.0 * decay.d()).then(|| (0, decay.down_direction())));
        }
        let amplitudes = decay.amplitudes();
        let weights = amplitudes.map(|[up, down]| up * up + down * down);
        effort.overweights += u64::from(weights.iter().sum::<f64>() > bound * (1.0 + 1e-9));
        let term = weights.iter().position(|weight| {
            threshold -= weight;
            threshold < 0.0
        });
        Ok(term.map(|term| (term, TopDecay::analyser(amplitudes[term]))))
    })
}

/// Over all directions each pair of helicities has the same rate from any spin state, so they are drawn first.
#[inline]
pub(super) fn turn_boson(
    step: &Step,
    couplings: Chiral,
    place: Turned,
    density: &Matrix,
    products: &mut Vec<Product>,
    sampler: &mut Sampler<'_>,
) -> Result<State> {
    let Sampler { random, effort, steps, .. } = sampler;
    let mut decay = BosonDecay::new(place.mass, step.pair_masses(), couplings, Vector::Z);
    let term = random.index(decay.weights, decay.weights.iter().sum());
    let helicities = boson::HELICITIES[term];
    let (projection, trace) = (0.5 * (helicities[0] - helicities[1]), spin::trace(density));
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
    ClosedForm::Boson(decay).write(step, steps, place.mother, Some(helicities), products);
    Ok(decay.term(term).state)
}
