//! The Standard Model's parameters in use.

use std::collections::BTreeMap;
use std::f64::consts::{PI, SQRT_2};

use super::higgs;
use super::mixing::Mixing;
use crate::error::{Error, ErrorKind, Result};
use crate::model::inputs::{Input, Inputs, Parameter, Source};
use crate::model::pdg::{self, BOTTOM, CHARM, HIGGS, TAU, TOP, W, Z};

pub(super) struct StandardParameters {
    pub mixing: Mixing,
    pub used: Vec<Parameter>,
    pub unknown_poles: Vec<i32>,
    values: BTreeMap<Input, f64>,
}

/// At tree level, from 1/α, the Fermi constant and the Z's mass.
pub(in crate::model) fn w_mass([inverse_alpha, fermi, z]: [f64; 3]) -> f64 {
    z * (0.5 + (0.25 - PI * (1.0 / inverse_alpha) / (SQRT_2 * fermi * z * z)).sqrt()).sqrt()
}

impl StandardParameters {
    pub fn new(inputs: &Inputs) -> Result<Self> {
        let is_given = |input| inputs.get(input).is_some();
        let is_known = |code| is_given(Input::Mass(code)) || (code == W && is_given(Input::FermiConstant));
        let unknown_poles = [TOP, W, Z, HIGGS].into_iter().filter(|&code| !is_known(code)).collect();
        let mut parameters = Self {
            mixing: Mixing::new(inputs.ckm().0),
            used: Vec::new(),
            unknown_poles,
            values: BTreeMap::new(),
        };
        let inverse_alpha = parameters.take(inputs, Input::InverseAlpha, 132.507, Source::Default);
        let defaults = [(TOP, 173.0), (Z, 91.188), (HIGGS, 125.0), (BOTTOM, 0.0), (CHARM, 0.0), (TAU, 1.777)];
        let leptons = [(11, 0.0), (13, 0.0)].into_iter().filter(|&(code, _)| is_given(Input::Mass(code)));
        for (code, default) in defaults.into_iter().chain(leptons) {
            parameters.take(inputs, Input::Mass(code), default, Source::Default);
        }
        let z = parameters.get(Input::Mass(Z));
        let mut w = 0.0;
        if !is_given(Input::Mass(W)) {
            let fermi = parameters.take(inputs, Input::FermiConstant, 1.166_39e-5, Source::Default);
            w = w_mass([inverse_alpha, fermi, z]);
        }
        parameters.take(inputs, Input::Mass(W), w, Source::Computed);
        parameters.check()?;
        let higgs_width = 0.004_1 * higgs::width_enhancement(parameters.get(Input::Mass(HIGGS)), inputs);
        for (code, default) in [(TOP, 0.0), (W, 0.0), (Z, 0.0), (HIGGS, higgs_width)] {
            parameters.take(inputs, Input::Width(code), default, Source::Default);
        }
        if inputs.get(Input::Width(TAU)).is_some_and(|(width, _)| width > 0.0) {
            parameters.take(inputs, Input::Width(TAU), 0.0, Source::Default);
        }
        for code in pdg::FERMIONS {
            let mass = parameters.get(Input::Mass(code));
            if mass > 0.0 || inputs.get(Input::Yukawa(code)).is_some_and(|(mass, _)| mass != 0.0) {
                parameters.take(inputs, Input::Yukawa(code), mass, Source::Default);
            }
        }
        Ok(parameters)
    }

    pub fn get(&self, input: Input) -> f64 {
        self.values.get(&input).copied().unwrap_or_default()
    }

    fn take(&mut self, inputs: &Inputs, input: Input, otherwise: f64, source: Source) -> f64 {
        // NLO headers give a width of zero, which means that they give none.
        let is_given = |&(value, _): &(f64, Source)| value != 0.0 || !matches!(input, Input::Width(_));
        let (value, source) = inputs.get(input).filter(is_given).unwrap_or((otherwise, source));
        self.used.push(Parameter { name: input.standard_name(), value, source });
        self.values.insert(input, value);
        value
    }

    fn check(&self) -> Result<()> {
        let [top, w, z] = [TOP, W, Z].map(|code| self.get(Input::Mass(code)));
        let fault = if !(w > 0.0 && w < z) {
            format!(
                "mass_w is {w} GeV and mass_z is {z} GeV, but the W must be massive and lighter than the Z"
            )
        } else if top <= 0.0 {
            "mass_t must be positive".to_owned()
        } else if !self.mixing.is_finite() {
            "the Wolfenstein parameters give no unitary CKM matrix".to_owned()
        } else {
            return Ok(());
        };
        Err(Error::new(ErrorKind::Card, fault))
    }
}
