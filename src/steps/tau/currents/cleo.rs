//! a₁ → 3 π with the seven amplitudes that CLEO fitted to π⁻ π⁰ π⁰, hep-ex/9902022. Isospin gives π⁻ π⁺ π⁻.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::resonances::{Pole, Resonances, Wave};
use super::three_pions::{A1Decay, Charges};
use crate::kinematics::Momentum;
use crate::steps::tau::complex_vector::ComplexVector;

const RHO: Pole = Pole::new(0.7743, 0.1491);
const RHO_PRIME: Pole = Pole::new(1.370, 0.386);
const SIGMA: Pole = Pole::new(0.860, 0.880);
const F0: Pole = Pole::new(1.186, 0.350);
const F2: Pole = Pole::new(1.275, 0.185);

#[derive(Debug)]
pub(super) struct Cleo {
    charges: Charges,
    /// The ρ's, by their orbital angular momentum with the third pion.
    rhos_in_s_wave: Resonances,
    rhos_in_d_wave: Resonances,
    scalars: Resonances,
    tensor: Resonances,
}

impl Cleo {
    #[inline(always)]
    fn through_rhos(&self, mass: f64, like: Momentum, odd: Momentum) -> ComplexVector {
        let (pair, difference) = (like + odd, like - odd);
        let s = pair.mass_squared();
        // The pair's momentum less the third pion's is twice its own.
        let d_wave = pair.vector() * (2.0 * mass * difference.e);
        ComplexVector::along(difference.vector(), self.rhos_in_s_wave.at(s))
            + ComplexVector::along(d_wave, self.rhos_in_d_wave.at(s))
    }

    #[inline(always)]
    fn through_isoscalars(&self, mass: f64, first: Momentum, second: Momentum) -> ComplexVector {
        let (pair, difference) = (first + second, first - second);
        let s = pair.mass_squared();
        let trace = pair.vector() * (pair.e * difference.mass_squared() / (3.0 * s));
        ComplexVector::along(pair.vector() * 2.0, self.scalars.at(s))
            + ComplexVector::along((difference.vector() * difference.e + trace) * mass, self.tensor.at(s))
    }
}

impl A1Decay for Cleo {
    const POLE: Pole = Pole::new(1.331, 0.814);

    fn new(charges: Charges) -> Self {
        let coupling = |modulus: f64, phase: f64| Complex64::from_polar(modulus, phase * PI);
        let masses = charges.masses();
        let neutral_pair = [masses[0]; 2];
        Self {
            charges,
            rhos_in_s_wave: Resonances::new(masses, Wave::P)
                .with(RHO, 1.0)
                .with(RHO_PRIME, coupling(0.12, 0.99)),
            rhos_in_d_wave: Resonances::new(masses, Wave::P)
                .with(RHO, coupling(0.37, -0.15))
                .with(RHO_PRIME, coupling(0.87, 0.53)),
            scalars: Resonances::new(neutral_pair, Wave::S)
                .with(SIGMA, coupling(2.10, 0.23))
                .with(F0, coupling(0.77, -0.54)),
            tensor: Resonances::new(neutral_pair, Wave::D).with(F2, coupling(0.71, 0.56)),
        }
    }

    #[inline(always)]
    fn current(&self, mass: f64, [first, second]: [Momentum; 2], odd: Momentum) -> ComplexVector {
        let rhos = self.through_rhos(mass, first, odd) + self.through_rhos(mass, second, odd);
        match self.charges {
            Charges::OneProng => rhos + self.through_isoscalars(mass, first, second),
            Charges::ThreeProngs => {
                rhos - self.through_isoscalars(mass, first, odd) - self.through_isoscalars(mass, second, odd)
            }
        }
    }
}
