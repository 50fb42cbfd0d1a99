//! From the bytes that people type to clean statements.

/// One command, without comments and with its continued lines joined.
#[derive(Debug, PartialEq)]
pub(super) struct Statement {
    /// The line on which it starts, from 1.
    pub line: usize,
    pub text: String,
}

/// Decodes UTF-8, UTF-16 with or without a byte-order mark, or else Latin-1.
pub(crate) fn decode_card(bytes: &[u8]) -> String {
    let utf16 = |unit: fn([u8; 2]) -> u16| {
        let units: Vec<u16> = bytes.as_chunks().0.iter().copied().map(unit).collect();
        String::from_utf16_lossy(&units)
    };
    // A card is nearly all ASCII, so in UTF-16 most of its high bytes are zero.
    let mostly_zero_from =
        |first| 4 * bytes.iter().skip(first).step_by(2).filter(|&&byte| byte == 0).count() > bytes.len();
    let text = if bytes.starts_with(&[0xff, 0xfe]) || mostly_zero_from(1) {
        utf16(u16::from_le_bytes)
    } else if bytes.starts_with(&[0xfe, 0xff]) || mostly_zero_from(0) {
        utf16(u16::from_be_bytes)
    } else {
        let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
        // Line by line, since a card that is pasted together can mix the two.
        let decode = |line: &[u8]| match str::from_utf8(line) {
            Ok(text) => text.to_owned(),
            Err(_) => line.iter().copied().map(char::from).collect(),
        };
        bytes.split_inclusive(|&byte| byte == b'\n').map(decode).collect()
    };
    text.trim_start_matches('\u{feff}').to_owned()
}

/// The lines of a text, however they end.
pub(super) fn lines(text: &str) -> impl Iterator<Item = &str> {
    text.lines().flat_map(|line| line.trim_end_matches('\r').split('\r'))
}

pub(super) fn without_comment(line: &str) -> &str {
    line.split_once('#').map_or(line, |(content, _)| content)
}

/// Splits a text into its commands. A line goes on after a final backslash or comma.
pub(super) fn statements(text: &str) -> Vec<Statement> {
    let mut statements = Vec::new();
    let mut open = Statement { line: 0, text: String::new() };
    let mut close = |open: &mut Statement| {
        let text = std::mem::take(&mut open.text).split_whitespace().collect::<Vec<_>>().join(" ");
        let line = std::mem::take(&mut open.line);
        if !text.is_empty() {
            statements.push(Statement { line, text });
        }
    };
    for (index, line) in lines(text).enumerate() {
        let content: String = without_comment(line).chars().filter_map(plain_character).collect();
        let content = content.trim_end();
        if content.is_empty() && line.contains('#') {
            continue;
        }
        // MadGraph wraps long lines in the middle of a word, so the backslash leaves no space.
        let continued = content.strip_suffix('\\');
        for (position, piece) in continued.unwrap_or(content).split(';').enumerate() {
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
fn plain_character(character: char) -> Option<char> {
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
pub(super) fn first_word(text: &str) -> (&str, &str) {
    text.split_once(' ').unwrap_or((text, ""))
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
pub(super) fn distance(word: &str, valid: &str) -> (usize, std::cmp::Reverse<usize>) {
    const MAX_COMPARED: usize = 40;
    let clip = |text: &str| text.chars().take(MAX_COMPARED).collect::<String>().to_lowercase();
    let (word, valid) = (clip(word), clip(valid));
    let common = word.chars().zip(valid.chars()).take_while(|(a, b)| a == b).count();
    (strsim::osa_distance(&word, &valid), std::cmp::Reverse(common))
}

/// The message for a word that is none of the `valid` ones.
pub(super) fn unknown(what: &str, word: &str, valid: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    // A short word is within one edit of too many others, unless it lacks or gains a letter.
    let is_close = |valid: &str| {
        let (edits, lengths) = (distance(word, valid).0, [word.len(), valid.len()]);
        3 * edits <= lengths[0].max(lengths[1]) || (edits == 1 && lengths[0] != lengths[1])
    };
    let nearest = valid.into_iter().min_by_key(|valid| distance(word, valid.as_ref()));
    match nearest.filter(|nearest| is_close(nearest.as_ref())) {
        Some(nearest) => mistaken(what, word, nearest.as_ref()),
        None => format!("unknown {what} {}", quoted(word)),
    }
}

pub(super) fn mistaken(what: &str, word: &str, meant: &str) -> String {
    format!("unknown {what} {}; did you mean {}?", quoted(word), quoted(meant))
}
