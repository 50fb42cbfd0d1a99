//! A card's commands, applied to the settings.

use crate::error::{Error, ErrorKind, Place, Result};
use crate::model::Catalogue;
use crate::settings::Settings;
use crate::settings::data::CardStatement;
use crate::settings::header::elements::Header;
use crate::settings::header::process_card::commands;
use crate::settings::model_choice::ModelChoice;
use crate::settings::process::names::Labels;
use crate::text::encoding::{decode, read_file};
use crate::text::statements::{first_word, lines, statements, words};
use crate::text::values::unquoted;
use crate::text::{Misreading, Slha};
use crate::text::{Parsed, mistaken, quoted, unknown};

/// The most card text that one run takes.
pub(crate) const MAX_CARD_BYTES: usize = 1 << 20;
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
pub(crate) fn imported_file(card: &str) -> Option<String> {
    statements(card).iter().find_map(|statement| {
        let (command, path) = first_word(&statement.text);
        let (kind, _) = first_word(path);
        let is_file = !path.is_empty() && !kind.eq_ignore_ascii_case("model");
        (command.eq_ignore_ascii_case("import") && is_file).then(|| unquoted(path).to_owned())
    })
}

impl Settings {
    /// Takes what a Les Houches header gives: the model and its parameters, the process, the run card and the
    /// weights. A card overrides it. On failure the settings are as they were.
    pub fn read_header(&mut self, header: &[u8]) -> Result<()> {
        self.read_all(Some(header), &[])
    }

    /// Takes the header and the model of a `later` run, with a card that the header holds.
    pub(crate) fn read_for_earlier_card(&mut self, later: &Self, card: &str) -> Result<()> {
        let lines = statements(card)
            .into_iter()
            .map(|statement| statement.text)
            .filter(|line| !line.starts_with("import ") || line.starts_with("import model"))
            // That file may be gone, and has no bearing on the decays.
            .filter(|line| !line.starts_with("set reweight_card"));
        let paths = later
            .statements
            .iter()
            .map(|statement| statement.text.clone())
            .filter(|line| line.starts_with("set model"));
        let text = lines.filter(|line| line != "launch").chain(paths).collect::<Vec<_>>().join("\n");
        self.read_all(later.header.as_deref().map(str::as_bytes), &[(&text, CardSource::Text)])?;
        self.values.inputs.take_inferred(&later.values.inputs);
        Ok(())
    }

