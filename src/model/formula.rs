//! What remains of a model's expression once its parameters are numbers: a function of the event.

use num_complex::Complex64;

#[derive(Clone, Debug)]
pub(crate) enum Formula {
    Number(Complex64),
    AlphaS,
    /// The product of two legs' outgoing momenta.
    Invariant(u8, u8),
}

impl Formula {
    pub fn value(&self, alpha_s: f64, invariant: &dyn Fn(u8, u8) -> f64) -> Complex64 {
        match self {
            Self::Number(number) => *number,
            Self::AlphaS => alpha_s.into(),
            Self::Invariant(first, second) => invariant(*first, *second).into(),
        }
    }
}
