//! The `spindecay` command.

fn main() -> std::process::ExitCode {
    spindecay::command::main()
}
