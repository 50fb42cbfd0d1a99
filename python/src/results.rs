//! What the decay of a batch gives, beside its rows.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spindecay::{Decayer, Event, Outcome, SpinDensity};

/// A column for each name. An event that came before a name was known has 0 in it.
#[derive(Default)]
struct NamedColumns {
    names: Vec<String>,
    columns: Vec<Vec<f64>>,
}

impl NamedColumns {
    fn push(&mut self, earlier_events: usize, values: impl Iterator<Item = f64>) {
        for (index, value) in values.enumerate() {
            self.columns.extend((index == self.columns.len()).then(|| vec![0.0; earlier_events]));
            self.columns[index].push(value);
        }
    }

    fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        let mut columns = self.columns.into_iter();
        for name in self.names {
            dict.set_item(name, columns.next().unwrap_or_default().into_pyarray(py))?;
        }
        Ok(dict)
    }
}

#[derive(Default)]
pub struct Results {
    events: usize,
    branching_factors: Vec<f64>,
    weight_factors: Vec<f64>,
    ratios: NamedColumns,
    corrections: NamedColumns,
    densities: Option<DensityColumns>,
}

impl Results {
    /// Adds the event that was just decayed.
    pub fn push(&mut self, decayer: &Decayer, event: &Event, outcome: Outcome) {
        self.branching_factors.push(outcome.branching_factor);
        self.weight_factors.push(outcome.weight_factor);
        self.push_weights(decayer, event);
    }

    /// Adds the event that was just reweighted.
    pub fn push_weights(&mut self, decayer: &Decayer, event: &Event) {
        let earlier = self.events;
        self.events += 1;
        self.ratios.push(earlier, event.weights.iter().copied());
        self.corrections.push(earlier, decayer.weight_corrections(event).map(|(_, factor)| factor));
        event.density.iter().for_each(|density| self.densities.get_or_insert_default().push(density));
    }

    /// Names the columns, which is possible only after the last event.
    pub fn named(mut self, decayer: &Decayer) -> Self {
        self.ratios.names = decayer.weight_names();
        self.corrections.names =
            decayer.weight_corrections(&Event::default()).map(|(id, _)| id.into()).collect();
        self
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        dict.set_item("branching_factors", self.branching_factors.into_pyarray(py))?;
        dict.set_item("weight_factors", self.weight_factors.into_pyarray(py))?;
        dict.set_item("ratios", self.ratios.into_dict(py)?)?;
        dict.set_item("corrections", self.corrections.into_dict(py)?)?;
        dict.set_item("densities", self.densities.map(|densities| densities.into_dict(py)).transpose()?)?;
        Ok(dict)
    }
}

/// Density matrices in columns that are named as the fields of Python's `Densities`.
#[derive(Default)]
pub struct DensityColumns {
    counts: Vec<i64>,
    dimensions: Vec<i64>,
    is_correlated: Vec<bool>,
    rows: Vec<i32>,
    pdg: Vec<i32>,
    states: Vec<i32>,
    entries: Vec<[f64; 2]>,
}

impl DensityColumns {
    pub fn push(&mut self, density: &SpinDensity) {
        self.counts.push(density.parents.len() as i64);
        self.dimensions.push(density.dimension() as i64);
        self.is_correlated.push(density.is_correlated);
        self.rows.extend(density.parents.iter().map(|parent| parent.row as i32));
        self.pdg.extend(density.parents.iter().map(|parent| parent.pdg));
        self.states.extend(density.parents.iter().map(|parent| parent.states as i32));
        self.entries.extend(&density.matrix);
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        dict.set_item("counts", self.counts.into_pyarray(py))?;
        dict.set_item("dimensions", self.dimensions.into_pyarray(py))?;
        dict.set_item("is_correlated", self.is_correlated.into_pyarray(py))?;
        for (name, column) in [("rows", self.rows), ("pdg", self.pdg), ("states", self.states)] {
            dict.set_item(name, column.into_pyarray(py))?;
        }
        let entries = self.entries.into_flattened().into_pyarray(py);
        dict.set_item("entries", entries.call_method1("view", ("complex128",))?)?;
        Ok(dict)
    }
}
