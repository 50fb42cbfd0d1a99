//! t → b W → b f f̄, with massive products and the W off its shell.
//!
//! The decay is worked out in the W's rest frame, with the top and the b along z and the products in the x-z
//! plane, where all spinors are real. An antitop's decay is the CP image: momenta and helicities are reversed.
//! "Down" is the charged lepton or down-type quark, and "up" its partner.

use super::boson::{Fermions, Pair, Term, chiral_roots};
use crate::kinematics::{Momentum, Vector, two_body_momentum};
use crate::spin::fermion_state;

/// The helicity configurations of the b, the up and the down fermion, one bit each.
pub(super) const TERMS: usize = 8;

/// What a top's decay is before any angle is chosen.
#[derive(Clone, Copy, Debug)]
pub(super) struct TopMasses {
    pub top: f64,
    /// √q²
    pub w: f64,
    pub w_pole: f64,
    pub quark: f64,
    pub up: f64,
    pub down: f64,
}

impl TopMasses {
    /// Phase space times the squared amplitude, without the W's Breit-Wigner, integrated over all angles. It is
    /// scaled to (1 − x)² (1 + 2x), x = q² / m², for massless products, and never exceeds 1.
    #[inline]
    pub fn rate(&self) -> f64 {
        let (x, y) = self.scaled(self.w * self.w);
        if self.up + self.down == 0.0 {
            let [squared_momentum, spin_sum] = massless_factors(x, y);
            return squared_momentum.sqrt() * spin_sum;
        }
        let (up, down) = ((self.up / self.w).powi(2), (self.down / self.w).powi(2));
        let (sum, squared_difference) = (up + down, (up - down).powi(2));
        let spin_one = massless_factors(x, y)[1] * (1.0 - 0.5 * (sum + squared_difference));
        let spin_zero = ((1.0 - y).powi(2) - x * (1.0 + y)) * 1.5 * (sum - squared_difference);
        self.phase_space() * (spin_one + spin_zero * (1.0 - (self.w / self.w_pole).powi(2)).powi(2))
    }

    /// Whether the rate at this q² exceeds a threshold, which with massless products needs no root.
    #[inline(always)]
    pub fn rate_exceeds(&self, squared_w: f64, threshold: f64) -> bool {
        if self.up + self.down > 0.0 {
            return Self { w: squared_w.sqrt(), ..*self }.rate() > threshold;
        }
        let (x, y) = self.scaled(squared_w);
        let [squared_momentum, spin_sum] = massless_factors(x, y);
        squared_momentum * (spin_sum * spin_sum) > threshold * threshold
    }

    /// q² and the quark's squared mass, over the top's.
    #[inline(always)]
    fn scaled(&self, squared_w: f64) -> (f64, f64) {
        let inverse = 1.0 / (self.top * self.top);
        (squared_w * inverse, self.quark * self.quark * inverse)
    }

    /// 1 − q² / m² for massless products.
    #[inline]
    pub fn phase_space(&self) -> f64 {
        let pair = if self.up + self.down > 0.0 {
            2.0 * two_body_momentum(self.w, self.up, self.down) / self.w
        } else {
            1.0
        };
        pair * 2.0 * two_body_momentum(self.top, self.w, self.quark) / self.top
    }

    /// The paper's D_max(q²), eq. (Dmax): the largest (b·ν)(t·l) at this q².
    #[inline]
    pub fn largest_d(&self) -> f64 {
        let (top, w) = (self.top * self.top, self.w * self.w);
        if 2.0 * w <= top { top * top / 16.0 } else { 0.25 * w * (top - w) }
    }

    /// No eigenvalue of the decay matrix exceeds this, nor does their sum: eq. (Alnubupp2), in which the W's
    /// products are massless. The last factor leaves room for the term in q^μ q^ν that their masses bring in.
    #[inline]
    pub fn bound(&self) -> f64 {
        16.0 * self.largest_d() * self.mass_allowance()
    }

    pub fn mass_allowance(&self) -> f64 {
        1.0 + 20.0 * ((self.up + self.down) / self.w_pole).powi(2)
    }
}

