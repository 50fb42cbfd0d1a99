//! The folder of a batch run: the pieces, and copies of all else that their jobs read.

use std::fs;
use std::io;
use std::num::NonZero;
use std::path::{Component, Path, PathBuf};

use crate::error::{Error, Result};
use crate::files::decay::{DecayOptions, Task, decay};
use crate::files::error::file_failure;
use crate::files::input::{Card, Cards, files_read, is_model_source};
use crate::files::output::{check_distinct, kind_of};
use crate::files::pieces::split;
use crate::files::pipeline::unwatched;
use crate::formats::{Kind, Reader};
use crate::model::ufo::is_model;
use crate::model::{Catalogue, is_standard_model};
use crate::settings::Settings;

const CARD: &str = "card.dat";
const MODELS: &str = "models";
const PIECES: &str = "pieces";
const NEEDS: &str = "needs";
/// The names that the folder has for its own use, or that the workflows give to their files.
const RESERVED: [&str; 7] = [CARD, MODELS, PIECES, NEEDS, "decayed", "logs", "command"];

/// What a job may need beyond its first event, in MB: the plans of further subprocesses, and the buffers.
const SPARE_MEMORY: u64 = 256;
/// Later events may have more particles than the first.
const EVENT_GROWTH: u64 = 2;

pub(crate) struct Prepared {
    pub folder: PathBuf,
    pub events: u64,
    pub warnings: Vec<String>,
}

/// What the decay of the first event shows.
struct Trial {
    kind: Kind,
    head_bytes: u64,
    event_bytes: u64,
    memory_mb: u64,
}

/// Makes the folder `output`.work, which must not exist. A failure leaves no folder.
pub(crate) fn prepare(input: &Path, output: &Path, card: &Path, pieces: u64) -> Result<Prepared> {
    check_distinct(&[input, card], &[output])?;
    let reader = Reader::open(input)?;
    let kind = kind_of(output)?.unwrap_or(reader.kind());
    let cards = Cards::open(Some(card), [])?;
    let settings = cards.settings(&reader)?;
    check_distinct(&files_read(&settings), &[output])?;

    let mut folder = output.as_os_str().to_owned();
    folder.push(".work");
    let folder = PathBuf::from(folder);
    // An existing folder's pieces could be another run's.
    fs::create_dir(&folder).map_err(|error| cannot_make(&folder, &error))?;
    let filled = fill(&folder, input, cards, &settings, kind, pieces);
    filled.inspect_err(|_| drop(fs::remove_dir_all(&folder)))
}

fn fill(
    folder: &Path,
    input: &Path,
    cards: Cards,
    settings: &Settings,
    kind: Kind,
    pieces: u64,
) -> Result<Prepared> {
    let card = cards.file.as_ref().map(Card::text).unwrap_or_default().to_owned();
    let trial = try_first_event(folder, input, cards, kind)?;
    let report = split(input, pieces, &folder.join(PIECES))?;
    let shipped = ship(folder, card, settings).map_err(|error| cannot_make(folder, &error))?;

    // A job has its piece, and two outputs for a while if it must correct the cross section.
    let events_bytes = report.events.div_ceil(pieces) * trial.event_bytes * EVENT_GROWTH;
    let shipped_bytes: u64 =
        files_read(settings).iter().filter_map(|path| fs::metadata(path).ok()).map(|file| file.len()).sum();
    let disk_mb = (3 * (trial.head_bytes + events_bytes) + shipped_bytes).div_ceil(1 << 20);
    let mut needs =
        format!("ending .{}.gz\nmemory {}\ndisk {disk_mb}\n", trial.kind.extension(), trial.memory_mb);
    needs.extend(shipped.iter().map(|name| format!("file {name}\n")));
    fs::write(folder.join(NEEDS), needs).map_err(|error| cannot_make(folder, &error))?;
    Ok(Prepared {
        folder: folder.to_owned(),
        events: report.events,
        warnings: Vec::from_iter(report.warning),
    })
}

fn cannot_make(folder: &Path, error: &io::Error) -> Error {
    file_failure(format!("cannot make {}: {error}", folder.display()))
}

