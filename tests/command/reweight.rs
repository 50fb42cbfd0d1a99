//! Weights for files that are decayed already.

use serde_json::Value;

use crate::folder::{Folder, assert_close, assert_mentions};
use crate::measures::{assert_mean, lepton_cosine, named_weights};
use crate::output::{events, numbers};
use crate::sample::{DILEPTON, TOP_PAIR};

const WEIGHTS: &str = "--set spin_weights=true --set 'keep_weight_for_polarization_fermion=[+,-]' --set 'reweight=wide width_t=2'";

fn new_weights(text: &str) -> Vec<f64> {
    text.split("<wgt id=").skip(1).map(|tag| numbers(tag.split_once('>').unwrap().1)[0]).collect()
}

#[test]
fn reweight_adds_the_weights_that_decay_would_have_in_either_format() {
    let folder = Folder::with(TOP_PAIR.file(20));
    let expected = new_weights(&folder.decay("weighted", &format!("{DILEPTON} {WEIGHTS}")).text);
    let plain = folder.output_of(
        &format!(
            "spindecay decay in -o plain.lhe {DILEPTON} {WEIGHTS} && grep -v '<w\\|</w\\|rwgt' plain.lhe | tee bare.lhe"
        ),
    );
    assert_eq!((new_weights(&plain).len(), expected.len()), (0, 20 * 9));
    let script = "spindecay decay bare.lhe -o bare.hepmc && spindecay reweight bare.hepmc -o weighted.hepmc FLAGS \
                  && spindecay decay weighted.hepmc -o again.lhe && cat again.lhe";
    for script in ["spindecay reweight bare.lhe -o - FLAGS", script] {
        let text = folder.output_of(&script.replace("FLAGS", &format!("{DILEPTON} {WEIGHTS}")));
        let found = new_weights(&text);
        assert_eq!(found.len(), expected.len());
        for ((found, expected), event) in found.chunks(9).zip(expected.chunks(9)).zip(events(&plain)) {
            assert!(
                found
                    .iter()
                    .zip(expected)
                    .all(|(found, expected)| (found - expected).abs() < 1e-5 * event.weight)
            );
        }
        events(&text)
            .iter()
            .zip(events(&plain))
            .for_each(|(new, old)| assert_close(new.weight, old.weight, 1e-9));
    }
}

#[test]
fn decay_points_to_reweight_if_nothing_is_left_to_decay() {
    let folder = Folder::with(Folder::with(TOP_PAIR.file(2)).decay("out", "").text);
    assert_mentions(
        &folder.decay("out", "--set spin_weights=true").messages,
        &["warning", "spindecay reweight"],
    );
}

#[test]
fn redecay_says_that_earlier_spin_weights_are_no_longer_valid() {
    let weighted = Folder::with(TOP_PAIR.file(2)).decay("out", "--set spin_weights=true").text;
    assert_mentions(
        &Folder::with(weighted).decay("out", "--set redecay=true").messages,
        &["no longer valid"],
    );
}

#[test]
fn spin_none_has_a_mean_of_one_and_no_correlation() {
    let text =
        Folder::with(TOP_PAIR.file(4000)).decay("out", &format!("{DILEPTON} --set spin_weights=true")).text;
    let (events, weights) = (events(&text), named_weights(&text, "spin_none"));
    assert_mean(events.iter().zip(&weights).map(|(event, weight)| (1.0, weight / event.weight)), 1.0);
    assert_mean(weights.into_iter().zip(events.iter().map(|event| lepton_cosine(event, [-11, 13]))), 0.0);
}

