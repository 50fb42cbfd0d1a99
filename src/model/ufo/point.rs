//! A model's internal parameters and couplings, for given external parameters.

use num_complex::Complex64;

use super::amount::Amount;
use super::calculator::Calculator;
use super::declarations::{Declarations, UfoParameter};
use super::externals::ExternalParameter;
use super::fault::broken;
use crate::error::Result;
use crate::model::formula::{Elementary, Formula};
use crate::model::slha::excerpt;

pub(super) struct ModelPoint<'a> {
    pub model: &'a Declarations,
    pub calculator: Calculator<'a>,
    /// The cards' value, for what cannot follow the event's.
    alpha_s: f64,
}

impl<'a> ModelPoint<'a> {
    pub fn new(model: &'a Declarations, externals: &[ExternalParameter]) -> Result<Self> {
        let mut point = Self { model, calculator: Calculator::new(model), alpha_s: 0.118 };
        let running = Amount::variable(Formula::AlphaS);
        for external in externals {
            let name = model.parameters[external.position].definition.name.as_str();
            let mut value = external.value.into();
            if name == "aS" {
                (point.alpha_s, value) = (external.value, running.clone());
            }
            point.calculator.parameters.insert(name, Ok(value));
        }
        let mut pending: Vec<_> =
            model.parameters.iter().filter(|parameter| parameter.entry.is_none()).collect();
        // A parameter may be declared before one that it needs.
        loop {
            let before = pending.len();
            pending.retain(|parameter| {
                let value = point.internal(parameter);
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

    fn internal(&mut self, parameter: &UfoParameter) -> Result<Amount> {
        let value = match parameter.definition.name.as_str() {
            // The switch for the complex-mass scheme.
            "CMSParam" => 0.0.into(),
            _ => self.calculator.scalar(&parameter.definition)?,
        };
        let value = if parameter.is_real { value.through(Elementary::REAL_PART) } else { Ok(value) };
        value.map_err(|error| parameter.definition.source.blame(error))
    }

    /// The value of a mass or a width.
    pub fn real(&mut self, name: &str) -> Result<f64> {
        let value = match self.calculator.parameters.get(name) {
            Some(value) => value.clone()?,
            None if name.eq_ignore_ascii_case("zero") => return Ok(0.0),
            None => name
                .parse::<f64>()
                .map_err(|_| broken(format!("{} is not a parameter", excerpt(name))))?
                .into(),
        };
        self.finite(&value, name).map(|value| value.re)
    }

    fn finite(&mut self, value: &Amount, name: &str) -> Result<Complex64> {
        // Enough for the several values that tell how a coupling runs.
        self.calculator.allowance.spend(4 * value.operations())?;
        let value = Some(value.at(self.alpha_s)).filter(|value| value.is_finite());
        value.ok_or_else(|| broken(format!("{} is not finite with these parameters", excerpt(name))))
    }

    /// With its value at the cards' α_s.
    pub fn coupling(&mut self, index: usize) -> Result<(Amount, Complex64)> {
        let definition = &self.model.couplings[index].0;
        let amount = self.calculator.scalar(definition)?;
        let value = self.finite(&amount, &definition.name).map_err(|error| definition.source.blame(error))?;
        Ok((amount, value))
    }

    /// Which couplings MadGraph removes if this is the point of a restriction. It takes those below 1e-13 for
    /// rounding errors, unless others are nearly as small.
    pub fn vanishing(&mut self) -> Vec<bool> {
        let count = self.model.couplings.len();
        let size = |index| self.coupling(index).map_or(f64::INFINITY, |(_, value)| value.norm());
        let sizes: Vec<_> = (0..count).map(size).collect();
        let is_strict = sizes.iter().any(|size| (1e-13..1e-10).contains(size));
        sizes.into_iter().map(|size| size == 0.0 || size < 1e-13 && !is_strict).collect()
    }
}
