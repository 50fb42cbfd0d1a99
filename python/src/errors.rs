//! Failures as the exceptions of `spindecay/_errors.py`.

use std::fmt::Display;

use pyo3::{PyErr, import_exception};

import_exception!(spindecay._errors, Error);
import_exception!(spindecay._errors, EventError);

pub fn of_run(cause: impl Display) -> PyErr {
    Error::new_err(cause.to_string())
}

/// `index` is the event's place in its batch.
pub fn of_event(cause: impl Display, number: u64, index: usize) -> PyErr {
    EventError::new_err((cause.to_string(), number, index))
}
