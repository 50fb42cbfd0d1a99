//! `spindecay madgraph`: takes MadSpin's place in an installation of MadGraph5_aMC@NLO, and gives it back.
//!
//! MadGraph's plugins cannot replace the decay step. But every way to MadSpin, from a process folder, a gridpack or
//! the script `MadSpin/madspin`, imports the installation's module `MadSpin.interface_madspin`. Python prefers a
//! package to a module of the same name, so one added folder takes all those calls.

mod insertion;
mod installation;
mod program;

use std::ffi::OsString;
use std::path::Path;

use self::installation::Installation;
use self::program::Program;
use super::terminal::tell;
use crate::error::Result;

/// `words` are the command's arguments, which tell it from whatever started it.
pub(super) fn enable(folder: &Path, words: &[OsString]) -> Result<()> {
    let installation = Installation::open(folder)?;
    let version = installation.known_version()?;
    installation.enable(&version, &Program::running(words)?)?;
    tell(format!(
        "spindecay: MadGraph {version} in {} now runs spindecay {} in MadSpin's place",
        folder.display(),
        env!("CARGO_PKG_VERSION")
    ));
    Ok(())
}

pub(super) fn disable(folder: &Path) -> Result<()> {
    let was_enabled = Installation::open(folder)?.disable()?;
    let outcome = if was_enabled { "runs MadSpin again" } else { "already runs MadSpin" };
    tell(format!("spindecay: MadGraph in {} {outcome}", folder.display()));
    Ok(())
}
