//! Cards, through `--card` and on their own.

use crate::folder::{Folder, assert_mentions, assert_refused, decay, gunzip, gzip};
use crate::output::events;
use crate::sample::{DILEPTON, TOP_PAIR};

const CARD: &str =
    "set seed 7\nset max_weight_ps_point 400\ndecay t > w+ b, w+ > e+ ve\ndecay t~ > w- b~, w- > mu- vm~\n";

#[test]
fn cards_as_people_type_them_give_the_clean_result() {
    let folder = Folder::with(TOP_PAIR.file(5));
    let expected = events(&folder.decay("out", &format!("{DILEPTON} --seed 7")).text);
    assert_ne!(expected, events(&folder.decay("out", DILEPTON).text));
    let marked = format!("\u{feff}{CARD}");
    let cards: [Vec<u8>; 11] = [
        CARD.into(),
        CARD.to_uppercase().into(),
        CARD.replace('\n', "\r\n").into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        marked.into(),
        CARD.replace(' ', "\t").into(),
        CARD.replace(' ', "\u{a0}").into(),
        CARD.replace('\n', " # why\n").into(),
        CARD.replace("> w", "> \\\n  w").into(),
        CARD.replace(", ", ",\n  ").into(),
    ];
    for card in cards {
        folder.write("card", &card);
        assert_eq!(events(&folder.decay("out", "--card card").text), expected, "{}", card.escape_ascii());
    }
}

#[test]
fn a_card_runs_on_its_own() {
    let text = TOP_PAIR.file(5);
    let folder = Folder::with(&text);
    folder.write("events.lhe.gz", gzip(&text));
    folder.write("card", format!("import events.lhe.gz\n{CARD}launch\n"));
    let run = folder.succeed("\"$SPINDECAY\" card");
    assert_mentions(&String::from_utf8(run.stderr).unwrap(), &["note:", "max_weight_ps_point"]);
    let decayed = gunzip(&folder.read("events_decayed.lhe.gz"));
    assert_eq!(decayed, folder.decay("out", "--card card").text);
    let version = env!("CARGO_PKG_VERSION");
    assert_mentions(&decayed, &[&format!("<spindecay version=\"{version}\" seed=\"7\">"), CARD]);

    folder.write("card", CARD);
    folder.assert_fails("\"$SPINDECAY\" card", &["no `import FILE` line"]);
    folder.assert_fails("\"$SPINDECAY\" events.lhe.gz", &["is not a card"]);
    folder.assert_fails("\"$SPINDECAY\" decai", &["did you mean `decay`?"]);
}

#[test]
fn flags_override_the_card_and_the_card_the_header() {
    let folder = Folder::with(TOP_PAIR.file(1));
    folder.write("card", "set width_t 1.2\nset seed 3");
    let width = |flags| folder.decay("out", flags).summary["parameters"]["width_t"]["value"].clone();
    assert_eq!(["", "--card card", "--set width_t=1.1 --card card"].map(width), [1.7, 1.2, 1.1]);
    let decayed = folder.decay("out", "--seed 4 --card card");
    assert_mentions(&decayed.messages, &["seed 4", "note: the card has no `decay` line"]);
}

#[test]
fn a_mistyped_line_is_named_before_any_event_is_read() {
    let broken_events = TOP_PAIR.file(1).replace("\n4 1", "\nfour 1");
    let folder = Folder::with(&broken_events);
    folder.write("card", "set seed 1\nset spinmod full\n");
    folder.assert_fails(
        "\"$SPINDECAY\" decay in -o out --card card",
        &["card, line 2", "did you mean `spinmode`"],
    );
    folder.assert_fails("\"$SPINDECAY\" decay in -o out --card lost", &["cannot read the card lost"]);
    assert_refused(&broken_events, "--decay 'w+ > e- ve'", &["--decay", "charge"]);
}

#[test]
fn a_card_in_the_header_stays_text() {
    let folder = Folder::with(TOP_PAIR.file(2));
    folder.write("card", "# ]]> --> </header> </spindecay> <init> <event> & <!--\n");
    let decayed = folder.decay("out", "--card card").text;
    let stamp = decayed.split_once("seed=\"1\">").unwrap().1.split_once("</spindecay>").unwrap().0;
    assert_eq!(stamp, "\n# ]]&gt; --&gt; &lt;/header> &lt;/spindecay> &lt;init> &lt;event> &amp; &lt;!--\n");
    assert_eq!(decay(decayed, "").summary["events_read"], 2);
}
