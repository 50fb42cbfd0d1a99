//! The built-in Standard Model, in the same form as any other.

pub(crate) mod higgs;
mod mixing;
mod parameters;
mod vertices;

use self::mixing::Mixing;
use self::parameters::StandardParameters;
use super::inputs::{Ckm, Inputs};
use super::lookup::Model;
use crate::error::Result;

pub(super) fn model(inputs: &Inputs) -> Result<Model> {
    let (mut values, ckm) = (StandardParameters::new(inputs)?, inputs.ckm().0);
    let (theory, decay_only) = vertices::theory(&values);
    let mut model = Model::of(theory);
    values.mixing = Mixing::new(Ckm::Measured);
    model.mixed_theory = (ckm == Ckm::Identity).then(|| vertices::theory(&values).0);
    (model.title, model.is_built_in, model.decay_only) = ("Standard Model".into(), true, decay_only);
    (model.parameters, model.unknown_poles) = (values.used, values.unknown_poles);
    Ok(model)
}
