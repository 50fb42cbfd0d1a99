//! Whole files: decaying one, and reading one in batches.

use std::cell::Cell;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Mutex;
use std::time::Instant;

use numpy::IntoPyArray;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spindecay::{Event, EventReader, FileDecay, FileProgress};

use crate::columns::Columns;
use crate::decayer::BETWEEN_SIGNAL_CHECKS;
use crate::errors;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct FileOptions {
    card_file: Option<PathBuf>,
    card: String,
    seed: Option<u64>,
    first_event: Option<u64>,
    events: Option<NonZero<u64>>,
    threads: Option<NonZero<u16>>,
    salvage: bool,
}

/// Returns the summary as JSON. What `progress` or a signal's handler raises stops the run.
#[pyfunction]
pub fn decay_file(
    py: Python<'_>,
    input: PathBuf,
    output: PathBuf,
    options: FileOptions,
    progress: Py<PyAny>,
) -> PyResult<String> {
    let mut job = FileDecay::new(input, output);
    FileOptions {
        card_file: job.card_file,
        card: job.card,
        seed: job.seed,
        first_event: job.first_event,
        events: job.events,
        threads: job.threads,
        salvage: job.salvage,
    } = options;
    py.detach(|| {
        let mut told: Option<Instant> = None;
        let raised = Rc::new(Cell::new(None));
        let slot = Rc::clone(&raised);
        let result = job.run_watched(move |FileProgress { activity, events, fraction, .. }| {
            if told.is_some_and(|told| told.elapsed() < BETWEEN_SIGNAL_CHECKS) {
                return ControlFlow::Continue(());
            }
            let answer = Python::attach(|py| {
                py.check_signals()?;
                progress.call1(py, (activity, events, fraction)).map(drop)
            });
            told = Some(Instant::now());
            let Err(error) = answer else { return ControlFlow::Continue(()) };
            slot.set(Some(error));
            ControlFlow::Break(())
        });
        result
            .map(|summary| summary.json())
            .map_err(|error| raised.take().unwrap_or_else(|| errors::of_run(error)))
    })
}

#[pyclass(module = "spindecay._native")]
pub struct NativeReader {
    reader: Mutex<EventReader>,
}

#[pymethods]
impl NativeReader {
    #[new]
    fn new(py: Python<'_>, path: PathBuf) -> PyResult<Self> {
        Ok(Self { reader: py.detach(|| EventReader::open(path)).map_err(errors::of_run)?.into() })
    }

    /// Reads a file that is in memory.
    #[staticmethod]
    fn of_text(text: Vec<u8>) -> PyResult<Self> {
        Ok(Self { reader: EventReader::of_text(text).map_err(errors::of_run)?.into() })
    }

    /// The next events, as columns with `weight`. They are fewer only at the end.
    fn read<'py>(&mut self, py: Python<'py>, events: usize) -> PyResult<Bound<'py, PyDict>> {
        let reader = self.reader.get_mut().map_err(errors::of_run)?;
        let mut columns = Columns::default();
        let mut weights = Vec::new();
        let mut event = Event::default();
        py.detach(|| {
            while weights.len() < events
                && let Some(weight) = reader.read(&mut event).map_err(errors::of_run)?
            {
                columns.push(&event);
                weights.push(weight);
            }
            PyResult::Ok(())
        })?;
        let dict = columns.into_dict(py)?;
        dict.set_item("weight", weights.into_pyarray(py))?;
        Ok(dict)
    }
}
