//! The amplitudes by which a closed form hands its τ's their spin state.
//!
//! A closed form draws its momenta together with all helicities. Where a fermion goes on to decay, its helicity is
//! forgotten, and these amplitudes give its state instead. That is in its rest frame, as a boost from the parent's reaches it.

use num_complex::Complex64;

use crate::kinematics::{Momentum, Vector};
use crate::spin::fermion_state;

type Spinor = [Complex64; 2];
/// The time component comes first.
type Current = [Complex64; 4];

const BASIS: [Spinor; 2] = [[Complex64::ONE, Complex64::ZERO], [Complex64::ZERO, Complex64::ONE]];
/// A vector boson and two τ's have the most states.
const MOST_AMPLITUDES: usize = 12;

/// An outgoing fermion, in its parent's rest frame.
#[derive(Clone, Copy)]
pub(super) struct Fermion {
    pub momentum: Momentum,
    pub mass: f64,
    /// The direction of its spin, unless that is left open.
    pub spin: Option<Vector>,
}

impl Fermion {
    #[inline(always)]
    fn states(&self) -> impl Iterator<Item = Spinor> + use<> {
        let measured = self.spin.map(fermion_state).map(|state| [state[0], state[1]]);
        [measured.unwrap_or(BASIS[0]), BASIS[1]].into_iter().take(2 - usize::from(measured.is_some()))
    }

    /// The left-handed part of its Dirac spinor for `sign` −1, and the right-handed one for 1, up to a common factor.
    #[inline(always)]
    fn part(&self, [up, down]: Spinor, sign: f64) -> Spinor {
        let Vector { x, y, z } = self.momentum.vector() * sign;
        let (sum, across) = (self.momentum.e + self.mass, Complex64::new(x, y));
        [up * (sum + z) + across.conj() * down, down * (sum - z) + across * up]
    }
}

/// For each state of the parent in turn, those of the open fermions. The last one's varies fastest.
#[derive(Default)]
pub(super) struct OpenAmplitudes {
    values: [Complex64; MOST_AMPLITUDES],
    count: usize,
}

impl OpenAmplitudes {
    /// V → f f̄, with these couplings to the two chiralities.
    pub fn of_boson([left, right]: [f64; 2], [fermion, antifermion]: [Fermion; 2]) -> Self {
        let open = fermion.states().count() * antifermion.states().count();
        let mut amplitudes = Self { count: 3 * open, ..Self::default() };
        let pairs = fermion.states().flat_map(|u| antifermion.states().map(move |v| (u, conjugated(v))));
        for (index, (u, v)) in pairs.enumerate() {
            let [lefts, rights] =
                [-1.0, 1.0].map(|sign| current(fermion.part(u, sign), antifermion.part(v, sign)));
            // The right-handed current has σ for −σ, and the right-handed part of v has a minus sign too.
            for axis in 0..3 {
                amplitudes.values[axis * open + index] = lefts[1 + axis] * left + rights[1 + axis] * right;
            }
        }
        amplitudes
    }

    /// t → b W → b f f̄ through left-handed vertices, where the b's spin is not open.
    pub fn of_top(w_pole: f64, [quark, up, down]: [Fermion; 3], is_up_first: bool) -> Self {
        let w = up.momentum + down.momentum;
        let along_w = |[e, x, y, z]: Current| e * w.e - x * w.px - y * w.py - z * w.pz;
        let (ups, downs) = (up.states().count(), down.states().count());
        let mut amplitudes = Self { count: 2 * ups * downs, ..Self::default() };
        let quark = quark.part(quark.states().next().unwrap_or(BASIS[0]), -1.0);
        let tops = BASIS.map(|top| current(quark, top));
        for (first, u) in up.states().enumerate() {
            for (second, v) in down.states().enumerate() {
                let pair = current(up.part(u, -1.0), down.part(conjugated(v), -1.0));
                let index = if is_up_first { first * downs + second } else { second * ups + first };
                for (state, &top) in tops.iter().enumerate() {
                    let metric = top[0] * pair[0] - top[1] * pair[1] - top[2] * pair[2] - top[3] * pair[3];
                    amplitudes.values[state * ups * downs + index] =
                        metric - along_w(top) * along_w(pair) / (w_pole * w_pole);
                }
            }
        }
        amplitudes
    }

    pub fn values(&self) -> &[Complex64] {
        &self.values[..self.count]
    }
}

/// The spinor in v of an antifermion with this spin state.
#[inline(always)]
fn conjugated([up, down]: Spinor) -> Spinor {
    [-down.conj(), up.conj()]
}

/// a† (1, −σ) b
#[inline(always)]
fn current(a: Spinor, b: Spinor) -> Current {
    let [[upper, raising], [lowering, lower]] = a.map(|a| b.map(|b| a.conj() * b));
    [upper + lower, -raising - lowering, (raising - lowering) * Complex64::I, lower - upper]
}
