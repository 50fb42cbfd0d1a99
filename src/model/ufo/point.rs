//! A model's internal parameters and couplings, for given external parameters.

use std::collections::BTreeMap;

use num_complex::Complex64;

use super::algebra::amount::Amount;
use super::algebra::calculator::Calculator;
use super::declarations::{Declarations, UfoParameter};
use super::externals::ExternalParameter;
use super::fault::broken;
use crate::error::Result;
use crate::model::formula::{Elementary, Formula};
use crate::model::pdg;
use crate::model::theory::complex_mass;
use crate::text::{SlhaKey, quoted};

pub(super) struct ModelPoint<'a> {
    pub model: &'a Declarations,
    pub calculator: Calculator<'a>,
    /// The cards' value, for what cannot follow the event's.
    alpha_s: f64,
    /// The real values of the masses that are complex in couplings.
    pole_masses: BTreeMap<&'a str, f64>,
}

impl<'a> ModelPoint<'a> {
    /// The `fixed` values, by the index of their parameter, replace its formula.
    pub fn new(
        model: &'a Declarations,
        externals: &[ExternalParameter],
        fixed: &[(usize, f64)],
    ) -> Result<Self> {
        let by_name =
            |&(index, value): &(usize, f64)| (model.parameters[index].definition.name.as_str(), value.into());
        Self::evaluate(model, externals, &fixed.iter().map(by_name).collect(), true)
    }

    /// MadGraph lets real parameters be complex when it restricts a model, so a cosine of 1.02 leaves its sine's couplings.
    pub fn of_restriction(model: &'a Declarations, externals: &[ExternalParameter]) -> Result<Self> {
        Self::evaluate(model, externals, &BTreeMap::new(), false)
    }

    /// The same point in MadGraph's complex-mass scheme, where Yukawa couplings follow the masses too, and
    /// the W's mass is an input.
    pub fn with_complex_masses(
        mut self,
        externals: &[ExternalParameter],
        w_mass: Option<f64>,
    ) -> Result<Self> {
        let (model, mut masses, mut pole_masses) = (self.model, BTreeMap::new(), BTreeMap::new());
        for particle in model.particles.iter().filter(|particle| particle.spin.is_some()) {
            let (mass, width) = (self.real(&particle.mass)?, self.real(&particle.width)?);
            let given = w_mass.filter(|_| {
                particle.code.abs() == pdg::W
                    && externals
                        .iter()
                        .all(|external| model.parameters[external.position].definition.name != particle.mass)
            });
            let mass = given.unwrap_or(mass);
            if mass != 0.0 && (width != 0.0 || given.is_some()) {
                masses.insert(particle.mass.as_str(), complex_mass(mass, width));
                pole_masses.insert(particle.mass.as_str(), mass);
            }
            for yukawa in
                externals.iter().filter(|external| external.entry == SlhaKey::new("yukawa", &[particle.code]))
            {
                masses.insert(&model.parameters[yukawa.position].definition.name, complex_mass(mass, width));
            }
        }
        Ok(Self { pole_masses, ..Self::evaluate(model, externals, &masses, false)? })
    }

    /// The `given` values replace those of any parameter.
    fn evaluate(
        model: &'a Declarations,
        externals: &[ExternalParameter],
        given: &BTreeMap<&'a str, Complex64>,
        takes_real_parts: bool,
    ) -> Result<Self> {
        let calculator = Calculator::new(model);
        let mut point = Self { model, calculator, alpha_s: 0.118, pole_masses: BTreeMap::new() };
        let running = Amount::variable(Formula::AlphaS);
        for external in externals {
            let name = model.parameters[external.position].definition.name.as_str();
            let mut value = external.value.into();
            if name == "aS" {
                (point.alpha_s, value) = (external.value, running.clone());
            }
            point.calculator.parameters.insert(name, Ok(value));
        }
        point
            .calculator
            .parameters
            .extend(given.iter().map(|(&name, &value)| (name, Ok(Amount::Known(value)))));
        let is_pending = |parameter: &&UfoParameter| {
            parameter.entry.is_none() && !given.contains_key(&*parameter.definition.name)
        };
        let mut pending: Vec<_> = model.parameters.iter().filter(is_pending).collect();
        // A parameter may be declared before one that it needs.
        loop {
            let before = pending.len();
            pending.retain(|parameter| {
                let value = point.internal(parameter, takes_real_parts && parameter.is_real);
                let has_failed = value.is_err();
                point.calculator.parameters.insert(&parameter.definition.name, value);
                has_failed
            });
            if let Some(parameter) = pending.first() {
                point
                    .calculator
                    .allowance
                    .spend(64 * before)
                    .map_err(|error| parameter.definition.source.blame(error))?;
            }
            if pending.len() == before {
                return Ok(point);
            }
        }
    }

    fn internal(&mut self, parameter: &UfoParameter, is_real: bool) -> Result<Amount> {
        let value = match parameter.definition.name.as_str() {
            // It only switches counterterms.
            "CMSParam" => 0.0.into(),
            _ => self.calculator.scalar(&parameter.definition)?,
        };
        let value = if is_real { value.through(Elementary::REAL_PART) } else { Ok(value) };
        value.map_err(|error| parameter.definition.source.blame(error))
    }

    /// The value of a mass or a width.
    pub fn real(&mut self, name: &str) -> Result<f64> {
        let value = match self.calculator.parameters.get(name) {
            _ if self.pole_masses.contains_key(name) => return Ok(self.pole_masses[name]),
            Some(value) => value.clone()?,
            None if name.eq_ignore_ascii_case("zero") => return Ok(0.0),
            None => name
                .parse::<f64>()
                .map_err(|_| broken(format!("{} is not a parameter", quoted(name))))?
                .into(),
        };
        self.finite(&value, name).map(|value| value.re)
    }

    fn finite(&mut self, value: &Amount, name: &str) -> Result<Complex64> {
        // Enough for the several values that tell how a coupling runs.
        self.calculator.allowance.spend(4 * value.operations())?;
        let value = Some(value.at(self.alpha_s)).filter(|value| value.is_finite());
        value.ok_or_else(|| broken(format!("{} is not finite with these parameters", quoted(name))))
    }

    /// A coupling as it depends on the event, and its value at the cards' α_s.
    pub fn coupling(&mut self, index: usize) -> Result<(Amount, Complex64)> {
        let definition = &self.model.couplings[index].definition;
        let amount = self.calculator.scalar(definition)?;
        let value = self.finite(&amount, &definition.name).map_err(|error| definition.source.blame(error))?;
        Ok((amount, value))
    }

    pub fn coupling_value(&mut self, index: usize) -> Option<Complex64> {
        self.coupling(index).ok().map(|(_, value)| value)
    }

    pub fn parameter(&self, index: usize) -> Option<Amount> {
        self.calculator.parameters.get(self.model.parameters[index].definition.name.as_str())?.clone().ok()
    }
}
