//! Leading-order partial widths.

use std::f64::consts::PI;

use super::pdg::{self, BOTTOM, TOP, W};
use super::{Chiral, FinalState, Model};
use crate::kinematics::two_body_momentum;

impl Model {
    pub(super) fn leading_order_width(&self, parent: i32) -> f64 {
        if parent == TOP {
            return [1, 3, BOTTOM].into_iter().map(|quark| self.top_width_to(quark)).sum();
        }
        FinalState::all(parent).into_iter().map(|state| self.boson_width_to(parent, state)).sum()
    }

    /// The share of t → `quark` W among the top's decays.
    pub fn top_ratio_to(&self, quark: i32) -> f64 {
        let total = self.leading_order_width(TOP);
        if total > 0.0 { self.top_width_to(quark) / total } else { self.mixing.between(TOP, quark).powi(2) }
    }

    fn top_width_to(&self, quark: i32) -> f64 {
        let [top, w, b] = [TOP, W, quark].map(|code| self.mass(code));
        let spin_sum = ((top * top - b * b) / w).powi(2) + top * top + b * b - 2.0 * w * w;
        let coupling = self.g * self.mixing.between(TOP, quark);
        coupling.powi(2) * spin_sum * two_body_momentum(top, w, b) / (32.0 * PI * top * top)
    }

    pub fn boson_width_to(&self, boson: i32, state: FinalState) -> f64 {
        let couplings = self.weak_couplings(boson, state.fermion);
        let masses = [state.fermion, state.antifermion].map(|code| self.mass(code));
        let mass = self.mass(boson);
        self.multiplicity(state) * pair_rate(couplings, mass, masses) * mass / (24.0 * PI)
    }

    /// The colours of a boson's fermion pair, times its squared mixing.
    pub fn multiplicity(&self, state: FinalState) -> f64 {
        let is_neutral = state.fermion == -state.antifermion;
        let mixing = if is_neutral { 1.0 } else { self.mixing.between(state.fermion, state.antifermion) };
        pdg::colours(state.fermion) * mixing * mixing
    }
}

/// 24π Γ / m for a vector boson's decay to one pair of fermions. It is largest, left² + right², if they are massless.
pub(crate) fn pair_rate(couplings: Chiral, mass: f64, [first, second]: [f64; 2]) -> f64 {
    let Chiral { left, right } = couplings;
    let (x, y) = (first / mass, second / mass);
    let same_chirality = 1.0 - 0.5 * (x * x + y * y) - 0.5 * (x * x - y * y).powi(2);
    let spin_sum = (left * left + right * right) * same_chirality + 6.0 * left * right * x * y;
    2.0 * two_body_momentum(1.0, x, y) * spin_sum
}
