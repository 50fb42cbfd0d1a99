//! General event records: the /HEPEVT/ common block, and plain arrays like it.

use libc::{c_int, c_void};

use super::handle::{Handle, HostRun, with_event};
use super::pointers::{Column, CommonBlock, Variable, checked_capacity, checked_count, write_if_wanted};
use super::status::{Failure, Fallible, SPINDECAY_ERROR_ARGUMENT, SPINDECAY_ERROR_LAYOUT};
use super::table::RowTable;
use crate::decayer::Outcome;
use crate::kinematics::Momentum;
use crate::shower_record::View;
use crate::shower_record::hepevt::{Entry, Hepevt, misfit};

/// Decays the event in a /HEPEVT/ common block in place. `nmxhep` is the block's capacity, often 4000 or 10000, and
/// `real_bytes` the size of its reals, 8 or 4.
///
/// The statuses tell whether the record follows the standard convention or HERWIG's. The decays are drawn from the
/// momenta of the hard process, and their products are appended to the last copy of each top, W and Z. `weight` is
/// multiplied by the branching factor, unless the card says `set scale_weights false`. `branching_factor` receives
/// the factor in either case. Both may be null. An empty block (NHEP = 0) is left alone and not counted.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_decay_hepevt(
    handle: *mut Handle,
    hepevt: *mut c_void,
    nmxhep: c_int,
    real_bytes: c_int,
    weight: *mut f64,
    branching_factor: *mut f64,
) -> c_int {
    unsafe {
        with_event(handle, |run| {
            let (block, capacity) =
                (CommonBlock::new(hepevt, "hepevt")?, checked_capacity(nmxhep, "NMXHEP")?);
            let outcome = match real_bytes {
                4 => HepevtBlock::<f32>::new(block, capacity).decay(run)?,
                8 => HepevtBlock::<f64>::new(block, capacity).decay(run)?,
                _ => {
                    let message = format!("the size of a real is {real_bytes}, but it must be 4 or 8 bytes");
                    return Err(Failure::new(SPINDECAY_ERROR_ARGUMENT, message));
                }
            };
            report(run, outcome, weight, branching_factor);
            Ok(())
        })
    }
}

/// Decays a general record that is held in plain arrays, in place. The HepMC3 adaptor is built on this.
///
/// The arrays are those of `spindecay_decay_arrays`, but the record may hold beams, showers and hadrons, with the
/// statuses of HepMC or /HEPEVT/ (1 undecayed, 2 decayed), and up to two mothers a row. The last copy of each top,
/// W and Z gets status 2, and its products are appended. `origins` receives the number that each row had before,
/// and 0 for products; rows only vanish under `set redecay true`. It may be null. `weight` and `branching_factor`
/// are as in `spindecay_decay_hepevt`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_decay_record(
    handle: *mut Handle,
    count: *mut c_int,
    capacity: c_int,
    pdg: *mut c_int,
    status: *mut c_int,
    mothers: *mut c_int,
    colours: *mut c_int,
    momenta: *mut f64,
    spins: *mut f64,
    origins: *mut c_int,
    process_id: c_int,
    alpha_s: f64,
    weight: *mut f64,
    branching_factor: *mut f64,
) -> c_int {
    unsafe {
        with_event(handle, |run| {
            let table =
                RowTable::of_arrays(count, capacity, [pdg, status, mothers, colours], momenta, spins)?;
            let count = checked_count(table.count.get(), "the count", table.pdg.len())?;
            let mut record: Vec<_> = (0..count).map(|row| table.row(row)).collect();
            let mut outcome = None;
            if count > 0 {
                let mut view = View::default();
                (run.event.process_id, run.event.alpha_s) = (process_id, alpha_s);
                view.prepare(&record, &run.decayer, &mut run.event)?;
                outcome = Some(run.decay(table.pdg.len())?);
                view.merge(&run.event, &mut record);
                table.write(&record);
            }
            if let Some(origins) = Column::optional(origins, table.pdg.len()) {
                record.iter().enumerate().for_each(|(index, row)| origins.set(index, row.origin as c_int));
            }
            run.record = record;
            report(run, outcome, weight, branching_factor);
            Ok(())
        })
    }
}

