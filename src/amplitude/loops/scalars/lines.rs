//! The masses and invariants of a scalar integral.

use super::edge::Edge;
use crate::amplitude::loops::numbers::{Complex, Real};

pub(crate) const MOST_LINES: usize = 4;

/// Feynman's i0, relative to the scales of its invariant. It is far below the rounding of 106 bits.
pub(super) const INFINITESIMAL: f64 = 1e-45;
/// Each invariant has another multiple of it, so that no ratio or difference of two is real. By the sum of 2^line.
const MULTIPLES: [f64; 13] = [0.0, 0.0, 0.0, 1.0, 0.0, 1.303, 1.789, 0.0, 0.0, 2.377, 3.019, 0.0, 3.947];

/// The first N! of these are the orders of N lines.
const ORDERS: [[u8; MOST_LINES]; 24] = {
    let mut orders = [[0, 1, 2, 3]; 24];
    let (mut known, mut line) = (1, 1);
    while line < MOST_LINES {
        // Each further line changes places with each earlier one, in every known order.
        let mut number = known;
        while number < known * (line + 1) {
            orders[number] = orders[number % known];
            orders[number].swap(number / known - 1, line);
            number += 1;
        }
        (known, line) = (number, line + 1);
    }
    orders
};

/// An integral is the same in any order of its lines.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Lines<R> {
    pub count: usize,
    pub squared_masses: [R; MOST_LINES],
    /// The square of the difference of two lines' momenta. That of a massless leg is exactly zero.
    pub invariants: [[R; MOST_LINES]; MOST_LINES],
}

impl<R: Real> Lines<R> {
    pub(super) fn mass_squared(&self, line: usize) -> Complex<R> {
        Complex::real(self.squared_masses[line])
    }

    /// Sᵢⱼ − i0
    pub(super) fn cayley(&self, i: usize, j: usize) -> Complex<R> {
        let masses = self.squared_masses[i] + self.squared_masses[j];
        let size = masses.to_f64() + self.invariants[i][j].to_f64().abs();
        Complex {
            re: masses - self.invariants[i][j],
            im: (-INFINITESIMAL * MULTIPLES[1 << i | 1 << j] * size).into(),
        }
    }

    /// F with aᵢ = 1 and aⱼ = t.
    pub(super) fn edge(&self, i: usize, j: usize) -> Edge<R> {
        Edge::quadratic(self.mass_squared(i), self.cayley(i, j), self.mass_squared(j))
    }

    /// Whether two lines have one mass and a massless leg between them.
    pub(super) fn is_lightlike(&self, i: usize, j: usize) -> bool {
        self.invariants[i][j].is_zero() && self.squared_masses[i] == self.squared_masses[j]
    }

    /// Whether that mass is zero too, which gives a pole in ε.
    pub(super) fn is_collinear(&self, i: usize, j: usize) -> bool {
        self.is_lightlike(i, j) && self.squared_masses[i].is_zero()
    }

    /// An order of the N lines that meets a condition.
    pub(super) fn arranged<const N: usize>(
        &self,
        condition: impl Fn([usize; N]) -> bool,
    ) -> Option<[usize; N]> {
        let orders = ORDERS[..(1..=N).product()].iter();
        orders
            .map(|order| std::array::from_fn(|place| usize::from(order[place])))
            .find(|&order| condition(order))
    }
}
