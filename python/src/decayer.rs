//! The decayer behind Python's `Decayer`.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use numpy::{IntoPyArray, PyArray1};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict};
use spindecay::{Decayer, Event, EventReader, Remarks, Settings};

use crate::columns::{Arrays, Columns, Source};
use crate::errors;
use crate::results::{DensityColumns, Results};

/// Looking for Ctrl-C needs the interpreter's lock, which another thread may be slow to give up.
pub const BETWEEN_SIGNAL_CHECKS: Duration = Duration::from_millis(100);
const EVENTS_BETWEEN_CLOCK_READS: usize = 64;

/// Threads that share one take turns. Each waits without the interpreter's lock, which the other may need.
#[pyclass(frozen, module = "spindecay._native")]
pub struct NativeDecayer {
    run: Mutex<ArrayRun>,
}

struct ArrayRun {
    decayer: Decayer,
    remarks: Remarks,
    /// Only a whole batch uses up numbers, so that a failure has no effect on later decays.
    next_event: u64,
}

type Dict<'py> = Bound<'py, PyDict>;
type Reals<'py> = Bound<'py, PyArray1<f64>>;

#[pymethods]
impl NativeDecayer {
    #[new]
    fn new(card: &str, card_path: Option<PathBuf>, header: &[u8]) -> PyResult<Self> {
        let mut settings = Settings::default();
        settings.read_header(header).map_err(errors::of_run)?;
        match card_path {
            Some(path) => settings.read_card_from(card, path),
            None => settings.read_card(card),
        }
        .map_err(errors::of_run)?;
        Self::with(&settings)
    }

    #[staticmethod]
    fn for_file(py: Python<'_>, path: PathBuf, card: &str) -> PyResult<Self> {
        Self::with(&py.detach(|| EventReader::open(path)?.settings(card)).map_err(errors::of_run)?)
    }

    fn next_event(&self, py: Python<'_>) -> u64 {
        py.detach(|| self.run().next_event)
    }

    fn set_next_event(&self, py: Python<'_>, number: u64) {
        py.detach(|| self.run().next_event = number);
    }

    fn decay<'py>(&self, py: Python<'py>, events: Arrays<'py>) -> PyResult<(Dict<'py>, Dict<'py>)> {
        let source = events.source()?;
        let (columns, results) = py.detach(|| self.run().decay(&source))?;
        Ok((columns.into_dict(py)?, results.into_dict(py)?))
    }

    fn decay_text<'py>(&self, py: Python<'py>, text: &[u8]) -> PyResult<(Bound<'py, PyBytes>, Dict<'py>)> {
        let (decayed, results) = py.detach(|| self.run().decay_text(text))?;
        Ok((PyBytes::new(py, &decayed), results.into_dict(py)?))
    }

    fn density<'py>(&self, py: Python<'py>, events: Arrays<'py>) -> PyResult<Dict<'py>> {
        let source = events.source()?;
        py.detach(|| self.run().density(&source))?.into_dict(py)
    }

    /// Each event's spin weight and squared production amplitude.
    fn weigh<'py>(&self, py: Python<'py>, events: Arrays<'py>) -> PyResult<(Reals<'py>, Reals<'py>)> {
        let source = events.source()?;
        let (spin_weights, productions) = py.detach(|| self.run().weigh(&source))?;
        Ok((spin_weights.into_pyarray(py), productions.into_pyarray(py)))
    }

    fn reweight<'py>(&self, py: Python<'py>, events: Arrays<'py>) -> PyResult<Dict<'py>> {
        let source = events.source()?;
        py.detach(|| self.run().reweight(&source))?.into_dict(py)
    }

    /// Three components for each row.
    fn polarimeters<'py>(&self, py: Python<'py>, events: Arrays<'py>) -> PyResult<Reals<'py>> {
        let source = events.source()?;
        Ok(py.detach(|| self.run().polarimeters(&source))?.into_flattened().into_pyarray(py))
    }

    fn new_remarks(&self, py: Python<'_>, at_end: bool) -> Vec<String> {
        py.detach(|| {
            let ArrayRun { decayer, remarks, .. } = &mut *self.run();
            if at_end { remarks.at_end(decayer) } else { remarks.so_far(decayer) }
        })
    }

    fn summary<'py>(&self, py: Python<'py>) -> PyResult<Dict<'py>> {
        let summary = py.detach(|| self.run().decayer.run_summary());
        let dict = PyDict::new(py);
        dict.set_item("events", summary.events())?;
        dict.set_item("treatments", BTreeMap::from_iter(summary.treatments()))?;
        dict.set_item("rescues", summary.rescues())?;
        dict.set_item("channels", BTreeMap::from_iter(summary.channels()))?;
        dict.set_item("parameters", BTreeMap::from_iter(summary.parameters()))?;
        dict.set_item("assumptions", summary.assumptions())?;
        dict.set_item("notes", summary.notes())?;
        dict.set_item("warnings", BTreeMap::from_iter(summary.warnings()))?;
        Ok(dict)
    }
}

