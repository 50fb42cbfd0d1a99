//! A model's texts, from a folder or an archive. Nothing is unpacked to disk.

use std::collections::BTreeMap;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek};
use std::path::Path;

use flate2::bufread::GzDecoder;
use tar::EntryType;

use crate::error::{Error, Place, Result};
use crate::model::ufo::fault::{MAX_BYTES, MAX_NESTING, beyond, broken};
use crate::model::ufo::python::is_unread;

/// The largest size of a tar archive once it is decompressed, with the files that are skipped.
const MAX_ARCHIVE_BYTES: u64 = 1 << 30;
const MAX_FILES: usize = 10_000;
const MAX_PATH_BYTES: u64 = 4096;

/// The modules and cards beside `particles.py`, by name.
pub(crate) fn read(path: &Path) -> Result<BTreeMap<String, String>> {
    if !path.is_dir() {
        return read_archive(BufReader::new(File::open(path).map_err(unreadable)?));
    }
    let mut texts = Texts::default();
    for entry in fs::read_dir(path).map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let name = entry.file_name().to_string_lossy().into_owned();
        if is_wanted(&name) && !entry.path().is_dir() {
            // A link may lead nowhere.
            let in_file = |error| unreadable(error).at(Place::File(name.clone()));
            if fs::metadata(entry.path()).map_err(in_file)?.is_file() {
                texts.add(&name, File::open(entry.path()).map_err(in_file)?)?;
            }
        }
    }
    texts.into_model()
}

pub(crate) fn read_archive(mut file: impl Read + Seek) -> Result<BTreeMap<String, String>> {
    let (mut texts, mut magic) = (Texts::default(), [0; 2]);
    file.read_exact(&mut magic).and_then(|()| file.rewind()).map_err(unreadable)?;
    if magic == *b"PK" {
        let mut archive = zip::ZipArchive::new(file).map_err(unreadable)?;
        for index in 0..archive.len() {
            let mut entry = archive.by_index(index).map_err(unreadable)?;
            let path = String::from_utf8_lossy(entry.name_raw()).into_owned();
            if entry.is_symlink() {
                let target = io::read_to_string((&mut entry).take(MAX_PATH_BYTES)).map_err(unreadable)?;
                texts.add_link(&path, &beside(&path, &target))?;
            } else {
                texts.add(&path, entry)?;
            }
        }
    } else {
        // A download is sometimes decompressed and keeps its name.
        let stream: Box<dyn Read> = if magic == [0x1f, 0x8b] {
            Box::new(GzipMembers::new(BufReader::new(file)))
        } else {
            Box::new(file)
        };
        let mut stream = stream.take(MAX_ARCHIVE_BYTES + 1);
        let outcome = read_tar(&mut stream, &mut texts);
        if stream.limit() == 0 {
            return Err(beyond(MAX_ARCHIVE_BYTES >> 30, "GiB in a tar archive"));
        }
        outcome?;
    }
    texts.into_model()
}

fn read_tar(stream: &mut impl Read, texts: &mut Texts) -> Result<()> {
    for entry in tar::Archive::new(&mut *stream).entries().map_err(unreadable)? {
        let entry = entry.map_err(unreadable)?;
        let path = String::from_utf8_lossy(&entry.path_bytes()).into_owned();
        let target = String::from_utf8_lossy(&entry.link_name_bytes().unwrap_or_default()).into_owned();
        match entry.header().entry_type() {
            EntryType::Symlink => texts.add_link(&path, &beside(&path, &target))?,
            EntryType::Link => texts.add_link(&path, &target)?,
            EntryType::Regular | EntryType::Continuous | EntryType::GNUSparse => texts.add(&path, entry)?,
            // Folders and devices hold no text.
            _ => {}
        }
    }
    // A gzip stream's checksum follows the archive's end.
    io::copy(stream, &mut io::sink()).map_err(|error| broken(format!("the archive is damaged: {error}")))?;
    Ok(())
}

/// Decompresses gzip members until something else follows, since `tar` may pad its output with zeros.
struct GzipMembers<R> {
    member: Option<GzDecoder<R>>,
}