/// The square of the rate's phase space, and its sum over spins.
#[inline(always)]
fn massless_factors(x: f64, y: f64) -> [f64; 2] {
    let room = (1.0 - y) - x;
    [
        if room > 0.0 { (room * room - 4.0 * y * x).max(0.0) } else { 0.0 },
        (1.0 - y).powi(2) + x * (1.0 + y - 2.0 * x),
    ]
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct TopDecay {
    pub(super) masses: TopMasses,
    is_antitop: bool,
    /// The top's, in the W's frame.
    energy: f64,
    momentum: f64,
    pair: Pair,
    /// Of the down fermion, to the z axis, in the W's frame.
    pub(super) cos_theta: f64,
    /// Where the x and z axes point in the top's rest frame.
    pub(super) axes: [Vector; 2],
}

impl TopDecay {
    #[inline(always)]
    pub(super) fn new(masses: TopMasses, is_antitop: bool) -> Self {
        let TopMasses { top, w, quark, up, down, .. } = masses;
        let (sum, difference, half_inverse) = (w + quark, w - quark, 0.5 / w);
        let triangle = ((top - sum) * (top + sum) * (top - difference) * (top + difference)).max(0.0);
        let (momentum, energy) =
            (triangle.sqrt() * half_inverse, (top * top + sum * difference) * half_inverse);
        let pair = Pair::new(w, [up, down]);
        Self { masses, is_antitop, energy, momentum, pair, cos_theta: 1.0, axes: [Vector::X, Vector::Z] }
    }

    /// Takes the angles from the momenta of the b and the down fermion in the top's rest frame.
    pub(super) fn align_with(&mut self, quark: Momentum, down: Momentum) {
        let sign = self.sign();
        let (z, down_vector) = ((quark.vector() * sign).direction(), down.vector() * sign);
        let along = down_vector.dot(z);
        let in_w_frame = (self.energy * along + self.momentum * down.e) / self.masses.top;
        self.cos_theta = (in_w_frame / self.pair.momentum).clamp(-1.0, 1.0);
        self.axes = [(down_vector - z * along).direction(), z];
    }

    fn sign(&self) -> f64 {
        if self.is_antitop { -1.0 } else { 1.0 }
    }

    pub(super) fn has_massless_pair(&self) -> bool {
        self.masses.up + self.masses.down == 0.0
    }

    /// The paper's D = (b·ν)(t·l) is the product of two lines in the cosine: their values at −1 and 1. With a massless
    /// pair, the terms' weights add up to 16 D.
    #[inline(always)]
    pub(super) fn factors_of_d(&self) -> [[f64; 2]; 2] {
        let [up, down] = self.pair.energies;
        let (quark, top, along) =
            ((self.energy - self.masses.w) * up, self.energy * down, self.momentum * self.pair.momentum);
        [[quark - along, quark + along], [top + along, top - along]]
    }

    /// For each helicity configuration, the amplitudes from a top with its spin up and down along z.
    #[inline]
    pub(super) fn amplitudes(&self) -> [[f64; 2]; TERMS] {
        let TopMasses { top, w, w_pole, quark, .. } = self.masses;
        let [c, s] = [1.0 + self.cos_theta, 1.0 - self.cos_theta].map(|twice| (0.5 * twice).sqrt());
        let top = chiral_roots(self.energy + self.momentum, top);
        let quark = chiral_roots(self.energy - w + self.momentum, quark);
        let [up, down] = self.pair.roots;
        // Left-handed parts, first for the helicity that survives without a mass.
        let quarks = [[0.0, quark[1]], [quark[0], 0.0]];
        let ups = [[c * up[1], s * up[1]], [-s * up[0], c * up[0]]];
        let downs = [[-s * down[1], c * down[1]], [c * down[0], s * down[0]]];
        let gauge = (w / w_pole).powi(2);
        std::array::from_fn(|index| {
            let (b, n, l) = (quarks[index & 1], ups[index >> 1 & 1], downs[index >> 2]);
            // The g^μν of the propagator, by the Fierz identity, and its q^μ q^ν / m².
            let (metric, longitudinal) =
                (2.0 * (b[0] * n[1] - b[1] * n[0]), gauge * (n[0] * l[0] + n[1] * l[1]));
            [top[0] * (metric * l[1] - longitudinal * b[0]), -top[1] * (metric * l[0] + longitudinal * b[1])]
        })
    }

    /// The x and z components of the spin that feeds these amplitudes.
    pub(super) fn analyser([up, down]: [f64; 2]) -> [f64; 2] {
        let norm = up * up + down * down;
        if norm > 0.0 { [2.0 * up * down / norm, (up * up - down * down) / norm] } else { [0.0, 1.0] }
    }

    /// The direction of a massless down fermion, which is then the analyser: the paper's eq. (trhodiag).
    #[inline]
    pub(super) fn down_direction(&self) -> [f64; 2] {
        let [x, z, energy] = self.down_fermion();
        [x, z].map(|own| own * (1.0 / energy))
    }

    /// Turns the decay so that its `analyser` points `along` a unit vector. `across` fixes the azimuth.
    #[inline]
    pub(super) fn orient(&mut self, [x, z]: [f64; 2], along: Vector, across: Vector) {
        self.axes = [along * x + across * z, along * z - across * x];
    }

    /// Of the fermion and the antifermion.
    pub(super) fn helicities(&self, index: usize) -> [f64; 2] {
        let (up, down) = (if index & 2 == 0 { -1.0 } else { 1.0 }, if index & 4 == 0 { 1.0 } else { -1.0 });
        if self.is_antitop { [-down, -up] } else { [up, down] }
    }

    pub(super) fn term(&self, index: usize, amplitudes: [f64; 2]) -> Term {
        let [x, z] = Self::analyser(amplitudes);
        let state = fermion_state(self.axes[0] * x + self.axes[1] * z);
        Term {
            weight: amplitudes[0].powi(2) + amplitudes[1].powi(2),
            state,
            helicities: self.helicities(index),
        }
    }

    /// Its x and z components and energy in the top's rest frame.
    #[inline]
    fn down_fermion(&self) -> [f64; 3] {
        let (energy, momentum) = (self.pair.energies[1], self.pair.momentum);
        let (along, inverse) = (momentum * self.cos_theta, 1.0 / self.masses.top);
        [
            momentum * (1.0 - self.cos_theta * self.cos_theta).sqrt(),
            (self.energy * along - self.momentum * energy) * inverse,
            (self.energy * energy - self.momentum * along) * inverse,
        ]
    }

    #[inline(always)]
    pub(super) fn products(&self) -> Fermions {
        let TopMasses { top, w, .. } = self.masses;
        let [x_axis, z_axis] = self.axes.map(|axis| axis * self.sign());
        let boson = Momentum::from_parts(z_axis * -self.momentum, self.energy) * (w * (1.0 / top));
        let [x, z, energy] = self.down_fermion();
        let down = Momentum::from_parts(x_axis * x + z_axis * z, energy);
        Fermions {
            quark: Momentum::from_parts(-boson.vector(), top - boson.e),
            pair: if self.is_antitop { [down, boson - down] } else { [boson - down, down] },
        }
    }
}
