//! a₁ → ρ π in an S wave, after Kühn and Santamaria, Z. Phys. C48 (1990) 445.

use super::resonances::{Pole, Resonances, Wave};
use super::three_pions::{A1Decay, Charges};
use crate::kinematics::Momentum;
use crate::steps::tau::complex_vector::ComplexVector;

#[derive(Debug)]
pub(super) struct KuehnSantamaria {
    rho: Resonances,
}

impl A1Decay for KuehnSantamaria {
    const POLE: Pole = Pole::new(1.251, 0.599);

    fn new(charges: Charges) -> Self {
        let rho = Resonances::new(charges.masses(), Wave::P)
            .with(Pole::new(0.773, 0.145), 1.0)
            .with(Pole::new(1.370, 0.510), -0.145);
        Self { rho }
    }

    #[inline(always)]
    fn current(&self, _mass: f64, like: [Momentum; 2], odd: Momentum) -> ComplexVector {
        let through_rho = |like: Momentum| {
            ComplexVector::along((like - odd).vector(), self.rho.at((like + odd).mass_squared()))
        };
        through_rho(like[0]) + through_rho(like[1])
    }
}
