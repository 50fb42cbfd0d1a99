//! The built-in Standard Model, in the same form as any other.

pub(crate) mod higgs;
mod mixing;
mod parameters;
mod vertices;

use std::sync::Arc;

use self::mixing::Mixing;
use self::parameters::StandardParameters;
use super::inputs::{Ckm, Inputs};
use super::lookup::{LateTheory, Model};
use super::theory::WidthScheme;
use crate::error::Result;

pub(super) fn model(inputs: &Inputs, widths: WidthScheme) -> Result<Model> {
    let values = StandardParameters::new(inputs)?;
    let (theory, decay_only) = vertices::theory(&values, &values.mixing, widths);
    let mut model = Model::of(theory);
    (model.title, model.is_built_in, model.decay_only) = ("Standard Model".into(), true, decay_only);
    (model.parameters, model.unknown_poles) = (values.used.clone(), values.unknown_poles.clone());
    let mixed = move || vertices::theory(&values, &Mixing::new(Ckm::Measured), widths).0;
    model.mixed_theory = (inputs.ckm().0 == Ckm::Identity).then(|| LateTheory(Arc::new(mixed)));
    Ok(model)
}
