//! Boxes with a lightlike leg between equal masses: ∫ da / F² over the simplex.
//!
//! That leg lies between the lines a and b. F is linear in the share of a in a + b, so this integration leaves
//! 1 / (F_a F_b), where F_a has no b and F_b no a. The other lines are c and d.

use super::edge::{Edge, inverse_roots};
use super::laurent::Laurent;
use super::lines::{INFINITESIMAL, Lines};
use crate::amplitude::loops::numbers::{Complex, Real, dilogarithm_of_product, winding, zeta_two};

pub(super) fn box_integral<R: Real>(lines: &Lines<R>) -> Laurent<R> {
    let is_collinear = |i, j| lines.is_collinear(i, j);
    let are_opposite = |[a, b, c, d]: [usize; 4]| {
        is_collinear(a, b) && is_collinear(c, d) && !is_collinear(a, c) && !is_collinear(b, d)
    };
    let has_heavier_last = |[a, b, c, d]: [usize; 4]| {
        lines.is_lightlike(a, b) && !(lines.squared_masses[d] - lines.squared_masses[c]).is_negative()
    };
    if let Some(order) = lines.arranged(are_opposite) {
        with_opposite_collinear_legs(lines, order)
    } else if let Some(order) = lines.arranged(|[a, b, c, _]| is_collinear(a, b) && is_collinear(b, c)) {
        with_adjacent_collinear_legs(lines, order)
    } else if let Some(order) = lines.arranged(|[a, b, _, _]| is_collinear(a, b)) {
        with_one_collinear_leg(lines, order)
    } else {
        Laurent::finite(
            lines.arranged(has_heavier_last).map_or(f64::NAN.into(), |order| finite(lines, order)),
        )
    }
}

/// Along a null direction n of the edge from c to d, 1 / (F_a F_b) is the derivative of ln(F_a / F_b) / Q, where Q is a
/// quadratic polynomial that is constant along n. That leaves the edges towards c and d, with 16 dilogarithms.
fn finite<R: Real>(lines: &Lines<R>, [a, b, c, d]: [usize; 4]) -> Complex<R> {
    let cayley = |i, j| lines.cayley(i, j);
    let [mass_ab, mass_c, mut mass_d] = [a, c, d].map(|line| lines.mass_squared(line));
    if mass_d.is_zero() {
        // The box is continuous in this mass, which keeps n off the corner of the simplex.
        mass_d.im = mass_ab.re * (-INFINITESIMAL).into();
    }
    // n has a_c = −ratio and a_d = 1.
    let ratio = inverse_roots(mass_d, cayley(c, d), mass_c)[0].inverse();
    let slope_at_zero = |line| cayley(line, d) - cayley(line, c) * ratio;
    let [slope_a, slope_b] = [slope_at_zero(a), slope_at_zero(b)];
    let slope_growth = cayley(c, d) - (mass_c * ratio).times(2.0.into());

    // Q on the edge towards c. On the other edge, its t is ratio × a_d.
    let difference = cayley(a, c) - cayley(b, c);
    let leading = (slope_a - slope_b) * mass_c - difference * slope_growth;
    let linear = slope_a * cayley(b, c) - slope_b * cayley(a, c);
    let poles = inverse_roots(leading, linear, (slope_a - slope_b) * mass_ab);

    let towards_c = [a, b].map(|line| lines.edge(line, c));
    let towards_d = [a, b].map(|line| Edge::quadratic(mass_ab, cayley(line, d), mass_d));
    let of_ratio = |[above, below]: [Edge<R>; 2], pole| above.dilogarithms(pole) - below.dilogarithms(pole);
    let [first, second] = poles.map(|pole| {
        let on_other_edge = pole / ratio;
        // A zero of Q between the edges has a residue, since F_a / F_b is the ratio of their slopes there.
        let at_pole = (slope_a - slope_growth * pole) / (slope_b - slope_growth * pole);
        of_ratio(towards_d, on_other_edge)
            - of_ratio(towards_c, pole)
            - winding(on_other_edge, ratio, pole) * at_pole.ln()
    });
    (first - second) / (leading * (poles[1] - poles[0]))
}

/// With a and b massless, F_a is linear in a, and its integral gives the pole.
fn with_one_collinear_leg<R: Real>(lines: &Lines<R>, [a, b, c, d]: [usize; 4]) -> Laurent<R> {
    let [[ac, ad], [bc, bd]] = [a, b].map(|line| [lines.cayley(line, c), lines.cayley(line, d)]);
    let [pole_a, pole_b, common] = [ac / ad, bc / bd, (ac - bc) / (ad - bd)];
    let linear =
        Edge::linear(bc, bd).integral(common, pole_b) - Edge::linear(ac, ad).integral(common, pole_a);
    let finite = linear + linear - lines.edge(c, d).integral(pole_a, pole_b);
    Laurent::simple_pole(pole_a.ln() - pole_b.ln(), finite) * (bc * ad - ac * bd).inverse()
}

/// The leg between b and c is collinear too, so b has a soft pole. Only d may have a mass.
fn with_adjacent_collinear_legs<R: Real>(lines: &Lines<R>, [a, b, c, d]: [usize; 4]) -> Laurent<R> {
    let [ac, ad, bd, cd] = [(a, c), (a, d), (b, d), (c, d)].map(|(i, j)| lines.cayley(i, j));
    let [pole_a, common] = [ac / ad, ac / (ad - bd)];
    let two = R::from(2.0);
    let soft = Laurent::power_over_double_pole(bd.ln().times(two) + common.ln() - cd.ln());
    let finite = zeta_two()
        + dilogarithm_of_product(bd, cd.inverse()).times(two)
        + dilogarithm_of_product(common, lines.mass_squared(d) / cd)
        + Edge::linear(ac, ad).integral(common, pole_a).times(two)
        - lines.edge(c, d).integral(common, pole_a);
    (soft + Laurent::simple_pole(common.ln() - pole_a.ln(), finite)) * (ac * bd).inverse()
}

/// All lines are massless, and the other two legs may be so too (Bern, Dixon and Kosower, hep-ph/9306240).
fn with_opposite_collinear_legs<R: Real>(lines: &Lines<R>, [a, b, c, d]: [usize; 4]) -> Laurent<R> {
    let [s, t, first, second] = [(a, c), (b, d), (b, c), (a, d)].map(|(i, j)| lines.cayley(i, j));
    let power = |x: Complex<R>| {
        if x.is_zero() { Laurent::default() } else { Laurent::power_over_double_pole(x.ln()) }
    };
    let dilogarithms =
        |leg| dilogarithm_of_product(leg, s.inverse()) + dilogarithm_of_product(leg, t.inverse());
    let log_ratio = s.ln() - t.ln();
    let finite = dilogarithm_of_product(first / s, second / t)
        - dilogarithms(first)
        - dilogarithms(second)
        - (log_ratio * log_ratio).times(0.5.into());
    (power(s) + power(t) - power(first) - power(second) + Laurent::finite(finite))
        * (Complex::from(2.0) / (s * t - first * second))
}