impl NativeDecayer {
    fn with(settings: &Settings) -> PyResult<Self> {
        let decayer = Decayer::new(settings).map_err(errors::of_run)?;
        let run = ArrayRun { decayer, remarks: Remarks::default(), next_event: settings.first_event() };
        Ok(Self { run: Mutex::new(run) })
    }

    fn run(&self) -> MutexGuard<'_, ArrayRun> {
        self.run.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl ArrayRun {
    fn decay(&mut self, source: &Source) -> PyResult<(Columns, Results)> {
        let mut columns = Columns::default();
        let mut results = Results::default();
        self.for_each_event(source, |decayer, event| {
            let outcome = decayer.decay(event)?;
            columns.push(event);
            columns.foresee(source.counts.len());
            results.push(decayer, event, outcome);
            Ok(())
        })?;
        self.next_event = self.next_event.wrapping_add(source.counts.len() as u64);
        Ok((columns, results.named(&self.decayer)))
    }

    fn density(&mut self, source: &Source) -> PyResult<DensityColumns> {
        let mut columns = DensityColumns::default();
        self.for_each_event(source, |decayer, event| {
            decayer.density(event).map(|density| columns.push(&density))
        })?;
        Ok(columns)
    }

    fn weigh(&mut self, source: &Source) -> PyResult<(Vec<f64>, Vec<f64>)> {
        let mut all = Vec::new();
        self.for_each_event(source, |decayer, event| decayer.weigh(event).map(|weights| all.push(weights)))?;
        Ok(all.iter().map(|weights| (weights.spin_weight, weights.production)).unzip())
    }

    fn reweight(&mut self, source: &Source) -> PyResult<Results> {
        let mut results = Results::default();
        self.for_each_event(source, |decayer, event| {
            decayer.reweight(event)?;
            results.push_weights(decayer, event);
            Ok(())
        })?;
        Ok(results.named(&self.decayer))
    }

    fn polarimeters(&mut self, source: &Source) -> PyResult<Vec<[f64; 3]>> {
        let mut vectors = Vec::new();
        self.for_each_event(source, |decayer, event| {
            let first = vectors.len();
            vectors.resize(first + event.particles.len(), [0.0; 3]);
            for (row, vector) in decayer.polarimeters(&event.particles) {
                vectors[first + row] = vector;
            }
            Ok(())
        })?;
        Ok(vectors)
    }

    fn for_each_event(
        &mut self,
        source: &Source,
        mut visit: impl FnMut(&mut Decayer, &mut Event) -> Result<(), spindecay::Error>,
    ) -> PyResult<()> {
        let mut event = Event::default();
        let mut start = 0;
        let mut checked = Instant::now();
        for index in 0..source.counts.len() {
            if index % EVENTS_BETWEEN_CLOCK_READS == 0 && checked.elapsed() > BETWEEN_SIGNAL_CHECKS {
                Python::attach(|py| py.check_signals())?;
                checked = Instant::now();
            }
            start = source.load(index, start, &mut event);
            let number = self.next_event.wrapping_add(index as u64);
            event.number = number;
            visit(&mut self.decayer, &mut event).map_err(|error| errors::of_event(error, number, index))?;
        }
        Ok(())
    }

    fn decay_text(&mut self, text: &[u8]) -> PyResult<(Vec<u8>, Results)> {
        let number = self.next_event;
        let mut event = Event::default();
        event.number = number;
        let (decayed, outcome) = self
            .decayer
            .decay_text(text.to_vec(), &mut event)
            .map_err(|error| errors::of_event(error, number, 0))?;
        let mut results = Results::default();
        results.push(&self.decayer, &event, outcome);
        self.next_event = number.wrapping_add(1);
        Ok((decayed, results.named(&self.decayer)))
    }
}
