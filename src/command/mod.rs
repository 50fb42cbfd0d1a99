//! The `spindecay` command. Its errors are whole messages, which `main` prints.

mod arguments;
mod correction;
mod decay;
mod normalisation;
mod output;
mod pipeline;
mod plot;
mod poles;
mod progress;
mod settings;
mod signals;
mod summary;
mod weigh;

use std::io::Write;
use std::process::ExitCode;

use clap::Parser;

use self::arguments::{Arguments, Command};

type Done<T> = std::result::Result<T, String>;

/// Runs the command on the process's arguments.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    signals::watch();
    let result = match (arguments.command, arguments.card) {
        (Some(Command::Decay(arguments)), _) => decay::run(&arguments),
        (Some(Command::Weigh(arguments)), _) => weigh::run(&arguments),
        (Some(Command::Plot(arguments)), _) => plot::run(&arguments),
        (None, card) => {
            settings::launch(card.unwrap_or_default()).and_then(|arguments| decay::run(&arguments))
        }
    };
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            tell(&format!("spindecay: error: {message}"));
            ExitCode::FAILURE
        }
    }
}

/// Prints a line on standard error, which may be closed.
fn tell(text: &str) {
    let _ = writeln!(std::io::stderr().lock(), "{text}");
}