    /// Any of the texts may say which model gives the others their names.
    pub(crate) fn read_all(&mut self, header: Option<&[u8]>, cards: &[(&str, CardSource<'_>)]) -> Result<()> {
        let (mut all, mut card_text) = (self.statements.clone(), self.options.card_text.clone());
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
                CardStatement { text: statement.text, origin }
            }));
        }
        let has_new_header = header.is_some();
        let header_text = header.map(|bytes| decode(bytes).into()).or_else(|| self.header.clone());
        let header = Header::new(header_text.as_deref().unwrap_or_default());
        let mut choice = ModelChoice::default();
        choice.input.clone_from(&self.model_choice.input);
        commands(&header).iter().for_each(|command| choice.scan_header(command));
        all.iter().for_each(|statement| choice.scan_card(&statement.text));

        let mut updated = self.clone();
        if has_new_header || choice != self.model_choice {
            updated = Self { header: header_text.clone(), ..Self::default() };
            updated.catalogue = choice.load(&mut updated.remarks, &mut updated.files_read)?;
            updated.labels = Labels::new(&updated.catalogue, choice.prefers_declared_names);
            updated.model_choice = choice;
            let located = |fault| {
                let error = Error::new(ErrorKind::Card, format!("the header's {fault}"));
                self.model_choice.input.iter().fold(error, |error, name| error.at(Place::File(name.clone())))
            };
            updated.read_elements(&header).map_err(located)?;
        }
        for CardStatement { text, origin } in &all[updated.statements.len()..] {
            updated.origin.clone_from(origin);
            updated.obey(text).map_err(|fault| match &updated.catalogue {
                Catalogue::Missing(message) if matches!(fault, Misreading::UnknownWord(_)) => {
                    Error::new(ErrorKind::Card, message)
                }
                _ => Error::new(ErrorKind::Card, fault.to_string()).at(Place::Statement(origin.clone())),
            })?;
        }
        updated.options.card_text = card_text;
        *self = Self { statements: all, origin: String::new(), ..updated };
        Ok(())
    }

    fn obey(&mut self, statement: &str) -> Parsed<()> {
        let (command, arguments) = first_word(statement);
        let (subcommand, after_subcommand) = first_word(arguments);
        let is_followed_by = |word: &str| subcommand.eq_ignore_ascii_case(word);
        match (command.to_lowercase().as_str(), arguments) {
            ("decay", line) => self.add_decay(line),
            ("set", _) => self.set_option(arguments),
            ("define", definition) => self.labels.define_strictly(definition),
            ("generate", line) => self.generate(line),
            ("add", _) if is_followed_by("process") => self.add_process(after_subcommand),
            ("import", _) if is_followed_by("model") => self.import_parameters(after_subcommand),
            ("import", _) => self.import(unquoted(arguments)),
            ("launch", _) if self.options.launch => {
                Err("a card describes one run; make a card for each".into())
            }
            ("launch", _) => {
                if !arguments.is_empty() {
                    self.remarks.note("the arguments of `launch` have no effect");
                }
                self.options.launch = true;
                Ok(())
            }
            ("exit" | "quit" | "done", "") => Ok(()),
            (word, _) => {
                let name = word.split('=').next().unwrap_or(word);
                Err(if self.option_names().any(|option| option.eq_ignore_ascii_case(name)) {
                    mistaken("command", word, &format!("set {statement}"))
                } else if statement.contains('>') && self.labels.find(word).is_some() {
                    mistaken("command", word, &format!("decay {statement}"))
                } else {
                    unknown("command", word, COMMANDS)
                })
            }
        }
    }

    /// In `import model NAME [FILE] [--bypass_check]`, the file replaces the header's parameters. So do the model's
    /// defaults if MadSpin's check that they agree is bypassed.
    fn import_parameters(&mut self, arguments: &str) -> Parsed<()> {
        let (flags, names): (Vec<&str>, Vec<&str>) =
            words(arguments).into_iter().partition(|word| word.starts_with('-'));
        if let Some(flag) =
            flags.iter().find(|flag| !matches!(flag.trim_start_matches('-'), "bypass_check" | "modelname"))
        {
            return Err(unknown("flag", flag, ["--bypass_check"]));
        }
        match names[..] {
            [_] if !flags.contains(&"--bypass_check") => Ok(()),
            [_] => {
                self.takes_default_parameters = true;
                self.take_slha(Slha::default())
            }
            [_, path] => self.read_parameter_file(unquoted(path)),
            _ => Err("write `import model NAME`, with a parameter file after it if need be".into()),
        }
    }

    /// The file is a parameter card, or a banner that holds one.
    fn read_parameter_file(&mut self, path: &str) -> Parsed<()> {
        let text = read_file(path)?;
        let no_card = || {
            format!(
                "{} is no parameter card, since it has no entry of a BLOCK and no DECAY line",
                quoted(path)
            )
        };
        let slha = Slha::read(&Header::new(&text).first(&["slha"]).unwrap_or(text.clone()))?;
        if slha.is_empty() {
            return Err(no_card().into());
        }
        self.files_read.push(path.into());
        self.parameter_file = Some(quoted(path));
        self.takes_default_parameters = false;
        self.take_slha(slha)
    }

    fn import(&mut self, path: &str) -> Parsed<()> {
        match &self.options.import {
            _ if path.is_empty() => Err("write `import FILE`, with the name of the event file".into()),
            Some(earlier) if earlier != path => {
                Err(format!("the card already imports {}", quoted(earlier)).into())
            }
            _ => {
                self.options.import = Some(path.to_owned());
                Ok(())
            }
        }
    }
}
