//! What the decay of a batch gives, beside its rows.

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spindecay::Outcome;

#[derive(Default)]
pub struct Results {
    branching_factors: Vec<f64>,
}

impl Results {
    /// Adds the event that was just decayed.
    pub fn push(&mut self, outcome: Outcome) {
        self.branching_factors.push(outcome.branching_factor);
    }

    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        dict.set_item("branching_factors", self.branching_factors.into_pyarray(py))?;
        Ok(dict)
    }
}
