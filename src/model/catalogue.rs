//! Which model a run uses, before its parameters are set.

use std::sync::Arc;

use super::inputs::{Input, Inputs, Parameter, ProductMasses, Source};
use super::lookup::Model;
use super::slha::Slha;
use super::theory::WidthScheme;
use super::ufo::Ufo;
use super::{pdg, product_masses, standard};
use crate::error::{Error, ErrorKind, Result};

/// MadGraph's names for the built-in model's parameters, with their SLHA blocks and entries.
const STANDARD_PARAMETERS: [(&str, &str, i32, Input); 16] = [
    ("aewm1", "sminputs", 1, Input::InverseAlpha),
    ("gf", "sminputs", 2, Input::FermiConstant),
    ("mt", "mass", 6, Input::Mass(6)),
    ("mz", "mass", 23, Input::Mass(23)),
    ("mw", "mass", 24, Input::Mass(24)),
    ("mh", "mass", 25, Input::Mass(25)),
    ("mb", "mass", 5, Input::Mass(5)),
    ("mc", "mass", 4, Input::Mass(4)),
    ("mta", "mass", 15, Input::Mass(15)),
    ("wt", "decay", 6, Input::Width(6)),
    ("wz", "decay", 23, Input::Width(23)),
    ("ww", "decay", 24, Input::Width(24)),
    ("wh", "decay", 25, Input::Width(25)),
    ("ymt", "yukawa", 6, Input::Yukawa(6)),
    ("ymb", "yukawa", 5, Input::Yukawa(5)),
    ("ymtau", "yukawa", 15, Input::Yukawa(15)),
];

/// Whether this is one of MadGraph's names for the Standard Model, with any restriction.
pub(crate) fn is_standard_model(name: &str) -> bool {
    let base = name.rsplit('/').next().unwrap_or(name).split('-').next().unwrap_or(name).to_lowercase();
    matches!(base.as_str(), "sm" | "loop_sm") || base.starts_with("loop_qcd_qed_sm")
}

/// All that is said of a model's parameters.
#[derive(Clone, Debug)]
pub(crate) struct ModelValues {
    pub inputs: Inputs,
    pub slha: Slha,
    /// A UFO model's own, by name.
    pub overrides: Vec<(String, f64)>,
    pub product_masses: ProductMasses,
    pub widths: WidthScheme,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Catalogue {
    #[default]
    Standard,
    Ufo(String, Arc<Ufo>),
    /// With what to tell the user.
    Missing(String),
}

impl Catalogue {
    /// Each species with MadGraph's names, then with the model's own.
    pub fn names(&self) -> [Vec<(i32, [String; 2])>; 2] {
        match self {
            Self::Ufo(_, ufo) => [ufo.names(), ufo.own_names()],
            _ => {
                let named =
                    |&(code, particle, anti): &(i32, &str, &str)| (code, [particle.into(), anti.into()]);
                [
                    pdg::NAMES.iter().map(named).collect(),
                    [(13, "m-", "m+"), (15, "tt-", "tt+")].iter().map(named).collect(),
                ]
            }
        }
    }

    pub fn has_order(&self, name: &str) -> bool {
        match self {
            Self::Ufo(_, ufo) => ufo.order_names().iter().any(|own| own == name),
            _ => matches!(name, "qcd" | "qed"),
        }
    }

    pub fn parameter_at(&self, block: &str, indices: &[i32]) -> Option<String> {
        match self {
            Self::Ufo(_, ufo) => ufo.parameter_at(block, indices),
            _ => STANDARD_PARAMETERS
                .iter()
                .find(|own| own.1 == block && [own.2] == indices)
                .map(|own| own.0.into()),
        }
    }

    /// Sets a parameter by the model's own name for it. Returns false if there is none.
    pub fn set(&self, name: &str, value: f64, values: &mut ModelValues) -> bool {
        if let Self::Ufo(_, ufo) = self {
            values.overrides.retain(|earlier| earlier.0 != name);
            values.overrides.extend(ufo.has_parameter(name).then(|| (name.to_owned(), value)));
            return ufo.has_parameter(name);
        }
        let own = STANDARD_PARAMETERS.iter().find(|own| own.0 == name);
        own.inspect(|own| values.inputs.set(own.3, value, Source::Card)).is_some()
    }

    /// The model, and notes on it. A width that nothing gives is zero.
    pub fn model(&self, values: &ModelValues) -> Result<(Model, Vec<String>)> {
        let (mut model, notes) = match self {
            Self::Standard => (standard::model(&values.inputs, values.widths)?, Vec::new()),
            Self::Ufo(name, ufo) => from_ufo(name, ufo, values)?,
            Self::Missing(message) => return Err(Error::new(ErrorKind::Card, message)),
        };
        product_masses::assign(&mut model, &values.inputs, values.product_masses);
        Ok((model, notes))
    }
}

fn from_ufo(name: &str, ufo: &Ufo, values: &ModelValues) -> Result<(Model, Vec<String>)> {
    let mut overrides = Vec::new();
    for (input, value) in values.inputs.of_card() {
        let own = match input {
            Input::ShowerMass(_) => continue,
            Input::Mass(code) => ufo.parameter_at("mass", &[code]),
            Input::Width(code) => ufo.parameter_at("decay", &[code]),
            Input::Yukawa(code) => ufo.parameter_at("yukawa", &[code]),
            Input::InverseAlpha => ufo.has_parameter("aewm1").then(|| "aewm1".into()),
            Input::FermiConstant => ufo.has_parameter("gf").then(|| "gf".into()),
        };
        let dependent = || format!("`{}` is no free parameter of the model {name}", input.standard_name());
        overrides.push((own.ok_or_else(|| Error::new(ErrorKind::Card, dependent()))?, value));
    }
    if values.inputs.ckm().1 == Source::Card {
        return Err(Error::new(
            ErrorKind::Card,
            format!("`ckm` is for the built-in model; set the parameters of {name}"),
        ));
    }
    overrides.extend_from_slice(&values.overrides);
    let evaluated = ufo.evaluate(&values.slha, &overrides, values.widths)?;
    let mut model = Model::of(evaluated.theory);
    model.title = name.to_owned();
    let source_at = |block, code| {
        let own = ufo.parameter_at(block, &[code]);
        evaluated
            .parameters
            .iter()
            .find(|known| Some(&known.0) == own.as_ref())
            .map_or(Source::Computed, |known| known.2)
    };
    for species in model.theory.species.iter().filter(|species| species.mass != 0.0) {
        let code = species.pdg;
        for (input, block, value) in
            [(Input::Mass(code), "mass", species.mass), (Input::Width(code), "decay", species.width)]
        {
            let name = input.name(&model.species_name(code));
            model.parameters.push(Parameter { name, value, source: source_at(block, code) });
        }
    }
    let given = evaluated.parameters.into_iter().filter(|own| own.2 == Source::Card || own.1 != 0.0);
    model.parameters.extend(given.map(|(name, value, source)| Parameter { name, value, source }));
    Ok((model, evaluated.notes))
}
