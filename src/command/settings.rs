//! A run's settings, from the input's header, the card and the flags, in rising precedence.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use super::Done;
use super::arguments::DecayArguments;
use crate::card::{CardSource, MAX_CARD_BYTES, Settings, decode_card, imported_file};
use crate::formats::{Compression, Reader};

/// The text of a card, and its file's name.
pub(super) struct Card {
    name: String,
    text: String,
}

impl Card {
    pub fn open(path: &Path) -> Done<Self> {
        let name = path.display().to_string();
        let mut bytes = Vec::new();
        let read =
            File::open(path).and_then(|file| file.take(MAX_CARD_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| format!("cannot read the card {name}: {error}"))?;
        if Compression::of_content(&bytes).is_some()
            || bytes.starts_with(b"<LesHouchesEvents")
            || bytes.starts_with(b"HepMC::")
        {
            return Err(format!(
                "{name} is not a card; for an event file, run `spindecay decay {name} -o OUT`"
            ));
        }
        if bytes.len() > MAX_CARD_BYTES {
            return Err(format!("the card {name} is longer than the limit of {MAX_CARD_BYTES} bytes"));
        }
        Ok(Self { name, text: decode_card(&bytes) })
    }
}

/// A flag, and the card line that it stands for.
pub(super) type Flag = (&'static str, String);

pub(super) fn set_flags(assignments: &[String]) -> impl Iterator<Item = Flag> {
    assignments.iter().map(|assignment| ("--set", format!("set {assignment}")))
}

pub(super) fn decay_flags(arguments: &DecayArguments) -> impl Iterator<Item = Flag> {
    let decays = arguments.decays.iter().map(|line| {
        let has_keyword =
            line.split_whitespace().next().is_some_and(|word| word.eq_ignore_ascii_case("decay"));
        ("--decay", if has_keyword { line.clone() } else { format!("decay {line}") })
    });
    let seed = arguments.seed.map(|seed| ("--seed", format!("set seed {seed}")));
    let first = arguments.first_event.map(|number| ("--first-event", format!("set first_event {number}")));
    decays.chain(set_flags(&arguments.settings)).chain(seed).chain(first)
}

pub(super) fn gather(
    reader: &Reader,
    card: Option<&Card>,
    flags: impl Iterator<Item = Flag>,
) -> Done<Settings> {
    let mut settings = Settings::default();
    settings.model_choice.beside =
        Path::new(reader.name()).parent().map(|folder| Path::new(".").join(folder));
    let flags: Vec<Flag> = flags.collect();
    let card = card.map(|Card { name, text }| (text.as_str(), CardSource::File(name)));
    let texts: Vec<_> = card
        .into_iter()
        .chain(flags.iter().map(|(flag, line)| (line.as_str(), CardSource::Flag(flag))))
        .collect();
    settings.read_all(Some(&reader.header()), &texts).map_err(|error| match error.to_string() {
        message if message.starts_with("the header's") => format!("{}: {message}", reader.name()),
        message => message,
    })?;
    settings.is_for_file = true;
    Ok(settings)
}

/// What `spindecay CARD` stands for.
pub(super) fn launch(path: PathBuf) -> Done<DecayArguments> {
    if !path.exists() {
        return Err(format!("`{}` is neither a command nor a card; see `spindecay --help`", path.display()));
    }
    let Card { name, text } = Card::open(&path)?;
    let import = imported_file(&text).ok_or_else(|| {
        format!("{name} has no `import FILE` line; add one, or run `spindecay decay IN -o OUT --card {name}`")
    })?;
    // MadGraph gzips and unzips a run's events as it goes, so cards name either.
    let other = import.strip_suffix(".gz").map_or_else(|| format!("{import}.gz"), str::to_owned);
    let folders = [Path::new(""), path.parent().unwrap_or(Path::new(""))];
    let mut candidates = folders.iter().flat_map(|folder| [folder.join(&import), folder.join(&other)]);
    let input = candidates.find(|file| file.exists()).unwrap_or_else(|| import.into());
    Ok(DecayArguments {
        output: super::output::default_name(&input),
        input,
        card: Some(path),
        ..DecayArguments::default()
    })
}
