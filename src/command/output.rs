//! Where results go. A file is written under a temporary name, and gets its own only once it is whole.

use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use flate2::Crc;
use tempfile::TempPath;

use super::{Done, signals};
use crate::formats::{Kind, gzip, is_standard_stream};

/// Text on its way to an output.
#[derive(Default)]
pub(super) struct Chunk {
    pub text: Vec<u8>,
    deflated: Vec<u8>,
    checksum: Crc,
}

impl Chunk {
    /// The costly half of writing, which any thread may do.
    pub fn pack(&mut self, gzip: bool) {
        if gzip {
            self.checksum = gzip::compress(&self.text, &mut self.deflated);
        }
    }
}

pub(super) struct Output {
    name: String,
    file: File,
    /// The temporary name and the final one, unless this is a pipe or a device.
    names: Option<(TempPath, PathBuf)>,
    /// Of all the text so far, if it is compressed.
    checksum: Option<Crc>,
}

impl Output {
    /// Opens a file, compressed if its name ends in `.gz`, or standard output for `-`.
    pub fn create(path: &Path) -> Done<Self> {
        let name =
            if is_standard_stream(path) { "standard output".into() } else { path.display().to_string() };
        let (file, names) = open(path).map_err(|error| format!("cannot write {name}: {error}"))?;
        let mut output = Self { name, file, names, checksum: None };
        if extension(path) == "gz" {
            output.checksum = Some(Crc::new());
            output.write_bytes(&gzip::HEADER)?;
        }
        Ok(output)
    }

    pub fn is_gzipped(&self) -> bool {
        self.checksum.is_some()
    }

    /// Whether what is written can be taken back.
    pub fn is_file(&self) -> bool {
        self.names.is_some()
    }

    /// Writes a chunk that has been packed.
    pub fn write(&mut self, chunk: &Chunk) -> Done<()> {
        match &mut self.checksum {
            Some(checksum) => {
                checksum.combine(&chunk.checksum);
                self.write_bytes(&chunk.deflated)
            }
            None => self.write_bytes(&chunk.text),
        }
    }

    pub fn write_text(&mut self, text: Vec<u8>) -> Done<()> {
        let mut chunk = Chunk { text, ..Chunk::default() };
        chunk.pack(self.is_gzipped());
        self.write(&chunk)
    }

    fn write_bytes(&mut self, bytes: &[u8]) -> Done<()> {
        self.file.write_all(bytes).map_err(|error| match error.kind() {
            ErrorKind::BrokenPipe => format!("cannot write {}: the pipe was closed by its reader", self.name),
            _ => format!("cannot write {}: {error}", self.name),
        })
    }

    /// Writes the last bytes, but does not yet give a file its name.
    pub fn close(mut self) -> Done<Closed> {
        if let Some(checksum) = self.checksum.take() {
            self.write_bytes(&gzip::trailer(&checksum))?;
        }
        // A network file system reports a full disk only here.
        nix::unistd::close(self.file)
            .map_err(|error| format!("cannot write {}: {}", self.name, error.desc()))?;
        Ok(Closed(self.names))
    }
}

/// A whole output. Dropping it removes the temporary file.
pub(super) struct Closed(Option<(TempPath, PathBuf)>);

impl Closed {
    pub fn temporary_path(&self) -> Option<&Path> {
        self.0.as_ref().map(|(temporary, _)| temporary.as_ref())
    }

    pub fn publish(self) -> Done<()> {
        let Some((temporary, path)) = self.0 else { return Ok(()) };
        let _no_interrupt = signals::unfinished();
        temporary
            .persist(&path)
            .map_err(|failure| format!("cannot write {}: {}", path.display(), failure.error))
    }
}

