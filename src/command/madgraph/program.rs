//! How MadGraph is to start spindecay.

use std::env;
use std::ffi::OsString;
use std::path::{self, Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};

pub(super) enum Program {
    /// A file that runs on its own. A copy of it goes wherever the installation goes.
    Executable(PathBuf),
    /// The command line of an interpreter that runs spindecay, as after `pip install`. It cannot be copied.
    Interpreted(Vec<String>),
    /// Another program called the command as a function, so only a `spindecay` on the `PATH` can serve.
    OnPath,
}

impl Program {
    /// The program of this process, whose command was given `words`.
    pub fn running(words: &[OsString]) -> Result<Self> {
        let arguments: Vec<OsString> = env::args_os().collect();
        match arguments.strip_suffix(words) {
            Some([_]) => env::current_exe().map(Self::Executable).map_err(|error| {
                Error::new(ErrorKind::File, format!("cannot find the file of this program: {error}"))
            }),
            Some([interpreter, rest @ ..]) => {
                Ok(interpreter_line(interpreter.as_ref(), rest).map_or(Self::OnPath, Self::Interpreted))
            }
            _ => Ok(Self::OnPath),
        }
    }
}

/// A command line that works in any folder. Links are not resolved, since that would leave a virtual environment.
fn interpreter_line(interpreter: &Path, arguments: &[OsString]) -> Option<Vec<String>> {
    let interpreter = if interpreter.components().count() > 1 {
        interpreter.to_owned()
    } else {
        env::split_paths(&env::var_os("PATH")?)
            .map(|folder| folder.join(interpreter))
            .find(|file| file.is_file())?
    };
    let anchored = |word: &Path| {
        let word = if word.is_file() { path::absolute(word).ok()? } else { word.to_owned() };
        word.into_os_string().into_string().ok()
    };
    [&*interpreter].into_iter().chain(arguments.iter().map(Path::new)).map(anchored).collect()
}
