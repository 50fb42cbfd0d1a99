//! The fast method: one parent at a time, from a pure state.
//!
//! The other legs' helicities and a colour state are drawn first, by squared amplitude. Each decay is then drawn
//! from its parent's reduced density matrix, together with its products' helicities, and is contracted in. The
//! state stays pure, and the cost adds over parents instead of multiplying.

use num_complex::Complex64;

use super::boson::{self, BosonDecay};
use super::top::TopDecay;
use super::{Effort, LineShapes, Parent, Products, Random, until_hit};
use crate::amplitude::Amplitudes;
use crate::error::Result;
use crate::kinematics::Vector;
use crate::spin::{self, Matrix, State};

#[derive(Debug, Default)]
pub(crate) struct Sequential {
    state: Vec<Complex64>,
    row_weights: Vec<f64>,
}

impl Sequential {
    /// Fills in each parent's products. Without `amplitudes` the parents are unpolarised and independent.
    pub fn decay(
        &mut self,
        amplitudes: Option<&Amplitudes>,
        parents: &mut [Parent],
        shapes: &LineShapes,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<()> {
        let mut step = Step { shapes, random, effort };
        let Some(amplitudes) = amplitudes else {
            let unit: Matrix = std::array::from_fn(|a| std::array::from_fn(|b| f64::from(a == b).into()));
            return parents.iter_mut().try_for_each(|parent| step.decay(parent, &unit).map(drop));
        };
        self.row_weights.clear();
        self.row_weights
            .extend(amplitudes.rows().map(|row| row.iter().map(Complex64::norm_sqr).sum::<f64>()));
        let row = step.random.index(self.row_weights.iter().copied(), self.row_weights.iter().sum());
        let scale = self.row_weights[row].sqrt().recip();
        self.state.clear();
        self.state.extend(amplitudes.rows().nth(row).unwrap_or_default().iter().map(|value| value * scale));
        for parent in parents {
            if parent.is_top() {
                self.decay_first::<2>(parent, &mut step)?;
            } else {
                self.decay_first::<3>(parent, &mut step)?;
            }
        }
        Ok(())
    }

    /// Decays the parent whose index varies slowest, which has `N` states.
    fn decay_first<const N: usize>(&mut self, parent: &mut Parent, step: &mut Step<'_>) -> Result<()> {
        let rest = self.state.len() / N;
        let mut reduced = Matrix::default();
        for index in 0..rest {
            let own: [Complex64; N] = std::array::from_fn(|a| self.state[a * rest + index]);
            for (row, left) in reduced.iter_mut().zip(own) {
                row.iter_mut().zip(own).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        let found = step.decay(parent, &reduced)?;
        for index in 0..rest {
            self.state[index] = (0..N).map(|a| found[a].conj() * self.state[a * rest + index]).sum();
        }
        self.state.truncate(rest);
        Ok(())
    }
}

struct Step<'a> {
    shapes: &'a LineShapes,
    random: &'a mut Random,
    effort: &'a mut Effort,
}

impl Step<'_> {
    /// Draws a decay from a density matrix of any trace, and returns the spin state that feeds it.
    #[inline]
    fn decay(&mut self, parent: &mut Parent, density: &Matrix) -> Result<State> {
        if parent.is_top() { self.decay_top(parent, density) } else { self.decay_boson(parent, density) }
    }

    /// The rate summed over orientations does not depend on the top's spin, so the decay's shape is drawn first,
    /// as if unpolarised. Its analyser then follows 1 + P·n, which needs no rejection.
    fn decay_top(&mut self, parent: &mut Parent, density: &Matrix) -> Result<State> {
        let w_mass = match parent.w_mass {
            Some(mass) => mass,
            None => self.draw_w_mass(parent)?,
        };
        let mut decay =
            TopDecay::new(parent.top_masses(parent.mass, w_mass, self.shapes), parent.channel.parent < 0);
        let (term, analyser) = self.draw_shape(&mut decay)?;

        let (up, down) = (density[0][0].re, density[1][1].re);
        let polarisation = Vector::new(2.0 * density[1][0].re, 2.0 * density[1][0].im, up - down);
        let axis = self.random.direction();
        let along = axis * 1f64.copysign(polarisation.dot(axis) - self.random.symmetric() * (up + down));
        decay.orient(analyser, along, self.random.across(along));
        parent.products = Products { helicities: Some(decay.helicities(term)), ..decay.products() };
        self.effort.trials += 1;
        Ok(spin::fermion_state(along))
    }

    fn draw_w_mass(&mut self, parent: &Parent) -> Result<f64> {
        let shape = parent.w_shape(self.shapes);
        // The rate is below 3 (1 − x)², which matters for a light top.
        let bound = (3.0 * (1.0 - (shape.lowest / parent.mass).powi(2)).powi(2)).min(1.0);
        until_hit(|| {
            let mass = shape.draw(self.random);
            let rate = parent.top_masses(parent.mass, mass, self.shapes).rate();
            Ok((self.random.uniform() * bound < rate).then_some(mass))
        })
    }

    /// Draws the angle in the W's frame and the helicities. Returns their term and its analyser.
    fn draw_shape(&mut self, decay: &mut TopDecay) -> Result<(usize, [f64; 2])> {
        let bound = decay.masses.bound();
        until_hit(|| {
            decay.cos_theta = self.random.symmetric();
            let mut threshold = self.random.uniform() * bound;
            if decay.has_massless_pair() {
                return Ok((threshold < 16.0 * decay.d()).then(|| (0, decay.down_direction())));
            }
            let amplitudes = decay.amplitudes();
            let weights = amplitudes.map(|[up, down]| up * up + down * down);
            self.effort.overweights += u64::from(weights.iter().sum::<f64>() > bound * (1.0 + 1e-9));
            let term = weights.iter().position(|weight| {
                threshold -= weight;
                threshold < 0.0
            });
            Ok(term.map(|term| (term, TopDecay::analyser(amplitudes[term]))))
        })
    }

    /// Over all directions each pair of helicities has the same rate from any spin state, so they are drawn first.
    fn decay_boson(&mut self, parent: &mut Parent, density: &Matrix) -> Result<State> {
        let channel = parent.channel;
        let mut decay = BosonDecay::new(parent.mass, channel.pair_masses, channel.couplings, Vector::Z);
        let term = self.random.index(decay.weights, decay.weights.iter().sum());
        let helicities = boson::HELICITIES[term];
        let (projection, trace) = (0.5 * (helicities[0] - helicities[1]), spin::trace(density));
        let spin = Vector::new(density[2][1].im, density[0][2].im, density[1][0].im) * 2.0;
        decay.direction = until_hit(|| {
            self.effort.trials += 1;
            let n = self.random.direction();
            let [x, y, z] = density.map(|row| Vector::new(row[0].re, row[1].re, row[2].re).dot(n));
            let longitudinal = Vector::new(x, y, z).dot(n);
            let weight = if projection == 0.0 {
                longitudinal
            } else {
                0.5 * (trace - longitudinal + projection * spin.dot(n))
            };
            Ok((self.random.uniform() * trace < weight).then_some(n))
        })?;
        parent.products = Products { helicities: Some(helicities), ..decay.products() };
        Ok(decay.term(term).state)
    }
}
