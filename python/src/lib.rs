//! `spindecay._native`, a client of the public Rust interface. `spindecay/_native.pyi` has its types.

mod columns;
mod decayer;
mod errors;
mod files;
mod results;

use pyo3::prelude::*;

#[pymodule]
mod _native {
    use std::ffi::OsString;

    use pyo3::prelude::*;

    #[pymodule_export]
    use crate::decayer::NativeDecayer;
    #[pymodule_export]
    use crate::files::{NativeReader, decay_file};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn run_command(words: Vec<OsString>) -> u8 {
        spindecay::command::run(&words)
    }
}
