//! Brings Lorentz and colour structures to the normal form of a [`Theory`](crate::model::theory::Theory).

use std::collections::{BTreeMap, BTreeSet};
use std::sync::Arc;

use num_complex::Complex64;

use super::amount::Amount;
use super::calculator::{Calculator, Dialect};
use super::polynomial::{Mark, Polynomial, RawFactor, RawTerm, Symbol};
use super::tensors::COLOUR_TENSORS;
use crate::error::Result;
use crate::model::formula::Operator;
use crate::model::theory::{ColourStructure, Index, Monomial, Spin, SpinChain, Structure, Tensor};
use crate::model::ufo::fault::{Allowance, beyond, broken};

/// Reads a Lorentz structure in UFO's notation that has no parameters.
pub(crate) fn lorentz(text: &str, spins: &[Spin]) -> std::result::Result<Structure, String> {
    of_vertex(&mut Calculator::default(), text, spins).map_err(|error| error.to_string())
}

/// Reads a product of colour tensors in UFO's notation.
pub(crate) fn colour(text: &str) -> std::result::Result<ColourStructure, String> {
    let sum = colour_sum(&mut Calculator::default(), text).map_err(|error| error.to_string())?;
    <[_; 1]>::try_from(sum).map(|[product]| product).map_err(|_| "it is not one product".into())
}

pub(crate) fn colour_sum(calculator: &mut Calculator, text: &str) -> Result<Vec<ColourStructure>> {
    let product = |term: RawTerm| {
        let (mut dummies, mut factors) = (Vec::new(), Vec::new());
        for factor in term.factors {
            let mut indices = [Index::Leg(0); 3];
            for (index, mark) in indices.iter_mut().zip(factor.marks) {
                *index = match mark {
                    Mark::Open(leg @ 1..=255) => Index::Leg(leg as u8 - 1),
                    Mark::Summed(number) => renumbered(Index::Dummy(number), &mut dummies),
                    Mark::Unused => continue,
                    _ => return Err(broken("a summed colour index occurs only once")),
                };
            }
            if let Symbol::Colour(position) = factor.symbol {
                let (_, make) = COLOUR_TENSORS[position];
                factors.push(make(indices));
            }
        }
        let is_constant = term.form_factor.is(1.0) && term.number.is_finite();
        let product = is_constant.then_some(ColourStructure { coefficient: term.number, factors });
        product.ok_or_else(|| broken("a colour structure's coefficient must be a finite constant"))
    };
    calculator.expand(text, Dialect::Colour)?.into_terms().into_iter().map(product).collect()
}

pub(crate) fn of_vertex(calculator: &mut Calculator, text: &str, spins: &[Spin]) -> Result<Structure> {
    if text == "external" {
        return Err(broken("a structure in Fortran is not supported"));
    }
    let sum = calculator.expand(text, Dialect::Lorentz)?;
    Legs { spins, is_propagator: false }.normal_form(sum, &mut calculator.allowance)
}

/// Refuses a structure that is too large to spell out. An index that is summed between two γ matrices or ε tensors, and
/// not with a momentum, may take four terms.
pub(crate) fn check_size(structure: &Structure) -> Result<()> {
    const MAX_TERMS: usize = 1 << 16;
    let terms = |monomial: &Monomial| {
        let of_epsilons = monomial.tensors.iter().flat_map(|tensor| match tensor {
            Tensor::Epsilon(indices) => &indices[..],
            _ => &[],
        });
        let indices: Vec<&Index> =
            of_epsilons.chain(monomial.chains.iter().flat_map(|chain| &chain.gammas)).collect();
        let pairs = indices.len() - BTreeSet::from_iter(&indices).len();
        4_usize.saturating_pow(pairs as u32) - 1
    };
    if structure.iter().map(terms).fold(0, usize::saturating_add) > MAX_TERMS {
        return Err(beyond(MAX_TERMS, "terms from indices that are summed among γ matrices and ε tensors"));
    }
    Ok(())
}

/// What a structure's open indices refer to.
pub(crate) struct Legs<'a> {
    pub spins: &'a [Spin],
    pub is_propagator: bool,
}

