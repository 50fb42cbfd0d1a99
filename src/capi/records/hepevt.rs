//! General event records: the /HEPEVT/ common block, and plain arrays like it.

use libc::{c_int, c_void};

use super::arrays::table_for;
use super::table::{HostArrays, RowTable};
use crate::capi::border::pointers::{
    Column, CommonBlock, Variable, checked_capacity, checked_count, write_if_wanted,
};
use crate::capi::border::status::{Failure, Fallible, SPINDECAY_ERROR_ARGUMENT, SPINDECAY_ERROR_LAYOUT};
use crate::capi::handle::{Handle, with_event, with_loading};
use crate::capi::run::HostRun;
use crate::decayer::Outcome;
use crate::kinematics::Momentum;
use crate::shower_record::hepevt::{Entry, Hepevt, misfit};
use crate::shower_record::{DecayScope, ProductKinds, View};

/// Decays the event in a /HEPEVT/ common block in place. `nmxhep` is the block's capacity, often 4000 or 10000, and
/// `real_bytes` the size of its reals, 8 or 4.
///
/// The statuses tell whether the record follows the standard convention or HERWIG's. The decays are drawn from the
/// momenta of the hard process, and their products are appended to the last copy of each parent. `weight` is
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
            let block = CommonBlock::new(hepevt, "hepevt")?;
            let outcome = decay_block(&*entry_block(block, nmxhep, real_bytes)?, run)?;
            write_factors(outcome, weight, branching_factor);
            Ok(())
        })
    }
}

/// Decays a general record that is held in plain arrays, in place. The HepMC3 adaptor is built on this.
///
/// The arrays are those of `spindecay_decay_arrays`, but the record may hold beams, showers and hadrons, with the
/// statuses of HepMC or /HEPEVT/ (1 undecayed, 2 decayed), and up to two mothers a row. The last copy of each
/// parent gets status 2, and its products are appended. `origins` receives the number that each row had before,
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
            let table = RowTable::of_arrays(HostArrays {
                count,
                capacity,
                pdg,
                status,
                mothers,
                colours,
                momenta,
                spins,
            })?;
            let mut record = table.record(&run.stated_lifetimes)?;
            let mut outcome = None;
            if !record.is_empty() {
                let mut view = View::default();
                run.event.process_id = process_id;
                run.event.alpha_s = alpha_s;
                view.prepare(&record, DecayScope::of(&run.decayer), &mut run.event)?;
                outcome = Some(run.decay(table.pdg.len())?);
                view.merge(&run.event, &mut record);
                table.write(&record);
            }
            if let Some(origins) = Column::optional(origins, table.pdg.len()) {
                record.iter().enumerate().for_each(|(index, row)| origins.set(index, row.origin as c_int));
            }
            run.record = record;
            write_factors(outcome, weight, branching_factor);
            Ok(())
        })
    }
}

/// Takes the hard process of a /HEPEVT/ common block in hand, with any decays that it has, for `spindecay_weigh` and its
/// like. The shower's recoil is undone, and the block is not changed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_load_hepevt(
    handle: *mut Handle,
    hepevt: *const c_void,
    nmxhep: c_int,
    real_bytes: c_int,
) -> c_int {
    unsafe {
        with_loading(handle, |run| {
            let block = entry_block(CommonBlock::new(hepevt.cast_mut(), "hepevt")?, nmxhep, real_bytes)?;
            run.event.process_id = 0;
            run.event.alpha_s = 0.0;
            let hepevt = Hepevt::new(block.read()?);
            run.record = hepevt.rows();
            Ok(hepevt.show(&mut run.event)?)
        })
    }
}

/// Like `spindecay_load_hepevt`, for the arrays of `spindecay_decay_record`. `spins` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_load_record(
    handle: *mut Handle,
    mut count: c_int,
    pdg: *const c_int,
    status: *const c_int,
    mothers: *const c_int,
    momenta: *const f64,
    spins: *const f64,
    process_id: c_int,
    alpha_s: f64,
) -> c_int {
    unsafe {
        with_loading(handle, |run| {
            let arrays = HostArrays::read_only(&mut count, pdg, status, mothers, momenta, spins);
            let table = table_for(run, arrays, process_id, alpha_s)?;
            run.record = table.record(&run.stated_lifetimes)?;
            Ok(View::default().show(&run.record, &mut run.event)?)
        })
    }
}

/// Scales the host's weight and hands out the branching factor. An empty record has no outcome.
///
/// # Safety
/// Each pointer is null, or valid for reading and writing.
unsafe fn write_factors(outcome: Option<Outcome>, weight: *mut f64, branching_factor: *mut f64) {
    if let (Some(outcome), Some(weight)) = (outcome, unsafe { Column::optional(weight, 1) }) {
        weight.set(0, weight.get(0) * outcome.weight_factor);
    }
    unsafe { write_if_wanted(branching_factor, outcome.map_or(1.0, |outcome| outcome.branching_factor)) };
}

/// A /HEPEVT/ of either precision.
trait EntryBlock {
    fn capacity(&self) -> usize;
    fn read(&self) -> Fallible<Vec<Entry>>;
    fn write(&self, entries: &[Entry]);
}

fn entry_block(block: CommonBlock, nmxhep: c_int, real_bytes: c_int) -> Fallible<Box<dyn EntryBlock>> {
    let capacity = checked_capacity(nmxhep, "NMXHEP")?;
    match real_bytes {
        4 => Ok(Box::new(HepevtBlock::<f32>::new(block, capacity))),
        8 => Ok(Box::new(HepevtBlock::<f64>::new(block, capacity))),
        _ => {
            let message = format!("the size of a real is {real_bytes}, but it must be 4 or 8 bytes");
            Err(Failure::new(SPINDECAY_ERROR_ARGUMENT, message))
        }
    }
}

/// Returns `None` for an empty block.
fn decay_block(block: &dyn EntryBlock, run: &mut HostRun) -> Fallible<Option<Outcome>> {
    let mut hepevt = Hepevt::new(block.read()?);
    if hepevt.entries.is_empty() {
        return Ok(None);
    }
    run.event.process_id = 0;
    run.event.alpha_s = 0.0;
    let scope = DecayScope::of(&run.decayer);
    let room = hepevt.prepare(scope, ProductKinds::of(&run.decayer), &mut run.event, block.capacity())?;
    let outcome = run.decay_within(room, block.capacity())?;
    hepevt.merge(&run.event);
    block.write(&hepevt.entries);
    run.record = hepevt.rows();
    Ok(Some(outcome))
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
}

impl<R: Real> EntryBlock for HepevtBlock<R> {
    fn capacity(&self) -> usize {
        self.isthep.len()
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
