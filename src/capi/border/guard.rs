//! The border between the host and the library: no panic and no floating-point state crosses it.

use std::any::Any;
use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::thread;

use libc::c_int;
use once_cell::sync::OnceCell;

use super::float_environment::FloatEnvironment;
use super::status::{Failure, Fallible, SPINDECAY_ERROR_INTERNAL, SPINDECAY_OK};

thread_local! {
    /// The host's environment, for as long as this thread runs the library's code.
    static HOST: Cell<Option<FloatEnvironment>> = const { Cell::new(None) };
}

/// Runs the body of an exported function and returns its status.
pub(crate) fn guarded(body: impl FnOnce() -> Fallible) -> c_int {
    silence_our_panics();
    enter();
    // Unwind safety: every call fills its buffers anew, and writes to the host only after the work is done.
    let result = panic::catch_unwind(AssertUnwindSafe(|| apart(body)));
    let status = match result.unwrap_or_else(|payload| Err(bug(&*payload))) {
        Ok(()) => SPINDECAY_OK,
        Err(failure) => failure.report(),
    };
    leave();
    status
}

/// Runs a host's callback, from within `guarded`, in the host's own environment.
pub(crate) fn as_host<T>(callback: impl FnOnce() -> T) -> T {
    leave();
    let value = apart(callback);
    enter();
    value
}

fn enter() {
    HOST.set(Some(FloatEnvironment::hold()));
}

fn leave() {
    if let Some(environment) = HOST.take() {
        environment.restore();
    }
}

/// Keeps the compiler from moving the body's arithmetic across a change of environment.
#[inline(never)]
fn apart<T>(body: impl FnOnce() -> T) -> T {
    body()
}

/// A host in Rust shares the panic hook with us, so its own panics still go to its own hook.
fn silence_our_panics() {
    static INSTALLED: OnceCell<()> = OnceCell::new();
    // The hook cannot be changed during a panic.
    if INSTALLED.get().is_none() && !thread::panicking() {
        INSTALLED.get_or_init(|| {
            let hosts_hook = panic::take_hook();
            panic::set_hook(Box::new(move |info| {
                if HOST.get().is_none() {
                    hosts_hook(info);
                }
            }));
        });
    }
}

fn bug(payload: &(dyn Any + Send)) -> Failure {
    let formatted = payload.downcast_ref::<String>().map(String::as_str);
    let cause = formatted.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no message");
    Failure::new(
        SPINDECAY_ERROR_INTERNAL,
        format!("a bug in spindecay; please report it with the event: {cause}"),
    )
}
