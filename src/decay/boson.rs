//! V → f f̄ in the boson's rest frame, with massive fermions.

use std::f64::consts::SQRT_2;

use crate::kinematics::{Momentum, Vector, two_body_energy, two_body_momentum};
use crate::spin::{State, boson_state};

/// The couplings of a vector boson to a fermion's two chiralities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chiral {
    pub left: f64,
    pub right: f64,
}

/// The momenta of a closed form in its parent's rest frame.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Fermions {
    /// Beside a top's W.
    pub quark: Momentum,
    /// The fermion and the antifermion.
    pub pair: [Momentum; 2],
}

/// The part of a decay matrix that belongs to one helicity configuration: weight × |state⟩⟨state|.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub weight: f64,
    pub state: State,
    /// The pair's, in the pair's rest frame.
    pub helicities: [f64; 2],
}

/// 24π Γ / m for a vector boson's decay to one pair of fermions. It is largest, left² + right², if they are massless.
pub(super) fn pair_rate(couplings: Chiral, mass: f64, [first, second]: [f64; 2]) -> f64 {
    let Chiral { left, right } = couplings;
    let (x, y) = (first / mass, second / mass);
    let same_chirality = 1.0 - 0.5 * (x * x + y * y) - 0.5 * (x * x - y * y).powi(2);
    let spin_sum = (left * left + right * right) * same_chirality + 6.0 * left * right * x * y;
    2.0 * two_body_momentum(1.0, x, y) * spin_sum
}

/// The fermion's and the antifermion's, in the order of [`BosonDecay::weights`].
pub(super) const HELICITIES: [[f64; 2]; 4] = [[-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0]];

#[derive(Clone, Copy, Debug)]
pub(crate) struct BosonDecay {
    energies: [f64; 2],
    momentum: f64,
    /// The squared amplitude of each pair of helicities, from the spin state that feeds it.
    pub(super) weights: [f64; 4],
    /// Of the fermion.
    pub(super) direction: Vector,
}

impl BosonDecay {
    pub(super) fn new(
        mass: f64,
        masses: [f64; 2],
        Chiral { left, right }: Chiral,
        direction: Vector,
    ) -> Self {
        let pair = Pair::new(mass, masses);
        let [[small, large], [other_small, other_large]] = pair.roots;
        let (allowed, suppressed) = (large * other_large, small * other_small);
        let amplitudes = [
            SQRT_2 * (left * allowed + right * suppressed),
            SQRT_2 * (right * allowed + left * suppressed),
            left * large * other_small + right * small * other_large,
            right * large * other_small + left * small * other_large,
        ];
        let weights = amplitudes.map(|amplitude| amplitude * amplitude);
        Self { energies: pair.energies, momentum: pair.momentum, weights, direction }
    }

    /// The terms are the eigenvalues and eigenvectors of the paper's decay matrix, eq. (rhodiag).
    pub(super) fn term(&self, index: usize) -> Term {
        let helicities = HELICITIES[index];
        let state = boson_state(self.direction, 0.5 * (helicities[0] - helicities[1]));
        Term { weight: self.weights[index], state, helicities }
    }

    pub(super) fn products(&self) -> Fermions {
        let vector = self.direction * self.momentum;
        let pair =
            [Momentum::from_parts(vector, self.energies[0]), Momentum::from_parts(-vector, self.energies[1])];
        Fermions { pair, ..Fermions::default() }
    }
}

/// No eigenvalue of the decay matrix exceeds this. On the pole it is the paper's 2 m² F² (V + A)², eq. (Allupp).
/// Above the pole q² stands for m², as in the appendix, eq. (Allupp2).
pub(super) fn bound(mass: f64, pole: f64, couplings: Chiral) -> f64 {
    // 2 q² F² (V + A)² holds at any mass, so far below the pole there is no need to waste trials.
    let scale = mass.max(pole).min(10.0 * mass);
    2.0 * (scale * couplings.left.abs().max(couplings.right.abs())).powi(2)
}

/// Two fermions in their rest frame.
#[derive(Clone, Copy, Debug)]
pub(super) struct Pair {
    pub energies: [f64; 2],
    pub momentum: f64,
    /// For each, √(E − p) and √(E + p): the sizes of its spinor's two chiral parts.
    pub roots: [[f64; 2]; 2],
}

impl Pair {
    #[inline]
    pub fn new(mass: f64, masses: [f64; 2]) -> Self {
        if masses == [0.0; 2] {
            return Self { energies: [0.5 * mass; 2], momentum: 0.5 * mass, roots: [[0.0, mass.sqrt()]; 2] };
        }
        let momentum = two_body_momentum(mass, masses[0], masses[1]);
        let first = two_body_energy(mass, masses[0], masses[1]);
        let energies = [first, mass - first];
        Self { energies, momentum, roots: [0, 1].map(|at| chiral_roots(energies[at] + momentum, masses[at])) }
    }
}

/// √(E − p) and √(E + p), from E + p and the mass, without cancellation.
#[inline]
pub(super) fn chiral_roots(sum: f64, mass: f64) -> [f64; 2] {
    let large = sum.sqrt();
    [mass / large, large]
}