fn open(path: &Path) -> io::Result<(File, Option<(TempPath, PathBuf)>)> {
    let existing = fs::metadata(path).ok();
    if is_standard_stream(path) || path == Path::new("/dev/stdout") {
        return Ok((duplicate(io::stdout())?, None));
    }
    if existing.is_some() {
        // This also refuses a file that the user may not write, which renaming would replace.
        let file = File::options().write(true).open(path)?;
        if !existing.as_ref().is_some_and(Metadata::is_file) {
            return Ok((file, None));
        }
    }
    let path = resolve(path)?;
    let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else {
        return Err(ErrorKind::IsADirectory.into());
    };
    let prefix = format!(".{}.", name.to_string_lossy().chars().take(40).collect::<String>());
    let mut unfinished = signals::unfinished();
    let mut builder = tempfile::Builder::new();
    builder.prefix(&prefix).suffix(".partial").permissions(Permissions::from_mode(0o666));
    // The error's own text would name the temporary file.
    let (file, temporary) =
        builder.tempfile_in(folder).map_err(|error| io::Error::from(error.kind()))?.into_parts();
    unfinished.push(temporary.to_path_buf());
    if let Some(existing) = existing {
        // Not every file system has permissions.
        let _ = file.set_permissions(existing.permissions());
    }
    Ok((file, Some((temporary, path))))
}

/// The absolute name of a file that need not exist, with links followed, so that they stay links.
fn resolve(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let (Some(folder), Some(name)) = (path.parent(), path.file_name()) else { break };
        match fs::read_link(&path) {
            Ok(target) => path = folder.join(target),
            Err(_) => return Ok(folder.canonicalize()?.join(name)),
        }
    }
    Err(ErrorKind::InvalidFilename.into())
}

fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Refuses outputs that would replace an input or one another.
pub(super) fn check_distinct(inputs: &[&Path], outputs: &[&Path]) -> Done<()> {
    fn identity(path: &Path, stream: impl AsFd) -> Option<(u64, u64)> {
        let metadata =
            if is_standard_stream(path) { duplicate(stream).ok()?.metadata() } else { fs::metadata(path) };
        metadata.ok().filter(Metadata::is_file).map(|metadata| (metadata.dev(), metadata.ino()))
    }
    for (index, output) in outputs.iter().enumerate() {
        let name = output.display();
        let written = identity(output, io::stdout());
        if let Some(input) =
            inputs.iter().find(|input| written.is_some() && identity(input, io::stdin()) == written)
        {
            return Err(format!(
                "the output {name} is the same file as the input {}; choose another name",
                input.display()
            ));
        }
        let is_device = fs::metadata(output).is_ok_and(|metadata| !metadata.is_file());
        let place = resolve(output).ok().filter(|_| !is_device);
        if outputs[..index].iter().any(|other| place.is_some() && resolve(other).ok() == place) {
            return Err(format!("two outputs are both {name}; choose another name for one"));
        }
    }
    Ok(())
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

fn without_gz(path: &Path) -> PathBuf {
    if extension(path) == "gz" { path.with_extension("") } else { path.to_owned() }
}

/// The format that an output's name asks for, if any.
pub(super) fn kind_of(path: &Path) -> Done<Option<Kind>> {
    match extension(&without_gz(path)).as_str() {
        other @ ("xz" | "bz2" | "zst" | "zip" | "root") => Err(format!(
            "cannot write .{other} files such as {}; use .lhe or .hepmc, with .gz to compress",
            path.display()
        )),
        extension => Ok(Kind::of_extension(extension)),
    }
}

/// MadSpin's name for the output: `events_decayed.lhe.gz` beside `events.lhe` or `events.lhe.gz`.
pub(super) fn default_name(input: &Path) -> PathBuf {
    let plain = without_gz(input);
    let (stem, extension) = match extension(&plain) {
        known if Kind::of_extension(&known).is_some() => (plain.with_extension(""), known),
        _ => (plain, "lhe".into()),
    };
    let mut name = stem.into_os_string();
    name.push(format!("_decayed.{extension}.gz"));
    name.into()
}
