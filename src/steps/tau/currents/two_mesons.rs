//! Two mesons from a vector resonance: J = F(Q²) (p₁ − p₂).

use super::current::Current;
use super::resonances::{Pole, Resonances, Wave};
use crate::kinematics::Momentum;
use crate::steps::tau::complex_vector::ComplexVector;
use crate::steps::tau::envelope::Bounds;

#[derive(Debug)]
pub(super) struct TwoMesons {
    form_factor: Resonances,
}

impl TwoMesons {
    /// π π⁰, as fitted by CLEO, hep-ex/9910046.
    pub fn rho(masses: [f64; 2]) -> Self {
        let form_factor = Resonances::new(masses, Wave::P)
            .with(Pole::new(0.7746, 0.149), 1.0)
            .with(Pole::new(1.408, 0.502), -0.167)
            .with(Pole::new(1.700, 0.235), 0.050);
        Self { form_factor }
    }

    /// K π, after Finkemeier and Mirkes, Z. Phys. C72 (1996) 619.
    pub fn k_star(masses: [f64; 2]) -> Self {
        let form_factor = Resonances::new(masses, Wave::P)
            .with(Pole::new(0.892, 0.050), 1.0)
            .with(Pole::new(1.412, 0.227), -0.135);
        Self { form_factor }
    }
}

impl Current for TwoMesons {
    fn at(&self, mass: f64, momenta: &[Momentum]) -> Option<ComplexVector> {
        Some(ComplexVector::along((momenta[0] - momenta[1]).vector(), self.form_factor.at(mass * mass)))
    }

    fn bounds(&self) -> Bounds {
        Bounds::Searched { bands: 128, points: 12, margin: 1.01 }
    }
}
