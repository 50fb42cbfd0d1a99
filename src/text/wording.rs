//! What to say about somebody's text.

use std::fmt;

/// What is wrong with a piece of text. The caller adds where it stands.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Misreading {
    /// A word is none of those that may stand there.
    UnknownWord(String),
    Malformed(String),
}

pub(crate) type Parsed<T> = Result<T, Misreading>;

impl<Message: Into<String>> From<Message> for Misreading {
    fn from(message: Message) -> Self {
        Self::Malformed(message.into())
    }
}

impl fmt::Display for Misreading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (Self::UnknownWord(message) | Self::Malformed(message)) = self;
        out.write_str(message)
    }
}

/// The user's text in a message: in backticks, printable and of bounded length.
pub(crate) fn quoted(text: &str) -> String {
    const MAX_CHARACTERS: usize = 120;
    let printable = |character: char| if character.is_control() { '\u{fffd}' } else { character };
    let shown: String = text.chars().take(MAX_CHARACTERS).map(printable).collect();
    let ellipsis = if text.chars().nth(MAX_CHARACTERS).is_some() { "..." } else { "" };
    format!("`{shown}{ellipsis}`")
}

/// How far a mistyped word is from a valid one: edits first, then the length of their common start.
fn distance(word: &str, valid: &str) -> (usize, std::cmp::Reverse<usize>) {
    const MAX_COMPARED: usize = 40;
    let clip = |text: &str| text.chars().take(MAX_COMPARED).collect::<String>().to_lowercase();
    let (word, valid) = (clip(word), clip(valid));
    let common = word.chars().zip(valid.chars()).take_while(|(a, b)| a == b).count();
    (strsim::osa_distance(&word, &valid), std::cmp::Reverse(common))
}

/// The message for a word that is none of the `valid` ones.
pub(crate) fn unknown(
    what: &str,
    word: &str,
    valid: impl IntoIterator<Item = impl AsRef<str>>,
) -> Misreading {
    // A short word is within one edit of too many others, unless it lacks or gains a letter.
    let is_close = |valid: &str| {
        let (edits, _) = distance(word, valid);
        3 * edits <= word.len().max(valid.len()) || (edits == 1 && word.len() != valid.len())
    };
    let nearest = valid.into_iter().min_by_key(|valid| distance(word, valid.as_ref()));
    match nearest.filter(|nearest| is_close(nearest.as_ref())) {
        Some(nearest) => mistaken(what, word, nearest.as_ref()),
        None => Misreading::UnknownWord(format!("unknown {what} {}", quoted(word))),
    }
}

pub(crate) fn mistaken(what: &str, word: &str, meant: &str) -> Misreading {
    Misreading::UnknownWord(format!("unknown {what} {}; did you mean {}?", quoted(word), quoted(meant)))
}
