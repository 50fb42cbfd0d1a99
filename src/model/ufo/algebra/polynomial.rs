//! Sums of products of tensors, as a model writes them. An index that occurs twice in a product is summed.

use num_complex::Complex64;

use super::amount::Amount;
use crate::error::Result;
use crate::model::formula::{Formula, Operator};
use crate::model::ufo::fault::{Allowance, beyond, broken};

const MAX_FACTORS: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symbol {
    Metric,
    /// Of a leg, counted from 0.
    Momentum(u8),
    Epsilon,
    Gamma,
    /// A diagonal spinor matrix, by its values on the left and right chirality.
    Diagonal([i8; 2]),
    /// By its position in the table of colour tensors.
    Colour(usize),
}

/// An index.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mark {
    /// A Lorentz or colour index, by the model's number.
    Open(i32),
    OpenSpinor(i32),
    /// It has met its partner, and is now private to its product.
    Summed(u8),
    Unused,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct RawFactor {
    pub symbol: Symbol,
    pub marks: [Mark; 4],
}

impl RawFactor {
    pub fn new(symbol: Symbol, marks: &[Mark]) -> Self {
        Self { symbol, marks: std::array::from_fn(|slot| marks.get(slot).copied().unwrap_or(Mark::Unused)) }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct RawTerm {
    pub number: Complex64,
    /// It is 1 unless it depends on the event.
    pub form_factor: Amount,
    pub factors: Vec<RawFactor>,
    summed: u8,
}

impl RawTerm {
    /// The factors may use `Summed(0)`.
    pub fn new(number: Complex64, factors: &[RawFactor]) -> Self {
        let mut term = Self { number, form_factor: 1.0.into(), factors: factors.to_vec(), summed: 1 };
        term.pair_marks(0);
        term
    }

    /// Looks for the partners of the open indices from this factor on.
    fn pair_marks(&mut self, from: usize) {
        for later in 4 * from..4 * self.factors.len() {
            let mark = self.factors[later / 4].marks[later % 4];
            if matches!(mark, Mark::Open(_) | Mark::OpenSpinor(_))
                && let Some(earlier) = (0..later).find(|slot| self.factors[slot / 4].marks[slot % 4] == mark)
            {
                for slot in [earlier, later] {
                    self.factors[slot / 4].marks[slot % 4] = Mark::Summed(self.summed);
                }
                self.summed += 1;
            }
        }
    }

    fn times(&self, other: &Self) -> Result<Self> {
        if self.factors.len() + other.factors.len() > MAX_FACTORS {
            return Err(beyond(MAX_FACTORS, "tensors in a product"));
        }
        let shifted =
            |mark| if let Mark::Summed(number) = mark { Mark::Summed(number + self.summed) } else { mark };
        let others =
            other.factors.iter().map(|factor| RawFactor { marks: factor.marks.map(shifted), ..*factor });
        let mut product = Self {
            number: self.number * other.number,
            form_factor: self.form_factor.with(Operator::Multiply, &other.form_factor)?,
            factors: self.factors.iter().copied().chain(others).collect(),
            summed: self.summed + other.summed,
        };
        product.pair_marks(self.factors.len());
        Ok(product)
    }

    /// Removes each metric that has a summed index.
    pub fn contract_metrics(&mut self) {
        let contraction = |factor: &RawFactor| match (factor.symbol, factor.marks) {
            (
                Symbol::Metric,
                [summed @ Mark::Summed(_), other, ..] | [other, summed @ Mark::Summed(_), ..],
            ) => Some((summed, other)),
            _ => None,
        };
        while let Some((position, (summed, other))) = self
            .factors
            .iter()
            .enumerate()
            .find_map(|(position, factor)| Some((position, contraction(factor)?)))
        {
            self.factors.remove(position);
            match self.factors.iter_mut().flat_map(|factor| &mut factor.marks).find(|mark| **mark == summed) {
                Some(partner) => *partner = other,
                None => self.number *= 4.0,
            }
        }
    }

    fn into_amount(mut self) -> Result<Amount> {
        self.contract_metrics();
        let mut value = Amount::Known(self.number).with(Operator::Multiply, &self.form_factor)?;
        while let Some(factor) = self.factors.pop() {
            let partner = self.factors.iter().position(|other| other.marks[0] == factor.marks[0]);
            let (Symbol::Momentum(first), Some(Symbol::Momentum(second))) =
                (factor.symbol, partner.map(|position| self.factors.remove(position).symbol))
            else {
                return Err(broken("only products of momenta can be a divisor or a function's argument"));
            };
            value = value.with(Operator::Multiply, &Amount::variable(Formula::Invariant(first, second)))?;
        }
        Ok(value)
    }
}

#[derive(Clone, Debug)]
pub(crate) enum Polynomial {
    Scalar(Amount),
    Terms(Vec<RawTerm>),
}

impl Polynomial {
    pub fn into_terms(self) -> Vec<RawTerm> {
        let (number, form_factor) = match self {
            Self::Terms(terms) => return terms,
            Self::Scalar(zero) if zero.is(0.0) => return Vec::new(),
            Self::Scalar(Amount::Known(number)) => (number, 1.0.into()),
            Self::Scalar(varying) => (Complex64::ONE, varying),
        };
        vec![RawTerm { number, form_factor, factors: Vec::new(), summed: 0 }]
    }

    pub fn into_amount(self) -> Result<Amount> {
        match self {
            Self::Scalar(amount) => Ok(amount),
            Self::Terms(terms) => terms
                .into_iter()
                .try_fold(Amount::from(0.0), |sum, term| sum.with(Operator::Add, &term.into_amount()?)),
        }
    }

    pub fn with(self, operator: Operator, right: Self, allowance: &mut Allowance) -> Result<Self> {
        let scalar = |left: Self, right: Self| left.into_amount()?.with(operator, &right.into_amount()?);
        match (operator, &self, &right) {
            (_, Self::Scalar(_), Self::Scalar(_)) => scalar(self, right).map(Self::Scalar),
            (Operator::Add | Operator::Subtract, ..) => {
                let sign = if operator == Operator::Add { 1.0 } else { -1.0 };
                let (mut terms, more) = (self.into_terms(), right.into_terms());
                allowance.spend(more.len())?;
                terms.extend(more.into_iter().map(|term| RawTerm { number: sign * term.number, ..term }));
                Ok(Self::Terms(terms))
            }
            (Operator::Multiply, ..) => {
                product(&self.into_terms(), &right.into_terms(), allowance).map(Self::Terms)
            }
            (Operator::Divide, ..) => {
                let inverse = Amount::from(1.0).with(operator, &right.into_amount()?)?;
                self.with(Operator::Multiply, Self::Scalar(inverse), allowance)
            }
            (Operator::Power, Self::Terms(base), Self::Scalar(exponent)) => {
                let Some(count) = (1..=16).find(|&count| exponent.is(count.into())) else {
                    return scalar(self, right).map(Self::Scalar);
                };
                // Multiplying out (p² - m²)² would lose digits near the pole.
                if let Some(Ok(power)) = (base.len() > 1).then(|| scalar(self.clone(), right.clone())) {
                    return Ok(Self::Scalar(power));
                }
                allowance.spend(8 * base.len())?;
                (1..count)
                    .try_fold(base.clone(), |power, _| product(&power, base, allowance))
                    .map(Self::Terms)
            }
            _ => scalar(self, right).map(Self::Scalar),
        }
    }
}

fn product(left: &[RawTerm], right: &[RawTerm], allowance: &mut Allowance) -> Result<Vec<RawTerm>> {
    let mut terms = Vec::new();
    for first in left {
        for second in right {
            allowance.spend(8 + 4 * (first.factors.len() + second.factors.len()))?;
            terms.push(first.times(second)?);
        }
    }
    Ok(terms)
}
