//! A host's Les Houches rows, whether in a common block or in plain arrays.

use libc::c_int;

use crate::capi::border::pointers::{Column, Variable, checked_capacity, checked_count};
use crate::capi::border::status::{Failure, Fallible, SPINDECAY_ERROR_LAYOUT};
use crate::capi::run::HostRun;
use crate::decayer::Outcome;
use crate::event::Particle;
use crate::kinematics::Momentum;

/// The arguments of the calls on plain arrays, as the host gave them.
pub(crate) struct HostArrays {
    pub count: *mut c_int,
    pub capacity: c_int,
    pub pdg: *mut c_int,
    pub status: *mut c_int,
    pub mothers: *mut c_int,
    pub colours: *mut c_int,
    pub momenta: *mut f64,
    pub spins: *mut f64,
}

impl HostArrays {
    /// For arrays that are only read, and so need no room beyond their rows.
    pub fn read_only(
        count: &mut c_int,
        pdg: *const c_int,
        status: *const c_int,
        mothers: *const c_int,
        momenta: *const f64,
        spins: *const f64,
    ) -> Self {
        Self {
            capacity: (*count).max(1),
            count,
            pdg: pdg.cast_mut(),
            status: status.cast_mut(),
            mothers: mothers.cast_mut(),
            colours: std::ptr::null_mut(),
            momenta: momenta.cast_mut(),
            spins: spins.cast_mut(),
        }
    }
}

/// A host's checked columns, each as long as its capacity.
#[derive(Clone, Copy)]
pub(crate) struct RowTable {
    pub count: Variable<c_int>,
    pub pdg: Column<c_int>,
    pub status: Column<c_int>,
    pub mothers: Column<[c_int; 2]>,
    pub colours: Option<Column<[c_int; 2]>>,
    pub momenta: Column<[f64; 5]>,
    pub lifetimes: Option<Column<f64>>,
    pub spins: Option<Column<f64>>,
}

pub(crate) fn particle(pdg: c_int, status: c_int, [px, py, pz, e, mass]: [f64; 5]) -> Particle {
    Particle::new(pdg, status, Momentum::new(px, py, pz, e), mass)
}

pub(crate) fn five_momentum(particle: &Particle) -> [f64; 5] {
    let Momentum { px, py, pz, e } = particle.momentum;
    [px, py, pz, e, particle.mass]
}

impl RowTable {
    /// # Safety
    /// Each pointer is null, or valid for `capacity` rows for as long as the table is used.
    pub unsafe fn of_arrays(arrays: HostArrays) -> Fallible<Self> {
        let HostArrays { count, capacity, pdg, status, mothers, colours, momenta, spins } = arrays;
        let capacity = checked_capacity(capacity, "the capacity")?;
        unsafe {
            Ok(Self {
                count: Variable::new(count, "count")?,
                pdg: Column::new(pdg, capacity, "pdg")?,
                status: Column::new(status, capacity, "status")?,
                mothers: Column::new(mothers.cast(), capacity, "mothers")?,
                colours: Column::optional(colours.cast(), capacity),
                momenta: Column::new(momenta.cast(), capacity, "momenta")?,
                lifetimes: None,
                spins: Column::optional(spins, capacity),
            })
        }
    }

    /// Makes the rows the run's event, and tells whether there are any: a Les Houches reader marks the end of its
    /// file with an empty table.
    #[inline(always)]
    pub fn load(self, run: &mut HostRun, count_name: &str) -> Fallible<bool> {
        let count = checked_count(self.count.get(), count_name, self.pdg.len())?;
        run.event.frozen = false;
        run.event.particles.clear();
        for row in 0..count {
            if !matches!(self.status.get(row), -9 | -2 | -1 | 1..=3) {
                return Err(wrong_status(row, self.status.get(row), self.pdg.len()));
            }
            run.event.particles.push(self.row(row, &run.stated_lifetimes));
        }
        Ok(count > 0)
    }

    /// The rows of a general record, whose statuses may be any generator's.
    pub fn record(self, stated_lifetimes: &[f64]) -> Fallible<Vec<Particle>> {
        let count = checked_count(self.count.get(), "the count", self.pdg.len())?;
        Ok((0..count).map(|row| self.row(row, stated_lifetimes)).collect())
    }

    /// Decays the event that was loaded, and writes it back.
    #[inline(always)]
    pub fn decay(self, run: &mut HostRun) -> Fallible<Outcome> {
        let outcome = run.decay(self.pdg.len())?;
        self.write(&run.event.particles);
        Ok(outcome)
    }

    /// `stated_lifetimes` serves a table without that column.
    #[inline(always)]
    pub fn row(self, row: usize, stated_lifetimes: &[f64]) -> Particle {
        let lifetime = self.lifetimes.map(|column| column.get(row)).or(stated_lifetimes.get(row).copied());
        Particle {
            lifetime: lifetime.filter(|lifetime| lifetime.is_finite() && *lifetime > 0.0).unwrap_or(0.0),
            mothers: self.mothers.get(row),
            colours: self.colours.map_or([0; 2], |colours| colours.get(row)),
            spin: self.spins.map_or(Particle::UNKNOWN_SPIN, |spins| spins.get(row)),
            origin: row as u32 + 1,
            ..particle(self.pdg.get(row), self.status.get(row), self.momenta.get(row))
        }
    }

    /// A field that the decay left alone gets back the very bits that were read from it.
    #[inline(always)]
    pub fn write(self, particles: &[Particle]) {
        assert!(particles.len() <= self.pdg.len());
        for (row, particle) in particles.iter().enumerate() {
            self.pdg.set(row, particle.pdg);
            self.status.set(row, particle.status);
            self.mothers.set(row, particle.mothers);
            self.momenta.set(row, five_momentum(particle));
            if let Some(colours) = self.colours {
                colours.set(row, particle.colours);
            }
            if let Some(spins) = self.spins {
                spins.set(row, particle.spin);
            }
            // Stripping old decays moves a row only upwards, so its old place is still as it was.
            if let Some(lifetimes) = self.lifetimes {
                let is_new = particle.lifetime > 0.0 || particle.origin == 0;
                lifetimes.set(
                    row,
                    if is_new { particle.lifetime } else { lifetimes.get(particle.origin as usize - 1) },
                );
            }
        }
        self.count.set(particles.len() as c_int);
    }
}

/// A wrong capacity would otherwise pass for an event with nothing to decay.
#[cold]
fn wrong_status(row: usize, status: c_int, capacity: usize) -> Failure {
    let message = format!(
        "row {} has status {status}, which is no Les Houches status; is the capacity really {capacity}?",
        row + 1
    );
    Failure::new(SPINDECAY_ERROR_LAYOUT, message)
}