impl Legs<'_> {
    pub fn normal_form(&self, sum: Polynomial, allowance: &mut Allowance) -> Result<Structure> {
        let (mut structure, mut positions) = (Structure::new(), BTreeMap::new());
        for mut term in sum.into_terms() {
            term.contract_metrics();
            let form_factor = match &term.form_factor {
                Amount::Varying { formula, .. } => Some(formula.clone()),
                Amount::Known(_) => None,
            };
            allowance.spend(term.form_factor.operations())?;
            self.check(&term)?;
            let mut tensors = self.tensors(&term.factors)?;
            let mut choices = vec![(term.number, Vec::new())];
            for (chain, weights) in self.chains(&term.factors)? {
                allowance.spend(64 * choices.len())?;
                let extended = |(number, chains): &(Complex64, Vec<SpinChain>)| {
                    [(true, weights[0]), (false, weights[1])].map(|(is_left, weight)| {
                        (
                            number * f64::from(weight),
                            [&chains[..], &[SpinChain { is_left, ..chain.clone() }]].concat(),
                        )
                    })
                };
                choices = choices
                    .iter()
                    .flat_map(extended)
                    .filter(|(number, _)| *number != Complex64::ZERO)
                    .collect();
            }
            tensors.sort_by_key(|&tensor| map_indices(tensor, |index| index.min(Index::Dummy(0))));
            for (coefficient, mut chains) in choices {
                let coefficient = coefficient * pairing_sign(&chains);
                let tensors = renumber(&tensors, &mut chains);
                let key = (tensors.clone(), chains.clone(), form_factor.as_ref().map(Arc::as_ptr));
                let position = *positions.entry(key).or_insert(structure.len());
                match structure.get_mut(position) {
                    Some(like) => like.coefficient = Operator::Add.apply(like.coefficient, coefficient),
                    None => structure.push(Monomial {
                        coefficient,
                        form_factor: form_factor.clone(),
                        tensors,
                        chains,
                    }),
                }
            }
        }
        structure.retain(|monomial| monomial.coefficient != Complex64::ZERO);
        Ok(structure)
    }

    /// Each leg must have its indices once, and every momentum must be a leg's.
    fn check(&self, term: &RawTerm) -> Result<()> {
        let mut open = Vec::new();
        let mut spinors = 0;
        for &mark in term.factors.iter().flat_map(|factor| &factor.marks) {
            match mark {
                Mark::Open(_) => open.push(self.index(mark)?),
                Mark::OpenSpinor(number) => spinors += self.leg(number, Spin::Fermion).map(|_| 1)?,
                _ => {}
            }
        }
        let count = |spin| self.spins.iter().filter(|&&other| other == spin).count();
        if spinors != count(Spin::Fermion) || open.len() != count(Spin::Vector) + 2 * count(Spin::Tensor) {
            return Err(broken("a term lacks an index of one of its legs"));
        }
        let mut legs = term.form_factor.formula().legs();
        for factor in &term.factors {
            if let Symbol::Momentum(leg) = factor.symbol {
                legs = legs.max(usize::from(leg) + 1);
            }
        }
        if legs > self.spins.len() {
            return Err(broken(format!("there is no leg {legs}")));
        }
        if term.number.is_finite() { Ok(()) } else { Err(broken("a coefficient is not finite")) }
    }

    fn leg(&self, number: i32, spin: Spin) -> Result<u8> {
        let leg =
            u8::try_from(number - 1).ok().filter(|&leg| self.spins.get(usize::from(leg)) == Some(&spin));
        leg.ok_or_else(|| broken(format!("the index {number} is not summed, and fits no leg")))
    }

    fn index(&self, mark: Mark) -> Result<Index> {
        let [first, second] = if self.is_propagator { [0, 50] } else { [1000, 2000] };
        match mark {
            Mark::Summed(number) => Ok(Index::Dummy(number)),
            Mark::Open(number) => (self.leg(number - second, Spin::Tensor).map(Index::Second))
                .or_else(|_| self.leg(number - first, Spin::Tensor).map(Index::Leg))
                .or_else(|_| self.leg(number, Spin::Vector).map(Index::Leg)),
            _ => Err(broken("an index is missing")),
        }
    }

    fn tensors(&self, factors: &[RawFactor]) -> Result<Vec<Tensor>> {
        let mut tensors = Vec::new();
        for factor in factors {
            let index = |slot: usize| self.index(factor.marks[slot]);
            tensors.push(match factor.symbol {
                Symbol::Metric => Tensor::Metric([index(0)?.min(index(1)?), index(0)?.max(index(1)?)]),
                Symbol::Momentum(leg) => Tensor::Momentum(index(0)?, leg),
                Symbol::Epsilon => Tensor::Epsilon([index(0)?, index(1)?, index(2)?, index(3)?]),
                _ => continue,
            });
        }
        Ok(tensors)
    }

    /// Each chain, with its weights if it ends in the left and in the right projector.
    fn chains(&self, factors: &[RawFactor]) -> Result<Vec<(SpinChain, [i8; 2])>> {
        let ends = |factor: &RawFactor| match factor.symbol {
            Symbol::Gamma => Some(([factor.marks[1], factor.marks[2]], *factor)),
            Symbol::Diagonal(_) => Some(([factor.marks[0], factor.marks[1]], *factor)),
            _ => None,
        };
        let (mut links, mut chains): (Vec<_>, _) = (factors.iter().filter_map(ends).collect(), Vec::new());
        // Rows are tried first, so that a chain without γ matrices runs as it is written.
        while let Some(start @ Mark::OpenSpinor(mut row)) = (0..2).find_map(|end| {
            links.iter().map(|(ends, _)| ends[end]).find(|mark| matches!(mark, Mark::OpenSpinor(_)))
        }) {
            let (mut at, mut path, mut directions) = (start, Vec::new(), [false; 2]);
            while let Some(position) = links.iter().position(|(ends, _)| ends.contains(&at)) {
                let (ends, factor) = links.remove(position);
                let is_forward = ends[0] == at;
                at = ends[usize::from(is_forward)];
                directions[usize::from(is_forward)] |= factor.symbol == Symbol::Gamma;
                path.push(factor);
            }
            let (Mark::OpenSpinor(mut column), false) = (at, directions == [true; 2]) else {
                return Err(broken("a transposed γ matrix is not supported"));
            };
            // Diagonal matrices are symmetric. In a vertex, UFO's even leg is the barred one.
            let is_row_wrong =
                if self.is_propagator { row > column } else { row % 2 == 1 && column % 2 == 0 };
            if directions[0] || !directions[1] && is_row_wrong {
                (row, column) = (column, row);
                path.reverse();
            }
            let (mut gammas, mut weights) = (Vec::new(), [1, 1]);
            for factor in path {
                if let Symbol::Diagonal([left, right]) = factor.symbol {
                    weights = [weights[0] * left, weights[1] * right];
                } else {
                    gammas.push(self.index(factor.marks[0])?);
                    weights.reverse();
                }
            }
            let (row, column) = (self.leg(row, Spin::Fermion)?, self.leg(column, Spin::Fermion)?);
            chains.push((SpinChain { row, column, gammas, is_left: true }, weights));
        }
        chains.sort_by_key(|(chain, _)| chain.row);
        if links.is_empty() {
            Ok(chains)
        } else {
            Err(broken("a closed trace of spinor matrices is not supported"))
        }
    }
}

