use super::{assert_refused, card, finals};
use crate::Settings;

fn states(text: &str) -> Vec<Vec<i32>> {
    finals(&card(text))
}

#[test]
fn labels_expand_to_the_allowed_final_states() {
    assert_eq!(states("decay t > w+ b, w+ > l+ vl"), [[5, 12, -11], [5, 14, -13]]);
    assert_eq!(states("decay t~ > w- b~, w- > ta- vt~"), [[-5, 15, -16]]);
    assert_eq!(states("decay z > l+ l-"), [[11, -11], [13, -13]]);
    assert_eq!(states("set ckm measured; decay w+ > j j"), [[2, -3], [2, -1], [4, -3], [4, -1]]);
    assert_eq!(states("decay z > all all").len(), 11);
    assert_eq!(states("set ckm measured; decay t > w+ b, w+ > all all").len(), 9);
    assert_eq!(states("define q = j / g c c~ s s~\ndecay z > q q"), [[1, -1], [2, -2]]);
    assert_eq!(states("define l+ = l+ ta+\ndecay w+ > l+ vl").len(), 3);
}

#[test]
fn every_spelling_of_a_decay_means_the_same() {
    let plain = states("decay t > w+ b, w+ > e+ ve");
    for spelling in [
        "decay t > b w+, w+ > ve e+",
        "decay t > w+ b, (w+ > e+ ve)",
        "decay (t > w+ b, w+ > e+ ve)",
        "decay t>w+ b,w+>e+ ve",
        "decay t > b e+ ve",
        "decay t > w+ > b e+ ve",
        "decay t > b e+ ve / h z",
        "decay t > w+ b QED=1, w+ > e+ ve QCD=0",
        "decay 6 > 24 5, 24 > -11 12",
    ] {
        assert_eq!(states(spelling), plain, "{spelling}");
    }
}

#[test]
fn a_label_for_parents_gives_a_line_each() {
    let settings = card("define v = w+ w- z\ndefine f = l+ l- vl vl~\ndecay v > f f");
    assert_eq!(finals(&settings).len(), 2 + 2 + 5);
}

#[test]
fn a_top_without_a_second_step_keeps_its_w() {
    let settings = card("decay t > w+ b\ndecay w+ > e+ ve");
    assert!(finals(&settings).contains(&vec![5, 24]) && finals(&settings).contains(&vec![12, -11]));
    assert!(
        crate::setup::Setup::new(&settings).unwrap().notes[0].contains("does not apply to the W of a top")
    );
}

#[test]
fn groups_are_read_and_checked() {
    let groups = "decay t > b l+ vl @1\ndecay t~ > b~ j j @ 1\ndecay z > e+ e-\ndecay t > b j j @2\n";
    let settings = card(&format!("{groups}decay t~ > w- b~, w- > l- vl~ @2"));
    let numbers: Vec<_> = settings.options.decays.iter().map(|line| line.group).collect();
    assert_eq!(numbers, [Some(1), Some(1), None, Some(2), Some(2)]);
    assert_refused(groups, &["line 2", "t~", "no line in group @2"]);
    assert_refused("decay z > e+ e- @1\ndecay z > e- e+ @2", &["line 2", "count twice"]);
    assert_refused("decay z > e+ e- @1 @2", &["one `@N`"]);
    assert_refused("decay z > e+ e- @a", &["whole number"]);
}

#[test]
fn a_wrong_decay_gets_its_line_and_the_nearest_valid_one() {
    assert_refused("\n\ndecay w+ > e- ve", &["line 3 (`decay w+ > e- ve`)", "charge", "`w+ > e+ ve`?"]);
    assert_refused("decay t~ > w- b, w- > e- ve~", &["charge", "`t~ > w- b~`?"]);
    assert_refused("decay w- > l- vl", &["vertex", "`w- > l- vl~`?"]);
    assert_refused("decay z > e+ mu-", &["vertex"]);
    assert_refused("decay t > w+ b, w- > e- ve~", &["not a product"]);
    assert_refused("decay z > tau+ ta-", &["unknown particle `tau+`", "`ta+`?"]);
    assert_refused("decay tbar > w- b~", &["`t~`?"]);
    assert_refused("decay h > t t~", &["closed"]);
    assert_refused("decay z > e+ e- a", &["diverges"]);
    assert_refused("decay t > b e+ ve / w+", &["no diagram"]);
    assert_refused("decay t > w+{0} b", &["polarisation"]);
    assert_refused("decay t > w+ b, (w+ > e+ ve", &["no `)`"]);
    assert_refused("decay t > w+ b,", &["missing"]);
    assert_refused("decya z > e+ e-", &["`decay`?"]);
    assert_refused("z > e+ e-", &["`decay z > e+ e-`?"]);
    assert_refused("define z = e+", &["cannot be a label"]);
}

#[test]
fn a_failed_card_changes_nothing() {
    let mut settings = Settings::default();
    assert!(settings.read_card("set seed 5\ndecay z > e+ e-\nnonsense").is_err());
    assert_eq!(format!("{settings:?}"), format!("{:?}", Settings::default()));
}
