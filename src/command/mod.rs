//! The `spindecay` command. Its errors are whole messages, which `main` prints.

mod arguments;
mod block_writer;
mod brief;
mod correction;
mod decay;
mod file_api;
mod merge;
mod mistyped;
mod normalisation;
mod output;
mod pipeline;
mod place;
mod plot;
mod poles;
mod progress;
mod queue;
mod seal;
mod setting_list;
mod settings;
mod signals;
mod spin;
mod split;
mod summary;
mod watcher;
mod weigh;

use std::ffi::OsString;
use std::io::Write;
use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command, DecayArguments};
pub use self::file_api::{EventReader, EventRewriter, FileDecay, FileError, FileSummary};
pub use self::watcher::FileProgress;

type Done<T> = std::result::Result<T, String>;

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    run(&std::env::args_os().skip(1).collect::<Vec<_>>()).into()
}

/// Runs the command on the words after its name, and returns its exit status. It takes over the process's signals,
/// so no other thread may have started.
pub fn run(words: &[OsString]) -> u8 {
    let (result, status) = match mistyped::command(words) {
        // A lone word may be a card that is missing, which is no mistake in the options.
        Some(message) => (Err(message), if words.len() == 1 { 1 } else { 2 }),
        None => (obey(Arguments::parse_from([&"spindecay".into()].into_iter().chain(words))), 1),
    };
    let Err(message) = result else { return 0 };
    tell(&format!("spindecay: error: {message}"));
    status
}

fn obey(arguments: Arguments) -> Done<()> {
    signals::watch();
    match arguments.command {
        Some(Command::Decay(arguments)) => decay_and_tell(&arguments),
        Some(Command::Weigh(arguments)) => weigh::run(&arguments),
        Some(Command::Plot(arguments)) => plot::run(&arguments),
        Some(Command::Spin(arguments)) => spin::run(&arguments),
        Some(Command::Split(arguments)) => split::run(&arguments),
        Some(Command::Merge(arguments)) => merge::run(&arguments),
        Some(Command::Settings) => setting_list::run(),
        None => {
            let card = arguments.card.ok_or("give a command or a card; see `spindecay --help`")?;
            decay_and_tell(&DecayArguments { verbosity: arguments.verbosity, ..settings::launch(card)? })
        }
    }
}

fn decay_and_tell(arguments: &DecayArguments) -> Done<()> {
    let report = if arguments.verbosity.quiet {
        watcher::watching(Box::new(|_| ControlFlow::Continue(())), || decay::run(arguments))
    } else {
        decay::run(arguments)
    };
    let text = brief::text(&report?, &arguments.verbosity);
    if !text.is_empty() {
        tell(&text);
    }
    Ok(())
}

/// Prints a line on standard error, which may be closed.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