fn try_first_event(folder: &Path, input: &Path, cards: Cards, kind: Kind) -> Result<Trial> {
    let output = folder.join("trial").with_extension(kind.extension());
    let options = DecayOptions {
        task: Task::Decay,
        input: input.to_owned(),
        output: output.clone(),
        cards,
        json: None,
        events: Some(NonZero::<u64>::MIN),
        threads: Some(NonZero::<u16>::MIN),
        salvage: false,
    };
    decay(&options, &mut unwatched)?;
    let written = Reader::open(&output)?;
    let head_bytes = written.head().len() as u64;
    let event_bytes = written.stored_length().unwrap_or(0).saturating_sub(head_bytes);
    fs::remove_file(&output).map_err(|error| cannot_make(folder, &error))?;
    Ok(Trial { kind, head_bytes, event_bytes, memory_mb: SPARE_MEMORY + 2 * peak_memory_mb() })
}

/// What this process has needed so far, or 0 if the system does not tell.
fn peak_memory_mb() -> u64 {
    let status = fs::read_to_string("/proc/self/status").unwrap_or_default();
    let kilobytes = status
        .lines()
        .find_map(|line| line.strip_prefix("VmHWM:")?.split_whitespace().next()?.parse::<u64>().ok());
    kilobytes.unwrap_or(0).div_ceil(1 << 10)
}

/// Copies the model, the files that the card names, and the card. Returns the folder's new entries.
fn ship(folder: &Path, mut card: String, settings: &Settings) -> io::Result<Vec<String>> {
    let mut shipped = vec![CARD.to_owned()];
    for (index, path) in settings.files_read.iter().enumerate() {
        if is_model(path) {
            copy_model(path, &folder.join(MODELS))?;
            shipped.push(MODELS.into());
            continue;
        }
        // With its own name, the file leaves the card and the output's header as a single run has them.
        let name = plain_name(path).unwrap_or_else(|| format!("named_{index}.dat"));
        card = with_word_replaced(&card, &path.to_string_lossy(), &name);
        let copy = folder.join(&name);
        copy.parent().map_or(Ok(()), fs::create_dir_all)?;
        fs::write(copy, fs::read(path)?)?;
        shipped.extend(name.trim_start_matches("./").split('/').next().map(str::to_owned));
    }
    // The jobs' environment leads to any other model, but the built-in one would stand in for this.
    if matches!(&settings.catalogue, Catalogue::Ufo(name, _) if is_standard_model(name)) {
        card += &format!("\nset model_path {MODELS}\n");
    }
    fs::write(folder.join(CARD), card)?;
    shipped.sort_unstable();
    shipped.dedup();
    Ok(shipped)
}

/// A model is an archive, or a folder of which only the files at the top are read.
fn copy_model(model: &Path, models: &Path) -> io::Result<()> {
    let copy = models.join(std::path::absolute(model)?.file_name().ok_or(io::ErrorKind::InvalidFilename)?);
    fs::create_dir_all(models)?;
    if !model.is_dir() {
        return fs::copy(model, copy).map(drop);
    }
    fs::create_dir_all(&copy)?;
    for entry in fs::read_dir(model)? {
        let path = entry?.path();
        if let Some(name) = path.file_name().filter(|_| is_model_source(&path)) {
            fs::copy(&path, copy.join(name))?;
        }
    }
    Ok(())
}

/// The path as text, if it leads to a free place inside the folder and any batch system takes it as it is.
fn plain_name(path: &Path) -> Option<String> {
    let is_plain = |character: char| character.is_ascii_alphanumeric() || "._-/".contains(character);
    let mut parts = path.components().filter(|part| *part != Component::CurDir).peekable();
    let is_free = parts.peek().is_some_and(|first| !RESERVED.iter().any(|name| first.as_os_str() == *name));
    let is_inside = parts.all(|part| matches!(part, Component::Normal(_)));
    path.to_str().filter(|name| is_free && is_inside && name.chars().all(is_plain)).map(str::to_owned)
}

fn with_word_replaced(text: &str, word: &str, new: &str) -> String {
    let parts_words = |character: char| character.is_whitespace() || "\"'=;#".contains(character);
    let (mut replaced, mut copied) = (String::new(), 0);
    for (at, _) in text.match_indices(word) {
        let end = at + word.len();
        if text[..at].ends_with(parts_words) && text[end..].chars().next().is_none_or(parts_words) {
            replaced.extend([&text[copied..at], new]);
            copied = end;
        }
    }
    replaced + &text[copied..]
}
