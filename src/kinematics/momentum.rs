//! Four-momenta and rest frames.

use std::iter::Sum;
use std::ops::{Add, Mul, Neg, Sub};

use super::Vector;

/// A four-momentum in GeV.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Momentum {
    /// The x component.
    pub px: f64,
    /// The y component.
    pub py: f64,
    /// The z component.
    pub pz: f64,
    /// The energy.
    pub e: f64,
}

impl Momentum {
    /// Takes the components in the order of the Les Houches record.
    pub const fn new(px: f64, py: f64, pz: f64, e: f64) -> Self {
        Self { px, py, pz, e }
    }

    /// The Minkowski product, with the metric (+, −, −, −).
    pub fn dot(self, other: Self) -> f64 {
        self.e * other.e - self.vector().dot(other.vector())
    }

    /// The invariant mass, or 0 if the momentum is spacelike.
    pub fn mass(self) -> f64 {
        self.mass_squared().max(0.0).sqrt()
    }

    pub(crate) fn from_parts(vector: Vector, e: f64) -> Self {
        Self::new(vector.x, vector.y, vector.z, e)
    }

    pub(crate) fn vector(self) -> Vector {
        Vector::new(self.px, self.py, self.pz)
    }

    pub(crate) fn mass_squared(self) -> f64 {
        self.dot(self)
    }

    pub(crate) fn is_finite(self) -> bool {
        self.px.is_finite() && self.py.is_finite() && self.pz.is_finite() && self.e.is_finite()
    }
}

impl Add for Momentum {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self::from_parts(self.vector() + other.vector(), self.e + other.e)
    }
}

impl Sub for Momentum {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        self + -other
    }
}

impl Neg for Momentum {
    type Output = Self;
    fn neg(self) -> Self {
        Self::from_parts(-self.vector(), -self.e)
    }
}

impl Mul<f64> for Momentum {
    type Output = Self;
    fn mul(self, factor: f64) -> Self {
        Self::from_parts(self.vector() * factor, self.e * factor)
    }
}

impl Sum for Momentum {
    fn sum<I: Iterator<Item = Self>>(momenta: I) -> Self {
        momenta.fold(Self::default(), Add::add)
    }
}

/// The rest frame of a timelike momentum, reached by a boost without rotation.
#[derive(Clone, Copy, Debug)]
pub(crate) struct RestFrame {
    /// γβ
    velocity: Vector,
    gamma: f64,
    /// 1 / (γ + 1)
    damping: f64,
}

impl Default for RestFrame {
    fn default() -> Self {
        Self { velocity: Vector::default(), gamma: 1.0, damping: 0.5 }
    }
}

impl RestFrame {
    pub fn of(momentum: Momentum) -> Self {
        Self::with_mass(momentum, momentum.mass())
    }

    /// For a momentum whose mass is known better than its components give it.
    pub fn with_mass(momentum: Momentum, mass: f64) -> Self {
        let unit = momentum * (1.0 / mass);
        Self { velocity: unit.vector(), gamma: unit.e, damping: mass / (momentum.e + mass) }
    }

    /// `momentum` as seen in this frame.
    pub fn enter(&self, momentum: Momentum) -> Momentum {
        self.boost(-self.velocity, momentum)
    }

    /// The inverse of [`Self::enter`].
    pub fn leave(&self, momentum: Momentum) -> Momentum {
        self.boost(self.velocity, momentum)
    }

    fn boost(&self, velocity: Vector, momentum: Momentum) -> Momentum {
        let Momentum { px, py, pz, e } = momentum;
        let energy = (velocity.x * px + velocity.z * pz) + (velocity.y * py + self.gamma * e);
        Momentum::from_parts(momentum.vector() + velocity * ((e + energy) * self.damping), energy)
    }
}

/// The momentum of either product in a two-body decay at rest, or 0 below threshold.
pub(crate) fn two_body_momentum(mass: f64, first: f64, second: f64) -> f64 {
    let (sum, difference) = (first + second, first - second);
    if mass <= sum {
        return 0.0;
    }
    ((mass - sum) * (mass + sum) * (mass - difference) * (mass + difference)).sqrt() * (0.5 / mass)
}

/// The energy of the first product in a two-body decay at rest.
pub(crate) fn two_body_energy(mass: f64, first: f64, second: f64) -> f64 {
    0.5 * mass + (first - second) * (first + second) * (0.5 / mass)
}