/// UFO's coupling multiplies the product of the chains as they run, and a theory's multiplies ψ̄₂ ψ₁ ψ̄₄ ψ₃.
fn pairing_sign(chains: &[SpinChain]) -> f64 {
    let legs: Vec<u8> = chains.iter().flat_map(|chain| [chain.column, chain.row]).collect();
    let legs = &legs;
    let swaps = (0..legs.len()).flat_map(|at| legs[..at].iter().filter(move |&&earlier| earlier > legs[at]));
    if chains.len() > 1 && swaps.count() % 2 == 1 { -1.0 } else { 1.0 }
}

fn map_indices(tensor: Tensor, mut change: impl FnMut(Index) -> Index) -> Tensor {
    match tensor {
        Tensor::Metric(indices) => Tensor::Metric(indices.map(change)),
        Tensor::Momentum(index, leg) => Tensor::Momentum(change(index), leg),
        Tensor::Epsilon(indices) => Tensor::Epsilon(indices.map(change)),
    }
}

/// Numbers the dummies in the order of their appearance, so that like monomials look alike.
fn renumber(tensors: &[Tensor], chains: &mut [SpinChain]) -> Vec<Tensor> {
    let mut seen = Vec::new();
    for index in chains.iter_mut().flat_map(|chain| &mut chain.gammas) {
        *index = renumbered(*index, &mut seen);
    }
    let mut tensors: Vec<_> =
        tensors.iter().map(|&tensor| map_indices(tensor, |index| renumbered(index, &mut seen))).collect();
    tensors.sort_unstable();
    tensors
}

fn renumbered(index: Index, seen: &mut Vec<Index>) -> Index {
    if !matches!(index, Index::Dummy(_)) {
        return index;
    }
    if !seen.contains(&index) {
        seen.push(index);
    }
    Index::Dummy(seen.iter().take_while(|&&other| other != index).count() as u8)
}
