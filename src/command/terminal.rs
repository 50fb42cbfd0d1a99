//! What the command says on standard error.

use std::fmt::Display;
use std::io::Write;

use super::arguments::Verbosity;
use crate::files::{Brief, DecayReport, warning_lines};

const GLOSSARY: &str = "\
born: decayed with the event's own amplitude; real: the same, for an event with an extra parton;
projected: decayed with the amplitude of a nearby event without that parton; trials: sets of decay angles tried";

/// Prints a line. Standard error may be closed, which is no failure.
pub(super) fn tell(text: impl Display) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}

pub(super) fn tell_error(error: impl Display) {
    tell(format!("spindecay: error: {error}"));
}

pub(super) fn tell_warnings(warnings: impl IntoIterator<Item = String>) {
    warnings.into_iter().for_each(|warning| tell(format!("warning: {warning}")));
}

pub(super) fn tell_report(report: &DecayReport, verbosity: &Verbosity) {
    if verbosity.quiet {
        warning_lines(&report.summary).for_each(tell);
    } else if verbosity.verbose {
        tell(format!("{report}{GLOSSARY}"));
    } else {
        tell(format!("{}--verbose lists every subprocess, channel and parameter", Brief(report)));
    }
}
