//! From what a header and a card say of the model to the model itself.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::text::{first_word, quoted};
use super::values::{name_and_value, unquoted};
use crate::error::Result;
use crate::model::ufo::{self, Ufo};
use crate::model::{Catalogue, is_standard_model};

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct ModelChoice {
    /// What follows the header's `import model`.
    pub of_header: Option<String>,
    /// What follows its `add model`, which joins two models.
    pub added: Option<String>,
    pub of_card: Option<String>,
    /// The model's own names come before MadGraph's.
    pub has_own_names: bool,
    folders: Vec<PathBuf>,
    /// The folder of the input.
    pub beside: Option<PathBuf>,
}

impl ModelChoice {
    /// Takes what a statement of a card says of the model. It comes before all others, which use the model's names.
    pub(super) fn scan_card(&mut self, statement: &str) {
        let (command, rest) = first_word(statement);
        let (name, value) = name_and_value(rest);
        match (command.to_lowercase().as_str(), name.to_lowercase().as_str()) {
            ("import", "model") => {
                (self.of_card, self.has_own_names) = (Some(unquoted(first_word(value).0).into()), true)
            }
            ("set", "model") => self.of_card = Some(unquoted(value).into()),
            ("set", "model_path") => self.folders.extend(unquoted(value).split(':').map(PathBuf::from)),
            _ => {}
        }
    }

    pub(super) fn scan_header(&mut self, statement: &str) {
        let words: Vec<&str> = statement.split(' ').collect();
        match words[..] {
            // MadGraph takes `import NAME` for a model too, unless it is a file.
            ["import", "model" | "model_v4", name, ..] | ["import", name]
                if !name.contains('.') || words.len() > 2 =>
            {
                (self.of_header, self.added) = (Some(name.into()), None);
                self.has_own_names = words.iter().any(|word| word.ends_with("-modelname"));
            }
            ["add", "model", name, ..] => self.added = Some(name.into()),
            _ => {}
        }
    }

    /// Whether the card has the Standard Model stand in for another.
    pub fn overruled(&self) -> Option<&str> {
        let foreign =
            self.added.as_deref().or(self.of_header.as_deref().filter(|name| !is_standard_model(name)));
        foreign.filter(|_| self.of_card.as_deref().is_some_and(is_standard_model))
    }

    /// A model that cannot be found is no error yet, since a later line may say where it is.
    pub(super) fn load(&self) -> Result<Catalogue> {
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
            folders.extend(ufo::default_folders(self.beside.as_deref()));
        }
        let is_path = self.of_card.is_some() && name.contains('/');
        let own = if is_standard && !is_path { name.rsplit('/').next().unwrap_or(name) } else { name };
        if is_standard && !is_path && (self.of_card.is_some() || folders.is_empty()) {
            return Ok(Catalogue::Standard);
        }
        match ufo::find(own, &folders) {
            Ok(location) => Ok(Catalogue::Ufo(name.clone(), Arc::new(Ufo::load(&location)?))),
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