/// # Safety
/// Each pointer is null, or valid for reading and writing.
unsafe fn report(run: &HostRun, outcome: Option<Outcome>, weight: *mut f64, branching_factor: *mut f64) {
    if let (Some(outcome), Some(weight)) = (outcome, unsafe { Column::optional(weight, 1) }) {
        weight.set(0, weight.get(0) * run.weight_factor(outcome));
    }
    unsafe { write_if_wanted(branching_factor, outcome.map_or(1.0, |outcome| outcome.branching_factor)) };
}

trait Real: Copy + Into<f64> {
    fn nearest(value: f64) -> Self;
}

impl Real for f32 {
    fn nearest(value: f64) -> Self {
        value as f32
    }
}

impl Real for f64 {
    fn nearest(value: f64) -> Self {
        value
    }
}

struct HepevtBlock<R> {
    nhep: Variable<c_int>,
    isthep: Column<c_int>,
    idhep: Column<c_int>,
    jmohep: Column<[c_int; 2]>,
    jdahep: Column<[c_int; 2]>,
    phep: Column<[R; 5]>,
    vhep: Column<[R; 4]>,
}

impl<R: Real> HepevtBlock<R> {
    fn new(mut block: CommonBlock, capacity: usize) -> Self {
        let [_nevhep, nhep] = [(); 2].map(|()| block.variable());
        Self {
            nhep,
            isthep: block.array(capacity),
            idhep: block.array(capacity),
            jmohep: block.array(capacity),
            jdahep: block.array(capacity),
            phep: block.array(capacity),
            vhep: block.array(capacity),
        }
    }

    /// Returns `None` for an empty block.
    fn decay(&self, run: &mut HostRun) -> Fallible<Option<Outcome>> {
        let (mut hepevt, capacity) = (Hepevt::default(), self.isthep.len());
        hepevt.entries = self.read()?;
        if hepevt.entries.is_empty() {
            return Ok(None);
        }
        (run.event.process_id, run.event.alpha_s) = (0, 0.0);
        let room = hepevt.prepare(&run.decayer, &mut run.event, capacity)?;
        let outcome = run.decay_within(room, capacity)?;
        hepevt.merge(&run.event);
        self.write(&hepevt.entries);
        Ok(Some(outcome))
    }

    fn read(&self) -> Fallible<Vec<Entry>> {
        let entry = |index| {
            let [px, py, pz, e, mass] = self.phep.get(index).map(R::into);
            Entry {
                status: self.isthep.get(index),
                pdg: self.idhep.get(index),
                mothers: self.jmohep.get(index),
                daughters: self.jdahep.get(index),
                momentum: Momentum::new(px, py, pz, e),
                mass,
                vertex: [0.0; 4],
            }
        };
        let capacity = self.isthep.len();
        let mut entries: Vec<Entry> =
            (0..checked_count(self.nhep.get(), "NHEP", capacity)?).map(entry).collect();
        if let Some(fault) = misfit(&entries) {
            let bytes = size_of::<R>();
            let message =
                format!("in /HEPEVT/, {fault}; is NMXHEP really {capacity}, with reals of {bytes} bytes?");
            return Err(Failure::new(SPINDECAY_ERROR_LAYOUT, message));
        }
        // Last, since too large a capacity soon puts this array beyond the block.
        for (index, entry) in entries.iter_mut().enumerate() {
            entry.vertex = self.vhep.get(index).map(R::into);
        }
        Ok(entries)
    }

    fn write(&self, entries: &[Entry]) {
        for (index, entry) in entries.iter().enumerate() {
            let Momentum { px, py, pz, e } = entry.momentum;
            self.isthep.set(index, entry.status);
            self.idhep.set(index, entry.pdg);
            self.jmohep.set(index, entry.mothers);
            self.jdahep.set(index, entry.daughters);
            self.phep.set(index, [px, py, pz, e, entry.mass].map(R::nearest));
            self.vhep.set(index, entry.vertex.map(R::nearest));
        }
        self.nhep.set(entries.len() as c_int);
    }
}
