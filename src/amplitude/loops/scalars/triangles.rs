//! Triangles: −∫ da / F over the simplex.

use super::edge::{Edge, inverse_roots};
use super::laurent::Laurent;
use super::lines::Lines;
use crate::amplitude::loops::numbers::{Complex, Real, dilogarithm_of_product, zeta_two};

pub(super) fn triangle<R: Real>(lines: &Lines<R>) -> Laurent<R> {
    let Some([a, b, third]) = lines.arranged(|[a, b, _]| lines.is_lightlike(a, b)) else {
        return Laurent::finite(without_lightlike_leg(lines));
    };
    // F is linear in the share of a in a + b, and each end of that integration leaves one edge.
    let end = |line: usize| {
        let cayley = lines.cayley(line, third);
        if !lines.is_collinear(a, b) {
            Laurent::finite(lines.edge(line, third).dilogarithms(1.0.into()))
        } else if cayley.is_zero() {
            Laurent::default()
        } else {
            let finite = dilogarithm_of_product(lines.mass_squared(third), cayley.inverse()) - zeta_two();
            Laurent::finite(finite) - Laurent::power_over_double_pole(cayley.ln())
        }
    };
    (end(a) - end(b)) * (lines.cayley(a, third) - lines.cayley(b, third)).inverse()
}

/// Along a null direction n within the simplex, 1 / F is the derivative of ln F / M, where M = n·∂F is constant.
fn without_lightlike_leg<R: Real>(lines: &Lines<R>) -> Complex<R> {
    let one = Complex::from(1.0);
    let [p01, p02, p12] = [(0, 1), (0, 2), (1, 2)].map(|(i, j)| Complex::real(lines.invariants[i][j]));
    let middle = p02 + p12 - p01;
    let [root, _] = inverse_roots(p12, middle, p02);
    let null = [one, -root, root - one];
    let slopes = [0, 1, 2].map(|i| (0..3).map(|j| lines.cayley(i, j) * null[j]).sum::<Complex<R>>());

    // F is constant where M vanishes. Taking off its logarithm there removes that pole.
    let cofactor = |j: usize, k: usize| {
        lines.cayley(1, j) * lines.cayley(2, k) - lines.cayley(1, k) * lines.cayley(2, j)
    };
    let determinant: Complex<R> =
        (0..3).map(|i| lines.cayley(0, i) * cofactor((i + 1) % 3, (i + 2) % 3)).sum();
    let kallen = middle * middle - (p02 * p12).times(4.0.into());
    // The conjugate of a real number's logarithm is that below the cut.
    let above_cut = Complex::real(-determinant.re / (kallen + kallen).re).ln();
    let at_pole = Complex { im: -above_cut.im, ..above_cut };

    let along_edge = |i: usize| {
        let j = (i + 1) % 3;
        let pole = slopes[i] / slopes[j];
        let sum_of_parameters = Edge::linear(one, one).dilogarithms(pole);
        lines.edge(i, j).integral(pole, one) - sum_of_parameters.times(2.0.into()) + at_pole * pole.ln()
    };
    (0..3).map(along_edge).sum::<Complex<R>>() * root / (slopes[2] - slopes[0])
}
