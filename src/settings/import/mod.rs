//! A host's card, with the event file that it imports: what the command would take from its input.

mod event_file;

use std::path::{Path, PathBuf};

pub(crate) use self::event_file::EventFile;
use super::card::reader::{CardSource, imported_file};
use super::data::Settings;
use super::poles::SeenMasses;
use crate::error::Result;

impl Settings {
    /// Reads a whole card.
    pub fn from_card(text: &str) -> Result<Self> {
        let mut settings = Self::default();
        settings.read_card(text)?;
        Ok(settings)
    }

    /// Adds the commands of a card to these settings. On failure they are as they were.
    ///
    /// Unless they have a header already, `import FILE` reads that Les Houches file's header, and the pole masses that
    /// its first events show. A file that cannot be read gives a warning.
    pub fn read_card(&mut self, text: &str) -> Result<()> {
        self.read_hosts_card(text, None, None)
    }

    /// Like [`read_card`](Self::read_card), for the text of the file at `path`. Messages name that file, and an
    /// imported file is sought beside it too.
    pub fn read_card_from(&mut self, text: &str, path: impl AsRef<Path>) -> Result<()> {
        self.read_hosts_card(text, Some(path.as_ref()), None)
    }

    /// `events` takes the place of the file that the card imports.
    pub(crate) fn read_hosts_card(
        &mut self,
        text: &str,
        path: Option<&Path>,
        events: Option<EventFile>,
    ) -> Result<()> {
        let import = || {
            let name = imported_file(text).filter(|_| !self.has_header())?;
            Some(EventFile::read(&find_import(&name, path)))
        };
        let (events, unread) = match events.map(Ok).or_else(import).transpose() {
            Ok(events) => (events, None),
            Err(cause) => (None, Some(cause)),
        };

        let mut updated = self.clone();
        if let Some(events) = &events {
            updated.model_choice.input = Some(events.name.clone());
        }
        let name = path.map(|path| path.display().to_string());
        let source = name.as_deref().map_or(CardSource::Text, CardSource::File);
        updated.read_all(events.as_ref().map(|events| events.header.as_slice()), &[(text, source)])?;

        let masses = events.map(|events| {
            let mut masses = SeenMasses::default();
            events.first_events.iter().for_each(|event| masses.add(event, updated.options.redecay));
            masses
        });
        // A card that changes the model starts the settings anew, so the masses are inferred after every card.
        if let Some(masses) = masses.or_else(|| self.imported_masses.clone()) {
            masses.infer(&mut updated.sample, &mut updated.values.inputs);
            updated.imported_masses = Some(masses);
        }
        if let Some(cause) = unread {
            updated.remarks.warn(format!("the run has no header, since the card's `import` failed: {cause}"));
        }
        *self = updated;
        Ok(())
    }

    fn has_header(&self) -> bool {
        self.header.as_ref().is_some_and(|header| !header.trim().is_empty())
    }

    /// What is taken for granted for want of a header, if there is none.
    pub(crate) fn assumptions(&self) -> Option<String> {
        if self.has_header() {
            return None;
        }
        let mut assumed = Vec::new();
        assumed.extend(self.model_choice.of_card.is_none().then_some("the Standard Model"));
        assumed.push("default parameters and unpolarised beams where the card sets no others");
        if self.sample.processes.is_empty() {
            assumed.push("an unpolarised sample with the diagrams that each subprocess lists");
        }
        Some(format!(
            "no header was given, so the run assumes {}; `import FILE` in the card reads the sample's header",
            assumed.join(", and ")
        ))
    }
}

/// The event file that an `import` line names, in the working folder or beside the card.
pub(crate) fn find_import(name: &str, card: Option<&Path>) -> PathBuf {
    // MadGraph gzips and unzips a run's events as it goes, so cards name either.
    let other = name.strip_suffix(".gz").map_or_else(|| format!("{name}.gz"), str::to_owned);
    let folders = [Path::new("")].into_iter().chain(card.and_then(Path::parent));
    let mut candidates = folders.flat_map(|folder| [folder.join(name), folder.join(&other)]);
    candidates.find(|file| file.exists()).unwrap_or_else(|| name.into())
}
