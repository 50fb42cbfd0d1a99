//! A model's own propagators.

use num_complex::Complex64;

use super::calculator::{Calculator, Dialect};
use super::structure::{Legs, check_size};
use crate::error::Result;
use crate::model::formula::Operator;
use crate::model::theory::{CustomPropagator, Monomial, Species, Spin, Structure};

const USUAL_DENOMINATOR: &str = "P(-1,id)**2 - Mass(id)**2 + complex(0,1)*Mass(id)*Width(id)";

/// Returns `None` if it is the usual one of the unitary gauge.
pub(crate) fn custom(
    calculator: &mut Calculator,
    species: &Species,
    numerator: &str,
    denominator: Option<&str>,
) -> Result<Option<CustomPropagator>> {
    let mut fraction = |numerator, denominator, width: f64| {
        // A negative mass comes with a negative width, which keeps the pole on its side.
        let dialect = Dialect::Propagator { mass: species.mass, width: width.copysign(species.mass) };
        let (above, below) =
            (calculator.expand(numerator, dialect)?, calculator.expand(denominator, dialect)?);
        let quotient = above.with(Operator::Divide, below, &mut calculator.allowance)?;
        Legs { spins: &[species.spin; 2], is_propagator: true }
            .normal_form(quotient, &mut calculator.allowance)
    };
    let usual_numerator = match species.spin {
        Spin::Scalar => Some("1"),
        Spin::Fermion => Some("PSlash(1,2,id) + Mass(id)*Identity(1,2)"),
        Spin::Vector => Some("-Metric(1,2) + OverMass2(id)*P(1,id)*P(2,id)"),
        Spin::Tensor => None,
        Spin::ThreeHalves => return Ok(None),
    };
    let denominator = denominator.unwrap_or(USUAL_DENOMINATOR);
    let timelike = fraction(numerator, denominator, species.width)?;
    if let Some(usual) = usual_numerator
        && agree(&timelike, &fraction(usual, USUAL_DENOMINATOR, species.width)?, species.mass)
    {
        return Ok(None);
    }
    check_size(&timelike)?;
    Ok(Some(CustomPropagator { timelike, spacelike: fraction(numerator, denominator, 0.0)? }))
}

/// Compares the coefficient of each tensor at some virtualities.
fn agree(custom: &Structure, usual: &Structure, mass: f64) -> bool {
    let is_like =
        |one: &Monomial, other: &Monomial| one.tensors == other.tensors && one.chains == other.chains;
    let agrees = |wanted: &Monomial, ratio: f64| {
        let square = ratio * (mass * mass).max(1.0);
        let value = |term: &Monomial| {
            let form_factor = term.form_factor.as_ref();
            term.coefficient
                * form_factor.map_or(Complex64::ONE, |formula| formula.value(0.118, &|_, _| square))
        };
        let sum: Complex64 = custom.iter().filter(|term| is_like(term, wanted)).map(value).sum();
        (sum / value(wanted) - 1.0).norm() < 1e-11
    };
    custom.iter().all(|term| usual.iter().any(|wanted| is_like(term, wanted)))
        && usual.iter().all(|wanted| [-2.3, 0.4, 1.01, 37.0].into_iter().all(|ratio| agrees(wanted, ratio)))
}
