//! The user's cards, which override the input's header.

use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use crate::error::{Error, ErrorKind, Result};
use crate::files::error::{file_failure, refusal};
use crate::formats::{Compression, Reader};
use crate::settings::{CardSource, MAX_CARD_BYTES, Settings, find_import, imported_file};
use crate::text::encoding::decode;

/// A card's file.
pub(crate) struct Card {
    path: PathBuf,
    name: String,
    text: String,
}

impl Card {
    pub fn open(path: &Path) -> Result<Self> {
        Self::read(path, path.display().to_string(), File::open(path))
    }

    pub fn from_standard_input() -> Result<Self> {
        Self::read(Path::new("-"), "standard input".into(), Ok(io::stdin()))
    }

    fn read(path: &Path, name: String, source: io::Result<impl Read>) -> Result<Self> {
        let mut bytes = Vec::new();
        let read = source.and_then(|source| source.take(MAX_CARD_BYTES as u64 + 1).read_to_end(&mut bytes));
        read.map_err(|error| file_failure(format!("cannot read the card {name}: {error}")))?;
        let word = path.display();
        if Compression::of_content(&bytes).is_some()
            || bytes.starts_with(b"<LesHouchesEvents")
            || bytes.starts_with(b"HepMC::")
        {
            return Err(refusal(format!(
                "{name} is not a card; for an event file, run `spindecay decay {word} -o OUT`"
            )));
        }
        if bytes.len() > MAX_CARD_BYTES {
            let message = format!("the card {name} is longer than the limit of {MAX_CARD_BYTES} bytes");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        Ok(Self { path: path.to_owned(), name, text: decode(&bytes) })
    }

    pub(in crate::files) fn text(&self) -> &str {
        &self.text
    }

    /// The event file that the card's `import` line names, in the working folder or beside the card.
    pub fn imported_events(&self) -> Result<PathBuf> {
        let Self { path, name, text } = self;
        let import = imported_file(text).ok_or_else(|| {
            let message = format!(
                "{name} has no `import FILE` line; add one, or run `spindecay decay IN -o OUT --card CARD`"
            );
            Error::new(ErrorKind::Card, message)
        })?;
        Ok(find_import(&import, Some(path)))
    }
}

/// Card text that comes from no file.
pub(crate) struct Addition {
    /// What messages call it, such as `--set`.
    pub origin: &'static str,
    pub text: String,
}

impl Addition {
    /// The card that a program passes as a string.
    pub fn program_card(text: &str) -> Self {
        Self { origin: "the card", text: text.to_owned() }
    }

    pub fn seed(seed: u64) -> Self {
        Self { origin: "--seed", text: format!("set seed {seed}") }
    }

    pub fn first_event(number: u64) -> Self {
        Self { origin: "--first-event", text: format!("set first_event {number}") }
    }
}

/// All that the user asks of a run, in rising precedence.
pub(crate) struct Cards {
    pub file: Option<Card>,
    pub additions: Vec<Addition>,
}

impl Cards {
    pub fn open(file: Option<&Path>, additions: impl IntoIterator<Item = Addition>) -> Result<Self> {
        Ok(Self { file: file.map(Card::open).transpose()?, additions: additions.into_iter().collect() })
    }

    pub(in crate::files) fn path(&self) -> Option<&Path> {
        self.file.as_ref().map(|card| card.path.as_path())
    }

    /// The settings of the input's header and these cards.
    pub(in crate::files) fn settings(&self, reader: &Reader) -> Result<Settings> {
        let mut settings = Settings::default();
        settings.model_choice.input = Some(reader.name().to_owned());
        let file = self.file.iter().map(|card| (card.text.as_str(), CardSource::File(&card.name)));
        let additions =
            self.additions.iter().map(|addition| (addition.text.as_str(), CardSource::Flag(addition.origin)));
        let texts: Vec<_> = file.chain(additions).collect();
        settings.read_all(Some(&reader.header()), &texts)?;
        settings.options.has_fixed_weight_names = true;
        settings.options.requires_earlier_ratio = true;
        Ok(settings)
    }
}

/// The files that the settings were read from, but for the cards: those that a card names, and the model's.
pub(in crate::files) fn files_read(settings: &Settings) -> Vec<PathBuf> {
    let inside =
        |path: &PathBuf| std::fs::read_dir(path).into_iter().flatten().flatten().map(|entry| entry.path());
    settings
        .files_read
        .iter()
        .flat_map(|path| inside(path).filter(|file| is_model_source(file)).chain([path.clone()]))
        .collect()
}

/// Whether a file in a model's folder is one of its modules or cards.
pub(in crate::files) fn is_model_source(path: &Path) -> bool {
    path.extension().is_some_and(|ending| ending == "py" || ending == "dat") && path.is_file()
}
