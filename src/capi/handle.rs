//! The handle: how it is made, locked and freed.

use std::sync::{Mutex, TryLockError};

use libc::{c_char, c_int};

use super::border::guard::guarded;
use super::border::pointers::{Variable, bytes, non_null, optional_path, text};
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_BUSY};
use super::run::HostRun;
use crate::decayer::Decayer;
use crate::model::Parameter;
use crate::settings::{EventFile, Settings};

/// The settings, caches and counts of one run.
pub struct Handle {
    run: Mutex<HostRun>,
    /// Outside the lock, so that a callback can read them.
    pub(super) parameters: Vec<Parameter>,
}

impl Handle {
    fn new(settings: &Settings) -> Fallible<*mut Self> {
        let decayer = Decayer::new(settings)?;
        let parameters = decayer.summary().parameters;
        Ok(Box::into_raw(Box::new(Self { run: Mutex::new(HostRun::new(decayer)), parameters })))
    }
}

/// Runs the body of an exported function that takes a handle.
///
/// # Safety
/// `handle` is null, or came from `spindecay_new` and has not been freed.
pub(super) unsafe fn with_run(handle: *const Handle, body: impl FnOnce(&mut HostRun) -> Fallible) -> c_int {
    guarded(|| match unsafe { non_null(handle, "handle")?.as_ref() }.run.try_lock() {
        Ok(mut run) => body(&mut run),
        Err(TryLockError::Poisoned(poisoned)) => body(&mut poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => Err(Failure::new(
            SPINDECAY_ERROR_BUSY,
            "the handle is in use: give each thread its own, and do not use it in its own callbacks",
        )),
    })
}

/// Like [`with_run`], for a function that takes an event in hand. What the host said of it stays for its decay.
///
/// # Safety
/// As for [`with_run`].
pub(super) unsafe fn with_loading(
    handle: *const Handle,
    body: impl FnOnce(&mut HostRun) -> Fallible,
) -> c_int {
    let afresh = |run: &mut HostRun| {
        run.forget_results();
        body(run)?;
        run.has_event = true;
        Ok(())
    };
    unsafe { with_run(handle, afresh) }
}

/// Like [`with_loading`], for a function that decays an event. What the host said of that event is then forgotten,
/// even after a failure, since the host may go on to another.
///
/// # Safety
/// As for [`with_run`].
pub(super) unsafe fn with_event(handle: *const Handle, body: impl FnOnce(&mut HostRun) -> Fallible) -> c_int {
    /// A guard, so that those statements are forgotten after a panic too.
    struct EventInHand<'a> {
        run: &'a mut HostRun,
    }
    impl Drop for EventInHand<'_> {
        fn drop(&mut self) {
            self.run.forget_statements();
        }
    }
    unsafe { with_loading(handle, |run| body(&mut *EventInHand { run }.run)) }
}

/// The library's version, such as "1.2.3", as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn spindecay_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Makes a handle from the text of a card, whose commands are separated by newlines or semicolons. Its `decay` lines
/// choose the parents and their channels. Without any, every top, W and Z decays to all open channels. `import FILE`
/// reads the header of a Les Houches file as `spindecay_new_for_file` does, but a failure to is only a warning.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_new(card: *const c_char, handle: *mut *mut Handle) -> c_int {
    unsafe { spindecay_new_with_header(c"".as_ptr(), card, handle) }
}

/// Like `spindecay_new`, but first takes masses, widths, couplings, labels and `generate` lines from the text of
/// a Les Houches file's header, as the command does. The card overrides them, and its `import FILE` is not read.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_new_with_header(
    header: *const c_char,
    card: *const c_char,
    handle: *mut *mut Handle,
) -> c_int {
    guarded(|| {
        let output = unsafe { Variable::new(handle, "handle") }?;
        let mut settings = Settings::default();
        settings.read_header(unsafe { bytes(header, "header") }?)?;
        settings.read_card(&unsafe { text(card, "card") }?)?;
        output.set(Handle::new(&settings)?);
        Ok(())
    })
}

/// Like `spindecay_new`, but first reads the header of the Les Houches file at the path `events`, plain or gzipped, and
/// the pole masses that its first events show. If `events` is null, the card's `import FILE` may name the file.
/// `card_path`, which may be null, is the file that the card's text came from. Messages name it, and an imported file is
/// sought beside it too.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_new_for_file(
    events: *const c_char,
    card: *const c_char,
    card_path: *const c_char,
    handle: *mut *mut Handle,
) -> c_int {
    guarded(|| unsafe {
        let output = Variable::new(handle, "handle")?;
        let events = optional_path(events).map(|path| EventFile::read(&path)).transpose()?;
        let mut settings = Settings::default();
        settings.read_hosts_card(&text(card, "card")?, optional_path(card_path).as_deref(), events)?;
        output.set(Handle::new(&settings)?);
        Ok(())
    })
}

/// Frees a handle, which may be null.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_free(handle: *mut Handle) {
    if !handle.is_null() {
        guarded(|| {
            drop(unsafe { Box::from_raw(handle) });
            Ok(())
        });
    }
}
