//! `redecay` divides out the branching ratio that a sample has, whatever runs it has been through.

use crate::consumers::fault;
use crate::folder::{Folder, assert_close, assert_refused, decay};
use crate::output::events;
use crate::sample::{DILEPTON, Process, Z_PAIR};

const AGAIN: &str = "--set redecay=true";

/// The weight after runs that each have an output's name and flags.
fn weight_after(runs: &[(&str, &str)]) -> f64 {
    let run = |text: String, (name, flags): &(&str, &str)| Folder::with(text).decay(name, flags).text;
    events(&runs.iter().fold(fault("redecay_twice.lhe"), run))[0].weight
}

#[test]
fn the_ratio_counts_once_in_either_format() {
    let (once, again) = (weight_after(&[("out.lhe", DILEPTON)]), &format!("{DILEPTON} {AGAIN}"));
    assert_close(once, 10.0, 1e-3);
    for name in ["out.lhe", "out.hepmc"] {
        assert_close(weight_after(&[(name, DILEPTON), ("out.lhe", again)]), once, 1e-9);
        assert_close(weight_after(&[(name, DILEPTON), (name, again), ("out.lhe", AGAIN)]), 810.0, 1e-9);
    }
}

#[test]
fn a_conversion_does_not_hide_the_ratio() {
    for [first, second] in [["out.lhe", "out.hepmc"], ["out.hepmc", "out.lhe"]] {
        assert_close(weight_after(&[(first, DILEPTON), (second, ""), ("out.lhe", AGAIN)]), 810.0, 1e-9);
    }
}

#[test]
fn each_parent_has_the_ratio_of_the_run_that_decayed_it() {
    let runs = [
        ("out", "--decay 't > w+ b, w+ > e+ ve'"),
        ("out", "--decay 't~ > w- b~, w- > j j'"),
        ("out", AGAIN),
    ];
    assert_close(weight_after(&runs), 810.0, 1e-9);
}

#[test]
fn a_ratio_that_the_header_does_not_tell_is_asked_for() {
    let foreign = decay(fault("redecay_twice.lhe"), DILEPTON).text.replace("spindecay", "other");
    let converted = Folder::with(&foreign).decay("out.hepmc", "").text;
    let hidden_w = decay(fault("redecay_twice.lhe"), "--decay 't > w+ b'").text;
    let in_two_steps = decay(hidden_w, "--decay 'w+ > e+ ve'").text;
    for text in [foreign, converted, in_two_steps] {
        assert_refused(text, AGAIN, &["earlier_branching_ratio"]);
    }
}

#[test]
fn the_recorded_ratio_is_divided_out_whatever_the_rule_now_gives() {
    let text = decay(fault("redecay_twice.lhe"), DILEPTON).text;
    let (_, rest) = text.split_once("# applied branching ratio of 6: ").unwrap();
    let recorded = format!("# applied branching ratio of 6: {}", rest.lines().next().unwrap());
    let edited = text.replace(&recorded, "# applied branching ratio of 6: 0.5");
    assert_close(events(&decay(edited, AGAIN).text)[0].weight, 810.0 / 9.0 / 0.5, 1e-3);
}

#[test]
fn a_ratio_that_an_earlier_release_gave_by_another_rule_is_asked_for() {
    let unrecorded = |flags: &str| {
        let text = decay(Z_PAIR.file(1), flags).text;
        String::from_iter(text.split_inclusive('\n').filter(|line| !line.contains("# applied")))
    };
    assert_refused(
        unrecorded("--decay 'z > e+ e-' --set 'branching_ratio z > mu+ mu- 0.2'"),
        AGAIN,
        &["earlier_branching_ratio"],
    );
    assert_close(events(&decay(unrecorded("--decay 'z > e+ e-'"), AGAIN).text)[0].weight, 500.0, 1e-6);
}

#[test]
fn a_cards_yukawa_coupling_counts_again_in_a_later_run() {
    let z_and_higgs =
        Process([(2, 501, 0, 0.0), (-2, 0, 501, 0.0), (23, 0, 0, 91.188), (25, 0, 0, 125.0)]).file(1);
    let flags = |products: &str| format!("--set mass_b=4.7 --set yukawa_b=0.47 --decay 'h > {products}'");
    let again = decay(decay(&z_and_higgs, &flags("b b~")).text, &format!("{} {AGAIN}", flags("a a")));
    assert_close(
        events(&again.text)[0].weight,
        events(&decay(&z_and_higgs, &flags("a a")).text)[0].weight,
        1e-8,
    );
}
