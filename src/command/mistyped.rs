//! Command lines that the parser would misread, since it takes any first word that is no command for a card.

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

/// The words with the command first, if options precede it, as in `spindecay -q decay FILE`.
pub(super) fn with_command_first(words: &[OsString]) -> Vec<OsString> {
    let parser = Arguments::command();
    let takes_value = |word: &OsString| {
        let name = word.to_str().and_then(|word| word.strip_prefix("--"));
        parser
            .get_arguments()
            .any(|option| name.is_some() && option.get_long() == name && option.get_action().takes_values())
    };
    let mut index = 0;
    while let Some(option) = words.get(index).filter(|word| word.as_encoded_bytes().starts_with(b"-")) {
        index += 1 + usize::from(takes_value(option));
    }
    let mut words = words.to_vec();
    if words.get(index).is_some_and(|word| parser.find_subcommand(word).is_some()) {
        words[..=index].rotate_right(1);
    }
    words
}
