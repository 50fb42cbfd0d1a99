//! Les Houches files as generators spell them.

use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::folder::{assert_mentions, decay, gzip};
use crate::output::{events, numbers, without_stamp};
use crate::sample::{DILEPTON, MUON_PAIR, SLHA, TOP_PAIR};

type Respelling = fn(&str) -> String;

/// Changes the text from `<init>` on.
fn below_header(text: &str, change: impl Fn(&str) -> String) -> String {
    let (header, rest) = text.split_at(text.rfind("<init>").unwrap());
    format!("{header}{}", change(rest))
}

/// They can be combined, in this order.
const DIALECTS: [(&str, Respelling); 14] = [
    ("leading plus", |text| below_header(text, |rest| rest.replace(" 1", " +1").replace("\n2", "\n+2"))),
    ("no letter", |text| below_header(text, |rest| rest.replace("e+01", "+001").replace("e-", "-0"))),
    ("D exponents", |text| text.replace("e+0", "D+0")),
    ("attributes", |text| text.replace("<event>", "  <event npLO=' -1 ' note=\"a/b\">")),
    ("comment lines", |text| {
        text.replace("</event>", "#pdf 21 21 0.1 0.2 # é\n# an <event> & more\n</event>")
    }),
    ("unknown tags", |text| {
        text.replace("</event>", "<mgrwt>\n<rscale> 2 0.17E+03</rscale>\n</mgrwt>\n<new/>\n</event>")
    }),
    ("quoted tags", |text| {
        let quoted = "<!-- <event> </header> -->\n<![CDATA[\n<event>\n</event> ]]>\n";
        text.replace("</event>\n", &format!("{quoted}</event>\n{quoted}")).replacen(
            "<slha>",
            &format!("{quoted}<slha>"),
            1,
        )
    }),
    ("prose in the header", |text| {
        text.replacen("<slha>", "a < b && <open> an <event> or <init> tag\n<slha>", 1)
    }),
    ("text after the end", |text| format!("{text} #Random number generator exit values: 1 15570 0\n")),
    ("declaration", |text| {
        format!("<?xml version=\"1.0\"?>\n{}", text.replace("version=\"3.0\"", "version=\"1.0\""))
    }),
    ("tabs", |text| text.replace(' ', "\t")),
    ("blank lines", |text| text.replace('\n', " \n\n")),
    ("CRLF", |text| text.replace('\n', "\r\n")),
    ("byte-order mark", |text| format!("\u{feff}{text}")),
];

#[test]
fn each_dialect_gives_the_clean_files_decays() {
    let clean = TOP_PAIR.file(5);
    let expected = events(&decay(&clean, DILEPTON).text);
    assert_eq!(expected.len(), 5);
    expected.iter().for_each(|event| event.assert_decayed());
    for (name, respell) in DIALECTS {
        assert_ne!(respell(&clean), clean, "{name}");
        assert_eq!(events(&decay(respell(&clean), DILEPTON).text), expected, "{name}");
    }
}

proptest! {
    #![proptest_config(Config { cases: 60, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() })]

    #[test]
    fn reading_then_writing_changes_nothing(chosen: [bool; DIALECTS.len()], count in 0..300_usize) {
        let dialects = DIALECTS.iter().zip(chosen).filter(|(_, chosen)| *chosen);
        let text = dialects.fold(MUON_PAIR.file(count), |text, ((_, respell), _)| respell(&text));
        let decayed = decay(&text, "");
        prop_assert!(without_stamp(&decayed.bytes) == text.as_bytes());
        prop_assert_eq!(&decayed.summary["events_written"], count);
    }
}

#[test]
fn a_decay_keeps_all_other_lines() {
    let text = DIALECTS.iter().fold(TOP_PAIR.file(3), |text, (_, respell)| respell(&text));
    let decayed = decay(&text, "--set spinmode=onshell").text;
    let mut written = decayed.split_inclusive('\n');
    let is_changed = |line: &&str| matches!(numbers(line)[..], [4.0, _, _, _, _, _] | [6.0 | -6.0, 1.0, ..]);
    for line in text.split_inclusive('\n').filter(|line| !is_changed(line)) {
        assert!(written.any(|other| other == line), "{line}");
    }
    assert_eq!(decayed.matches('\n').count(), decayed.matches("\r\n").count());
}

#[test]
fn latin_1_bytes_pass_through() {
    let text =
        MUON_PAIR.file(2).replace("</event>", "# Sjöstrand\n</event>").replace("<slha>", "µ = 1\n<slha>");
    let bytes: Vec<u8> = text.chars().map(|character| character as u8).collect();
    let decayed = decay(&bytes, "");
    assert_eq!(without_stamp(&decayed.bytes), bytes);
    assert_mentions(&decayed.messages, &["nothing was left to decay"]);
}

#[test]
fn a_header_may_be_missing_or_huge() {
    let bare = TOP_PAIR.file(3).replace(&format!("<header>\n{SLHA}</header>\n"), "");
    let decayed = decay(&bare, "");
    assert_mentions(&decayed.text, &["<header>\n<spindecay ", "</spindecay>\n</header>\n<init>"]);

    let junk = "if (a < b && c) <unclosed> \"\n".repeat(150_000);
    let huge = decay(bare.replace("<init>", &format!("<header>\n{junk}</header>\n<init>")), "");
    assert!(huge.text.contains(&junk));
    assert_eq!(events(&huge.text), events(&decayed.text));
}

#[test]
fn gzip_is_known_by_content_and_may_have_members() {
    let text = TOP_PAIR.file(20);
    let members: Vec<u8> = text.as_bytes().chunks(1000).flat_map(gzip).collect();
    let expected = decay(&text, "").bytes;
    assert_eq!(decay(gzip(&text), "").bytes, expected);
    assert_eq!(decay(members, "").bytes, expected);
}

#[test]
fn new_numbers_have_the_inputs_digits() {
    let digits = |text: &str| {
        let decayed = decay(text, DILEPTON).text;
        let line = decayed.lines().find(|line| line.trim_start().starts_with("-11 ")).unwrap();
        line.split_whitespace().nth(6).unwrap().split('e').next().unwrap().matches(char::is_numeric).count()
    };
    let text = TOP_PAIR.file(1);
    assert_eq!(digits(&text), 11);
    assert_eq!(digits(&text.replace("e+02 ", "000001e+02 ")), 17);
}

#[test]
fn merging_scales_follow_the_products() {
    let text = TOP_PAIR
        .file(1)
        .replace("</event>", "<scales muf='9' pt_clust_3=\"30.5\" pt_clust_4=\"40.5\"/>\n</event>");
    let decayed = decay(text, DILEPTON).text;
    let scales: String = [5, 7, 8, 9, 11, 12]
        .map(|row| format!(" pt_clust_{row}=\"{}\"", if row <= 8 { 30.5 } else { 40.5 }))
        .concat();
    assert_mentions(&decayed, &[&format!("<scales muf='9'{scales}/>")]);
    assert_eq!(decay(&decayed, "--set redecay=true").text.matches("pt_clust_").count(), 6);
}
