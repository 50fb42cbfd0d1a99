//! Pentagons as sums of boxes, with no inverse Gram determinant (Denner and Dittmaier, hep-ph/0509141).
//!
//! That determinant vanishes where all five momenta lie in one plane, and that of Sᵢⱼ = mᵢ² + mⱼ² − (kᵢ − kⱼ)² does not.
//! With bⱼ = −Σ S⁻¹ⱼᵢ, Cⱼ = Σ S⁻¹ⱼᵢ kᵢ and V = Σ bⱼ kⱼ, and Tₗ(j) as in [`reduction`](super::reduction),
//!
//! ```text
//! T[] = Σ bⱼ T₀(j)[]
//! T[μ, rest] = Σ Cⱼ[μ] T₀(j)[rest] + Σ(ν in rest) Σ Mⱼ[μ, ν] T₁(j)[rest without ν] − V[μ] {g g}[rest] / 48
//! Mⱼ[μ, ν] = 2 V[μ] Cⱼ[ν] + bⱼ (g − 2 Σ Cᵢ kᵢ)[μ, ν]
//! ```
//!
//! The last term needs four indices in the rest. It is ε times the ultraviolet pole of the pentagon in D + 2 dimensions.

use super::geometry::{FourVector, METRIC, Momenta, metric, plus_multiple, solve};
use super::integrals::Integral;
use super::monomials::MONOMIALS;
use super::numbers::{DoubleDouble, Linear, Real};
use crate::amplitude::diagrams::MAX_RING;

/// The coefficients of one pentagon. The last index of each is the line j.
pub(super) struct Pentagon<R> {
    /// b
    scalar: [R; MAX_RING],
    /// C
    vector: [[R; MAX_RING]; 4],
    /// M
    matrix: [[[R; MAX_RING]; 4]; 4],
    /// −V / 48
    rational: [R; 4],
}

impl<R: Real> Pentagon<R> {
    pub fn new(integral: &Integral, momenta: &Momenta) -> Self {
        let lines = &integral.lines;
        let masses: [_; MAX_RING] = std::array::from_fn(|i| momenta.mass_squared(lines[i].mass));
        let offsets: [_; MAX_RING] = std::array::from_fn(|i| *momenta.outflow(lines[i].offset));
        let cayley = std::array::from_fn(|i| {
            std::array::from_fn(|j| {
                masses[i] + masses[j] - momenta.invariant(lines[i].offset ^ lines[j].offset)
            })
        });
        let solutions = solve(cayley, offsets.map(|[t, x, y, z]| [t, x, y, z, (-1.0).into()]), MAX_RING);

        let mut weighted = FourVector::default();
        let mut remainder = metric();
        for (solution, offset) in solutions.iter().zip(&offsets) {
            weighted = plus_multiple(&weighted, solution[4], offset);
            for (row, &component) in remainder.iter_mut().zip(solution) {
                *row = plus_multiple(row, -component.doubled(), offset);
            }
        }
        let entry = |mu: usize, nu: usize, solution: [DoubleDouble; 5]| {
            R::rounded(weighted[mu].doubled() * solution[nu] + solution[4] * remainder[mu][nu])
        };
        Self {
            scalar: solutions.map(|solution| R::rounded(solution[4])),
            vector: std::array::from_fn(|mu| solutions.map(|solution| R::rounded(solution[mu]))),
            matrix: std::array::from_fn(|mu| {
                std::array::from_fn(|nu| solutions.map(|solution| entry(mu, nu, solution)))
            }),
            rational: weighted.map(|component| R::rounded(component) / (-48.0).into()),
        }
    }

    /// `earlier` has the values of its boxes.
    #[inline(always)]
    pub fn set<V: Linear<Real = R>>(&self, integral: &Integral, earlier: &[V], values: &mut [V]) {
        let [boxes, higher] = [&integral.levels[0].pinches, &integral.levels[1].pinches];
        values[0] = sum_over_boxes(earlier, boxes, 0, &self.scalar);
        for (value, factors) in values.iter_mut().zip(&MONOMIALS.factors).skip(1) {
            let first = factors[0];
            let rest = &MONOMIALS.factors[first.rest];
            *value = sum_over_boxes(earlier, boxes, first.rest, &self.vector[first.axis]);
            for second in rest {
                let weights = &self.matrix[first.axis][second.axis];
                *value = *value + sum_over_boxes(earlier, higher, second.rest, weights);
            }
            if let [a, b, c, d] = rest[..] {
                // The axes are in order, so equal ones are neighbours.
                if a.axis == b.axis && c.axis == d.axis {
                    let pairings = if a.axis == c.axis { 3.0 } else { METRIC[a.axis] * METRIC[c.axis] };
                    *value = *value + V::constant(self.rational[first.axis] * pairings.into());
                }
            }
        }
    }
}

#[inline(always)]
fn sum_over_boxes<V: Linear>(
    earlier: &[V],
    starts: &[usize],
    monomial: usize,
    weights: &[V::Real; MAX_RING],
) -> V {
    let mut sum = V::default();
    for (start, &weight) in starts.iter().zip(weights) {
        sum = sum + earlier[start + monomial].times(weight);
    }
    sum
}
