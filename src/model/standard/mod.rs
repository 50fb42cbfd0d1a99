//! The built-in Standard Model, in the same form as any other.

mod higgs;
mod mixing;
mod parameters;
mod vertices;

use std::sync::Arc;

use self::mixing::Mixing;
use self::parameters::StandardParameters;
pub(super) use self::parameters::w_mass;
use super::conventions::Conventions;
use super::inputs::{Ckm, Inputs};
use super::lookup::{LateTheory, Model};
use super::pdg::HIGGS;
use super::theory::WidthScheme;
use crate::error::Result;

pub(super) fn model(inputs: &Inputs, widths: WidthScheme) -> Result<Model> {
    let values = StandardParameters::new(inputs)?;
    let (theory, decay_only) = vertices::theory(&values, &values.mixing, widths);
    let mut model = Model::of(theory);
    model.title = "Standard Model".into();
    model.decay_only = decay_only;
    model.measurements.insert(HIGGS, higgs::measurement(model.mass(HIGGS), inputs));
    model.conventions = Conventions::BUILT_IN;
    model.parameters = values.used.clone();
    model.unknown_poles = values.unknown_poles.clone();
    let mixed = move || vertices::theory(&values, &Mixing::new(Ckm::Measured), widths).0;
    model.mixed_theory = (inputs.ckm().0 == Ckm::Identity).then(|| LateTheory(Arc::new(mixed)));
    Ok(model)
}