impl<R: BufRead> GzipMembers<R> {
    fn new(source: R) -> Self {
        Self { member: Some(GzDecoder::new(source)) }
    }
}

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.member {
            let length = member.read(buffer)?;
            if length > 0 || buffer.is_empty() {
                return Ok(length);
            }
            let has_next = member.get_mut().fill_buf()?.starts_with(&[0x1f]);
            self.member =
                self.member.take().filter(|_| has_next).map(|ended| GzDecoder::new(ended.into_inner()));
        }
        Ok(0)
    }
}

/// The path that a symbolic link stands for.
fn beside(link: &str, target: &str) -> String {
    format!("{link}/../{target}")
}

/// A path within an archive, as its folder and its name, without `.` and `..`.
fn located(path: &str) -> (String, String) {
    let mut parts = Vec::new();
    for part in path.split('/').filter(|part| !matches!(*part, "" | ".")) {
        if part == ".." {
            parts.pop();
        } else {
            parts.push(part);
        }
    }
    let name = parts.pop().unwrap_or_default();
    (parts.join("/"), name.to_owned())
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
    /// The folder and name of each link, with those of its target.
    links: BTreeMap<(String, String), (String, String)>,
    bytes: u64,
    count: usize,
}

impl Texts {
    fn add(&mut self, path: &str, content: impl Read) -> Result<()> {
        let (folder, name) = located(path);
        if !is_wanted(&name) {
            return Ok(());
        }
        let mut bytes = Vec::new();
        content.take(MAX_BYTES + 1 - self.bytes).read_to_end(&mut bytes).map_err(unreadable)?;
        self.count_file(bytes.len() + path.len())?;
        self.by_folder.entry(folder).or_default().insert(name, decode(&bytes));
        Ok(())
    }

    fn add_link(&mut self, path: &str, target: &str) -> Result<()> {
        let (folder, name) = located(path);
        if is_wanted(&name) {
            self.count_file(path.len() + target.len())?;
            self.links.insert((folder, name), located(target));
        }
        Ok(())
    }

    fn count_file(&mut self, bytes: usize) -> Result<()> {
        self.bytes += bytes as u64;
        self.count += 1;
        if self.bytes > MAX_BYTES {
            return Err(beyond(MAX_BYTES >> 20, "MiB of text"));
        } else if self.count > MAX_FILES {
            return Err(beyond(MAX_FILES, "files"));
        }
        Ok(())
    }

    /// Gives each link beside a `particles.py` the text that it leads to.
    fn follow_links(&mut self) -> Result<()> {
        let links = std::mem::take(&mut self.links);
        for (link @ (folder, name), target) in &links {
            let chain = std::iter::successors(Some(target), |place| links.get(place)).take(MAX_NESTING);
            let text = chain.last().and_then(|(folder, name)| self.by_folder.get(folder)?.get(name)).cloned();
            let is_in_model =
                self.by_folder.get(folder).is_some_and(|files| files.contains_key("particles.py"));
            if let Some(text) = text {
                self.count_file(text.len())?;
                let (folder, name) = link.clone();
                self.by_folder.entry(folder).or_default().insert(name, text);
            } else if is_in_model {
                return Err(broken(format!(
                    "{name} is a link to no module or card of the archive; unpack it and name the folder"
                )));
            }
        }
        Ok(())
    }

    /// The outermost folder that holds a model.
    fn into_model(mut self) -> Result<BTreeMap<String, String>> {
        self.follow_links()?;
        let depth = |folder: &str| Path::new(folder).components().count();
        let mut models: Vec<_> =
            self.by_folder.into_iter().filter(|(_, files)| files.contains_key("particles.py")).collect();
        models.sort_by_key(|(folder, _)| depth(folder));
        match &mut models[..] {
            [] => Err(broken("particles.py is missing, so this is not a UFO model")),
            [(first, _), (second, _), ..] if depth(first) == depth(second) => {
                Err(broken("the archive holds several models; unpack it and name one"))
            }
            [(_, files), ..] => Ok(std::mem::take(files)),
        }
    }
}

/// With line feeds for the ends of lines.
pub(crate) fn decode(bytes: &[u8]) -> String {
    let text = crate::text::encoding::decode(bytes);
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
