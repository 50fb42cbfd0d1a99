//! Exact SU(3) colour, as sums of flows.

use std::collections::BTreeMap;

use super::process::{LegSet, MAX_LEGS, members};
use crate::model::{ColourRule, pdg};

const COLOURS: f64 = 3.0;
/// Coefficients are small rational numbers, so anything below this is rounding.
const NEGLIGIBLE: f64 = 1e-10;

const NONE: u8 = u8::MAX;
/// Both open indices of a gluon current that is proportional to the unit matrix.
const UNIT: u8 = u8::MAX - 1;

/// One way to join the legs' colour indices. A quark has an upper index, an antiquark a lower one, a gluon both.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Flow {
    /// For each leg, the leg with whose lower index its upper one is contracted.
    next: [u8; MAX_LEGS],
    /// The legs whose indices are still open.
    upper: u8,
    lower: u8,
}

impl Flow {
    /// The matrix product.
    fn times(self, right: Self) -> Self {
        let mut next: [u8; MAX_LEGS] = std::array::from_fn(|leg| self.next[leg].min(right.next[leg]));
        let (upper, lower) = match (self.lower, right.upper) {
            (UNIT, _) => (right.upper, right.lower),
            (_, UNIT) => (self.upper, self.lower),
            (NONE, _) | (_, NONE) => (self.upper.min(right.upper), self.lower.min(right.lower)),
            (lower, upper) => {
                next[usize::from(upper)] = lower;
                (self.upper, right.lower)
            }
        };
        Self { next, upper, lower }
    }

    fn trace(mut self) -> Self {
        self.next[usize::from(self.upper)] = self.lower;
        Self { upper: NONE, lower: NONE, ..self }
    }

    /// The sum over all colours of one closed flow times the conjugate of another.
    fn overlap(&self, other: &Self) -> f64 {
        let mut previous = [0; MAX_LEGS];
        let mut unvisited: LegSet = 0;
        for (leg, &next) in other.next.iter().enumerate().filter(|&(_, &next)| next != NONE) {
            previous[usize::from(next)] = leg;
            unvisited |= 1 << leg;
        }
        let mut overlap = 1.0;
        while let Some(mut leg) = members(unvisited).next() {
            overlap *= COLOURS;
            while unvisited >> leg & 1 == 1 {
                unvisited &= !(1 << leg);
                leg = previous[usize::from(self.next[leg])];
            }
        }
        overlap
    }
}

/// A colour tensor.
#[derive(Clone, Debug, Default)]
pub(super) struct Colour(BTreeMap<Flow, f64>);

impl Colour {
    pub fn external(leg: usize, inflow: i32) -> Self {
        let index = |has_it: bool| if has_it || inflow == pdg::GLUON { leg as u8 } else { NONE };
        let is_quark = pdg::is_quark(inflow);
        let (upper, lower) = (index(is_quark && inflow > 0), index(is_quark && inflow < 0));
        Self(BTreeMap::from([(Flow { next: [NONE; MAX_LEGS], upper, lower }, 1.0)]))
    }

    pub fn at_vertex(rule: ColourRule, operands: &[&Self]) -> Self {
        let (a, b) = (operands[0], operands[1]);
        match rule {
            ColourRule::Product => operands[2..].iter().fold(a.times(b), |product, c| product.times(c)),
            ColourRule::Reversed => b.times(a),
            ColourRule::Octet => {
                // The Fierz identity.
                let singlet = a.times(b).map(|flow| Flow { upper: UNIT, lower: UNIT, ..flow });
                Self::default().plus(0.5, &b.times(a)).plus(-0.5 / COLOURS, &singlet)
            }
            ColourRule::Commutator => a.commutator(b),
            ColourRule::NestedCommutator => a.commutator(&b.commutator(operands[2])),
        }
    }

    /// This current, contracted with the last leg.
    pub fn closed(&self, leg: usize, inflow: i32) -> Self {
        let root = Self::external(leg, inflow);
        match inflow {
            pdg::GLUON => Self::default().plus(2.0, &root.times(self).map(Flow::trace)),
            ..0 => root.times(self),
            _ => self.times(&root),
        }
    }

    fn add(&mut self, flow: Flow, coefficient: f64) {
        let sum = self.0.entry(flow).or_default();
        *sum += coefficient;
        if sum.abs() < NEGLIGIBLE {
            self.0.remove(&flow);
        }
    }

    fn plus(mut self, factor: f64, other: &Self) -> Self {
        other.0.iter().for_each(|(&flow, coefficient)| self.add(flow, factor * coefficient));
        self
    }

