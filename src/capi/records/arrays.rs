//! The call on plain arrays, for hosts without a common block.

use libc::c_int;

use super::table::{HostArrays, RowTable};
use crate::capi::border::pointers::write_if_wanted;
use crate::capi::border::status::Fallible;
use crate::capi::handle::{Handle, with_event, with_loading};
use crate::capi::run::HostRun;

/// Decays an event that is held in plain arrays, in place, as `spindecay_decay_hepeup` does.
///
/// `count` is the number of rows, before and after, and every array has room for `capacity` rows. A row takes one
/// value in `pdg`, `status` (-1 incoming, 1 outgoing, 2 decayed) and `spins`, two in `mothers` and `colours`, and
/// five in `momenta`. `colours`, `spins` and `branching_factor` may be null. `process_id` and `alpha_s` stand for
/// IDPRUP and AQCDUP, and may be 0. The host applies the branching factor to its weights.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_decay_arrays(
    handle: *mut Handle,
    count: *mut c_int,
    capacity: c_int,
    pdg: *mut c_int,
    status: *mut c_int,
    mothers: *mut c_int,
    colours: *mut c_int,
    momenta: *mut f64,
    spins: *mut f64,
    process_id: c_int,
    alpha_s: f64,
    branching_factor: *mut f64,
) -> c_int {
    unsafe {
        with_event(handle, |run| {
            let arrays = HostArrays { count, capacity, pdg, status, mothers, colours, momenta, spins };
            let table = table_for(run, arrays, process_id, alpha_s)?;
            let factor = if table.load(run, "the count")? { table.decay(run)?.branching_factor } else { 1.0 };
            write_if_wanted(branching_factor, factor);
            Ok(())
        })
    }
}

/// Takes an event in plain arrays in hand, decayed or not, for `spindecay_weigh` and its like. The arguments are as in
/// `spindecay_decay_arrays`, and `spins` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_load_arrays(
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
            table_for(run, arrays, process_id, alpha_s)?.load(run, "the count").map(drop)
        })
    }
}

/// Checks a host's arrays, and gives the run's event what stands beside them.
///
/// # Safety
/// As for [`RowTable::of_arrays`].
#[inline]
pub(in crate::capi) unsafe fn table_for(
    run: &mut HostRun,
    arrays: HostArrays,
    process_id: c_int,
    alpha_s: f64,
) -> Fallible<RowTable> {
    run.event.process_id = process_id;
    run.event.alpha_s = alpha_s;
    unsafe { RowTable::of_arrays(arrays) }
}
