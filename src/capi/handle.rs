//! The handle: its life, and the numbering of the events that pass through it.

use std::ffi::CString;
use std::sync::{Mutex, TryLockError};

use libc::{c_char, c_int};

use super::cross_sections::CrossSections;
use super::guard::guarded;
use super::host_random::HostRandom;
use super::pointers::{Variable, bytes, non_null, text};
use super::status::{Failure, Fallible, SPINDECAY_ERROR_BUSY, SPINDECAY_ERROR_NO_ROOM};
use crate::card::Settings;
use crate::client::Remarks;
use crate::decayer::{Decayer, Outcome};
use crate::event::{Event, Matching, Particle};
use crate::model::Parameter;

/// The settings, caches and counts of one run.
pub struct Handle {
    run: Mutex<HostRun>,
    /// Outside the lock, so that a callback can read them.
    pub(super) parameters: Vec<Parameter>,
}

pub(super) struct HostRun {
    pub(super) decayer: Decayer,
    /// The event in hand, kept for its memory. Its number and matching are those of the next event.
    pub(super) event: Event,
    pub(super) random: Option<HostRandom>,
    pub(super) cross_sections: CrossSections,
    /// The text that `spindecay_summary` last handed out.
    pub(super) summary: CString,
    pub(super) remarks: Remarks,
    /// The text that `spindecay_new_remarks` last handed out.
    pub(super) remarks_text: CString,
    /// The general record that the event in hand came from, if any.
    pub(super) record: Vec<Particle>,
    pub(super) results: HandedOut,
}

/// What the host was last given pointers into.
#[derive(Default)]
pub(super) struct HandedOut {
    pub(super) names: CString,
    pub(super) origins: Vec<c_int>,
    pub(super) lifetimes: Vec<f64>,
    pub(super) rows: Vec<c_int>,
    pub(super) states: Vec<c_int>,
}

impl HostRun {
    /// Decays `self.event` into at most `capacity` rows. Only a success uses up a number or the host's random
    /// numbers, so a failure has no effect on later events.
    pub(super) fn decay(&mut self, capacity: usize) -> Fallible<Outcome> {
        self.decay_within(capacity, capacity)
    }

    /// For a host that needs rows of its own for a decay, so that the event has `room` for fewer than `capacity`.
    pub(super) fn decay_within(&mut self, room: usize, capacity: usize) -> Fallible<Outcome> {
        if let (Some(random), None) = (&self.random, self.event.host_key) {
            self.event.host_key = Some(random.key()?);
        }
        let outcome = self.decayer.decay_within(&mut self.event, room)?.ok_or_else(|| {
            let rows = self.event.particles.len();
            let message = format!("no room for the decay products: {rows} of {capacity} rows are in use");
            Failure::new(SPINDECAY_ERROR_NO_ROOM, message)
        })?;
        self.event.number = self.event.number.wrapping_add(1);
        self.event.host_key = None;
        Ok(outcome)
    }

    fn forget_results(&mut self) {
        self.record.clear();
        self.event.particles.clear();
        self.event.weights.clear();
        self.event.input_weight_factors.clear();
        self.event.density = None;
    }

    /// What multiplies the weights of an event with this outcome.
    pub(super) fn weight_factor(&self, outcome: Outcome) -> f64 {
        if self.decayer.settings().scale_weights { outcome.branching_factor } else { 1.0 }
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

/// Like [`with_run`], for a function that is given an event. What the host said of that event is then forgotten,
/// even after a failure, since the host may go on to another.
///
/// # Safety
/// As for [`with_run`].
pub(super) unsafe fn with_event(handle: *const Handle, body: impl FnOnce(&mut HostRun) -> Fallible) -> c_int {
    struct Forget<'a>(&'a mut HostRun);
    impl Drop for Forget<'_> {
        fn drop(&mut self) {
            let Matching { label, g, born } = &mut self.0.event.matching;
            (*label, *g) = (None, None);
            born.clear();
        }
    }
    let afresh = |run: &mut HostRun| {
        run.forget_results();
        body(&mut *Forget(run).0)
    };
    unsafe { with_run(handle, afresh) }
}

/// The library's version, such as "1.2.3", as a static string.
#[unsafe(no_mangle)]
pub extern "C" fn spindecay_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Makes a handle from the text of a card, whose commands are separated by newlines or semicolons. With "",
/// every top, W and Z decays to all open channels.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn spindecay_new(card: *const c_char, handle: *mut *mut Handle) -> c_int {
    unsafe { spindecay_new_with_header(c"".as_ptr(), card, handle) }
}

/// Like `spindecay_new`, but first takes masses, widths, couplings, labels and `generate` lines from the text of
/// a Les Houches file's header, as the command does. The card overrides them.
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
        let decayer = Decayer::new(&settings)?;
        let parameters = decayer.summary().parameters;
        let event = Event { number: settings.first_event, ..Event::default() };
        let run = HostRun {
            decayer,
            event,
            random: None,
            cross_sections: CrossSections::default(),
            summary: CString::default(),
            remarks: Remarks::default(),
            remarks_text: CString::default(),
            record: Vec::new(),
            results: HandedOut::default(),
        };
        output.set(Box::into_raw(Box::new(Handle { run: Mutex::new(run), parameters })));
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
