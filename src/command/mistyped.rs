//! A first word that is no command. The parser would take it for a card, and then blame the next word.

use std::ffi::OsString;
use std::path::Path;

use clap::CommandFactory;

use super::arguments::Arguments;

/// The message, if the command line starts with such a word.
pub(super) fn command(words: &[OsString]) -> Option<String> {
    let (parser, word) = (Arguments::command(), words.first()?.to_string_lossy());
    let names: Vec<&str> = parser.get_subcommands().map(clap::Command::get_name).collect();
    if word.starts_with('-') || word == "help" || names.contains(&&*word) {
        return None;
    }
    if Path::new(&words[0]).exists() {
        let has_output = words.iter().any(|word| word == "-o" || word == "--output");
        return has_output
            .then(|| format!("a command is missing; did you mean `spindecay decay {word} ...`?"));
    }
    let distance = |name: &str| strsim::osa_distance(&word.to_lowercase(), name);
    let nearest = names.iter().min_by_key(|name| distance(name));
    Some(match nearest.filter(|name| distance(name) <= 1 + name.len() / 6) {
        Some(name) => format!("there is no command `{word}`; did you mean `{name}`?"),
        None => format!("`{word}` is neither a command nor a card; the commands are {}", names.join(", ")),
    })
}
