//! The `spindecay` command.

/// Runs the command on the process's arguments.
pub fn main() -> std::process::ExitCode {
    std::process::ExitCode::FAILURE
}
