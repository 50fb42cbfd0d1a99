//! Where results go. A file is written under a temporary name, and gets its own only once it is whole.

use std::borrow::Cow;
use std::fs::{self, File, Metadata, Permissions};
use std::io::{self, ErrorKind, Write};
use std::mem::{replace, take};
use std::os::fd::AsFd;
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use liblzma::write::XzEncoder;
use tempfile::TempPath;

use super::block_writer::BlockWriter;
use super::{Done, signals};
use crate::formats::{Compression, Kind, gzip, is_standard_stream};

/// Text on its way to an output.
#[derive(Default)]
pub(super) struct Chunk {
    pub text: Vec<u8>,
    packer: gzip::Packer,
}

impl Chunk {
    /// The costly half of writing, which any thread may do.
    pub fn pack(&mut self, gzip: bool) {
        if gzip {
            self.packer.pack(&self.text);
        }
    }
}

pub(super) struct Output {
    name: String,
    file: BlockWriter,
    /// The temporary name and the final one, unless this is a pipe or a device.
    names: Option<(TempPath, PathBuf)>,
    encoder: Encoder,
}

/// gzip is compressed piece by piece, on any thread. The others are one stream, which is compressed as it is written.
enum Encoder {
    Plain,
    Gzip,
    Xz(XzEncoder<Vec<u8>>),
    Zstd(zstd::Encoder<'static, Vec<u8>>),
}

impl Encoder {
    /// Random digits hold few repeats, so a longer search gains little.
    const LEVEL: u8 = 1;

    fn new(compression: Option<Compression>) -> io::Result<Self> {
        Ok(match compression {
            None => Self::Plain,
            Some(Compression::Gzip) => Self::Gzip,
            Some(Compression::Xz) => Self::Xz(XzEncoder::new(Vec::new(), Self::LEVEL.into())),
            Some(Compression::Zstd) => {
                let mut encoder = zstd::Encoder::new(Vec::new(), Self::LEVEL.into())?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder)
            }
        })
    }

    fn encode<'a>(&mut self, chunk: &'a Chunk) -> io::Result<Cow<'a, [u8]>> {
        Ok(match self {
            Self::Plain => Cow::from(&chunk.text),
            Self::Gzip => Cow::from(chunk.packer.member()),
            Self::Xz(stream) => stream.write_all(&chunk.text).map(|()| take(stream.get_mut()))?.into(),
            Self::Zstd(stream) => stream.write_all(&chunk.text).map(|()| take(stream.get_mut()))?.into(),
        })
    }

    fn finish(self) -> io::Result<Vec<u8>> {
        match self {
            Self::Plain | Self::Gzip => Ok(Vec::new()),
            Self::Xz(stream) => stream.finish(),
            Self::Zstd(stream) => stream.finish(),
        }
    }
}

impl Output {
    /// Opens a file, compressed if its name ends in `.gz`, `.xz` or `.zst`, or standard output for `-`.
    pub fn create(path: &Path) -> Done<Self> {
        let name =
            if is_standard_stream(path) { "standard output".into() } else { path.display().to_string() };
        let failure = |error| failure(&name, &error);
        let (file, names) = open(path).map_err(failure)?;
        let encoder = Encoder::new(Compression::of_extension(&extension(path))).map_err(failure)?;
        Ok(Self { name, file, names, encoder })
    }

    pub fn is_gzipped(&self) -> bool {
        matches!(self.encoder, Encoder::Gzip)
    }

    /// Whether what is written can be taken back.
    pub fn is_file(&self) -> bool {
        self.names.is_some()
    }

    /// Writes a chunk that has been packed.
    pub fn write(&mut self, chunk: &Chunk) -> Done<()> {
        let bytes = self.encoder.encode(chunk);
        self.write_bytes(bytes)
    }

    pub fn write_text(&mut self, text: Vec<u8>) -> Done<()> {
        let mut chunk = Chunk { text, ..Chunk::default() };
        chunk.pack(self.is_gzipped());
        self.write(&chunk)
    }

    fn write_bytes(&mut self, bytes: io::Result<impl AsRef<[u8]>>) -> Done<()> {
        bytes.and_then(|bytes| self.file.write(bytes.as_ref())).map_err(|error| failure(&self.name, &error))
    }

    /// Writes the last bytes, but does not yet give a file its name.
    pub fn close(mut self) -> Done<Closed> {
        let last = replace(&mut self.encoder, Encoder::Plain).finish();
        self.write_bytes(last)?;
        let file = self.file.finish().map_err(|error| failure(&self.name, &error))?;
        // A network file system reports a full disk only here.
        nix::unistd::close(file).map_err(|error| format!("cannot write {}: {}", self.name, error.desc()))?;
        Ok(Closed(self.names))
    }
}

fn failure(name: &str, error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::BrokenPipe => format!("cannot write {name}: the pipe was closed by its reader"),
        _ => format!("cannot write {name}: {error}"),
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

fn open(path: &Path) -> io::Result<(BlockWriter, Option<(TempPath, PathBuf)>)> {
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
    let mut unfinished = signals::unfinished();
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
    Ok((BlockWriter::new(file, existing.is_some()), Some((temporary, path))))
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

fn without_compression(path: &Path) -> PathBuf {
    if Compression::of_extension(&extension(path)).is_some() {
        path.with_extension("")
    } else {
        path.to_owned()
    }
}

/// The format that an output's name asks for, if any.
pub(super) fn kind_of(path: &Path) -> Done<Option<Kind>> {
    match extension(&without_compression(path)).as_str() {
        other @ ("bz2" | "zip" | "root") => Err(format!(
            "cannot write .{other} files such as {}; use .lhe or .hepmc, with .gz, .xz or .zst to compress",
            path.display()
        )),
        extension => Ok(Kind::of_extension(extension)),
    }
}

/// MadSpin's name for the output: `events_decayed.lhe.gz` beside `events.lhe` or `events.lhe.gz`. An input
/// in xz or zstd gives an output in the same.
pub(super) fn default_name(input: &Path) -> PathBuf {
    let plain = without_compression(input);
    let compression = if plain == input { "gz".into() } else { extension(input) };
    let (stem, extension) = match extension(&plain) {
        known if Kind::of_extension(&known).is_some() => (plain.with_extension(""), known),
        _ => (plain, "lhe".into()),
    };
    let mut name = stem.into_os_string();
    name.push(format!("_decayed.{extension}.{compression}"));
    name.into()
}
