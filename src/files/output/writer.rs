//! An output on its way to its name.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind};
use std::mem::replace;
use std::os::unix::fs::PermissionsExt;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::block_writer::BlockWriter;
use super::encoder::{Chunk, Encoder};
use super::names::{compression_of, duplicate, resolve};
use crate::error::{Error, Result};
use crate::files::error::file_failure;
use crate::formats::is_standard_stream;

static UNFINISHED: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// The temporary files, for an interrupt to remove. None is made or given its name while this is held.
pub(crate) fn unfinished() -> MutexGuard<'static, Vec<PathBuf>> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// A file that does not have its name yet.
struct Draft {
    temporary: TempPath,
    destination: PathBuf,
}

pub(in crate::files) struct Output {
    name: String,
    file: BlockWriter,
    /// `None` for a pipe or a device.
    draft: Option<Draft>,
    encoder: Encoder,
}

impl Output {
    /// Opens a file, compressed if its name ends in `.gz`, `.xz` or `.zst`, or standard output for `-`.
    pub fn create(path: &Path) -> Result<Self> {
        let name =
            if is_standard_stream(path) { "standard output".into() } else { path.display().to_string() };
        let failure = |error| failure(&name, &error);
        let (file, draft) = open(path).map_err(failure)?;
        let encoder = Encoder::new(compression_of(path)).map_err(failure)?;
        Ok(Self { name, file, draft, encoder })
    }

    pub fn is_gzipped(&self) -> bool {
        matches!(self.encoder, Encoder::Gzip)
    }

    /// Whether what is written can be taken back.
    pub fn is_file(&self) -> bool {
        self.draft.is_some()
    }

    /// Writes a chunk that has been packed.
    pub fn write(&mut self, chunk: &Chunk) -> Result<()> {
        let bytes = self.encoder.encode(chunk);
        self.write_bytes(bytes)
    }

    pub fn write_text(&mut self, text: Vec<u8>) -> Result<()> {
        let mut chunk = Chunk::new(text);
        chunk.pack(self.is_gzipped());
        self.write(&chunk)
    }

    fn write_bytes(&mut self, bytes: io::Result<impl AsRef<[u8]>>) -> Result<()> {
        bytes.and_then(|bytes| self.file.write(bytes.as_ref())).map_err(|error| failure(&self.name, &error))
    }

    /// Writes the last bytes, but does not yet give a file its name.
    pub fn close(mut self) -> Result<Closed> {
        let last = replace(&mut self.encoder, Encoder::Plain).finish();
        self.write_bytes(last)?;
        let file = self.file.finish().map_err(|error| failure(&self.name, &error))?;
        // A network file system reports a full disk only here.
        nix::unistd::close(file)
            .map_err(|error| file_failure(format!("cannot write {}: {}", self.name, error.desc())))?;
        Ok(Closed { draft: self.draft })
    }
}

/// Writes each text to its output. No file gets its name unless all are whole.
pub(in crate::files) fn publish_texts(texts: impl IntoIterator<Item = (Output, String)>) -> Result<()> {
    let mut whole = Vec::new();
    for (mut output, text) in texts {
        output.write_text(text.into_bytes())?;
        whole.push(output.close()?);
    }
    whole.into_iter().try_for_each(Closed::publish)
}

pub(crate) fn write_to_standard_output(text: String) -> Result<()> {
    Output::create(Path::new("-"))?.write_text(text.into_bytes())
}

fn failure(name: &str, error: &io::Error) -> Error {
    file_failure(match error.kind() {
        ErrorKind::BrokenPipe => format!("cannot write {name}: the pipe was closed by its reader"),
        _ => format!("cannot write {name}: {error}"),
    })
}

/// A whole output. Dropping it removes the temporary file.
pub(in crate::files) struct Closed {
    draft: Option<Draft>,
}

impl Closed {
    pub fn temporary_path(&self) -> Option<&Path> {
        self.draft.as_ref().map(|draft| draft.temporary.as_ref())
    }

    pub fn publish(self) -> Result<()> {
        let Some(Draft { temporary, destination }) = self.draft else { return Ok(()) };
        let _no_interrupt = unfinished();
        temporary
            .persist(&destination)
            .map_err(|refused| failure(&destination.display().to_string(), &refused.error))
    }
}

fn open(path: &Path) -> io::Result<(BlockWriter, Option<Draft>)> {
    let existing = fs::metadata(path).ok();
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return Ok((BlockWriter::direct(duplicate(io::stdout())?), None));
    }
    if existing.is_some() {
        // This also refuses a file that the user may not write, which renaming would replace.
        let file = File::options().write(true).open(path)?;
        if !existing.as_ref().is_some_and(Metadata::is_file) {
            return Ok((BlockWriter::direct(file), None));
        }
    }
    let path = resolve(path)?;
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return Err(ErrorKind::IsADirectory.into());
    };
    let prefix = format!(".{}.", name.to_string_lossy().chars().take(40).collect::<String>());
    let mut unfinished = unfinished();
    let mut builder = tempfile::Builder::new();
    builder.prefix(&prefix).suffix(".partial").permissions(Permissions::from_mode(0o666));
    // The error's own text would name the temporary file.
    let (file, temporary) =
        builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?.into_parts();
    unfinished.push(temporary.to_path_buf());
    if let Some(existing) = &existing {
        // Not every file system has permissions.
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((BlockWriter::new(file, existing.is_some()), Some(Draft { temporary, destination: path })))
}
