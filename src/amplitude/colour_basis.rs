//! A minimal basis of colour tensors, and orthonormal states in it.

use std::collections::BTreeMap;

use super::colour::{COLOURS, Colour, Flow, NEGLIGIBLE, OPEN};
use super::process::{LegSet, members};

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
        while let Some((flow, &coefficient)) = remainder.0.first_key_value() {
            let Some((row, row_coordinates)) = self.echelon.get(flow) else {
                let own = coordinates.iter().map(|coordinate: &f64| -coordinate).chain([1.0]).collect();
                self.echelon.insert(flow.clone(), (remainder, own));
                self.tensors.push(tensor);
                return vec![(self.tensors.len() - 1, 1.0)];
            };
            let factor = coefficient / row.0[flow];
            coordinates.iter_mut().zip(row_coordinates).for_each(|(sum, part)| *sum += factor * part);
            remainder = remainder.plus(-factor, row);
        }
        coordinates.into_iter().enumerate().filter(|(_, coordinate)| coordinate.abs() > NEGLIGIBLE).collect()
    }

    /// For closed tensors: the components of each along orthonormal colour states, one row for each state.
    pub fn orthonormal_components(&self, octets: LegSet) -> Vec<Vec<f64>> {
        let gram = self.gram_matrix(octets);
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

    fn gram_matrix(&self, octets: LegSet) -> Vec<Vec<f64>> {
        let flows = self.flows();
        let partners: Vec<_> = flows.keys().map(|flow| Partners::of(flow)).collect();
        let rows = self.tensors.iter().map(|tensor| {
            let projected = members(octets).fold(tensor.clone(), |tensor, octet| projected(&tensor, octet));
            let own: Vec<_> = projected.0.iter().map(|(flow, weight)| (Partners::of(flow), weight)).collect();
            let mut row = vec![0.0; self.tensors.len()];
            for (other, tensors) in partners.iter().zip(flows.values()) {
                let overlap: f64 = own.iter().map(|(own, weight)| *weight * own.overlap(other)).sum();
                tensors.iter().for_each(|&(tensor, weight)| row[tensor] += weight * overlap);
            }
            row
        });
        rows.collect()
    }

    /// Each flow, with its coefficients in the tensors.
    pub fn flows(&self) -> BTreeMap<&Flow, Vec<(usize, f64)>> {
        let mut flows: BTreeMap<&Flow, Vec<(usize, f64)>> = BTreeMap::new();
        for (index, tensor) in self.tensors.iter().enumerate() {
            tensor.0.iter().for_each(|(flow, &weight)| flows.entry(flow).or_default().push((index, weight)));
        }
        flows
    }
}

/// A closed tensor without the trace of one octet.
fn projected(tensor: &Colour, octet: usize) -> Colour {
    let mut projected = tensor.clone();
    for (flow, weight) in &tensor.0 {
        let mut traced = flow.relabelled(|slot| if usize::from(slot / 2) == octet { OPEN } else { slot });
        traced.links.push([2 * octet as u8, 2 * octet as u8 + 1]);
        traced.contract(-weight / COLOURS, OPEN, &mut |flow, weight| projected.add(flow, weight));
    }
    projected
}

/// A closed flow as a table, in which loops are quick to count.
struct Partners<'a> {
    flow: &'a Flow,
    of_slot: [u8; OPEN as usize],
    used: u32,
}

impl<'a> Partners<'a> {
    fn of(flow: &'a Flow) -> Self {
        let mut partners = Self { flow, of_slot: [0; OPEN as usize], used: 0 };
        for &[a, b] in &flow.links {
            (partners.of_slot[usize::from(a % OPEN)], partners.of_slot[usize::from(b % OPEN)]) =
                (b % OPEN, a % OPEN);
            partners.used |= 1 << (a % OPEN) | 1 << (b % OPEN);
        }
        partners
    }

    /// The sum over all colours of this flow times the conjugate of another.
    fn overlap(&self, other: &Self) -> f64 {
        let (mut overlap, mut unvisited) = (1.0, self.used);
        if !self.flow.epsilons.is_empty() {
            let (mut conjugate, mut sum) = (other.flow.clone(), 0.0);
            conjugate.epsilons.iter_mut().for_each(|epsilon| epsilon.0 ^= true);
            self.flow.times(&conjugate).contract(1.0, 0, &mut |_, term| sum += term);
            return sum;
        }
        while unvisited != 0 {
            let mut slot = unvisited.trailing_zeros() as u8;
            overlap *= COLOURS;
            while unvisited >> slot & 1 == 1 {
                let across = self.of_slot[usize::from(slot % OPEN)];
                unvisited &= !(1 << slot | 1 << across);
                slot = other.of_slot[usize::from(across % OPEN)];
            }
        }
        overlap
    }
}
