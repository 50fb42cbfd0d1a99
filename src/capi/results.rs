//! What an event gives beside its rows: weights, lifetimes and the spin density matrix.

use libc::{c_char, c_int};

use super::handle::{Handle, with_event, with_run};
use super::pointers::{Variable, text};
use super::status::{Failure, SPINDECAY_ERROR_ARGUMENT, c_string};
use super::table::RowTable;

/// Gives the names of the weights that the card adds, one a line. Those of `reweight` are known from the start, and
/// those of polarisations are appended as each set of parents is first decayed. The text is valid until this is called
/// again on the handle, or the handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weight_names(handle: *mut Handle, names: *mut *const c_char) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(names, "names")?;
            let lines: String = run.decayer.weight_names().into_iter().map(|name| name + "\n").collect();
            run.results.names = c_string(&lines);
            output.set(run.results.names.as_ptr());
            Ok(())
        })
    }
}

/// Gives those weights for the event last decayed, as ratios to its weight after the branching factor. They are valid
/// until the handle is given another event. After a failure there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weights(
    handle: *mut Handle,
    count: *mut c_int,
    ratios: *mut *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let (count, ratios) = (Variable::new(count, "count")?, Variable::new(ratios, "ratios")?);
            count.set(run.event.weights.len() as c_int);
            ratios.set(run.event.weights.as_ptr());
            Ok(())
        })
    }
}

/// Gives the factor, beside the branching factor, that makes the input's weight `id` follow the last decay. It is 1
/// unless the header declares that weight with the parameters of MadGraph's reweighting.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weight_correction(
    handle: *mut Handle,
    id: *const c_char,
    factor: *mut f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(factor, "factor")?;
            let id = text(id, "id")?;
            output.set(
                run.decayer.weight_corrections(&run.event).find(|own| own.0 == id).map_or(1.0, |own| own.1),
            );
            Ok(())
        })
    }
}

/// Gives, for each row that `spindecay_decay_arrays`, `_hepeup` or `_record` has just written, the number that it had
/// before (0 for a product) and the proper lifetime in mm that was drawn for it (0 for none). The arrays are valid until
/// this is called again on the handle, or the handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_row_details(
    handle: *mut Handle,
    count: *mut c_int,
    origins: *mut *const c_int,
    lifetimes: *mut *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let count = Variable::new(count, "count")?;
            let (origins, lifetimes) =
                (Variable::new(origins, "origins")?, Variable::new(lifetimes, "lifetimes")?);
            let rows = if run.record.is_empty() { &run.event.particles } else { &run.record };
            run.results.origins.clear();
            run.results.origins.extend(rows.iter().map(|row| row.origin as c_int));
            run.results.lifetimes.clear();
            run.results.lifetimes.extend(rows.iter().map(|row| row.lifetime));
            count.set(rows.len() as c_int);
            origins.set(run.results.origins.as_ptr());
            lifetimes.set(run.results.lifetimes.as_ptr());
            Ok(())
        })
    }
}

/// Finds the spin density matrix of an undecayed event, for `spindecay_density`, and neither decays nor counts it. The
/// arguments are as in `spindecay_decay_arrays`, and `spins` may be null.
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
            let integers = [pdg, status, mothers, std::ptr::null()].map(<*const c_int>::cast_mut);
            let capacity = count.max(1);
            RowTable::of_arrays(&raw mut count, capacity, integers, momenta.cast_mut(), spins.cast_mut())?
                .load(run, "the count")?;
            (run.event.process_id, run.event.alpha_s) = (process_id, alpha_s);
            run.event.density = Some(run.decayer.density(&run.event)?);
            Ok(())
        })
    }
}

/// Gives the last event's production density matrix, after `spindecay_find_density`, or after any decay if the card says
/// `set write_density true`. `rows` are the parents' numbers, and `states` their 2s + 1. `matrix` has the real and
/// imaginary part of each <a|rho|b>, with b varying fastest, and in each index the last parent's state. Its trace is 1.
/// The arrays are valid until this is called again, or the handle is given another event.
///
/// A boost without rotation leads to the rest frame of all outgoing particles, and another from there to each parent's.
/// z' is the parent's direction in the first, y' is along z x z', and x' is y' x z'. A parent at rest has z' = z, and one
/// along the beam y' = y. The states are |s, m> along those axes, with Condon and Shortley's phases and with m falling
/// from s to -s, for particles and antiparticles alike.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_density(
    handle: *mut Handle,
    parents: *mut c_int,
    rows: *mut *const c_int,
    states: *mut *const c_int,
    matrix: *mut *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let (parents, matrix) = (Variable::new(parents, "parents")?, Variable::new(matrix, "matrix")?);
            let (rows, states) = (Variable::new(rows, "rows")?, Variable::new(states, "states")?);
            let density = run.event.density.as_ref().ok_or_else(|| {
                let message = "there is no density matrix; it needs `set write_density true` and a decay, or spindecay_find_density";
                Failure::new(SPINDECAY_ERROR_ARGUMENT, message)
            })?;
            (run.results.rows, run.results.states) = density
                .parents
                .iter()
                .map(|parent| (parent.row as c_int + 1, parent.states as c_int))
                .unzip();
            parents.set(density.parents.len() as c_int);
            rows.set(run.results.rows.as_ptr());
            states.set(run.results.states.as_ptr());
            matrix.set(density.matrix.as_ptr().cast());
            Ok(())
        })
    }
}
