//! The paper's V → f f̄, in the boson's rest frame and with massive fermions.

use std::f64::consts::{PI, SQRT_2};

use super::kind::{Decaying, Kind, Tools, Turned};
use super::paper_form::{PaperDecay, PaperForm, Term};
use super::spinors::{Fermion, OpenAmplitudes};
use crate::error::Result;
use crate::event::Particle;
use crate::kinematics::{Momentum, Vector, two_body_energy, two_body_momentum};
use crate::spin::{Matrix, boson_state};
use crate::steps::joint_state::JointState;
use crate::steps::products::{Product, StepProduct};
use crate::steps::random::Random;
use crate::steps::shape::{StepShape, Workspace};
use crate::steps::trials::until_hit;

/// The helicities of the fermion and the antifermion, in the order of [`BosonDecay::weights`].
const HELICITIES: [[f64; 2]; 4] = [[-1.0, 1.0], [1.0, -1.0], [-1.0, -1.0], [1.0, 1.0]];

/// The couplings of a vector boson to a fermion's two chiralities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chiral {
    pub left: f64,
    pub right: f64,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Boson {
    pub couplings: Chiral,
    pub pole: f64,
    /// The fermion and the antifermion.
    pub pair: [StepProduct; 2],
}

impl Boson {
    #[inline(always)]
    pub(super) fn pair_masses(&self) -> [f64; 2] {
        [self.pair[0].mass, self.pair[1].mass]
    }

    /// Whether a τ of the pair decays in turn.
    #[inline(always)]
    pub(in crate::steps) fn has_later_steps(&self) -> bool {
        self.pair.iter().any(|fermion| fermion.decay.is_some())
    }

    /// The pair with these momenta. Each fermion that does not decay has its helicity in the frame of those.
    #[inline(always)]
    pub(super) fn fermions(&self, momenta: [Momentum; 2], helicities: [f64; 2]) -> [Fermion; 2] {
        [0, 1].map(|index| {
            let (StepProduct { mass, decay, .. }, momentum) = (self.pair[index], momenta[index]);
            let spin = decay.is_none().then(|| momentum.vector().direction() * helicities[index]);
            Fermion { momentum, mass, spin }
        })
    }

    #[inline(never)]
    fn hand_on_spins(&self, direction: Vector, pair: Pair, helicities: [f64; 2], state: &mut JointState) {
        let fermions = self.fermions(pair.momenta(direction), helicities);
        let Chiral { left, right } = self.couplings;
        state.apply_decay(OpenAmplitudes::of_boson([left, right], fermions).values(), 3);
    }

    pub(super) fn colours(&self) -> f64 {
        self.pair[0].colour.abs().into()
    }

    #[inline(always)]
    pub(super) fn write_pair(
        &self,
        mother: Option<usize>,
        momenta: [Momentum; 2],
        helicities: [f64; 2],
        products: &mut Vec<Product>,
    ) {
        for (index, fermion) in self.pair.iter().enumerate() {
            let helicity = if fermion.has_helicity { helicities[index] } else { Particle::UNKNOWN_SPIN };
            products.push(Product {
                colour_lines: [2; 2],
                helicity,
                ..Product::of(fermion, mother, momenta[index])
            });
        }
    }

    /// On the pole it is the paper's 2 m² F² (V + A)², eq. (Allupp). Above the pole q² stands for m², as in the
    /// appendix, eq. (Allupp2).
    fn bound_at(&self, mass: f64) -> f64 {
        // 2 q² F² (V + A)² holds at any mass, so far below the pole there is no need to waste trials.
        let scale = mass.max(self.pole).min(10.0 * mass);
        2.0 * (scale * self.couplings.left.abs().max(self.couplings.right.abs())).powi(2)
    }
}

impl Kind for Boson {
    fn width(&self) -> f64 {
        self.colours() * self.pole * pair_rate(self.couplings, self.pole, self.pair_masses()) / (24.0 * PI)
    }

    #[inline(always)]
    fn includes_later_steps(&self) -> bool {
        true
    }

    #[inline]
    fn trial(&self, mass: f64, _shape: &mut StepShape, _tools: &mut Tools<'_>) -> f64 {
        mass * mass * pair_rate(self.couplings, mass, self.pair_masses())
    }

    fn envelope(&self, ranges: &[[f64; 2]], _workspace: &mut Workspace) -> f64 {
        let [_, highest] = ranges[0];
        highest * highest * pair_rate(self.couplings, highest, [0.0; 2])
    }

    /// m Γ(m) rises with the mass.
    fn floor_from(&self, mass: f64) -> f64 {
        mass * mass * pair_rate(self.couplings, mass, self.pair_masses())
    }

