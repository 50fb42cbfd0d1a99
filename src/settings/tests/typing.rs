use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::{assert_refused, card, meaning};
use crate::Settings;
use crate::text::encoding::decode;

const CLEAN: &str = "set seed 7\ndefine q = u d u~ d~\ndecay t > w+ b, w+ > q q\ndecay z > e+ e-\n";

#[test]
fn cards_as_people_type_them_mean_the_same() {
    for typed in [
        CLEAN.to_uppercase(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', ";"),
        CLEAN.replace('\n', "  # a comment; with > marks, \n\n"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{a0}"),
        CLEAN.replace(", ", ",\n  # the W\n  "),
        CLEAN.replace(" > ", " \\\r\n > "),
        CLEAN.replace('-', "\u{2212}").replace('~', "\u{2dc}"),
        format!("\u{feff}{}", CLEAN.trim_end()),
    ] {
        assert_eq!(meaning(card(&typed)), meaning(card(CLEAN)), "{typed:?}");
    }
}

#[test]
fn every_encoding_gives_the_same_text() {
    let text = format!("# caf\u{e9}\u{a0}\n{CLEAN}");
    for marked in [text.clone(), format!("\u{feff}{text}")] {
        assert_eq!(decode(marked.as_bytes()), text);
        for order in [u16::to_le_bytes, u16::to_be_bytes] {
            assert_eq!(decode(&marked.encode_utf16().flat_map(order).collect::<Vec<_>>()), text);
        }
    }
    assert_eq!(decode(&text.chars().map(|latin| latin as u8).collect::<Vec<_>>()), text);
}

#[test]
fn a_continued_line_is_known_by_its_first() {
    assert_refused("set seed 1\r\ndecay t > w+ b,\r\n w+ > e+ vx", &["line 2 ", "`vx`"]);
}

#[test]
fn sizes_are_limited() {
    assert_refused(&"#".repeat(2 << 20), &["limit"]);
    assert_refused(&"decay z > e+ e-\n".repeat(1001), &["line 1001", "1000 decay lines"]);
    assert_refused("decay z > 99999999999 j 40j", &["PDG code"]);
    assert_refused("generate p p > 40j", &["32 particles"]);
}

#[rustfmt::skip]
const WORDS: [&str; 44] = [
    "\ndecay", "\nset", "\ndefine", "\ngenerate", "\nadd process", "branching_ratio", "require_s_channel",
    "t", "t~", "w+", "z", "b", "all", "j", "2j", "l+", "vl", "q", "é", "0", "-24", "0.1", "qcd", "qed^2",
    ">", ">", ",", "(", ")", "[", "]", "{", "}", "@", "=", "==", "<", "/", "$", "$$", "|", ";", "\\", " ",
];

proptest! {
    #![proptest_config(ProptestConfig { cases: 2000, rng_seed: RngSeed::Fixed(1), ..Default::default() })]

    #[test]
    fn any_words_give_settings_or_a_line_number(
        command in 0..5usize,
        words in prop::collection::vec((prop::sample::select(&WORDS[..]), prop::bool::weighted(0.8)), 0..9),
    ) {
        let words = words.iter().flat_map(|&(word, spaced)| [word, if spaced { " " } else { "" }]);
        let text = format!("{} {}", WORDS[command], String::from_iter(words));
        if let Err(error) = Settings::from_card(&text) {
            prop_assert!(error.to_string().starts_with("line "), "{error}");
        }
        let header = format!("<MG5ProcCard>{text}</MG5ProcCard>");
        prop_assert!(Settings::default().read_header(header.as_bytes()).is_ok());
    }
}
