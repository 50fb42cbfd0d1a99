//! Weights for files that are decayed already.

use crate::folder::{Folder, assert_close, assert_mentions};
use crate::output::{events, numbers};
use crate::sample::{DILEPTON, TOP_PAIR};

const WEIGHTS: &str = "--set spin_weights=true --set 'keep_weight_for_polarization_fermion=[+,-]' --set 'reweight=wide width_t=2'";

fn new_weights(text: &str) -> Vec<f64> {
    text.split("<wgt id=").skip(1).map(|tag| numbers(tag.split_once('>').unwrap().1)[0]).collect()
}

fn run(folder: &Folder, script: &str) -> String {
    String::from_utf8(folder.succeed(&script.replace("spindecay", "\"$SPINDECAY\"")).stdout).unwrap()
}

#[test]
fn reweight_adds_the_weights_that_decay_would_have_in_either_format() {
    let folder = Folder::with(TOP_PAIR.file(20));
    let expected = new_weights(&folder.decay("weighted", &format!("{DILEPTON} {WEIGHTS}")).text);
    let plain = run(
        &folder,
        &format!(
            "spindecay decay in -o plain.lhe {DILEPTON} {WEIGHTS} && grep -v '<w\\|</w\\|rwgt' plain.lhe | tee bare.lhe"
        ),
    );
    assert_eq!((new_weights(&plain).len(), expected.len()), (0, 20 * 9));
    let script = "spindecay decay bare.lhe -o bare.hepmc && spindecay reweight bare.hepmc -o weighted.hepmc FLAGS \
                  && spindecay decay weighted.hepmc -o again.lhe && cat again.lhe";
    for script in ["spindecay reweight bare.lhe -o - FLAGS", script] {
        let text = run(&folder, &script.replace("FLAGS", &format!("{DILEPTON} {WEIGHTS}")));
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
