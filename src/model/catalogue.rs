//! Which model a run uses, before its parameters are set.

use std::sync::Arc;

use super::inputs::{Input, Inputs, Parameter, ProductMasses, Source};
use super::lookup::Model;
use super::tau::ThreePionCurrent;
use super::theory::WidthScheme;
use super::ufo::Ufo;
use super::{measured, pdg, product_masses, standard};
use crate::error::{Error, ErrorKind, Result};
use crate::text::{Parsed, Slha, SlhaKey};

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
    /// The values that the card gives a UFO model's parameters, by name.
    pub overrides: Vec<(String, f64)>,
    pub product_masses: ProductMasses,
    pub widths: WidthScheme,
    pub tau_current: ThreePionCurrent,
}

#[derive(Clone, Debug, Default)]
pub(crate) enum Catalogue {
    #[default]
    Standard,
    Ufo(String, Arc<Ufo>),
    /// A model that could not be read, with what to tell the user.
    Missing(String),
}

impl Catalogue {
    /// Each species with MadGraph's names, then with the model's own.
    pub fn names(&self) -> [Vec<(i32, [String; 2])>; 2] {
        match self {
            Self::Ufo(_, ufo) => [ufo.names(), ufo.declared_names()],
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

    pub fn is_ufo(&self) -> bool {
        matches!(self, Self::Ufo(..))
    }

    /// In lower case.
    pub fn order_names(&self) -> Vec<String> {
        match self {
            Self::Ufo(_, ufo) => ufo.order_names(),
            _ => vec!["qcd".into(), "qed".into()],
        }
    }

    pub fn has_order(&self, name: &str) -> bool {
        self.order_names().iter().any(|order| order == name)
    }

    /// Whether a UFO model has an external parameter of exactly this name.
    pub fn has_parameter(&self, name: &str) -> bool {
        matches!(self, Self::Ufo(_, ufo) if ufo.has_parameter(name))
    }

    pub fn parameter_at(&self, block: &str, indices: &[i32]) -> Option<String> {
        match self {
            Self::Ufo(_, ufo) => ufo.parameter_at(block, indices),
            _ => STANDARD_PARAMETERS
                .iter()
                .find(|&&(_, its_block, entry, _)| its_block == block && [entry] == indices)
                .map(|&(name, ..)| name.into()),
        }
    }

    /// The SLHA entry of each free parameter, with the name that it has among a model's parameters. The built-in
    /// model's masses and widths are not listed.
    #[cfg(feature = "cli")]
    pub fn entries(&self) -> Vec<(SlhaKey, String)> {
        if let Self::Ufo(_, ufo) = self {
            return ufo.entries();
        }
        let couplings = [(1, Input::InverseAlpha), (2, Input::FermiConstant)]
            .map(|(entry, input)| ("sminputs", entry, input));
        let yukawas = pdg::FERMIONS.into_iter().map(|code| ("yukawa", code, Input::Yukawa(code)));
        let named = |(block, entry, input): (&str, i32, Input)| {
            (SlhaKey::new(block, &[entry]), input.standard_name())
        };
        couplings.into_iter().chain(yukawas).map(named).collect()
    }

    /// The SLHA entry of each parameter that MadGraph knows, with the name that it is set by.
    pub fn named_entries(&self) -> Parsed<Vec<(SlhaKey, String)>> {
        match self {
            Self::Standard => Ok(STANDARD_PARAMETERS
                .map(|(name, block, entry, _)| (SlhaKey::new(block, &[entry]), name.into()))
                .into()),
            Self::Ufo(_, ufo) => Ok(ufo.entries()),
            Self::Missing(message) => Err(message.clone().into()),
        }
    }

    /// Adds what MadGraph would change along with these parameters, and the built-in model would not. That is the W's
    /// mass, if the header's follows from the other electroweak inputs.
    pub fn add_dependents(&self, changes: &mut Vec<(String, f64)>, inputs: &Inputs) {
        let electroweak =
            [("aewm1", Input::InverseAlpha), ("gf", Input::FermiConstant), ("mz", Input::Mass(pdg::Z))];
        let changed =
            |name: &str| changes.iter().rfind(|(changed, _)| changed == name).map(|&(_, value)| value);
        let given = |input| inputs.get(input).map_or(f64::NAN, |(value, _)| value);
        let old = standard::w_mass(electroweak.map(|(_, input)| given(input)));
        let new = standard::w_mass(electroweak.map(|(name, input)| changed(name).unwrap_or(given(input))));
        let stated = given(Input::Mass(pdg::W));
        // A header's seven digits are what limits the agreement.
        if !self.is_ufo() && changed("mw").is_none() && new != old && (stated / old - 1.0).abs() < 1e-5 {
            changes.push(("mw".into(), stated * new / old));
        }
    }

    /// The value that `model` has for a UFO parameter which is neither a mass nor a width.
    pub fn coupling(&self, name: &str, model: &Model) -> Option<f64> {
        let Self::Ufo(_, ufo) = self else { return None };
        let is_at = |block, code| ufo.parameter_at(block, &[code]).is_some_and(|found| found == name);
        let is_coupling = model
            .theory
            .species
            .iter()
            .all(|species| !is_at("mass", species.pdg) && !is_at("decay", species.pdg));
        let value = || model.parameter(name).unwrap_or(0.0);
        (ufo.has_parameter(name) && is_coupling).then(value)
    }

    /// Sets a parameter by the model's own name for it. Returns false if there is none.
    pub fn set(&self, name: &str, value: f64, values: &mut ModelValues) -> bool {
        if let Self::Ufo(_, ufo) = self {
            values.overrides.retain(|(earlier, _)| earlier != name);
            values.overrides.extend(ufo.has_parameter(name).then(|| (name.to_owned(), value)));
            return ufo.has_parameter(name);
        }
        let found = STANDARD_PARAMETERS.iter().find(|&&(known, ..)| known == name);
        found.inspect(|&&(.., input)| values.inputs.set(input, value, Source::Card)).is_some()
    }

    /// The model, and notes on it. A width that nothing gives is zero.
    pub fn model(&self, values: &ModelValues) -> Result<(Model, Vec<String>)> {
        let (mut model, notes) = match self {
            Self::Standard => (standard::model(&values.inputs, values.widths)?, Vec::new()),
            Self::Ufo(name, ufo) => from_ufo(name, ufo, values)?,
            Self::Missing(message) => return Err(Error::new(ErrorKind::Card, message)),
        };
        model.measurements.extend(measured::of_tau(model.mass(pdg::TAU)));
        model.tau_current = values.tau_current;
        product_masses::assign(&mut model, &values.inputs, values.product_masses);
        Ok((model, notes))
    }
}

fn from_ufo(name: &str, ufo: &Ufo, values: &ModelValues) -> Result<(Model, Vec<String>)> {
    let mut overrides = Vec::new();
    for (input, value) in values.inputs.of_card() {
        let parameter = match input {
            Input::ShowerMass(_) => continue,
            Input::Mass(code) => ufo.parameter_at("mass", &[code]),
            Input::Width(code) => ufo.parameter_at("decay", &[code]),
            Input::Yukawa(code) => ufo.parameter_at("yukawa", &[code]),
            Input::InverseAlpha => ufo.has_parameter("aewm1").then(|| "aewm1".into()),
            Input::FermiConstant => ufo.has_parameter("gf").then(|| "gf".into()),
        };
        let dependent = || format!("`{}` is no free parameter of the model {name}", input.standard_name());
        overrides.push((parameter.ok_or_else(|| Error::new(ErrorKind::Card, dependent()))?, value));
    }
    if let (_, Source::Card) = values.inputs.ckm() {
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
        let parameter = ufo.parameter_at(block, &[code]);
        evaluated
            .parameters
            .iter()
            .find(|(name, ..)| Some(name) == parameter.as_ref())
            .map_or(Source::Computed, |&(.., source)| source)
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
    let given =
        evaluated.parameters.into_iter().filter(|&(_, value, source)| source == Source::Card || value != 0.0);
    model.parameters.extend(given.map(|(name, value, source)| Parameter { name, value, source }));
    Ok((model, evaluated.notes))
}