    /// Over all directions each pair of helicities has the same rate from any spin state, so they are drawn first.
    #[inline]
    fn turn(
        &self,
        _shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        Tools { random, effort, .. }: &mut Tools<'_>,
    ) -> Result<Turned> {
        let density = state.reduced::<3>();
        let decay = BosonDecay::new(decaying.mass, self.pair_masses(), self.couplings);
        let helicities = HELICITIES[random.index(decay.weights.into_iter(), decay.weights.iter().sum())];
        let projection = 0.5 * (helicities[0] - helicities[1]);
        let trace = density[0][0].re + density[1][1].re + density[2][2].re;
        let spin = Vector::new(density[2][1].im, density[0][2].im, density[1][0].im) * 2.0;
        let direction = until_hit(|| {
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
        self.write_pair(decaying.index, decay.pair.momenta(direction), helicities, products);
        if self.has_later_steps() {
            self.hand_on_spins(direction, decay.pair, helicities, state);
            return Ok(Turned::UpToTaus);
        }
        state.contract::<3>(|| boson_state(direction, projection));
        Ok(Turned::Complete)
    }

    fn decay_matrix(&self, mass: f64, products: &[Product]) -> Option<Matrix> {
        let direction = products[0].momentum.vector().direction();
        let decay = PaperDecay { mass, pair_mass: mass, cos_theta: 1.0, axes: [direction; 2] };
        self.paper_form().map(|form| form.matrix(&decay, 1.0))
    }

    #[inline]
    fn paper_form(&self) -> Option<&dyn PaperForm> {
        (!self.has_later_steps()).then_some(self)
    }
}

impl PaperForm for Boson {
    fn draw_pair_mass(&self, _decay: &mut PaperDecay, _random: &mut Random) -> Result<()> {
        Ok(())
    }

    /// The terms are the eigenvalues and eigenvectors of the paper's decay matrix, eq. (rhodiag).
    #[inline]
    fn for_each_term(&self, decay: &PaperDecay, visit: &mut dyn FnMut(Term)) {
        let BosonDecay { weights, .. } = BosonDecay::new(decay.mass, self.pair_masses(), self.couplings);
        for (weight, helicities) in weights.into_iter().zip(HELICITIES).filter(|&(weight, _)| weight > 0.0) {
            let state = boson_state(decay.axes[1], 0.5 * (helicities[0] - helicities[1]));
            visit(Term { weight, state, helicities });
        }
    }

    fn bound(&self, decay: &PaperDecay) -> f64 {
        self.bound_at(decay.mass)
    }

    fn dressed_bound(&self, mass: f64, _products: &[Product]) -> f64 {
        self.colours() * self.bound_at(mass)
    }

    fn has_helicities(&self) -> bool {
        self.pair.iter().any(|fermion| fermion.has_helicity)
    }

    fn write(&self, decay: &PaperDecay, helicities: [f64; 2], products: &mut Vec<Product>) {
        let momenta = Pair::new(decay.mass, self.pair_masses()).momenta(decay.axes[1]);
        self.write_pair(None, momenta, helicities, products);
    }
}

/// 24π Γ / m for a vector boson's decay to one pair of fermions. It is largest, left² + right², if they are massless.
pub(super) fn pair_rate(Chiral { left, right }: Chiral, mass: f64, masses: [f64; 2]) -> f64 {
    let [x, y] = masses.map(|fermion| fermion / mass);
    let same_chirality = 1.0 - 0.5 * (x * x + y * y) - 0.5 * (x * x - y * y).powi(2);
    let spin_sum = (left * left + right * right) * same_chirality + 6.0 * left * right * x * y;
    2.0 * two_body_momentum(1.0, x, y) * spin_sum
}

/// What a boson's decay is before its direction is chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct BosonDecay {
    pair: Pair,
    /// The squared amplitude of each pair of helicities, from the spin state that feeds it.
    pub weights: [f64; 4],
}

impl BosonDecay {
    #[inline]
    pub fn new(mass: f64, masses: [f64; 2], Chiral { left, right }: Chiral) -> Self {
        let pair = Pair::new(mass, masses);
        let [[small, large], [other_small, other_large]] = pair.roots;
        let allowed = large * other_large;
        let suppressed = small * other_small;
        let amplitudes = [
            SQRT_2 * (left * allowed + right * suppressed),
            SQRT_2 * (right * allowed + left * suppressed),
            left * large * other_small + right * small * other_large,
            right * large * other_small + left * small * other_large,
        ];
        Self { pair, weights: amplitudes.map(|amplitude| amplitude * amplitude) }
    }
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

    /// With the first one flying in this direction.
    #[inline]
    fn momenta(&self, direction: Vector) -> [Momentum; 2] {
        let vector = direction * self.momentum;
        [Momentum::from_parts(vector, self.energies[0]), Momentum::from_parts(-vector, self.energies[1])]
    }
}

/// √(E − p) and √(E + p), from E + p and the mass, without cancellation.
#[inline]
pub(super) fn chiral_roots(sum: f64, mass: f64) -> [f64; 2] {
    let large = sum.sqrt();
    [mass / large, large]
}
