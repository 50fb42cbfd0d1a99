//! A model as data: particles, and vertices as sums of colour tensor × Lorentz structure × coupling.
//!
//! The conventions are UFO's. A vertex lists its particles as outgoing, and is the whole Feynman rule, with its
//! factor of i and its symmetry factors. Legs count from 0.

use std::sync::Arc;

use num_complex::Complex64;

use super::formula::Formula;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Spin {
    Scalar,
    Fermion,
    Vector,
    /// It is listed so that a process that needs it can be refused by name.
    ThreeHalves,
    Tensor,
}

/// A particle with its antiparticle. Ghosts and Goldstone bosons are left out.
#[derive(Clone, Debug)]
pub(crate) struct Species {
    /// The positive code.
    pub pdg: i32,
    /// MadGraph's names of the codes `pdg` and `-pdg`, in lower case. They are equal if it is self-conjugate.
    pub names: [String; 2],
    pub spin: Spin,
    /// The positive code's representation: 1, ±3, ±6 or 8.
    pub colour: i32,
    /// The positive code's charge, in units of the positron's.
    pub charge: f64,
    /// A Majorana fermion's may be negative.
    pub mass: f64,
    pub width: f64,
    pub propagator: Option<CustomPropagator>,
}

/// A propagator over i, as a structure with two legs whose coefficients hold the denominator. Leg 0 has UFO's
/// index 1 (and 51), leg 1 its index 2 (and 52), and the momentum `id` is that of leg 0.
#[derive(Clone, Debug)]
pub(crate) struct CustomPropagator {
    pub timelike: Structure,
    /// The same with the width set to zero.
    pub spacelike: Structure,
}

/// A Lorentz or colour index.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Index {
    /// A leg's own, or the first of a spin-2 leg's two.
    Leg(u8),
    /// The second of a spin-2 leg's two.
    Second(u8),
    /// Summed. It occurs exactly twice in its product.
    Dummy(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Tensor {
    Metric([Index; 2]),
    /// The momentum of a leg.
    Momentum(Index, u8),
    Epsilon([Index; 4]),
}

/// ψ̄_row γ^a γ^b ... P ψ_column, where P projects on one chirality.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct SpinChain {
    pub row: u8,
    pub column: u8,
    pub gammas: Vec<Index>,
    pub is_left: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Monomial {
    pub coefficient: Complex64,
    /// A further factor that depends on the legs' momenta.
    pub form_factor: Option<Arc<Formula>>,
    pub tensors: Vec<Tensor>,
    /// Every fermion leg is at the end of one. With four, the term multiplies ψ̄₂ ψ₁ ψ̄₄ ψ₃ however they pair the legs.
    pub chains: Vec<SpinChain>,
}

/// A Lorentz structure, as a sum.
pub(crate) type Structure = Vec<Monomial>;

/// UFO's colour tensors, with their indices in UFO's order.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ColourFactor {
    /// In the representation of its indices.
    Identity([Index; 2]),
    T([Index; 3]),
    F([Index; 3]),
    D([Index; 3]),
    Epsilon([Index; 3]),
    EpsilonBar([Index; 3]),
    T6([Index; 3]),
    K6([Index; 3]),
    K6Bar([Index; 3]),
}

/// A number times a product.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct ColourStructure {
    pub coefficient: Complex64,
    pub factors: Vec<ColourFactor>,
}

/// How a coupling follows an event's strong coupling g = √(4π α_s).
#[derive(Clone, Debug)]
pub(crate) enum Strength {
    /// The number times g to this power. Nearly all are of this form.
    Power(Complex64, u8),
    /// Any function of [`Formula::AlphaS`].
    Running(Arc<Formula>),
}

#[derive(Clone, Debug)]
pub(crate) struct VertexTerm {
    /// An index into [`Theory::colours`].
    pub colour: usize,
    /// An index into [`Theory::structures`].
    pub structure: usize,
    /// The coupling, which is never zero.
    pub strength: Strength,
    /// Indices into [`Theory::orders`], each with its power.
    pub orders: Vec<(usize, i8)>,
}

#[derive(Clone, Debug)]
pub(crate) struct Interaction {
    /// Three to six signed codes. A self-conjugate particle's is positive.
    pub particles: Vec<i32>,
    pub terms: Vec<VertexTerm>,
    /// Why no diagram may have it.
    pub fault: Option<String>,
}

#[derive(Clone, Debug)]
pub(crate) struct CouplingOrder {
    /// In lower case.
    pub name: String,
    pub hierarchy: u32,
    /// UFO's `expansion_order`: the most that an amplitude has, if that is limited. As in MadGraph, 0 does not
    /// limit production.
    pub most: Option<u32>,
}

/// Where widths enter an amplitude.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum WidthScheme {
    /// In the denominators of timelike propagators that can reach their pole.
    #[default]
    Timelike,
    /// In all denominators.
    AllPropagators,
    /// Also in numerators and couplings, through [`complex_mass`].
    ComplexMass,
}

/// √(m² − i m Γ), with the sign of the mass.
pub(crate) fn complex_mass(mass: f64, width: f64) -> Complex64 {
    Complex64::new(mass * mass, -(mass * width).abs()).sqrt() * mass.signum()
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Theory {
    pub widths: WidthScheme,
    pub species: Vec<Species>,
    pub interactions: Vec<Interaction>,
    pub structures: Vec<Structure>,
    pub colours: Vec<ColourStructure>,
    pub orders: Vec<CouplingOrder>,
}
