//! Arithmetic on numbers that may depend on the event.

use std::sync::Arc;

use num_complex::Complex64;

use crate::error::Result;
use crate::model::formula::{Elementary, Formula, Operator};
use crate::model::theory::Strength;
use crate::model::ufo::fault::beyond;

/// A formula is evaluated by recursion for every event, with its shared parts counted each time.
const MAX_OPERATIONS: u32 = 20_000;
const MAX_DEPTH: u32 = 256;

#[derive(Clone, Debug)]
pub(crate) enum Amount {
    Known(Complex64),
    Varying { formula: Arc<Formula>, operations: u32, depth: u32 },
}

impl From<f64> for Amount {
    fn from(number: f64) -> Self {
        Self::Known(number.into())
    }
}

impl Amount {
    pub fn variable(formula: Formula) -> Self {
        Self::Varying { formula: formula.into(), operations: 1, depth: 1 }
    }

    pub fn formula(&self) -> Arc<Formula> {
        match self {
            Self::Known(number) => Formula::Number(*number).into(),
            Self::Varying { formula, .. } => formula.clone(),
        }
    }

    pub fn operations(&self) -> usize {
        if let Self::Varying { operations, .. } = self { *operations as usize } else { 0 }
    }

    pub fn is(&self, value: f64) -> bool {
        matches!(self, Self::Known(number) if *number == value.into())
    }

    /// The value of an amount that depends on no momentum.
    pub fn at(&self, alpha_s: f64) -> Complex64 {
        match self {
            Self::Known(number) => *number,
            Self::Varying { formula, .. } => formula.value(alpha_s, &|_, _| f64::NAN),
        }
    }

    fn node<const N: usize>(parts: [&Self; N], join: impl Fn([Arc<Formula>; N]) -> Formula) -> Result<Self> {
        let (mut total, mut deepest) = (1, 0);
        for part in parts {
            if let Self::Varying { operations, depth, .. } = part {
                (total, deepest) = (total + operations, deepest.max(*depth));
            }
        }
        if total > MAX_OPERATIONS {
            Err(beyond(MAX_OPERATIONS, "operations in a formula that depends on the event"))
        } else if deepest == MAX_DEPTH {
            Err(beyond(MAX_DEPTH, "levels in a formula that depends on the event"))
        } else {
            Ok(Self::Varying {
                formula: join(parts.map(Self::formula)).into(),
                operations: total,
                depth: deepest + 1,
            })
        }
    }

    pub fn through(&self, function: Elementary) -> Result<Self> {
        match self {
            Self::Known(number) => Ok(Self::Known(function.apply(*number))),
            _ => Self::node([self], |[argument]| Formula::Unary(function, argument)),
        }
    }

    pub fn with(&self, operator: Operator, right: &Self) -> Result<Self> {
        use Operator::{Add, Divide, Multiply, Subtract};
        Ok(match (operator, self, right) {
            (_, Self::Known(left), Self::Known(right)) => Self::Known(operator.apply(*left, *right)),
            (Multiply, zero, _) | (Multiply, _, zero) | (Divide, zero, _) if zero.is(0.0) => 0.0.into(),
            (Multiply, one, other) | (Multiply | Divide, other, one) if one.is(1.0) => other.clone(),
            (Add, zero, other) | (Add | Subtract, other, zero) if zero.is(0.0) => other.clone(),
            _ => Self::node([self, right], |parts| Formula::Binary(operator, parts))?,
        })
    }

    pub fn choose(&self, yes: &Self, no: &Self) -> Result<Self> {
        match self {
            Self::Known(_) => Ok(if self.is(0.0) { no } else { yes }.clone()),
            _ => Self::node([self, yes, no], Formula::Conditional),
        }
    }

    /// As a coupling, unless it is zero.
    pub fn strength(&self) -> Option<Strength> {
        if let Self::Known(number) = self {
            return (!self.is(0.0)).then_some(Strength::Power(*number, 0));
        }
        let at = |g: f64| self.at(g * g / (4.0 * std::f64::consts::PI));
        let unit = at(1.0);
        let power = (at(2.0).norm() / unit.norm()).log2().round() as u8;
        let follows = |g: f64| (at(g) / g.powi(power.into()) - unit).norm() <= 1e-12 * unit.norm();
        if ![0.3, 0.9, 1.1, 1.3, 1.6, 2.0, 3.7].into_iter().all(follows) {
            return Some(Strength::Running(self.formula()));
        }
        (unit != Complex64::ZERO).then_some(Strength::Power(unit, power))
    }
}
