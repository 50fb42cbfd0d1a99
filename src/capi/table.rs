//! A host's Les Houches rows, whether in a common block or in arrays of its own.

use libc::c_int;

use super::handle::HostRun;
use super::pointers::{Column, Variable, checked_capacity, checked_count};
use super::status::{Failure, Fallible, SPINDECAY_ERROR_LAYOUT};
use crate::decayer::Outcome;
use crate::event::Particle;
use crate::kinematics::Momentum;

/// Columns of one length, the capacity.
#[derive(Clone, Copy)]
pub(super) struct RowTable {
    pub(super) count: Variable<c_int>,
    pub(super) pdg: Column<c_int>,
    pub(super) status: Column<c_int>,
    pub(super) mothers: Column<[c_int; 2]>,
    pub(super) colours: Option<Column<[c_int; 2]>>,
    pub(super) momenta: Column<[f64; 5]>,
    pub(super) lifetimes: Option<Column<f64>>,
    pub(super) spins: Option<Column<f64>>,
}

pub(super) fn particle(pdg: c_int, status: c_int, [px, py, pz, e, mass]: [f64; 5]) -> Particle {
    Particle::new(pdg, status, Momentum::new(px, py, pz, e), mass)
}

pub(super) fn five_momentum(particle: &Particle) -> [f64; 5] {
    let Momentum { px, py, pz, e } = particle.momentum;
    [px, py, pz, e, particle.mass]
}

impl RowTable {
    /// # Safety
    /// Each pointer is null, or valid for `capacity` rows for as long as the table is used.
    pub(super) unsafe fn of_arrays(
        count: *mut c_int,
        capacity: c_int,
        [pdg, status, mothers, colours]: [*mut c_int; 4],
        momenta: *mut f64,
        spins: *mut f64,
    ) -> Fallible<Self> {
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
    pub(super) fn load(self, run: &mut HostRun, count_name: &str) -> Fallible<bool> {
        let count = checked_count(self.count.get(), count_name, self.pdg.len())?;
        run.event.frozen = false;
        run.event.particles.clear();
        for row in 0..count {
            if !matches!(self.status.get(row), -9 | -2 | -1 | 1..=3) {
                return Err(wrong_status(row, self.status.get(row), self.pdg.len()));
            }
            run.event.particles.push(self.row(row));
        }
        Ok(count > 0)
    }

    /// Decays the event that was loaded, and writes it back.
    #[inline(always)]
    pub(super) fn decay(self, run: &mut HostRun) -> Fallible<Outcome> {
        let outcome = run.decay(self.pdg.len())?;
        self.write(&run.event.particles);
        Ok(outcome)
    }

    #[inline(always)]
    pub(super) fn row(self, row: usize) -> Particle {
        Particle {
            mothers: self.mothers.get(row),
            colours: self.colours.map_or([0; 2], |colours| colours.get(row)),
            spin: self.spins.map_or(Particle::UNKNOWN_SPIN, |spins| spins.get(row)),
            origin: row as u32 + 1,
            ..particle(self.pdg.get(row), self.status.get(row), self.momenta.get(row))
        }
    }

    /// A field that the decay left alone gets back the very bits that were read from it.
    #[inline(always)]
    pub(super) fn write(self, particles: &[Particle]) {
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
