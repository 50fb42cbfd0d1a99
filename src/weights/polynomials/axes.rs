//! How far each parameter of `expand_in` is varied to find the polynomial.
//!
//! An operator's coefficient may be in any unit, so its natural size may be 1 or 10⁻¹². Its terms are found to full
//! precision where they are about as large as the others, and dimensional analysis tells where that is.

use num_complex::Complex64;

use super::scan::Scan;
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Interaction, Model, Monomial, Spin, Strength, Tensor, VertexTerm};
use crate::settings::ExpandedParameter;
use crate::setup::Setup;
use crate::text::quoted;

/// A typical momentum at a vertex, in GeV.
const ENERGY: f64 = 300.0;

pub(crate) fn expansion_axes(sample: &Setup) -> Result<Option<Scan>> {
    let expanded = &sample.settings.options.expanded;
    let scale =
        |parameter: &ExpandedParameter| Ok((parameter.name.clone(), natural_size(parameter, sample)?));
    let scales = expanded.iter().map(scale).collect::<Result<Vec<_>>>()?;
    Ok((!expanded.is_empty()).then(|| Scan::about_zero(scales.into_iter())))
}

/// The value at which the parameter gives some vertex a strength of 1.
fn natural_size(ExpandedParameter { name, spelling }: &ExpandedParameter, sample: &Setup) -> Result<f64> {
    let refusal = |cause: String| {
        Error::new(ErrorKind::Card, format!("`expand_in` cannot take {}: {cause}", quoted(spelling)))
    };
    let model_at = |value: f64| {
        let values = sample
            .settings
            .values_with(&[(name.clone(), value)])
            .map_err(|fault| refusal(fault.to_string()))?;
        sample
            .settings
            .catalogue
            .model(&values)
            .map(|(model, _)| model)
            .map_err(|error| refusal(error.to_string()))
    };
    let (first, second) = (model_at(0.25)?, model_at(0.75)?);
    let mut species = first.theory.species.iter().zip(&second.theory.species);
    if let Some((moved, _)) = species.find(|(a, b)| (a.mass - b.mass).abs() > 1e-9 * a.mass.abs()) {
        let cause = format!(
            "it changes the mass of the {}, which only `set reweight` follows",
            first.name(moved.pdg)
        );
        return Err(refusal(cause));
    }
    let mut steepest: f64 = 0.0;
    for (interaction, other) in first.theory.interactions.iter().zip(&second.theory.interactions) {
        for (term, other) in interaction.terms.iter().zip(&other.terms) {
            let slope = 2.0 * (coupling(other) - coupling(term)).norm();
            steepest = steepest.max(slope * size_without_coupling(interaction, term, &first));
        }
    }
    Ok(Some(1.0 / steepest).filter(|size| size.is_normal()).unwrap_or(1.0))
}

fn coupling(term: &VertexTerm) -> Complex64 {
    if let Strength::Power(number, _) = term.strength { number } else { Complex64::ZERO }
}

/// [`ENERGY`] to the power of the operator's dimension less four.
fn size_without_coupling(interaction: &Interaction, term: &VertexTerm, model: &Model) -> f64 {
    let dimension = |&code: &i32| if model.spin(code) == Spin::Fermion { 1.5 } else { 1.0 };
    let fields: f64 = interaction.particles.iter().map(dimension).sum();
    let size = |monomial: &Monomial| {
        let momenta = monomial.tensors.iter().filter(|tensor| matches!(tensor, Tensor::Momentum(..))).count();
        monomial.coefficient.norm() * ENERGY.powf(fields + momenta as f64 - 4.0)
    };
    model.theory.structures[term.structure].iter().map(size).fold(0.0, f64::max)
}
