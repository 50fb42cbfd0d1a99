//! The tensors that UFO knows by name.

use num_complex::Complex64;

use super::polynomial::Mark::{Open, OpenSpinor, Summed};
use super::polynomial::{RawFactor, RawTerm, Symbol};
use crate::error::Result;
use crate::model::theory::{ColourFactor, Index};
use crate::model::ufo::fault::broken;

type ColourMaker = fn([Index; 3]) -> ColourFactor;

pub(super) const COLOUR_TENSORS: [(&str, ColourMaker); 9] = [
    ("Identity", |[first, second, _]| ColourFactor::Identity([first, second])),
    ("T", ColourFactor::T),
    ("f", ColourFactor::F),
    ("d", ColourFactor::D),
    ("Epsilon", ColourFactor::Epsilon),
    ("EpsilonBar", ColourFactor::EpsilonBar),
    ("T6", ColourFactor::T6),
    ("K6", ColourFactor::K6),
    ("K6Bar", ColourFactor::K6Bar),
];

pub(super) fn is_colour(name: &str) -> bool {
    COLOUR_TENSORS.iter().any(|&(tensor, _)| tensor == name)
}

pub(super) fn is_lorentz(name: &str) -> bool {
    matches!(name, "P" | "Metric" | "IdentityL" | "Epsilon" | "Gamma" | "Sigma" | "PSlash")
        || matches!(name, "Identity" | "Gamma5" | "ProjM" | "ProjP" | "C")
}

pub(super) fn colour(name: &str, indices: &[i32]) -> Result<Vec<RawTerm>> {
    // MadGraph's T without a gluon is the identity.
    let name = if name == "T" && indices.len() == 2 { "Identity" } else { name };
    let count = if name == "Identity" { 2 } else { 3 };
    let position = COLOUR_TENSORS.iter().position(|&(tensor, _)| tensor == name && indices.len() == count);
    let symbol = Symbol::Colour(position.ok_or_else(|| broken(format!("`{name}` takes {count} indices")))?);
    let marks: Vec<_> = indices.iter().copied().map(Open).collect();
    Ok(vec![RawTerm::new(Complex64::ONE, &[RawFactor::new(symbol, &marks)])])
}

pub(super) fn lorentz(name: &str, indices: &[i32]) -> Result<Vec<RawTerm>> {
    let momentum = |mark, leg: i32| match u8::try_from(leg) {
        Ok(leg @ 1..) => Ok(RawFactor::new(Symbol::Momentum(leg - 1), &[mark])),
        _ => Err(broken(format!("there is no leg {leg}"))),
    };
    let gamma = |marks: [_; 3]| RawFactor::new(Symbol::Gamma, &marks);
    let diagonal = |values, row, column| {
        RawFactor::new(Symbol::Diagonal(values), &[OpenSpinor(row), OpenSpinor(column)])
    };
    let factor = match (name, indices) {
        ("P", &[mu, leg]) => momentum(Open(mu), leg)?,
        ("Metric" | "IdentityL", &[mu, nu]) => RawFactor::new(Symbol::Metric, &[Open(mu), Open(nu)]),
        ("Epsilon", &[a, b, c, d]) => RawFactor::new(Symbol::Epsilon, &[a, b, c, d].map(Open)),
        ("Gamma", &[mu, row, column]) => gamma([Open(mu), OpenSpinor(row), OpenSpinor(column)]),
        ("Identity", &[row, column]) => diagonal([1, 1], row, column),
        ("Gamma5", &[row, column]) => diagonal([-1, 1], row, column),
        ("ProjM", &[row, column]) => diagonal([1, 0], row, column),
        ("ProjP", &[row, column]) => diagonal([0, 1], row, column),
        ("PSlash", &[row, column, leg]) => {
            let factors =
                [gamma([Summed(0), OpenSpinor(row), OpenSpinor(column)]), momentum(Summed(0), leg)?];
            return Ok(vec![RawTerm::new(Complex64::ONE, &factors)]);
        }
        // ALOHA's is i/4 [γ^μ, γ^ν], which is half the usual σ^μν.
        ("Sigma", &[mu, nu, row, column]) => {
            let pair = |weight: f64, first, second| {
                let left = gamma([Open(first), OpenSpinor(row), Summed(0)]);
                RawTerm::new(
                    Complex64::I * weight,
                    &[left, gamma([Open(second), Summed(0), OpenSpinor(column)])],
                )
            };
            return Ok(vec![pair(0.25, mu, nu), pair(-0.25, nu, mu)]);
        }
        ("C", _) => return Err(broken("the charge conjugation matrix `C` is not supported")),
        _ => return Err(broken(format!("`{name}` does not take {} indices", indices.len()))),
    };
    Ok(vec![RawTerm::new(Complex64::ONE, &[factor])])
}
