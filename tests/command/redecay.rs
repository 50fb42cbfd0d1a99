//! `redecay` divides out the branching ratio that a sample has, whatever runs it has been through.

use crate::consumers::fault;
use crate::folder::{Folder, assert_close, assert_refused, decay};
use crate::output::events;
use crate::sample::DILEPTON;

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
