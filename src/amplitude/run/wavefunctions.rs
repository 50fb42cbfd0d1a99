//! The spinors and polarisation vectors of external legs.
//!
//! An antifermion is taken as the charge conjugate of a fermion, so every incoming fermion or antifermion has
//! a u spinor and every outgoing one a v. A massive leg's states are those of its rest frame, reached by a boost
//! without rotation: up and down along z for a fermion, polarised along x, y and z for a vector, and
//! [`TENSOR_STATES`] for spin 2.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;

use crate::kinematics::{Momentum, Vector, inverse_root};

/// A vector in light-cone components, or a left-handed Weyl spinor followed by a right-handed one.
pub(super) type Wavefunction = [Complex64; 4];

const SIXTH_ROOT: f64 = 0.408_248_290_463_863;

/// The basis for spin 2, which is real, symmetric and traceless: x² − y², 2 z² − x² − y², x y, x z and y z.
pub(crate) const TENSOR_STATES: [[[f64; 3]; 3]; 5] = [
    [[FRAC_1_SQRT_2, 0.0, 0.0], [0.0, -FRAC_1_SQRT_2, 0.0], [0.0; 3]],
    [[-SIXTH_ROOT, 0.0, 0.0], [0.0, -SIXTH_ROOT, 0.0], [0.0, 0.0, 2.0 * SIXTH_ROOT]],
    [[0.0, FRAC_1_SQRT_2, 0.0], [FRAC_1_SQRT_2, 0.0, 0.0], [0.0; 3]],
    [[0.0, 0.0, FRAC_1_SQRT_2], [0.0; 3], [FRAC_1_SQRT_2, 0.0, 0.0]],
    [[0.0; 3], [0.0, 0.0, FRAC_1_SQRT_2], [0.0, FRAC_1_SQRT_2, 0.0]],
];

const ZERO: Complex64 = Complex64::ZERO;

#[inline(always)]
pub(super) fn light_cone(p: Momentum) -> Wavefunction {
    [(p.e + p.pz).into(), (p.e - p.pz).into(), Complex64::new(p.px, p.py), Complex64::new(p.px, -p.py)]
}

/// The left- and the right-handed spinor, which for an incoming leg is negative and positive helicity.
#[inline(always)]
pub(super) fn massless_fermion(p: Momentum) -> [Wavefunction; 2] {
    // The larger light-cone component has no cancellation, even along the beam.
    let larger = p.e + p.pz.abs();
    let (root, ratio) = (larger.sqrt(), Complex64::new(p.px, p.py) * inverse_root(larger));
    let [upper, lower] = if p.pz >= 0.0 { [root.into(), ratio] } else { [ratio.conj(), root.into()] };
    [[-lower.conj(), upper.conj(), ZERO, ZERO], [ZERO, ZERO, upper, lower]]
}

#[inline(always)]
pub(super) fn massive_fermion(p: Momentum, mass: f64, incoming: bool) -> [Wavefunction; 2] {
    // The columns of √(p·σ) and √(p·σ̄).
    let [plus, minus, across, conjugate] =
        light_cone(Momentum { e: p.e + mass, ..p } * inverse_root(2.0 * (p.e + mass)));
    if incoming {
        [[minus, -across, plus, across], [-conjugate, plus, conjugate, minus]]
    } else {
        [[conjugate, -plus, conjugate, minus], [minus, -across, -plus, -across]]
    }
}

/// The two circular polarisations, which for an incoming leg are negative and positive helicity.
#[inline(always)]
pub(super) fn massless_vector(p: Momentum) -> [Wavefunction; 2] {
    let (first, second) = (p.vector() * (1.0 / p.e)).transverse_axes();
    let (first, second) = (first * FRAC_1_SQRT_2, second * FRAC_1_SQRT_2);
    let state = |second: Vector| {
        let along = Complex64::new(first.z, second.z);
        let across = Complex64::new(first.x - second.y, first.y + second.x);
        [along, -along, across, Complex64::new(first.x + second.y, second.x - first.y)]
    };
    [state(-second), state(second)]
}

#[inline(always)]
pub(super) fn massive_vector(p: Momentum, mass: f64) -> [Wavefunction; 3] {
    let (velocity, damping) = (p.vector() * (1.0 / mass), mass / (p.e + mass));
    let state = |axis: Vector, along: f64| {
        light_cone(Momentum::from_parts(axis + velocity * (along * damping), along))
    };
    [state(Vector::X, velocity.x), state(Vector::Y, velocity.y), state(Vector::Z, velocity.z)]
}

pub(super) fn massive_tensor(p: Momentum, mass: f64) -> [[Wavefunction; 4]; 5] {
    let vectors = massive_vector(p, mass);
    TENSOR_STATES.map(|state| {
        let entry = |k: usize, l: usize| {
            (0..9).map(|n| state[n / 3][n % 3] * vectors[n / 3][k] * vectors[n % 3][l]).sum()
        };
        std::array::from_fn(|k| std::array::from_fn(|l| entry(k, l)))
    })
}

pub(super) fn massless_tensor(p: Momentum) -> [[Wavefunction; 4]; 2] {
    massless_vector(p).map(|vector| vector.map(|first| vector.map(|second| first * second)))
}
