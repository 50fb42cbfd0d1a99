//! Integrals of the logarithm of a quadratic polynomial along an edge of the simplex, from t = 0 to ∞.

use crate::amplitude::loops::numbers::{Complex, Real, dilogarithm_of_product};

/// A polynomial, as c × tⁿ × Π (1 + rᵢ t) with n = 0 or 1.
#[derive(Clone, Copy)]
pub(super) struct Edge<R> {
    coefficient: Complex<R>,
    vanishes_at_zero: bool,
    /// Zero stands for a factor that is missing.
    inverse_roots: [Complex<R>; 2],
}

impl<R: Real> Edge<R> {
    pub fn quadratic(constant: Complex<R>, linear: Complex<R>, quadratic: Complex<R>) -> Self {
        if constant.is_zero() {
            Self { vanishes_at_zero: true, ..Self::linear(linear, quadratic) }
        } else if quadratic.is_zero() {
            Self::linear(constant, linear)
        } else {
            let inverse_roots = inverse_roots(constant, linear, quadratic);
            Self { coefficient: constant, vanishes_at_zero: false, inverse_roots }
        }
    }

    pub fn linear(constant: Complex<R>, linear: Complex<R>) -> Self {
        let inverse_roots = [linear / constant, Complex::default()];
        Self { coefficient: constant, vanishes_at_zero: false, inverse_roots }
    }

    pub fn inverse_roots(self) -> impl Iterator<Item = Complex<R>> {
        self.inverse_roots.into_iter().filter(|root| !root.is_zero())
    }

    /// ∫ dt ln(polynomial) [1 / (t + a) − 1 / (t + b)]
    pub fn integral(self, a: Complex<R>, b: Complex<R>) -> Complex<R> {
        let [log_a, log_b] = [a.ln(), b.ln()];
        let mut prefactor = self.coefficient.ln();
        if self.vanishes_at_zero {
            prefactor = prefactor + (log_a + log_b).times(0.5.into());
        }
        prefactor * (log_b - log_a) + self.dilogarithms(a) - self.dilogarithms(b)
    }

    /// What the factors 1 + rᵢ t give to that integral at one of its poles.
    pub fn dilogarithms(self, pole: Complex<R>) -> Complex<R> {
        self.inverse_roots().map(|root| dilogarithm_of_product(pole, root)).sum()
    }
}

/// r₁ and r₂ of a + b t + c t² = a (1 + r₁ t) (1 + r₂ t), with the larger first. Neither has a cancellation.
pub(super) fn inverse_roots<R: Real>(a: Complex<R>, b: Complex<R>, c: Complex<R>) -> [Complex<R>; 2] {
    let root = (b * b - (a * c).times(4.0.into())).sqrt();
    let is_opposed = (b.to_f64().conj() * root.to_f64()).re < 0.0;
    let half_sum = if is_opposed { b - root } else { b + root }.times(0.5.into());
    [half_sum / a, c / half_sum]
}
