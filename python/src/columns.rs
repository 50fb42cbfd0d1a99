//! Events as flat columns, named as the fields of Python's `Events`.

use numpy::{IntoPyArray, PyReadonlyArrayDyn};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spindecay::{Event, Momentum, Particle};

/// The arrays of an `Events`, kept alive while they are read.
#[derive(FromPyObject)]
pub struct Arrays<'py> {
    counts: PyReadonlyArrayDyn<'py, i64>,
    process_id: PyReadonlyArrayDyn<'py, i32>,
    alpha_s: PyReadonlyArrayDyn<'py, f64>,
    pdg: PyReadonlyArrayDyn<'py, i32>,
    status: PyReadonlyArrayDyn<'py, i32>,
    mothers: PyReadonlyArrayDyn<'py, i32>,
    colours: PyReadonlyArrayDyn<'py, i32>,
    momenta: PyReadonlyArrayDyn<'py, f64>,
    spins: PyReadonlyArrayDyn<'py, f64>,
    lifetimes: PyReadonlyArrayDyn<'py, f64>,
}

/// The same as slices, which need no interpreter.
pub struct Source<'a> {
    pub counts: &'a [i64],
    process_id: &'a [i32],
    alpha_s: &'a [f64],
    pdg: &'a [i32],
    status: &'a [i32],
    mothers: &'a [[i32; 2]],
    colours: &'a [[i32; 2]],
    momenta: &'a [[f64; 5]],
    spins: &'a [f64],
    lifetimes: &'a [f64],
}

impl Arrays<'_> {
    pub fn source(&self) -> PyResult<Source<'_>> {
        let source = Source {
            counts: self.counts.as_slice()?,
            process_id: self.process_id.as_slice()?,
            alpha_s: self.alpha_s.as_slice()?,
            pdg: self.pdg.as_slice()?,
            status: self.status.as_slice()?,
            mothers: self.mothers.as_slice()?.as_chunks().0,
            colours: self.colours.as_slice()?.as_chunks().0,
            momenta: self.momenta.as_slice()?.as_chunks().0,
            spins: self.spins.as_slice()?,
            lifetimes: self.lifetimes.as_slice()?,
        };
        // Python's constructor has checked this, but arrays can be changed afterwards.
        let Source { counts, process_id, alpha_s, pdg, status, mothers, colours, momenta, spins, lifetimes } =
            source;
        let rows = counts.iter().try_fold(0_usize, |sum, &count| sum.checked_add(count.try_into().ok()?));
        let lengths = [
            pdg.len(),
            status.len(),
            mothers.len(),
            colours.len(),
            momenta.len(),
            spins.len(),
            lifetimes.len(),
        ];
        if lengths.map(Some) != [rows; 7] || [process_id.len(), alpha_s.len()] != [counts.len(); 2] {
            return Err(PyValueError::new_err("the arrays' lengths do not agree with `counts`"));
        }
        Ok(source)
    }
}

impl Source<'_> {
    /// Fills `event` with the event of this index, whose rows begin at `start`. Returns where they end.
    pub fn load(&self, index: usize, start: usize, event: &mut Event) -> usize {
        let end = start + self.counts[index] as usize;
        (event.process_id, event.alpha_s) = (self.process_id[index], self.alpha_s[index]);
        event.particles.clear();
        event.particles.extend((start..end).map(|row| {
            let [px, py, pz, e, mass] = self.momenta[row];
            let mut particle =
                Particle::new(self.pdg[row], self.status[row], Momentum::new(px, py, pz, e), mass);
            (particle.mothers, particle.colours) = (self.mothers[row], self.colours[row]);
            (particle.spin, particle.lifetime) = (self.spins[row], self.lifetimes[row]);
            particle
        }));
        end
    }
}

/// Columns that grow event by event.
#[derive(Default)]
pub struct Columns {
    counts: Vec<i64>,
    process_id: Vec<i32>,
    alpha_s: Vec<f64>,
    pdg: Vec<i32>,
    status: Vec<i32>,
    mothers: Vec<[i32; 2]>,
    colours: Vec<[i32; 2]>,
    momenta: Vec<[f64; 5]>,
    spins: Vec<f64>,
    lifetimes: Vec<f64>,
}

impl Columns {
    pub fn push(&mut self, event: &Event) {
        let rows = || event.particles.iter();
        self.counts.push(rows().len() as i64);
        self.process_id.push(event.process_id);
        self.alpha_s.push(event.alpha_s);
        self.pdg.extend(rows().map(|row| row.pdg));
        self.status.extend(rows().map(|row| row.status));
        self.mothers.extend(rows().map(|row| row.mothers));
        self.colours.extend(rows().map(|row| row.colours));
        self.momenta.extend(rows().map(|&Particle { momentum: p, mass, .. }| [p.px, p.py, p.pz, p.e, mass]));
        self.spins.extend(rows().map(|row| row.spin));
        self.lifetimes.extend(rows().map(|row| row.lifetime));
    }

    /// Once the first events have shown their size, makes room for all, so that no column is copied as it grows.
    pub fn foresee(&mut self, events: usize) {
        const SAMPLE: usize = 64;
        if self.counts.len() != SAMPLE {
            return;
        }
        let rows = self.pdg.len() * (events - SAMPLE) / SAMPLE * 9 / 8;
        // A guess that is too large to grant is no failure.
        let _ = [
            self.pdg.try_reserve(rows),
            self.status.try_reserve(rows),
            self.mothers.try_reserve(rows),
            self.colours.try_reserve(rows),
            self.momenta.try_reserve(rows),
            self.spins.try_reserve(rows),
            self.lifetimes.try_reserve(rows),
        ];
    }

    /// The arrays are flat, and take over the memory.
    pub fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        dict.set_item("counts", self.counts.into_pyarray(py))?;
        for (name, column) in [
            ("process_id", self.process_id),
            ("pdg", self.pdg),
            ("status", self.status),
            ("mothers", self.mothers.into_flattened()),
            ("colours", self.colours.into_flattened()),
        ] {
            dict.set_item(name, column.into_pyarray(py))?;
        }
        for (name, column) in [
            ("alpha_s", self.alpha_s),
            ("momenta", self.momenta.into_flattened()),
            ("spins", self.spins),
            ("lifetimes", self.lifetimes),
        ] {
            dict.set_item(name, column.into_pyarray(py))?;
        }
        Ok(dict)
    }
}
