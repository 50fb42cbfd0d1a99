//! Change any word of a header: the result changes, a message names it, or its statement is listed as harmless.

use crate::Settings;
use crate::model::Catalogue;
use crate::test_events::Dice;

/// A header of MadGraph 3.1.1, without its comments.
const HEADER: &str = include_str!("../../../tests/data/madgraph_header.txt");
const UFO_CARD: &str = include_str!("../../../tests/data/models/mediators/restrict_free.dat");

struct Reading {
    /// All that can reach a result, without how it was spelt.
    meaning: String,
    messages: String,
    unused: Vec<String>,
}

/// `None` if it is refused.
fn read(header: &str, card: &str) -> Option<Reading> {
    let mut settings = Settings::from_card(card).unwrap();
    settings.read_header(header.as_bytes()).ok()?;
    let remarks = settings.audit().ok()?;
    if settings.sample.unread_process.is_some() || matches!(settings.catalogue, Catalogue::Missing(_)) {
        return None;
    }
    settings.sample.processes.iter_mut().for_each(|line| line.text.clear());
    settings.values.slha.flaws.clear();
    let Settings { sample, options, values, labels, model_choice, .. } = settings;
    Some(Reading {
        meaning: format!("{sample:?} {options:?} {values:?} {labels:?} {model_choice:?}"),
        messages: format!("{:?} {:?}", remarks.warnings, remarks.notes).to_lowercase(),
        unused: remarks.unused.into_values().flatten().map(|statement| statement.to_lowercase()).collect(),
    })
}

/// What a slip can make of a word.
fn slips(word: &str, dice: &mut Dice) -> [String; 6] {
    let mut pick = |count: usize| dice.between(0.0, count as f64) as usize;
    let (at, letter) = (pick(word.len()), char::from(b'a' + pick(26) as u8));
    [
        String::new(),
        format!("{}", 3 + pick(90)),
        format!("{}{letter}{}", &word[..at], &word[at..]),
        format!("{}{}", &word[..at], &word[at + 1..]),
        format!("{word} {letter}{letter}x"),
        word.replace('.', ","),
    ]
}

/// Whether a line, after a slip, says the same as before in other words, or is overruled by a later one.
fn is_equivalent(line: &str, changed: &str, later: &[&str]) -> bool {
    let numbers = |line: &str| {
        let value = |word: &str| {
            crate::text::number::fortran_number(word).map_or(word.into(), |number| number.to_string())
        };
        line.split_whitespace().map(value).collect::<Vec<String>>()
    };
    let label = line.split_once('=').map(|(start, _)| start).filter(|start| start.starts_with("define"));
    numbers(line) == numbers(changed)
        || label.is_some_and(|label| later.iter().any(|line| line.starts_with(label)))
        // `=` may be left out of a definition, and `True` after a switch.
        || label.is_some() && numbers(&line.replace('=', "")) == numbers(changed)
        || line.strip_suffix("True") == Some(changed)
        // `import NAME` is a model too, `m+` is the muon, and the line has no orders that would call for others.
        || ["import  sm-no_b_mass", "define l+ = e+ m+"].contains(&changed)
        || line.starts_with("set default_unset_couplings")
        // Only the first number of the version counts.
        || line.starts_with("3.") && changed.starts_with("3.")
}

fn silent_slips(header: &str, card: &str) -> (usize, Vec<String>) {
    let original = read(header, card).unwrap();
    let lines: Vec<&str> = header.lines().collect();
    let mut dice = Dice::new(21);
    let mut silent = Vec::new();
    let mut count = 0;
    // The tags around the header and the marks of its comments say nothing.
    let is_frame = |line: &str| {
        ["<Les", "<header", "</header", "<!", "-->", "]]>", "<MGGen", "</MGGen"]
            .iter()
            .any(|start| line.starts_with(start))
    };
    for (index, line) in lines.iter().enumerate().filter(|(_, line)| !is_frame(line)) {
        let words: Vec<&str> = line.split_whitespace().collect();
        for position in 0..words.len() {
            for slip in slips(words[position], &mut dice).iter().filter(|slip| *slip != words[position]) {
                count += 1;
                let changed = [&words[..position], &[slip], &words[position + 1..]].concat().join(" ");
                let text = [&lines[..index], &[&changed], &lines[index + 1..]].concat().join("\n");
                let Some(reading) = read(&text, card) else { continue };
                let spelling = changed.split_whitespace().collect::<Vec<_>>().join(" ").to_lowercase();
                let is_listed = |statement: &String| {
                    spelling == *statement || spelling.ends_with(&format!("= {statement}"))
                };
                let is_accounted_for = reading.meaning != original.meaning
                    || reading.messages != original.messages
                    || reading.unused.iter().any(is_listed)
                    || line.starts_with('<') && changed.contains(line.trim_end_matches('>'))
                    || is_equivalent(line, &changed, &lines[index + 1..]);
                silent.extend((!is_accounted_for).then(|| format!("{line} -> {changed}")));
            }
        }
    }
    (count, silent)
}

#[test]
fn no_word_of_a_madgraph_header_is_skipped() {
    assert_eq!(read(HEADER, "").unwrap().messages, "[] []");
    let (count, silent) = silent_slips(HEADER, "");
    println!("{count} slips");
    assert!(count > 1200 && silent.is_empty(), "{silent:#?}");
}

#[test]
fn no_word_of_a_ufo_models_parameter_card_is_skipped() {
    let card = concat!("set model ", env!("CARGO_MANIFEST_DIR"), "/tests/data/models/mediators");
    let (count, silent) = silent_slips(&format!("<slha>\n{UFO_CARD} 0.4 2 6 -6\n 0.6 2 2 -2\n</slha>"), card);
    println!("{count} slips");
    assert!(count > 200 && silent.is_empty(), "{silent:#?}");
}
