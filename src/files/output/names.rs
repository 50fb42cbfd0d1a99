//! What an output's name says, and which file it stands for.

use std::fs::{self, File, Metadata};
use std::io::{self, ErrorKind};
use std::os::fd::AsFd;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use crate::error::Result;
use crate::files::error::refusal;
use crate::formats::{Compression, Kind, is_standard_stream};

/// The absolute name of a file that need not exist, with links followed, so that they stay links.
pub(super) fn resolve(path: &Path) -> io::Result<PathBuf> {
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

pub(super) fn duplicate(stream: impl AsFd) -> io::Result<File> {
    stream.as_fd().try_clone_to_owned().map(File::from)
}

/// Refuses outputs that would replace an input or one another.
pub(in crate::files) fn check_distinct(inputs: &[impl AsRef<Path>], outputs: &[&Path]) -> Result<()> {
    fn identity(path: &Path, stream: impl AsFd) -> Option<(u64, u64)> {
        let metadata =
            if is_standard_stream(path) { duplicate(stream).ok()?.metadata() } else { fs::metadata(path) };
        metadata.ok().filter(Metadata::is_file).map(|metadata| (metadata.dev(), metadata.ino()))
    }
    for (index, output) in outputs.iter().enumerate() {
        let name = output.display();
        let written = identity(output, io::stdout());
        if let Some(input) = inputs
            .iter()
            .map(AsRef::as_ref)
            .find(|input| written.is_some() && identity(input, io::stdin()) == written)
        {
            return Err(refusal(format!(
                "the output {name} is the same file as the input {}; choose another name",
                input.display()
            )));
        }
        let is_device = fs::metadata(output).is_ok_and(|metadata| !metadata.is_file());
        let place = resolve(output).ok().filter(|_| !is_device);
        if outputs[..index].iter().any(|other| place.is_some() && resolve(other).ok() == place) {
            return Err(refusal(format!("two outputs are both {name}; choose another name for one")));
        }
    }
    Ok(())
}

fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

pub(super) fn compression_of(path: &Path) -> Option<Compression> {
    Compression::of_extension(&extension(path))
}

fn without_compression(path: &Path) -> PathBuf {
    if compression_of(path).is_some() { path.with_extension("") } else { path.to_owned() }
}

/// The format that an output's name asks for, if any.
pub(in crate::files) fn kind_of(path: &Path) -> Result<Option<Kind>> {
    match extension(&without_compression(path)).as_str() {
        other @ ("bz2" | "zip" | "root") => Err(refusal(format!(
            "cannot write .{other} files such as {}; use .lhe or .hepmc, with .gz, .xz or .zst to compress",
            path.display()
        ))),
        extension => Ok(Kind::of_extension(extension)),
    }
}

/// MadSpin's name for the output: `events_decayed.lhe.gz` beside `events.lhe` or `events.lhe.gz`. An input
/// in xz or zstd gives an output in the same.
pub(crate) fn default_name(input: &Path) -> PathBuf {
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
