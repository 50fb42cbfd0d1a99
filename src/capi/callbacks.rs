//! The host's matrix elements and random numbers.

use libc::{c_int, c_void};

use super::border::guard::as_host;
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_NULL};
use super::handle::{Handle, with_run};
use super::host_random::{Context, HostRandom};
use super::records::table::five_momentum;
use crate::event::Particle;
use crate::production::{MatrixElements, Stage};

/// A squared matrix element, which must be finite and not negative. Its arrays are laid out as those of
/// `spindecay_decay_arrays`. The rows are the two incoming legs, the outgoing ones in the event's order, and then
/// any decay products, in the rest frame of the hard process. It must not throw or jump out.
pub type MatrixElementCallback = Option<
    unsafe extern "C" fn(
        count: c_int,
        pdg: *const c_int,
        mothers: *const c_int,
        momenta: *const f64,
        context: *mut c_void,
    ) -> f64,
>;

/// A uniform random number from 0 to 1. It must not throw or jump out.
pub type RandomCallback = Option<unsafe extern "C" fn(context: *mut c_void) -> f64>;

/// Replaces the built-in amplitudes by the host's, and decays by hit-and-miss on their ratio against the
/// universal bounds. Two null functions bring back the built-in ones. `context` may be null.
///
/// `undecayed` has stable parents. `decayed` is for the whole chain, with every Breit-Wigner denominator
/// and decay coupling, for the values that `spindecay_parameter` gives. Both must sum or average over the other
/// particles' spins and colours in the same way. A ratio above its bound is counted under "overweights".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_matrix_elements(
    handle: *mut Handle,
    undecayed: MatrixElementCallback,
    decayed: MatrixElementCallback,
    context: *mut c_void,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            run.decayer.set_matrix_elements(matrix_elements(undecayed, decayed, Context(context))?);
            Ok(())
        })
    }
}

fn matrix_elements(
    undecayed: MatrixElementCallback,
    decayed: MatrixElementCallback,
    context: Context,
) -> Fallible<Option<MatrixElements>> {
    let (undecayed, decayed) = match (undecayed, decayed) {
        (Some(undecayed), Some(decayed)) => (undecayed, decayed),
        (None, None) => return Ok(None),
        _ => {
            return Err(Failure::new(
                SPINDECAY_ERROR_NULL,
                "one matrix element is null; give both or neither",
            ));
        }
    };
    let mut pdg: Vec<c_int> = Vec::new();
    let mut mothers: Vec<[c_int; 2]> = Vec::new();
    let mut momenta: Vec<[f64; 5]> = Vec::new();
    Ok(Some(Box::new(move |stage, rows: &[Particle]| {
        pdg.clear();
        pdg.extend(rows.iter().map(|row| row.pdg));
        mothers.clear();
        mothers.extend(rows.iter().map(|row| row.mothers));
        momenta.clear();
        momenta.extend(rows.iter().map(five_momentum));
        let function = if stage == Stage::Undecayed { undecayed } else { decayed };
        // SAFETY: the host registered the function with this context, and the arrays have `rows.len()` rows.
        as_host(|| unsafe {
            function(
                rows.len() as c_int,
                pdg.as_ptr(),
                mothers.as_ptr().cast(),
                momenta.as_ptr().cast(),
                context.pointer(),
            )
        })
    })))
}

/// Makes the host's generator the source of randomness, in place of the seed and the event's number. It is called
/// three times an event, to key that event's stream. A null function undoes this. `context` may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_set_random(
    handle: *mut Handle,
    random: RandomCallback,
    context: *mut c_void,
) -> c_int {
    unsafe {
        with_run(handle, |run| {
            run.random = random.map(|next| HostRandom { next, context: Context(context) });
            run.event.host_key = None;
            Ok(())
        })
    }
}
