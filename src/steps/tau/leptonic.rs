//! τ⁻ → ℓ⁻ ν̄ ν through V − A, with the lepton's mass.
//!
//! The squared amplitude is (p_τ − m s)·p_ν̄ × p_ℓ·p_ν, so the polarimeter vector points along the antineutrino.

use super::shape::{Momenta, Shape};
use crate::error::Result;
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::steps::random::Random;
use crate::steps::trials::until_hit;

const ANTINEUTRINO: usize = 1;

pub(super) fn draw(tau: f64, lepton: f64, random: &mut Random) -> Result<Shape> {
    // The antineutrino's x = 2 E / m has the density x² (end − x)² / (1 − x).
    let end = 1.0 - (lepton / tau).powi(2);
    let x = until_hit(|| {
        let x = end * second_largest([random.pair(), random.pair()]);
        Ok((random.uniform() * (1.0 - x) * end < end - x).then_some(x))
    })?;
    let energy = 0.5 * tau * x;
    let pair = Momentum::new(0.0, 0.0, -energy, tau - energy);
    let pair_mass = tau * (1.0 - x).sqrt();
    // The other two are isotropic in their own rest frame.
    let size = 0.5 * tau * tau * (end - x) / pair_mass;
    let at_rest = Momentum::from_parts(random.direction() * size, size);
    let neutrino = RestFrame::with_mass(pair, pair_mass).leave(at_rest);
    let mut momenta = Momenta::default();
    momenta[..3].copy_from_slice(&[pair - neutrino, Momentum::new(0.0, 0.0, energy, energy), neutrino]);
    Ok(Shape { momenta, analyser: Vector::Z })
}

pub(super) fn polarimeter(momenta: &Momenta) -> Vector {
    momenta[ANTINEUTRINO].vector().direction()
}

/// Of four uniform numbers, it has the density 12 y² (1 − y).
#[inline(always)]
fn second_largest([[a, b], [c, d]]: [[f64; 2]; 2]) -> f64 {
    a.max(b).min(c.max(d)).max(a.min(b).max(c.min(d)))
}
