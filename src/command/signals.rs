//! An interrupt removes the unfinished files, says so, and ends the process.

use std::path::PathBuf;
use std::sync::{Mutex, MutexGuard, PoisonError};

use nix::sys::signal::{SigSet, Signal, raise};

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The files that an interrupt removes. It waits while this is held.
pub(super) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Must precede every other thread, which then inherits the blocked signals.
pub(super) fn watch() {
    // Blocked, this one becomes an error of the write that exceeds the limit on a file's size.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    let hangup = (!hangup_may_be_ignored()).then_some(Signal::SIGHUP);
    let fatal: SigSet =
        [Signal::SIGINT, Signal::SIGTERM, Signal::SIGXCPU].into_iter().chain(hangup).collect();
    let watcher = move || {
        let Ok(signal) = fatal.wait() else { return };
        let unfinished = unfinished();
        unfinished.iter().for_each(|path| drop(std::fs::remove_file(path)));
        super::tell(&format!("\nspindecay: error: interrupted by {signal}; no file was written or changed"));
        // A shell leaves its loop only if the signal itself ended the process.
        let _ = fatal.thread_unblock().and_then(|()| raise(signal));
        std::process::exit(128 + signal as i32);
    };
    if fatal.thread_block().is_ok() && std::thread::Builder::new().spawn(watcher).is_err() {
        let _ = fatal.thread_unblock();
    }
}

/// A job under `nohup` must outlive its terminal.
fn hangup_may_be_ignored() -> bool {
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u64::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.is_none_or(|mask| mask & 1 << (Signal::SIGHUP as i32 - 1) != 0)
}
