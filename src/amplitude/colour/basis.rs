//! A minimal basis for a current's colour tensors.

use std::collections::BTreeMap;

use super::flow::{Colour, Flow, NEGLIGIBLE};

/// The non-zero coefficients of a tensor, each with the index of its basis tensor.
type Coordinates = Vec<(usize, f64)>;

/// Linearly independent tensors, gathered as they occur.
#[derive(Debug, Default)]
pub(crate) struct Basis {
    pub tensors: Vec<Colour>,
    /// The same space in echelon form: each row, and its coordinates in `tensors`, under its first flow.
    echelon: BTreeMap<Flow, (Colour, Coordinates)>,
}

impl Basis {
    /// A tensor's coordinates. It joins the basis if it is independent.
    pub fn express(&mut self, tensor: Colour) -> Coordinates {
        let mut coordinates: BTreeMap<usize, f64> = BTreeMap::new();
        let non_zero =
            |all: BTreeMap<usize, f64>| all.into_iter().filter(|(_, part)| part.abs() > NEGLIGIBLE);
        let mut remainder = tensor.clone();
        while let Some((flow, &coefficient)) = remainder.flows.first_key_value() {
            let Some((row, row_coordinates)) = self.echelon.get(flow) else {
                let new = (self.tensors.len(), 1.0);
                let of_remainder =
                    non_zero(coordinates).map(|(index, part)| (index, -part)).chain([new]).collect();
                self.echelon.insert(flow.clone(), (remainder, of_remainder));
                self.tensors.push(tensor);
                return vec![new];
            };
            let factor = coefficient / row.flows[flow];
            row_coordinates
                .iter()
                .for_each(|&(index, part)| *coordinates.entry(index).or_default() += factor * part);
            remainder = remainder.plus(-factor, row);
        }
        non_zero(coordinates).collect()
    }
}
