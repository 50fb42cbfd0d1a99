//! From what a header and a card say of the model to the model itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::remarks::Remarks;
use crate::error::Result;
use crate::model::ufo::{self, Location, Ufo};
use crate::model::{Catalogue, is_standard_model};
use crate::text::quoted;
use crate::text::statements::{first_word, words};
use crate::text::values::{name_and_value, unquoted};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelChoice {
    /// What follows the header's `import model`.
    pub of_header: Option<String>,
    /// What follows its `add model`, which joins two models.
    pub added: Option<String>,
    pub of_card: Option<String>,
    /// The model's own names come before MadGraph's.
    pub prefers_declared_names: bool,
    folders: Vec<PathBuf>,
    /// The name of the event file, beside which a model may lie.
    pub input: Option<String>,
}

fn file_name(path: &str) -> &str {
    path.trim_end_matches('/').rsplit('/').next().unwrap_or_default()
}

/// A header's `import model NAME`.
pub(super) struct ModelLine<'a> {
    name: &'a str,
    has_declared_names: bool,
    pub unknown_words: Vec<&'a str>,
}

impl<'a> ModelLine<'a> {
    pub fn of(command: &'a str) -> Option<Self> {
        let words = words(command);
        let (flags, names): (Vec<&str>, Vec<&str>) = words.iter().partition(|word| word.starts_with('-'));
        let (name, others) = match names[..] {
            ["import", "model" | "model_v4", name, ref others @ ..] => (name, others),
            // MadGraph takes `import NAME` for a model too, unless it is a file.
            ["import", name] if !name.contains('.') => (name, &[][..]),
            _ => return None,
        };
        let is_unknown =
            |flag: &&str| !matches!(flag.trim_start_matches('-'), "modelname" | "noprefix" | "last");
        Some(Self {
            name: unquoted(name),
            has_declared_names: flags.iter().any(|flag| flag.ends_with("-modelname")),
            unknown_words: flags.iter().copied().filter(is_unknown).chain(others.iter().copied()).collect(),
        })
    }
}

impl ModelChoice {
    /// Takes what a statement of a card says of the model. It comes before all others, which use the model's names.
    pub(super) fn scan_card(&mut self, statement: &str) {
        let (command, rest) = first_word(statement);
        let (name, value) = name_and_value(rest);
        match (command.to_lowercase().as_str(), name.to_lowercase().as_str()) {
            ("import", "model") => {
                let model = words(value).into_iter().find(|word| !word.starts_with('-'));
                self.of_card = Some(unquoted(model.unwrap_or_default()).into());
                self.prefers_declared_names = true;
            }
            ("set", "model") => self.of_card = Some(unquoted(value).into()),
            ("set", "model_path") => self.folders.extend(unquoted(value).split(':').map(PathBuf::from)),
            _ => {}
        }
    }

    pub(super) fn scan_header(&mut self, command: &str) {
        if let Some(line) = ModelLine::of(command) {
            self.of_header = Some(line.name.into());
            self.added = None;
            self.prefers_declared_names = line.has_declared_names;
        } else if let ["add", "model", name, ..] = words(command)[..] {
            self.added = Some(name.into());
        }
    }

    /// Whether the card brings a new model to a Standard Model sample, or the reverse.
    pub(super) fn changes_theory(&self) -> bool {
        let (Some(of_header), Some(of_card)) = (&self.of_header, &self.of_card) else { return false };
        is_standard_model(of_header) != is_standard_model(of_card) || self.added.is_some()
    }

    /// Whether this is the name of the model in use, with its restriction, in whichever folder.
    pub(super) fn is_named(&self, name: &str) -> bool {
        let in_use = self.of_card.as_deref().or(self.of_header.as_deref()).unwrap_or("sm");
        file_name(in_use) == file_name(name)
    }

    /// Whether the card has the Standard Model stand in for another.
    pub fn overruled(&self) -> Option<&str> {
        let foreign =
            self.added.as_deref().or(self.of_header.as_deref().filter(|name| !is_standard_model(name)));
        foreign.filter(|_| self.of_card.as_deref().is_some_and(is_standard_model))
    }

    /// Says where the model that was found may not be the sample's.
    fn compare(&self, name: &str, location: &Location, remarks: &mut Remarks) {
        let found = location.path.display().to_string();
        if file_name(name).contains("__") && !file_name(&found).contains("__") {
            remarks.warn(format!(
                "the model {} was not found, and {found} stands in for it; if `add model` made it, the added vertices are \
                 missing, and `set model PATH` names the joined one",
                quoted(name)
            ));
        }
        let of_header = self.of_header.as_deref().map(file_name);
        if let Some(of_header) = of_header.filter(|of_header| *of_header != file_name(name)) {
            remarks.note(format!(
                "the card's model {} replaces the header's {}",
                quoted(name),
                quoted(of_header)
            ));
        }
    }

    /// A model that cannot be found is no error yet, since a later line may say where it is.
    pub(super) fn load(&self, remarks: &mut Remarks, files_read: &mut Vec<PathBuf>) -> Result<Catalogue> {
        if let (None, Some(added)) = (&self.of_card, &self.added) {
            let message = format!(
                "the header adds the model {} to its first; `set model PATH` names the joined one",
                quoted(added)
            );
            return Ok(Catalogue::Missing(message));
        }
        let Some(name) = self.of_card.as_ref().or(self.of_header.as_ref()) else {
            return Ok(Catalogue::Standard);
        };
        // The built-in model serves for MadGraph's, unless the user points at that.
        let is_standard = is_standard_model(name);
        let mut folders = self.folders.clone();
        if !is_standard {
            let folder = self.input.as_ref().and_then(|input| Path::new(input).parent());
            folders.extend(ufo::default_folders(folder.map(|folder| Path::new(".").join(folder)).as_deref()));
        }
        let is_path = self.of_card.is_some() && name.contains('/');
        let sought = if is_standard && !is_path { name.rsplit('/').next().unwrap_or(name) } else { name };
        if is_standard && !is_path && (self.of_card.is_some() || folders.is_empty()) {
            return Ok(Catalogue::Standard);
        }
        match ufo::find(sought, &folders) {
            Ok(location) => {
                self.compare(name, &location, remarks);
                files_read.push(location.path.clone());
                Ok(Catalogue::Ufo(name.clone(), Arc::new(Ufo::load(&location)?)))
            }
            Err(_) if is_standard && !is_path => Ok(Catalogue::Standard),
            Err(sought) => {
                let places: Vec<String> =
                    sought.iter().map(|place| Path::display(place).to_string()).collect();
                Ok(Catalogue::Missing(format!(
                    "the model {} was not found (sought: {}); `set model_path DIR` or SPINDECAY_MODEL_PATH names the folder \
                     that holds it, and `set model sm` takes the Standard Model in its place",
                    quoted(name),
                    if places.is_empty() { "no folder is named".into() } else { places.join(", ") }
                )))
            }
        }
    }
}
