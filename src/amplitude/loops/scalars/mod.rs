//! Scalar one-loop integrals with real masses, in 4 − 2ε dimensions.
//!
//! They are μ^2ε / (i π^(2−ε) r_Γ) ∫ dq / Π (Dᵢ + i0), as in Ellis and Zanderighi, arXiv:0712.1851. With Feynman
//! parameters aᵢ, each is an integral over a power of F = ½ Σ Sᵢⱼ aᵢ aⱼ, where Sᵢⱼ = mᵢ² + mⱼ² − pᵢⱼ². F is linear along
//! its null directions, so Stokes's theorem leaves logarithms of F on the edges of the simplex ('t Hooft and Veltman,
//! Nucl. Phys. B153, 365; Denner, arXiv:0709.1075). All integrals along an edge are those of `edge`.

mod boxes;
mod edge;
mod laurent;
mod lines;
mod triangles;

pub(super) use laurent::Laurent;
pub(super) use lines::{Lines, MOST_LINES};

use super::numbers::{Complex, Real};

/// The integral of one to four lines. A box must have a lightlike leg between equal masses, or it is not a number.
pub(super) fn scalar_integral<R: Real>(lines: &Lines<R>) -> Laurent<R> {
    match lines.count {
        1 => tadpole(lines.mass_squared(0)),
        2 => bubble(lines),
        3 => triangles::triangle(lines),
        _ => boxes::box_integral(lines),
    }
}

fn tadpole<R: Real>(mass_squared: Complex<R>) -> Laurent<R> {
    if mass_squared.is_zero() {
        return Laurent::default();
    }
    Laurent::simple_pole(1.0.into(), Complex::from(1.0) - mass_squared.ln()) * mass_squared
}

fn bubble<R: Real>(lines: &Lines<R>) -> Laurent<R> {
    let one = Complex::from(1.0);
    if lines.is_collinear(0, 1) {
        // Its ultraviolet and infrared poles cancel.
        return Laurent::default();
    } else if lines.is_lightlike(0, 1) {
        return Laurent::simple_pole(one, -lines.mass_squared(0).ln());
    }
    let Some([massive, other]) = lines.arranged(|[first, _]| !lines.mass_squared(first).is_zero()) else {
        return Laurent::simple_pole(one, Complex::from(2.0) - lines.cayley(0, 1).ln());
    };
    let factors = lines.edge(massive, other).inverse_roots().map(|root| root * root.ln() / (root - one));
    Laurent::simple_pole(one, Complex::from(2.0) - lines.mass_squared(massive).ln() - factors.sum())
}
