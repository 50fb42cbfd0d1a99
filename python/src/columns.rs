//! Events as flat columns, named as the fields of Python's `Events`.

use std::borrow::Cow;

use numpy::{Element, IntoPyArray, PyArrayMethods, PyReadonlyArrayDyn, PyUntypedArrayMethods};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyDict;
use spindecay::{Event, GroupPlace, Momentum, Particle};

/// The places in a group, by the numbers that stand for them in `Events.group`.
const GROUP_PLACES: [Option<GroupPlace>; 3] = [None, Some(GroupPlace::First), Some(GroupPlace::Later)];

/// The arrays of an `Events`, kept alive while they are read.
#[derive(FromPyObject)]
pub struct Arrays<'py> {
    counts: PyReadonlyArrayDyn<'py, i64>,
    process_id: PyReadonlyArrayDyn<'py, i32>,
    alpha_s: PyReadonlyArrayDyn<'py, f64>,
    group: PyReadonlyArrayDyn<'py, i32>,
    pdg: PyReadonlyArrayDyn<'py, i32>,
    status: PyReadonlyArrayDyn<'py, i32>,
    mothers: PyReadonlyArrayDyn<'py, i32>,
    colours: PyReadonlyArrayDyn<'py, i32>,
    momenta: PyReadonlyArrayDyn<'py, f64>,
    spins: PyReadonlyArrayDyn<'py, f64>,
    lifetimes: PyReadonlyArrayDyn<'py, f64>,
}

/// Those arrays in C's order, which need no interpreter.
pub struct Source<'a> {
    pub counts: Cow<'a, [i64]>,
    process_id: Cow<'a, [i32]>,
    alpha_s: Cow<'a, [f64]>,
    group: Cow<'a, [i32]>,
    pdg: Cow<'a, [i32]>,
    status: Cow<'a, [i32]>,
    mothers: Cow<'a, [i32]>,
    colours: Cow<'a, [i32]>,
    momenta: Cow<'a, [f64]>,
    spins: Cow<'a, [f64]>,
    lifetimes: Cow<'a, [f64]>,
}

impl Arrays<'_> {
    /// Python's constructor has checked the shapes, but arrays can be replaced afterwards.
    pub fn source(&self) -> PyResult<Source<'_>> {
        let events = self.counts.len();
        let counts = values("counts", &self.counts, &[events])?;
        let rows = counts.iter().try_fold(0_usize, |sum, &count| sum.checked_add(count.try_into().ok()?));
        let rows = rows.ok_or_else(|| PyValueError::new_err("`counts` has a negative number"))?;
        let group = values("group", &self.group, &[events])?;
        if group.iter().any(|&place| GROUP_PLACES.get(place as usize).is_none()) {
            return Err(PyValueError::new_err("`group` must be 0 (in none), 1 (first) or 2 (later)"));
        }
        Ok(Source {
            counts,
            process_id: values("process_id", &self.process_id, &[events])?,
            alpha_s: values("alpha_s", &self.alpha_s, &[events])?,
            group,
            pdg: values("pdg", &self.pdg, &[rows])?,
            status: values("status", &self.status, &[rows])?,
            mothers: values("mothers", &self.mothers, &[rows, 2])?,
            colours: values("colours", &self.colours, &[rows, 2])?,
            momenta: values("momenta", &self.momenta, &[rows, 5])?,
            spins: values("spins", &self.spins, &[rows])?,
            lifetimes: values("lifetimes", &self.lifetimes, &[rows])?,
        })
    }
}

/// Copies an array only if its memory is not in C's order.
fn values<'a, T: Element + Copy>(
    name: &str,
    array: &'a PyReadonlyArrayDyn<'_, T>,
    shape: &[usize],
) -> PyResult<Cow<'a, [T]>> {
    // A flat array, or one with further axes for events and rows, can only be meant in C's order too.
    let has_other_width = shape.len() > 1 && array.ndim() > 1 && array.shape().last() != shape.last();
    if has_other_width
        || Some(array.len()) != shape.iter().try_fold(1_usize, |size, &axis| size.checked_mul(axis))
    {
        let found = array.shape();
        let message = format!(
            "the arrays' lengths do not agree with `counts`: {name} has the shape {found:?}, not {shape:?}"
        );
        return Err(PyValueError::new_err(message));
    }
    // A field of a record array can have strides that no view of `T` expresses.
    let fits = |offset: usize| offset.is_multiple_of(size_of::<T>());
    let is_aligned =
        fits(array.data().addr()) && array.strides().iter().all(|stride| fits(stride.unsigned_abs()));
    if !is_aligned && !array.is_empty() {
        return Err(PyValueError::new_err(format!("{name} is not aligned in memory: assign a copy of it")));
    }
    Ok(if array.is_c_contiguous() {
        array.as_slice()?.into()
    } else {
        array.as_array().iter().copied().collect()
    })
}

impl Source<'_> {
    /// Fills `event` with the event of this index, whose rows begin at `start`. Returns where they end.
    pub fn load(&self, index: usize, start: usize, event: &mut Event) -> usize {
        let end = start + self.counts[index] as usize;
        event.process_id = self.process_id[index];
        event.alpha_s = self.alpha_s[index];
        event.group = GROUP_PLACES[self.group[index] as usize];
        let (mothers, _) = self.mothers.as_chunks();
        let (colours, _) = self.colours.as_chunks();
        let (momenta, _) = self.momenta.as_chunks();
        event.particles.clear();
        event.particles.extend((start..end).map(|row| {
            let [px, py, pz, e, mass] = momenta[row];
            let mut particle =
                Particle::new(self.pdg[row], self.status[row], Momentum::new(px, py, pz, e), mass);
            particle.mothers = mothers[row];
            particle.colours = colours[row];
            particle.spin = self.spins[row];
            particle.lifetime = self.lifetimes[row];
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
    group: Vec<i32>,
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
        self.group
            .extend(GROUP_PLACES.iter().position(|&place| place == event.group).map(|place| place as i32));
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
            ("group", self.group),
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
