//! Statuses, and the message of each thread's last failure.

use std::cell::RefCell;
use std::ffi::CString;

use libc::{c_char, c_int};

use crate::error::{Error, ErrorKind};

/// Success.
pub const SPINDECAY_OK: c_int = 0;
/// A pointer that is needed is null.
pub const SPINDECAY_ERROR_NULL: c_int = 1;
/// An argument is out of range, or a name is unknown.
pub const SPINDECAY_ERROR_ARGUMENT: c_int = 2;
/// The number of rows is negative or beyond the capacity.
pub const SPINDECAY_ERROR_COUNT: c_int = 3;
/// The record has no room for the decay products.
pub const SPINDECAY_ERROR_NO_ROOM: c_int = 4;
/// The contents do not fit the stated capacity, precision or conventions.
pub const SPINDECAY_ERROR_LAYOUT: c_int = 5;
/// A card line or a parameter is mistyped, contradictory or unphysical.
pub const SPINDECAY_ERROR_CARD: c_int = 6;
/// A momentum, mass or coupling is infinite or not a number.
pub const SPINDECAY_ERROR_NOT_FINITE: c_int = 7;
/// A mother index is out of range, or mothers form a cycle.
pub const SPINDECAY_ERROR_MOTHER: c_int = 8;
/// The record has no recognisable hard process.
pub const SPINDECAY_ERROR_NO_HARD_PROCESS: c_int = 9;
/// The momenta do not balance, or a parent is too light to decay.
pub const SPINDECAY_ERROR_KINEMATICS: c_int = 10;
/// The process has no amplitude in the model, or it vanishes.
pub const SPINDECAY_ERROR_NO_AMPLITUDE: c_int = 11;
/// A limit stated in the manual was reached.
pub const SPINDECAY_ERROR_LIMIT: c_int = 12;
/// A callback returned a value that it may not.
pub const SPINDECAY_ERROR_CALLBACK: c_int = 13;
/// The handle is in use, by another thread or by the call that runs this callback.
pub const SPINDECAY_ERROR_BUSY: c_int = 14;
/// A bug in the library.
pub const SPINDECAY_ERROR_INTERNAL: c_int = 15;
/// An event file cannot be read.
pub const SPINDECAY_ERROR_FILE: c_int = 16;

thread_local! {
    static LAST_ERROR: RefCell<CString> = RefCell::default();
}

/// A status with its message.
#[derive(Debug)]
pub(crate) struct Failure {
    status: c_int,
    message: String,
}

pub(crate) type Fallible<T = ()> = Result<T, Failure>;

impl Failure {
    #[cold]
    pub fn new(status: c_int, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }

    /// Keeps the message for `spindecay_last_error`, and returns the status.
    #[cold]
    pub fn report(self) -> c_int {
        // The slot is gone only while the thread is ending.
        let _ = LAST_ERROR.try_with(|slot| slot.replace(c_string(&self.message)));
        self.status
    }
}

impl From<Error> for Failure {
    #[cold]
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Card => SPINDECAY_ERROR_CARD,
            ErrorKind::NotFinite => SPINDECAY_ERROR_NOT_FINITE,
            ErrorKind::Mother => SPINDECAY_ERROR_MOTHER,
            ErrorKind::NoHardProcess => SPINDECAY_ERROR_NO_HARD_PROCESS,
            ErrorKind::Kinematics => SPINDECAY_ERROR_KINEMATICS,
            ErrorKind::NoAmplitude => SPINDECAY_ERROR_NO_AMPLITUDE,
            ErrorKind::Limit => SPINDECAY_ERROR_LIMIT,
            ErrorKind::Callback => SPINDECAY_ERROR_CALLBACK,
            ErrorKind::File | ErrorKind::Format => SPINDECAY_ERROR_FILE,
            ErrorKind::Options | ErrorKind::Stopped => SPINDECAY_ERROR_ARGUMENT,
        };
        Self::new(status, error.to_string())
    }
}

pub(crate) fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// The message of the last failure on this thread, or "" if there was none. It is valid until the next failure
/// on this thread.
#[unsafe(no_mangle)]
pub extern "C" fn spindecay_last_error() -> *const c_char {
    LAST_ERROR.try_with(|slot| slot.borrow().as_ptr()).unwrap_or(c"".as_ptr())
}
