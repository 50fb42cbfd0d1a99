//! A model's texts, from a folder or an archive. Nothing is unpacked to disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufReader, Read, Seek};
use std::path::Path;

use super::fault::{MAX_BYTES, beyond, broken};
use super::python::is_unread;
use crate::error::{Error, Result};

/// Of a tar archive once it is decompressed, with the files that are skipped.
const MAX_ARCHIVE_BYTES: u64 = 1 << 30;
const MAX_FILES: usize = 10_000;

/// The modules and cards beside `particles.py`, by name.
pub(super) fn read(path: &Path) -> Result<BTreeMap<String, String>> {
    if !path.is_dir() {
        return read_archive(BufReader::new(File::open(path).map_err(unreadable)?));
    }
    let mut texts = Texts::default();
    for entry in fs::read_dir(path).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_wanted(&name) && entry.path().is_file() {
            texts.add(&name, File::open(entry.path()).map_err(unreadable)?)?;
        }
    }
    texts.into_model()
}

pub(super) fn read_archive(mut file: impl Read + Seek) -> Result<BTreeMap<String, String>> {
    let (mut texts, mut magic) = (Texts::default(), [0; 2]);
    file.read_exact(&mut magic).and_then(|()| file.rewind()).map_err(unreadable)?;
    if magic == *b"PK" {
        let mut archive = zip::ZipArchive::new(file).map_err(unreadable)?;
        for index in 0..archive.len() {
            let entry = archive.by_index(index).map_err(unreadable)?;
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            texts.add(&path, entry)?;
        }
    } else {
        // A download is sometimes decompressed and keeps its name.
        let stream: Box<dyn Read> = if magic == [0x1f, 0x8b] {
            Box::new(flate2::read::MultiGzDecoder::new(file))
        } else {
            Box::new(file)
        };
        for entry in tar::Archive::new(stream.take(MAX_ARCHIVE_BYTES)).entries().map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            if entry.header().entry_type().is_file() {
                let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
                texts.add(&path, entry)?;
            }
        }
    }
    texts.into_model()
}

fn unreadable(error: impl Into<io::Error>) -> Error {
    broken(format!("it cannot be read: {}", error.into()))
}

fn is_wanted(name: &str) -> bool {
    let is_card = name.ends_with(".dat") && (name.starts_with("restrict_") || name.starts_with("param_"));
    is_card || name.strip_suffix(".py").is_some_and(|module| !module.starts_with('.') && !is_unread(module))
}

#[derive(Default)]
struct Texts {
    by_folder: BTreeMap<String, BTreeMap<String, String>>,
    bytes: u64,
    count: usize,
}

impl Texts {
    fn add(&mut self, path: &str, content: impl Read) -> Result<()> {
        let (folder, name) = path.rsplit_once('/').unwrap_or(("", path));
        if !is_wanted(name) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        content.take(MAX_BYTES + 1 - self.bytes).read_to_end(&mut bytes).map_err(unreadable)?;
        self.bytes += (bytes.len() + path.len()) as u64;
        self.count += 1;
        if self.bytes > MAX_BYTES {
            return Err(beyond(MAX_BYTES >> 20, "MiB of text"));
        } else if self.count > MAX_FILES {
            return Err(beyond(MAX_FILES, "files"));
        }
        self.by_folder.entry(folder.into()).or_default().insert(name.into(), decode(bytes));
        Ok(())
    }

    /// The outermost folder that holds a model.
    fn into_model(self) -> Result<BTreeMap<String, String>> {
        let depth = |folder: &str| Path::new(folder).components().count();
        let mut models: Vec<_> =
            self.by_folder.into_iter().filter(|(_, files)| files.contains_key("particles.py")).collect();
        models.sort_by_key(|(folder, _)| depth(folder));
        match &models[..] {
            [] => Err(broken("particles.py is missing, so this is not a UFO model")),
            [(first, _), (second, _), ..] if depth(first) == depth(second) => {
                Err(broken("the archive holds several models; unpack it and name one"))
            }
            _ => Ok(models.swap_remove(0).1),
        }
    }
}

/// From UTF-8 or else Latin-1, with line feeds for the ends of lines.
pub(super) fn decode(bytes: Vec<u8>) -> String {
    let mut text = String::from_utf8(bytes)
        .unwrap_or_else(|error| error.as_bytes().iter().copied().map(char::from).collect());
    if text.starts_with('\u{feff}') {
        text.remove(0);
    }
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
