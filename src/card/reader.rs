//! A card's commands, applied to the settings.

use super::decay::read_decay;
use super::names::Unknown;
use super::options::option_names;
use super::process::{MAX_PROCESSES, read_process};
use super::text::{first_word, lines, quoted, statements, unknown};
use super::values::unquoted;
use super::{Parsed, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::pdg;

/// The most card text that one run takes.
pub(crate) const MAX_CARD_BYTES: usize = 1 << 20;
const MAX_DECAY_LINES: usize = 1000;
const MAX_NOTES: usize = 100;
const COMMANDS: [&str; 7] = ["decay", "set", "define", "import", "launch", "generate", "add process"];

/// Where card text comes from, for messages.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) enum CardSource<'a> {
    /// A host's string: "line 3 (`...`)".
    Text,
    /// A file of this name: "run.card, line 3 (`...`)".
    File(&'a str),
    /// The command's flag of this name: "--set (`...`)".
    Flag(&'a str),
}

/// The event file of a card's `import FILE`. A card that runs on its own needs it before it can be read,
/// since its lines may use the labels of that file's header.
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) fn imported_file(card: &str) -> Option<String> {
    statements(card).iter().find_map(|statement| {
        let (command, path) = first_word(&statement.text);
        let is_file = !path.is_empty() && !first_word(path).0.eq_ignore_ascii_case("model");
        (command.eq_ignore_ascii_case("import") && is_file).then(|| unquoted(path).to_owned())
    })
}

impl Settings {
    /// Reads a whole card.
    pub fn from_card(text: &str) -> Result<Self> {
        let mut settings = Self::default();
        settings.read_card(text)?;
        settings.check_groups()?;
        Ok(settings)
    }

    /// Adds the commands of a card to these settings. On failure they are as they were.
    pub fn read_card(&mut self, text: &str) -> Result<()> {
        self.read_card_from(text, CardSource::Text)
    }

    /// Like `read_card`, with messages that name the source.
    pub(crate) fn read_card_from(&mut self, text: &str, source: CardSource<'_>) -> Result<()> {
        if self.card_text.len() + text.len() > MAX_CARD_BYTES {
            let message = format!("the card is longer than the limit of {MAX_CARD_BYTES} bytes");
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let mut updated = self.clone();
        for statement in statements(text) {
            let (line, command) = (statement.line, quoted(&statement.text));
            let origin = match source {
                CardSource::Text => format!("line {line} ({command})"),
                CardSource::File(name) => format!("{name}, line {line} ({command})"),
                CardSource::Flag(name) => format!("{name} ({command})"),
            };
            let located = |fault| Error::new(ErrorKind::Card, format!("{origin}: {fault}"));
            updated.obey(&statement.text, &origin).map_err(located)?;
        }
        updated.card_text.extend(lines(text.trim_start_matches('\u{feff}')).flat_map(|line| [line, "\n"]));
        *self = updated;
        Ok(())
    }

    fn obey(&mut self, statement: &str, origin: &str) -> Parsed<()> {
        let lower_case = statement.to_lowercase();
        match first_word(&lower_case) {
            ("decay", line) => self.add_decay(line, origin),
            ("set", assignment) => self.set_option(assignment, origin),
            ("define", definition) => self.labels.define(definition, Unknown::Refuse),
            ("generate", line) => self.add_card_process(line, true),
            ("add", rest) if first_word(rest).0 == "process" => {
                self.add_card_process(first_word(rest).1, false)
            }
            ("import", rest) if first_word(rest).0 == "model" => {
                self.note("`import model` has no effect: amplitudes are those of the Standard Model".into());
                Ok(())
            }
            ("import", _) => self.import(unquoted(first_word(statement).1)),
            ("launch", _) if self.launch => Err("a card describes one run; make a card for each".into()),
            ("launch", arguments) => {
                if !arguments.is_empty() {
                    self.note("the arguments of `launch` have no effect".into());
                }
                self.launch = true;
                Ok(())
            }
            ("exit" | "quit" | "done", "") => Ok(()),
            (word, _) => {
                let name = word.split('=').next().unwrap_or(word);
                Err(if option_names().any(|option| option.eq_ignore_ascii_case(name)) {
                    unknown("command", word, [format!("set {statement}")])
                } else if statement.contains('>') && self.labels.codes(word, Unknown::Refuse).is_ok() {
                    unknown("command", word, [format!("decay {statement}")])
                } else {
                    unknown("command", word, COMMANDS)
                })
            }
        }
    }

    fn add_decay(&mut self, line: &str, origin: &str) -> Parsed<()> {
        self.decays.extend(read_decay(line, &self.labels, origin)?);
        if self.decays.len() > MAX_DECAY_LINES {
            return Err(format!("there are more than {MAX_DECAY_LINES} decay lines"));
        }
        let decays_w = |w: i32| self.decays.iter().any(|line| line.parent == w);
        if self.decays.iter().any(|top| top.stable_w && decays_w(pdg::W * top.parent.signum())) {
            let note = "a W's own `decay` line does not apply to the W of a top, which stays undecayed; \
                        to decay it, write `decay t > w+ b, w+ > ...`";
            self.note(note.into());
        }
        Ok(())
    }

    fn add_card_process(&mut self, line: &str, starts_anew: bool) -> Parsed<()> {
        let (process, polarised_beams) = read_process(line, &self.labels, Unknown::Refuse)?;
        if starts_anew || !self.card_has_processes {
            self.processes.clear();
        }
        if self.processes.len() >= MAX_PROCESSES {
            return Err(format!("there are more than {MAX_PROCESSES} processes"));
        }
        self.card_has_processes = true;
        self.polarised_beams |= polarised_beams;
        self.processes.push(process);
        Ok(())
    }

    fn import(&mut self, path: &str) -> Parsed<()> {
        match &self.import {
            _ if path.is_empty() => Err("write `import FILE`, with the name of the event file".into()),
            Some(earlier) if earlier != path => Err(format!("the card already imports {}", quoted(earlier))),
            _ => {
                self.import = Some(path.to_owned());
                Ok(())
            }
        }
    }

    pub(super) fn note(&mut self, note: String) {
        if self.notes.len() < MAX_NOTES && !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}
