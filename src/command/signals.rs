//! An interrupt removes the unfinished files, says so, and ends the process.

use nix::sys::signal::{SigSet, Signal, raise};

use super::terminal::tell;
use crate::files::unfinished;

/// The signals that end no run, or do so as the error of a write.
const HARMLESS: [Signal; 9] = {
    use Signal::*;
    [SIGCHLD, SIGCONT, SIGTSTP, SIGTTIN, SIGTTOU, SIGURG, SIGWINCH, SIGPIPE, SIGXFSZ]
};

/// Must precede every other thread, which then inherits the blocked signals.
pub(super) fn watch() {
    // Blocked, this one becomes an error of the write that exceeds the limit on a file's size.
    let _ = SigSet::from(Signal::SIGXFSZ).thread_block();
    let mut fatal = SigSet::all();
    HARMLESS.into_iter().for_each(|signal| fatal.remove(signal));
    let ignored = ignored_signals();
    let watcher = move || {
        let Some(number) =
            std::iter::from_fn(|| wait(&fatal)).find(|number| ignored >> (number - 1) & 1 == 0)
        else {
            return;
        };
        let unfinished = unfinished();
        unfinished.iter().for_each(|path| drop(std::fs::remove_file(path)));
        let signal = Signal::try_from(number);
        let name = signal.map_or_else(|_| format!("signal {number}"), |signal| signal.to_string());
        tell(format!("\nspindecay: error: interrupted by {name}; no file was written or changed"));
        // A shell leaves its loop only if the signal itself ended the process.
        let _ = fatal.thread_unblock().and(signal).and_then(raise);
        std::process::exit(128 + number);
    };
    if fatal.thread_block().is_ok() && std::thread::Builder::new().spawn(watcher).is_err() {
        let _ = fatal.thread_unblock();
    }
}

/// Returns a number, since real-time signals have no name.
#[cfg(target_os = "linux")]
fn wait(signals: &SigSet) -> Option<i32> {
    use nix::sys::signalfd::{SfdFlags, SignalFd};
    let Ok(queue) = SignalFd::with_flags(signals, SfdFlags::SFD_CLOEXEC) else {
        return signals.wait().ok().map(|signal| signal as i32);
    };
    let mut reads = std::iter::repeat_with(|| queue.read_signal());
    Some(reads.find(|read| !matches!(read, Err(nix::Error::EINTR)))?.ok()??.ssi_signo as i32)
}

#[cfg(not(target_os = "linux"))]
fn wait(signals: &SigSet) -> Option<i32> {
    signals.wait().ok().map(|signal| signal as i32)
}

/// A bit for each signal that the caller has chosen to outlive, as `nohup` does, but for those that always end a run.
fn ignored_signals() -> u128 {
    let bit = |signal: Signal| 1 << (signal as i32 - 1);
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    let ignored =
        status.lines().find_map(|line| u128::from_str_radix(line.strip_prefix("SigIgn:")?.trim(), 16).ok());
    ignored.unwrap_or(bit(Signal::SIGHUP))
        & !(bit(Signal::SIGINT) | bit(Signal::SIGTERM) | bit(Signal::SIGXCPU))
}
