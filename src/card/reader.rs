//! A card's commands, applied to the settings.

use super::decay::{read_chain, without_number};
use super::header::process_card;
use super::model_choice::ModelChoice;
use super::names::{Labels, Unknown};
use super::text::{first_word, lines, mistaken, quoted, statements, unknown};
use super::values::{read_file, unquoted};
use super::{DecayLine, Parsed, Settings};
use crate::error::{Error, ErrorKind, Result};
use crate::model::{Catalogue, Slha};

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
        Ok(settings)
    }

    /// Adds the commands of a card to these settings. On failure they are as they were.
    pub fn read_card(&mut self, text: &str) -> Result<()> {
        self.read_cards(&[(text, CardSource::Text)])
    }

    /// Takes what a Les Houches header gives: the model and its parameters, the process, the run card and the
    /// weights. A card overrides it. On failure the settings are as they were.
    pub fn read_header(&mut self, header: &[u8]) -> Result<()> {
        self.read_all(Some(header), &[])
    }

    /// Takes the header and the model of a `later` run, with a card that the header holds.
    pub(crate) fn read_for_earlier_card(&mut self, later: &Self, card: &str) -> Result<()> {
        let lines = statements(card)
            .into_iter()
            .map(|own| own.text)
            .filter(|own| !own.starts_with("import ") || own.starts_with("import model"));
        let paths =
            later.statements.iter().map(|own| own[0].clone()).filter(|own| own.starts_with("set model"));
        let text = lines.filter(|own| own != "launch").chain(paths).collect::<Vec<_>>().join("\n");
        self.read_all(later.header.as_deref().map(str::as_bytes), &[(&text, CardSource::Text)])?;
        self.values.inputs.take_inferred(&later.values.inputs);
        Ok(())
    }

    fn read_cards(&mut self, cards: &[(&str, CardSource<'_>)]) -> Result<()> {
        self.read_all(None, cards)
    }

    /// Any of the texts may say which model gives the others their names.
    pub(crate) fn read_all(&mut self, header: Option<&[u8]>, cards: &[(&str, CardSource<'_>)]) -> Result<()> {
        let (mut all, mut card_text) = (self.statements.clone(), self.card_text.clone());
        for &(text, source) in cards {
            if card_text.len() + text.len() > MAX_CARD_BYTES {
                let message = format!("the card is longer than the limit of {MAX_CARD_BYTES} bytes");
                return Err(Error::new(ErrorKind::Limit, message));
            }
            card_text.extend(lines(text.trim_start_matches('\u{feff}')).flat_map(|line| [line, "\n"]));
            all.extend(statements(text).into_iter().map(|statement| {
                let (line, command) = (statement.line, quoted(&statement.text));
                let origin = match source {
                    CardSource::Text => format!("line {line} ({command})"),
                    CardSource::File(name) => format!("{name}, line {line} ({command})"),
                    CardSource::Flag(name) => format!("{name} ({command})"),
                };
                [statement.text, origin]
            }));
        }
        let ascii = |&byte: &u8| if byte.is_ascii() { char::from(byte) } else { ' ' };
        let new_header = header.map(|header| header.iter().map(ascii).collect::<String>().into());
        let (has_new_header, header) = (new_header.is_some(), new_header.or_else(|| self.header.clone()));
        let mut choice = ModelChoice::default();
        choice.beside.clone_from(&self.model_choice.beside);
        header
            .iter()
            .flat_map(|header| process_card(header))
            .for_each(|statement| choice.scan_header(&statement));
        all.iter().for_each(|statement| choice.scan_card(&statement[0]));

        let mut updated = self.clone();
        if has_new_header || choice != self.model_choice {
            let catalogue = choice.load()?;
            let labels = Labels::new(&catalogue, choice.has_own_names);
            updated =
                Self { catalogue, labels, model_choice: choice, header: header.clone(), ..Self::default() };
            let located = |fault| Error::new(ErrorKind::Card, format!("the header's {fault}"));
            header.map_or(Ok(()), |header| updated.read_elements(&header)).map_err(located)?;
        }
        for [statement, origin] in &all[updated.statements.len()..] {
            updated.origin.clone_from(origin);
            updated.obey(statement).map_err(|fault| match &updated.catalogue {
                Catalogue::Missing(message) if fault.starts_with("unknown") => {
                    Error::new(ErrorKind::Card, message)
                }
                _ => Error::new(ErrorKind::Card, format!("{origin}: {fault}")),
            })?;
        }
        *self = Self { statements: all, card_text, origin: String::new(), ..updated };
        Ok(())
    }

    fn obey(&mut self, statement: &str) -> Parsed<()> {
        let lower_case = statement.to_lowercase();
        match first_word(&lower_case) {
            ("decay", line) => self.add_decay(line),
            ("set", _) => self.set_option(first_word(statement).1),
            ("define", definition) => self.labels.define(definition, Unknown::Refuse),
            ("generate", line) => self.add_card_process(line, true),
            ("add", rest) if first_word(rest).0 == "process" => {
                self.add_card_process(first_word(rest).1, false)
            }
            ("import", rest) if first_word(rest).0 == "model" => self.import_parameters(statement),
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
                Err(if self.option_names().any(|option| option.eq_ignore_ascii_case(name)) {
                    mistaken("command", word, &format!("set {statement}"))
                } else if statement.contains('>') && self.labels.codes(word, Unknown::Refuse).is_ok() {
                    mistaken("command", word, &format!("decay {statement}"))
                } else {
                    unknown("command", word, COMMANDS)
                })
            }
        }
    }

    fn add_decay(&mut self, line: &str) -> Parsed<()> {
        let (text, group) = without_number(line)?;
        let decay = read_chain(&text, &self.labels, Unknown::Refuse)?;
        self.decays.push(DecayLine { decay, group, origin: self.origin.clone() });
        if self.decays.len() > MAX_DECAY_LINES {
            return Err(format!("there are more than {MAX_DECAY_LINES} decay lines"));
        }
        Ok(())
    }

    fn add_card_process(&mut self, line: &str, starts_anew: bool) -> Parsed<()> {
        let is_first = !std::mem::replace(&mut self.card_has_processes, true);
        self.add_process(line, starts_anew || is_first, Unknown::Refuse)
    }

    /// In `import model NAME [FILE] [--bypass_check]`, the file replaces the header's parameters. So do the model's
    /// defaults if MadSpin's check that they agree is bypassed.
    fn import_parameters(&mut self, statement: &str) -> Parsed<()> {
        let words: Vec<&str> = statement.split(' ').skip(2).collect();
        let (flags, names): (Vec<&str>, Vec<&str>) = words.iter().partition(|word| word.starts_with('-'));
        if let Some(flag) =
            flags.iter().find(|flag| !matches!(flag.trim_start_matches('-'), "bypass_check" | "modelname"))
        {
            return Err(unknown("flag", flag, ["--bypass_check"]));
        }
        match names[..] {
            [_] if !flags.contains(&"--bypass_check") => Ok(()),
            [_] => self.take_slha(Slha::default()),
            [_, path] => self.take_slha(Slha::read(&read_file(unquoted(path))?, true)?),
            _ => Err("write `import model NAME`, with a parameter file after it if need be".into()),
        }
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
