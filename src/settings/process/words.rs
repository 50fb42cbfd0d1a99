//! From a process line to its words and its flags.

use crate::text::statements::words;
use crate::text::{Parsed, quoted, unknown};

const MAX_WORDS: usize = 4096;
/// They concern MadGraph's bookkeeping, and no diagram that an event can have.
const HARMLESS_FLAGS: [&str; 3] = ["--no_warning=duplicate", "--standalone", "--optimize"];
const WRONG_ARROWS: [&str; 3] = ["->", "-->", "=>"];
pub(super) const ARROW_ADVICE: &str = "the arrow is a plain `>`, as in `t > w+ b`";

/// A line without its flags.
pub(super) struct Flagless {
    pub text: String,
    pub loop_filter: Option<String>,
    pub harmless: Vec<String>,
}

impl Flagless {
    pub fn of(line: &str) -> Parsed<Self> {
        let mut flagless = Self { text: String::new(), loop_filter: None, harmless: Vec::new() };
        for word in words(line) {
            if WRONG_ARROWS.contains(&word) || word.contains(['\u{2192}', '\u{27f6}']) {
                return Err(ARROW_ADVICE.into());
            } else if !word.starts_with("--") {
                flagless.text.extend([word, " "]);
            } else if let Some(filter) = word.strip_prefix("--loop_filter=") {
                flagless.loop_filter = Some(crate::text::values::unquoted(filter).to_owned());
            } else if HARMLESS_FLAGS.contains(&word) || word.starts_with("--optimize=") {
                flagless.harmless.push(word.to_owned());
            } else if word == "--diagram_filter" {
                return Err(
                    "`--diagram_filter` removes diagrams by a Python function, which is not at hand".into()
                );
            } else {
                return Err(unknown("flag", word, HARMLESS_FLAGS.iter().chain(&["--loop_filter="])));
            }
        }
        Ok(flagless)
    }
}

pub(super) fn is_relation(character: char) -> bool {
    matches!(character, '=' | '<' | '>')
}

/// Splits at spaces and marks. A relation such as `<=`, `$$`, and whatever stands in `[]` or `{}` are one word each.
pub(super) fn split(text: &str) -> Parsed<Vec<&str>> {
    let is_mark = |character: char| ",()/$|@[{".contains(character);
    let mut found = Vec::new();
    let mut rest = text.trim_start();
    while let Some(first) = rest.chars().next() {
        let closed_by = |closer: char| {
            let unclosed = || format!("a {} has no `{closer}`", quoted(&first.to_string()));
            rest.find(closer).map(|at| at + 1).ok_or_else(unclosed)
        };
        let length = match first {
            '[' => closed_by(']')?,
            '{' => closed_by('}')?,
            '$' => rest[1..].trim_start().strip_prefix('$').map_or(1, |after| rest.len() - after.len()),
            _ if is_mark(first) => 1,
            _ if is_relation(first) => rest.find(|next| !is_relation(next)).unwrap_or(rest.len()),
            _ => rest
                .find(|next: char| next.is_whitespace() || is_mark(next) || is_relation(next))
                .unwrap_or(rest.len()),
        };
        found.push(if first == '$' && length > 1 { "$$" } else { &rest[..length] });
        rest = rest[length..].trim_start();
        if found.len() > MAX_WORDS {
            return Err(format!("a line has more than {MAX_WORDS} words").into());
        }
    }
    Ok(found)
}
