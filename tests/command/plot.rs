//! `spindecay plot`. What it measures is tested in src/report.

use serde_json::Value;

use crate::folder::{Folder, assert_mentions, gzip};
use crate::sample::{DILEPTON, TOP_PAIR, file};

#[test]
fn formats_and_streams_give_the_same_numbers() {
    let folder = Folder::with(TOP_PAIR.file(50));
    folder.write("piped", gzip(folder.decay("out.lhe", DILEPTON).bytes));
    folder.decay("out.hepmc", DILEPTON);
    let line = "\"$SPINDECAY\" plot out.lhe out.hepmc - -o report.html --json - --label a --label b --label c <piped";
    let report: Value = serde_json::from_slice(&folder.succeed(line).stdout).unwrap();
    let [lhe, hepmc, piped] = [0, 1, 2].map(|index| &report["files"][index]);
    assert_eq!((&lhe["events"], &hepmc["label"]), (&50.into(), &"b".into()));
    assert_eq!(lhe["histograms"], piped["histograms"]);
    for (id, number) in lhe["numbers"].as_object().unwrap() {
        let [own, other] = [number, &hepmc["numbers"][id]].map(|number| number["value"].as_f64().expect(id));
        assert!((own - other).abs() < 1e-6, "{id}: {own} and {other}");
    }
    let d = lhe["numbers"]["ttbar.D"]["value"].as_f64().unwrap();
    let page = String::from_utf8(folder.read("report.html")).unwrap();
    assert_mentions(&page, &[&format!("{:.3} <small>", d.abs()), "<svg", "Ratio"]);
}

#[test]
fn a_refusal_leaves_every_file_as_it_was() {
    let folder = Folder::with(TOP_PAIR.file(3));
    folder.decay("good.lhe", DILEPTON);
    folder.write("empty.lhe", file(""));
    for (arguments, words) in [
        ("good.lhe in -o out", "none of the 3 events of in has a decayed top, W or Z"),
        ("empty.lhe -o out --json new.json", "empty.lhe has no events"),
        ("good.lhe missing -o out", "cannot open missing"),
        ("good.lhe -o out --json nowhere/new.json", "cannot write nowhere/new.json"),
        ("in -o in", "the same file"),
        ("-o empty.lhe good.lhe", "named like an event file"),
        ("good.lhe good.lhe --label one -o out", "one --label for each input"),
        ("good.lhe -o - --json -", "only one output"),
    ] {
        folder.assert_fails(&format!("\"$SPINDECAY\" plot {arguments}"), &[words]);
    }
}
