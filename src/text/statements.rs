//! From the text that people type to clean statements.

use std::path::Path;

/// One command, without comments and with its continued lines joined.
#[derive(Debug, PartialEq)]
pub(crate) struct Statement {
    /// The line on which it starts, from 1.
    pub line: usize,
    pub text: String,
}

/// The lines of a text, however they end.
pub(crate) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'))
}

pub(crate) fn without_comment(line: &str) -> &str {
    line.split_once('#').map_or(line, |(content, _)| content)
}

/// The parts of a text between the separators that stand outside quotation marks. A mark opens a quotation only at the
/// start of a word or a value, and only if another closes it.
fn split_unquoted(text: &str, is_separator: impl Fn(usize, char) -> bool) -> Vec<&str> {
    let mut parts = Vec::new();
    let mut start = 0;
    let mut quoted_until = 0;
    for (at, character) in text.char_indices() {
        if at < quoted_until {
            continue;
        } else if is_separator(at, character) {
            parts.push(&text[start..at]);
            start = at + character.len_utf8();
        } else if matches!(character, '"' | '\'')
            && text[..at].chars().next_back().is_none_or(|before| before.is_whitespace() || before == '=')
        {
            quoted_until = text[at + 1..].find(character).map_or(0, |length| at + length + 2);
        }
    }
    parts.push(&text[start..]);
    parts
}

/// A quotation is part of one word, and keeps its marks.
pub(crate) fn words(text: &str) -> Vec<&str> {
    let mut words = split_unquoted(text, |_, character| character.is_whitespace());
    words.retain(|word| !word.is_empty());
    words
}

/// A `#` starts a comment, unless it is quoted or is part of the name of a file or folder that exists.
fn command_part(line: &str) -> &str {
    const LONGEST_PATH: usize = 4096;
    let is_in_path = |at: usize| {
        let ends_path = |character: char| character.is_whitespace() || matches!(character, '=' | ':' | ';');
        let before = line[..at].rsplit(ends_path).next().unwrap_or_default();
        let after = line[at..].split(|character| ends_path(character) || character == '/').next();
        !before.is_empty() && Path::new(&[before, after.unwrap_or_default()].concat()).exists()
    };
    split_unquoted(line, |at, character| character == '#' && (line.len() > LONGEST_PATH || !is_in_path(at)))
        [0]
}

/// Splits a text into its commands. A line goes on after a final backslash or comma.
pub(crate) fn statements(text: &str) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut open = Statement { line: 0, text: String::new() };
    let mut close = |open: &mut Statement| {
        let text = words(&std::mem::take(&mut open.text)).join(" ");
        let line = std::mem::take(&mut open.line);
        if !text.is_empty() {
            statements.push(Statement { line, text });
        }
    };
    for (index, line) in lines(text).enumerate() {
        let line: String = line.chars().filter_map(plain_character).collect();
        let content = command_part(&line).trim_end();
        if content.is_empty() && line.contains('#') {
            continue;
        }
        // MadGraph wraps long lines in the middle of a word, so the backslash leaves no space.
        let continued = content.strip_suffix('\\');
        let pieces = split_unquoted(continued.unwrap_or(content), |_, character| character == ';');
        for (position, piece) in pieces.into_iter().enumerate() {
            if position > 0 {
                close(&mut open);
            }
            if open.line == 0 && !piece.trim().is_empty() {
                open.line = index + 1;
            }
            open.text.push_str(piece);
        }
        if continued.is_none() && !content.ends_with(',') {
            close(&mut open);
        }
    }
    close(&mut open);
    statements
}

/// Undoes what word processors, web pages and PDF viewers do to a pasted card.
pub(super) fn plain_character(character: char) -> Option<char> {
    match character {
        '\u{feff}' | '\u{200b}' | '\u{2060}' => None,
        '\u{2010}'..='\u{2013}' | '\u{2212}' => Some('-'),
        '\u{2dc}' | '\u{223c}' => Some('~'),
        '\u{2018}' | '\u{2019}' => Some('\''),
        '\u{201c}' | '\u{201d}' => Some('"'),
        other => Some(other),
    }
}

/// The first word and the rest.
pub(crate) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
}
