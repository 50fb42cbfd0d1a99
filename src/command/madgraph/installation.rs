//! An installation of MadGraph, and what is added to it: a Python package, and some lines for gridpacks.

use std::path::{Path, PathBuf};
use std::{fs, io};

use serde_json::json;

use super::insertion::{INSERTIONS, replace_file, without_insertions};
use super::program::Program;
use crate::error::{Error, ErrorKind, Result};
use crate::files::refusal;
use crate::text::quoted;

/// The versions whose calls to MadSpin the package has been checked against, with `validation/check-madgraph`.
const KNOWN_VERSIONS: [&str; 1] = ["3.5.7"];
/// The module that the package hides, and the package, within the installation.
const MODULE: &str = "MadSpin/interface_madspin.py";
const PACKAGE: &str = "MadSpin/interface_madspin";
const SOURCES: [(&str, &str); 3] = [
    ("__init__.py", include_str!("interface_madspin/__init__.py")),
    ("card.py", include_str!("interface_madspin/card.py")),
    ("program.py", include_str!("interface_madspin/program.py")),
];
/// What `program.py` needs to know. It also marks the package as spindecay's.
const RECORD: &str = "spindecay.json";
const EXECUTABLE: &str = "spindecay";

pub(super) struct Installation<'a> {
    folder: &'a Path,
}

impl<'a> Installation<'a> {
    pub fn open(folder: &'a Path) -> Result<Self> {
        if !folder.join(MODULE).is_file() {
            return Err(refusal(format!(
                "{} is not an installation of MadGraph, since it has no {MODULE}; \
                 give the folder that holds VERSION and MadSpin",
                folder.display()
            )));
        }
        Ok(Self { folder })
    }

    /// MadGraph's version, unless the package may not fit it.
    pub fn known_version(&self) -> Result<String> {
        let path = self.folder.join("VERSION");
        let text = read(&path)?;
        let mut entries = text.lines().filter_map(|line| line.split_once('='));
        let version = entries.find(|(key, _)| key.trim() == "version").map(|(_, value)| value.trim());
        let found = match version {
            Some(version) if KNOWN_VERSIONS.contains(&version) => return Ok(version.into()),
            Some(version) => format!("gives MadGraph's version as {}", quoted(version)),
            None => "does not give MadGraph's version".into(),
        };
        Err(refusal(format!(
            "{} {found}, but spindecay can take MadSpin's place only in {}; \
             with any other, run MadGraph with madspin=OFF and then `spindecay decay`",
            path.display(),
            KNOWN_VERSIONS.join(", ")
        )))
    }

    /// Replaces whatever was added earlier. An installation that is refused stays as it was.
    pub fn enable(&self, version: &str, program: &Program) -> Result<()> {
        let mut new_texts = Vec::new();
        for insertion in INSERTIONS {
            let path = self.folder.join(insertion.file);
            let text = insertion.added_to(&read(&path)?).ok_or_else(|| {
                refusal(format!("{} differs from that of MadGraph {version} as released", path.display()))
            })?;
            new_texts.push((path, text));
        }
        self.add_package(version, program)?;
        new_texts.iter().try_for_each(|(path, text)| write(path, text))
    }

    /// Returns whether anything had been added. The version does not matter, since MadGraph may have been updated.
    pub fn disable(&self) -> Result<bool> {
        let mut was_enabled = self.remove_package()?;
        let paths = INSERTIONS.map(|insertion| self.folder.join(insertion.file));
        for path in paths.iter().filter(|path| path.exists()) {
            let text = read(path)?;
            let original = without_insertions(&text);
            if original != text {
                write(path, &original)?;
                was_enabled = true;
            }
        }
        Ok(was_enabled)
    }

    /// MadGraph never sees a part of the package.
    fn add_package(&self, version: &str, program: &Program) -> Result<()> {
        let (package, has_earlier) = (self.package(), self.has_package()?);
        let add = || {
            let scratch = self.scratch_folder()?;
            let (new, earlier) = (scratch.path().join("new"), scratch.path().join("earlier"));
            write_package(&new, version, program)?;
            if has_earlier {
                fs::rename(&package, earlier)?;
            }
            fs::rename(new, &package)
        };
        add().map_err(|error| failure("write", &package, &error))
    }

    /// Returns whether there was one.
    fn remove_package(&self) -> Result<bool> {
        if !self.has_package()? {
            return Ok(false);
        }
        let package = self.package();
        let remove = || {
            let scratch = self.scratch_folder()?;
            fs::rename(&package, scratch.path().join("removed"))?;
            scratch.close()
        };
        remove().map_err(|error| failure("remove", &package, &error))?;
        Ok(true)
    }

    fn package(&self) -> PathBuf {
        self.folder.join(PACKAGE)
    }

    /// Someone else's file in the package's place is an error.
    fn has_package(&self) -> Result<bool> {
        let package = self.package();
        let exists = package.symlink_metadata().is_ok();
        if exists && !package.join(RECORD).is_file() {
            return Err(refusal(format!(
                "{} was not made by spindecay, and is left alone",
                package.display()
            )));
        }
        Ok(exists)
    }

    /// It lies beside the package, so that renaming between the two is a single step.
    fn scratch_folder(&self) -> io::Result<tempfile::TempDir> {
        tempfile::Builder::new().prefix(".spindecay").tempdir_in(self.folder.join("MadSpin"))
    }
}

fn write_package(folder: &Path, version: &str, program: &Program) -> io::Result<()> {
    fs::create_dir(folder)?;
    for (name, source) in SOURCES {
        fs::write(folder.join(name), source)?;
    }
    let command = match program {
        Program::Executable(file) => {
            fs::copy(file, folder.join(EXECUTABLE))?;
            json!([EXECUTABLE])
        }
        Program::Interpreted(words) => json!(words),
        Program::OnPath => json!([]),
    };
    fs::write(folder.join(RECORD), format!("{:#}\n", json!({"madgraph": version, "command": command})))
}

fn read(path: &Path) -> Result<String> {
    fs::read_to_string(path).map_err(|error| failure("read", path, &error))
}

/// A symbolic link stays one.
fn write(path: &Path, text: &str) -> Result<()> {
    path.canonicalize()
        .and_then(|file| replace_file(&file, text))
        .map_err(|error| failure("write", path, &error))
}

fn failure(action: &str, path: &Path, error: &io::Error) -> Error {
    Error::new(ErrorKind::File, format!("cannot {action} {}: {error}", path.display()))
}
