//! The host's generator of random numbers.

use libc::c_void;

use super::border::guard::as_host;
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_CALLBACK};

/// The pointer that a host wants back in its callbacks.
#[derive(Clone, Copy)]
pub(super) struct Context(pub *mut c_void);

// SAFETY: it is only handed back to the host, on the thread on which the host calls us.
unsafe impl Send for Context {}

impl Context {
    /// A method, so that a closure captures the whole context, which is `Send`, and not its field.
    pub fn pointer(self) -> *mut c_void {
        self.0
    }
}

pub(super) struct HostRandom {
    pub next: unsafe extern "C" fn(*mut c_void) -> f64,
    pub context: Context,
}

impl HostRandom {
    /// The numbers drawn for a key: enough for 64 bits from a generator that gives only 24 at a time.
    const DRAWS: usize = 3;

    /// The key of one event's stream.
    pub fn key(&self) -> Fallible<u64> {
        (0..Self::DRAWS).try_fold(0_u64, |key, _| {
            // SAFETY: the host registered this pair.
            let number = as_host(|| unsafe { (self.next)(self.context.pointer()) });
            if !(0.0..=1.0).contains(&number) {
                let message = format!("the host's random number is {number}, but it must be from 0 to 1");
                return Err(Failure::new(SPINDECAY_ERROR_CALLBACK, message));
            }
            Ok(key.rotate_left(24) ^ (number * 2_f64.powi(53)) as u64)
        })
    }
}