    fn map(&self, change: impl Fn(Flow) -> Flow) -> Self {
        let mut changed = Self::default();
        self.0.iter().for_each(|(&flow, &coefficient)| changed.add(change(flow), coefficient));
        changed
    }

    fn times(&self, right: &Self) -> Self {
        self.0.iter().fold(Self::default(), |product, (left, &coefficient)| {
            product.plus(coefficient, &right.map(|flow| left.times(flow)))
        })
    }

    fn commutator(&self, other: &Self) -> Self {
        self.times(other).plus(-1.0, &other.times(self))
    }

    /// A closed tensor with the sum over an external gluon's eight colours applied: the Fierz identity again.
    fn projected(&self, gluon: usize) -> Self {
        let mut projected = Self::default();
        for (&flow, &coefficient) in self.0.iter().filter(|(flow, _)| usize::from(flow.next[gluon]) != gluon)
        {
            let mut next =
                flow.next.map(|next| if usize::from(next) == gluon { flow.next[gluon] } else { next });
            next[gluon] = gluon as u8;
            projected.add(flow, 0.5 * coefficient);
            projected.add(Flow { next, ..flow }, -0.5 / COLOURS * coefficient);
        }
        projected
    }
}

/// Linearly independent tensors, gathered as they occur.
#[derive(Debug, Default)]
pub(super) struct Basis {
    pub tensors: Vec<Colour>,
    /// The same space in echelon form: each row, and its coordinates in `tensors`, under its first flow.
    echelon: BTreeMap<Flow, (Colour, Vec<f64>)>,
}

impl Basis {
    /// The non-zero coordinates of a tensor. It joins the basis if it is independent.
    pub fn express(&mut self, tensor: Colour) -> Vec<(usize, f64)> {
        let mut coordinates = vec![0.0; self.tensors.len()];
        let mut remainder = tensor.clone();
        while let Some((&flow, &coefficient)) = remainder.0.first_key_value() {
            let Some((row, row_coordinates)) = self.echelon.get(&flow) else {
                let own = coordinates.iter().map(|coordinate: &f64| -coordinate).chain([1.0]).collect();
                self.echelon.insert(flow, (remainder, own));
                self.tensors.push(tensor);
                return vec![(self.tensors.len() - 1, 1.0)];
            };
            let factor = coefficient / row.0[&flow];
            coordinates.iter_mut().zip(row_coordinates).for_each(|(sum, part)| *sum += factor * part);
            remainder = remainder.plus(-factor, row);
        }
        coordinates.into_iter().enumerate().filter(|(_, coordinate)| coordinate.abs() > NEGLIGIBLE).collect()
    }

    /// For closed tensors: the components of each along orthonormal colour states, one row for each state.
    pub fn orthonormal_components(&self, gluons: LegSet) -> Vec<Vec<f64>> {
        let gram = self.gram_matrix(gluons);
        let mut unexplained: Vec<f64> = (0..gram.len()).map(|k| gram[k][k]).collect();
        let floor = NEGLIGIBLE * unexplained.iter().copied().fold(0.0, f64::max);
        let mut rows: Vec<Vec<f64>> = Vec::new();
        // Cholesky's method, pivoted because flows are not independent for three colours.
        while let Some(pivot) = (0..gram.len())
            .filter(|&k| unexplained[k] > floor)
            .max_by(|&k, &l| unexplained[k].total_cmp(&unexplained[l]))
        {
            let mut row = gram[pivot].clone();
            for earlier in &rows {
                row.iter_mut().zip(earlier).for_each(|(entry, part)| *entry -= earlier[pivot] * part);
            }
            let norm = unexplained[pivot].sqrt();
            for (entry, rest) in row.iter_mut().zip(&mut unexplained) {
                *entry = if *rest > floor { *entry / norm } else { 0.0 };
                *rest -= *entry * *entry;
            }
            unexplained[pivot] = 0.0;
            rows.push(row);
        }
        rows
    }

    fn gram_matrix(&self, gluons: LegSet) -> Vec<Vec<f64>> {
        let rows = self.tensors.iter().map(|tensor| {
            let projected = members(gluons).fold(tensor.clone(), |tensor, gluon| tensor.projected(gluon));
            let mut overlaps: BTreeMap<Flow, f64> = BTreeMap::new();
            let mut overlap_with = |flow: &Flow| {
                let compute = || projected.0.iter().map(|(own, weight)| weight * own.overlap(flow)).sum();
                *overlaps.entry(*flow).or_insert_with(compute)
            };
            let entry =
                |other: &Colour| other.0.iter().map(|(flow, weight)| weight * overlap_with(flow)).sum();
            self.tensors.iter().map(entry).collect()
        });
        rows.collect()
    }
}
