//! What can be found out about the event in hand without decaying it.

use libc::c_int;

use super::border::pointers::write_if_wanted;
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_ARGUMENT};
use super::handle::{Handle, with_event, with_run};
use super::records::arrays::table_for;
use super::records::table::HostArrays;
use super::run::HostRun;

/// Weighs the decays of the event in hand: the one last decayed, or loaded by `spindecay_load_hepeup` or its like.
///
/// `spin_weight` receives Tr(rho_production rho_decay), whose mean over decays is 1. `production` receives the squared
/// production amplitude, summed over final and averaged over initial spins and colours. Either may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weigh(
    handle: *mut Handle,
    spin_weight: *mut f64,
    production: *mut f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            check_loaded(run)?;
            let weights = run.decayer.weigh(&run.event)?;
            write_if_wanted(spin_weight, weights.spin_weight);
            write_if_wanted(production, weights.production);
            Ok(())
        })
    }
}

/// Gives the decayed event in hand the card's weights and density matrix, as if the library had decayed it.
/// `spindecay_weights` and `spindecay_density` then hand them out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_reweight(handle: *mut Handle) -> c_int {
    unsafe {
        with_run(handle, |run| {
            check_loaded(run)?;
            run.decayer.reweight(&mut run.event)?;
            Ok(())
        })
    }
}

/// Finds the spin density matrix of the undecayed event in hand, for `spindecay_density`. It neither decays nor counts
/// the event.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_find_loaded_density(handle: *mut Handle) -> c_int {
    unsafe {
        with_run(handle, |run| {
            check_loaded(run)?;
            run.event.density = Some(run.decayer.density(&run.event)?);
            Ok(())
        })
    }
}

/// Calls `spindecay_load_arrays`, and then `spindecay_find_loaded_density`. What the host said of the event is then
/// forgotten, as after a decay.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_find_density(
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
        with_event(handle, |run| {
            let arrays = HostArrays::read_only(&mut count, pdg, status, mothers, momenta, spins);
            table_for(run, arrays, process_id, alpha_s)?.load(run, "the count")?;
            run.event.density = Some(run.decayer.density(&run.event)?);
            Ok(())
        })
    }
}

fn check_loaded(run: &HostRun) -> Fallible {
    if run.has_event {
        return Ok(());
    }
    Err(Failure::new(
        SPINDECAY_ERROR_ARGUMENT,
        "no event is in hand: the last call that took one failed, or there was none",
    ))
}
