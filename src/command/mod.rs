//! The `spindecay` command: its arguments, and what it prints. The work itself is done in `files`.

mod arguments;
mod madgraph;
mod mistyped;
mod obey;
mod progress;
mod setting_list;
mod signals;
mod terminal;

use std::ffi::OsString;
use std::io::{BufRead, IsTerminal};
use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use self::arguments::Arguments;
// Released versions had these names here too.
pub use crate::files::{EventReader, EventRewriter, FileDecay, FileError, FileProgress, FileSummary};

const FAILURE: u8 = 1;
const WRONG_OPTIONS: u8 = 2;

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    run(&std::env::args_os().skip(1).collect::<Vec<_>>()).into()
}

/// Runs the command on the words after its name, and returns its exit status. It takes over the process's signals,
/// so no other thread may have started.
pub fn run(words: &[OsString]) -> u8 {
    if words.is_empty() && !has_card_on_standard_input() {
        terminal::tell(Arguments::command().render_help());
        return WRONG_OPTIONS;
    }
    let words = &mistyped::with_command_first(words);
    if let Some(message) = mistyped::command(words) {
        terminal::tell_error(message);
        // A lone word may be a card that is missing, which is no mistake in the options.
        return if words.len() == 1 { FAILURE } else { WRONG_OPTIONS };
    }
    let arguments = Arguments::parse_from([&"spindecay".into()].into_iter().chain(words));
    signals::watch();
    obey::command(arguments, words).map_err(terminal::tell_error).map_or(FAILURE, |()| 0)
}

/// Whether text is piped or redirected to the command. It stays there to be read.
fn has_card_on_standard_input() -> bool {
    let mut input = std::io::stdin().lock();
    !input.is_terminal() && input.fill_buf().is_ok_and(|text| !text.is_empty())
}
