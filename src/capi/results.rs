//! What an event gives beside its rows: weights, lifetimes and the spin density matrix.

use libc::{c_char, c_int};

use super::border::pointers::{Variable, text};
use super::border::status::{Failure, SPINDECAY_ERROR_ARGUMENT, c_string};
use super::handle::{Handle, with_run};

/// Gives the names of the weights that the card adds, one a line. Those of `reweight` are known from the start, and
/// those of polarisations are appended as each set of parents is first decayed. The text is valid until this is called
/// again on the handle, or the handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weight_names(handle: *mut Handle, names: *mut *const c_char) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let output = Variable::new(names, "names")?;
            let lines: String = run.decayer.weight_names().into_iter().map(|name| name + "\n").collect();
            run.handed_out.weight_names = c_string(&lines);
            output.set(run.handed_out.weight_names.as_ptr());
            Ok(())
        })
    }
}

/// Gives those weights for the event last decayed or reweighted, as ratios to its weight after the branching factor. They are valid
/// until the handle is given another event. After a failure there are none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weights(
    handle: *mut Handle,
    count: *mut c_int,
    ratios: *mut *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let count = Variable::new(count, "count")?;
            let ratios = Variable::new(ratios, "ratios")?;
            count.set(run.event.weights.len() as c_int);
            ratios.set(run.event.weights.as_ptr());
            Ok(())
        })
    }
}

/// Gives the factor that the weights of the event last decayed are to be multiplied by: its branching factor or, under
/// `set scale_weights false`, only a group member's spin weight. The calls that take a weight have applied it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_weight_factor(handle: *mut Handle, factor: *mut f64) -> c_int {
    unsafe {
        with_run(handle, |run| {
            Variable::new(factor, "factor")?.set(run.weight_factor);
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
            let found = run.decayer.weight_corrections(&run.event).find(|&(name, _)| name == id);
            output.set(found.map_or(1.0, |(_, correction)| correction));
            Ok(())
        })
    }
}

/// Gives, for each row that `spindecay_decay_arrays`, `_hepeup` or `_record` has just written, the number that it had
/// before (0 for a product) and the proper lifetime in mm that it was given or drawn (0 for none). The arrays are valid until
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
            let origins = Variable::new(origins, "origins")?;
            let lifetimes = Variable::new(lifetimes, "lifetimes")?;
            let rows = if run.record.is_empty() { &run.event.particles } else { &run.record };
            run.handed_out.origins.clear();
            run.handed_out.origins.extend(rows.iter().map(|row| row.origin as c_int));
            run.handed_out.lifetimes.clear();
            run.handed_out.lifetimes.extend(rows.iter().map(|row| row.lifetime));
            count.set(rows.len() as c_int);
            origins.set(run.handed_out.origins.as_ptr());
            lifetimes.set(run.handed_out.lifetimes.as_ptr());
            Ok(())
        })
    }
}

/// Gives three numbers for each row of the event that was just decayed or loaded, numbered as in the host's record. For a
/// decayed tau they are its polarimeter vector in its rest frame, as a boost without rotation reaches it, and for other
/// rows 0. The array is valid until this is called again on the handle, or the handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_polarimeters(
    handle: *mut Handle,
    count: *mut c_int,
    vectors: *mut *const f64,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            let count = Variable::new(count, "count")?;
            let vectors = Variable::new(vectors, "vectors")?;
            let rows = if run.record.is_empty() { &run.event.particles } else { &run.record };
            run.handed_out.polarimeters = vec![[0.0; 3]; rows.len()];
            for (row, vector) in run.decayer.polarimeters(rows) {
                run.handed_out.polarimeters[row] = vector;
            }
            count.set(rows.len() as c_int);
            vectors.set(run.handed_out.polarimeters.as_ptr().cast());
            Ok(())
        })
    }
}

/// Gives the last event's production density matrix, after a function that finds it, or after any decay if the card says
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
            let parents = Variable::new(parents, "parents")?;
            let matrix = Variable::new(matrix, "matrix")?;
            let rows = Variable::new(rows, "rows")?;
            let states = Variable::new(states, "states")?;
            let density = run.event.density.as_ref().ok_or_else(|| {
                let message = "there is no density matrix; it needs `set write_density true` and a decay, or spindecay_find_density";
                Failure::new(SPINDECAY_ERROR_ARGUMENT, message)
            })?;
            (run.handed_out.parent_rows, run.handed_out.parent_states) = density
                .parents
                .iter()
                .map(|parent| (parent.row as c_int + 1, parent.states as c_int))
                .unzip();
            parents.set(density.parents.len() as c_int);
            rows.set(run.handed_out.parent_rows.as_ptr());
            states.set(run.handed_out.parent_states.as_ptr());
            matrix.set(density.matrix.as_ptr().cast());
            Ok(())
        })
    }
}