#[test]
fn plot_and_spin_give_the_sample_that_a_weight_stands_for() {
    let folder = Folder::with(TOP_PAIR.file(50));
    folder.decay(
        "out",
        &format!("{DILEPTON} --set spinmode=onshell {}", WEIGHTS.split(" --set 're").next().unwrap()),
    );
    let json = |line: &str| serde_json::from_str::<Value>(&folder.output_of(line)).unwrap();
    let correlations = |flags: &str| {
        let found = json(&format!("spindecay spin {flags} --json"));
        ["kk", "nn"].map(|axes| found["pairs"][0]["helicity"]["C"][axes]["value"].as_f64().unwrap())
    };
    let assert_are = |found: [f64; 2], expected: [f64; 2]| {
        assert!((0..2).all(|at| (found[at] - expected[at]).abs() < 1e-6), "{found:?} is not {expected:?}");
    };
    assert_are(correlations("out"), correlations("in"));
    assert_are(correlations("out --weight spin_none"), [0.0; 2]);
    assert_are(correlations("out --weight spin_uncorrelated"), [0.0; 2]);
    assert!(correlations("out --weight spin_helicity")[1].abs() < 1e-6);
    assert_are(correlations("out --weight ms_pol_6:+_-6:+"), [-1.0, 0.0]);
    assert_are(correlations("out --weight ms_pol_6:+_-6:-"), [1.0, 0.0]);

    // A file whose own weights are the named ones gives the same plots.
    let text = String::from_utf8(folder.read("out")).unwrap();
    let mut weights = named_weights(&text, "spin_none").into_iter();
    let with_weight = |line: &str| match line.strip_prefix("12 1 ") {
        Some(rest) => {
            format!("12 1 {:e} {}\n", weights.next().unwrap(), rest.trim_start().split_once(' ').unwrap().1)
        }
        None => format!("{line}\n"),
    };
    folder.write("swapped", text.lines().map(with_weight).collect::<String>());
    folder.output_of("spindecay decay out -o out.hepmc");
    let plotted = |flags: &str| {
        json(&format!("spindecay plot {flags} --label a --json -"))["files"][0]["numbers"].to_string()
    };
    assert!(plotted("out --weight spin_none") == plotted("swapped") && plotted("swapped") != plotted("out"));
    assert!(plotted("out --weight nominal") == plotted("out"));
    assert!(plotted("out.hepmc --weight spin_none") != plotted("out.hepmc"));
    folder.assert_fails(
        "\"$SPINDECAY\" plot swapped --weight spin_nine -o page.html",
        &["no weight", "spin_none"],
    );
    folder.assert_fails("\"$SPINDECAY\" spin in --weight ms_pol_interference", &["no spin state"]);
}

#[test]
fn a_smeared_top_that_falls_on_its_pole_keeps_its_line_shape() {
    let folder = Folder::with(TOP_PAIR.file(400));
    let text = folder.decay("bare", DILEPTON).text;
    let nearest = events(&text)
        .iter()
        .map(|event| event.rows[2].mass)
        .min_by(|a, b| (a - 175.0).abs().total_cmp(&(b - 175.0).abs()))
        .unwrap();
    let weights = |pole: f64| {
        let flags = format!(
            "--set mass_t={pole} --set 'reweight=heavy mass_t=175.5' --set 'reweight=wide width_t=2'"
        );
        new_weights(&folder.output_of(&format!("spindecay reweight bare -o - {DILEPTON} {flags}")))
    };
    let pairs = weights(nearest).into_iter().zip(weights(nearest + 1e-3));
    assert_eq!(pairs.len(), 800);
    pairs.for_each(|(on_pole, beside_it)| assert_close(on_pole, beside_it, 0.02));
}

#[test]
fn a_line_shape_without_a_known_pole_is_not_lost_silently() {
    let text = Folder::with(TOP_PAIR.file(20)).decay("out", DILEPTON).text;
    let (start, end) = (text.find("<slha>").unwrap(), text.find("</slha>").unwrap());
    let folder = Folder::with([&text[..start], &text[end + "</slha>".len()..]].concat());
    let messages = folder.output_of("spindecay reweight in -o wide --set 'reweight=wide width_t=2' 2>&1");
    assert_mentions(&messages, &["pole of the t is not known"]);
    folder.assert_fails(
        "\"$SPINDECAY\" reweight in -o out --set 'reweight=heavy mass_t=174'",
        &["not known", "set mass_t"],
    );
}
