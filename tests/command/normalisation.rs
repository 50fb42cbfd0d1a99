//! The branching factor in a file's weights and cross sections.

use crate::folder::{Folder, assert_close, assert_mentions, decay};
use crate::output::{events, numbers_after};
use crate::sample::{DILEPTON, INIT, TOP_PAIR, W_AND_Z, Z_PAIR, file};

/// Measured ratios make the factors known numbers.
pub const MIXED: &str = "--decay 'w+ > e+ ve' --decay 'z > e+ e-' \
                         --set 'branching_ratio w+ > e+ ve 0.1' --set 'branching_ratio z > e+ e- 0.04'";
pub const W_Z_FACTOR: f64 = 0.1 * 0.04;
pub const Z_Z_FACTOR: f64 = 0.04 * 0.04;
const PRINTED: f64 = 1e-10;

fn with_weights() -> String {
    let tags = "<rwgt>\n<wgt id='up'> 6.0e+02 </wgt>\n<wgt id='down'>-4.0D+02</wgt>\n</rwgt>\n<weights> 2 3 </weights>\n\
                <weight name=\"sqme_prc\">7</weight>\n</event>";
    let text = TOP_PAIR.file(1).replace("</event>", tags).replace("4 1 5.0e+02", "4 1 -5.0e+02");
    text.replace("</init>", "<xsecinfo neve=\"1\" totxsec=\"5.0e+02\"/>\n</init>")
}

#[test]
fn the_factor_multiplies_every_weight_and_cross_section() {
    let decayed = decay(with_weights(), &format!("{DILEPTON} --set 'branching_ratio w+ > l+ vl 0.2'"));
    let after = |marker| numbers_after(&decayed.text, marker);
    let found = [
        &after("<init>")[10..13],
        &after("totxsec="),
        &after("<event>")[2..3],
        &after("'up'>"),
        &after("'down'>"),
        &after("<weights>"),
    ]
    .concat();
    let expected = [500.0, 2.0, 500.0, 500.0, -500.0, 600.0, -400.0, 2.0, 3.0];
    assert_eq!(found.len(), expected.len());
    found.iter().zip(expected).for_each(|(&found, before)| assert_close(found, 0.01 * before, PRINTED));
    assert_eq!(after("\"sqme_prc\">"), [7.0]);
    assert_close(decayed.summary["branching_factor"]["mean"].as_f64().unwrap(), 0.01, PRINTED);
    assert_mentions(&decayed.messages, &["cross section: 500 pb before, 5 pb after"]);
}

#[test]
fn inclusive_decays_and_a_setting_leave_the_weights_alone() {
    let text = with_weights();
    let (init, tags) = (
        &text[text.find("<init>").unwrap()..text.find("<event>").unwrap()],
        &text[text.find("<rwgt>").unwrap()..],
    );
    for flags in [String::new(), format!("{DILEPTON} --set scale_weights=false")] {
        assert_mentions(&decay(&text, &flags).text, &[init, " 1 -5.0e+02 ", tags]);
    }
}

/// `count` W Z events, then 100 Z Z events.
pub fn mixed(count: usize) -> String {
    file(&(W_AND_Z.events(count) + &Z_PAIR.events(100)))
}

pub fn mean_factor(count: usize) -> f64 {
    (count as f64 * W_Z_FACTOR + 100.0 * Z_Z_FACTOR) / (count + 100) as f64
}

fn assert_own_factors(text: &str, count: usize) {
    let events = events(text);
    assert_eq!(events.len(), count + 100);
    for (index, event) in events.iter().enumerate() {
        assert_close(event.weight, 500.0 * if index < count { W_Z_FACTOR } else { Z_Z_FACTOR }, PRINTED);
    }
}

/// With 400, the first events do not show that the sample is mixed.
#[test]
fn a_mixed_sample_gets_each_events_own_factor_from_files_and_pipes() {
    let routes = [
        "\"$SPINDECAY\" decay in -o out",
        "cat in | \"$SPINDECAY\" decay - -o out",
        "\"$SPINDECAY\" decay in -o - >out",
        "cat in | \"$SPINDECAY\" decay - -o - >out",
    ];
    for count in [50, 400] {
        let unweighted = mixed(count).replace(" -4 1\n", " 3 1\n").replace("4 1 5.0e+02", "4 1 1.0");
        for (text, strategy) in [(mixed(count), -4.0), (unweighted, 4.0)] {
            for route in routes {
                let folder = Folder::with(&text);
                folder.succeed(&format!("{route} {MIXED}"));
                let decayed = String::from_utf8(folder.read("out")).unwrap();
                assert_own_factors(&decayed, count);
                let init = numbers_after(&decayed, "<init>");
                assert_eq!(init[8], strategy, "{route}");
                assert_close(init[10], 500.0 * mean_factor(count), PRINTED);
                assert_close(init[12], 500.0 * W_Z_FACTOR, PRINTED);
                assert_eq!(folder.names(), ["in", "out"]);
            }
        }
    }
}

#[test]
fn each_process_gets_its_own_factor() {
    let events = W_AND_Z.events(300) + &Z_PAIR.events(100).replace("\n4 1 ", "\n4 2 ");
    let init = "<init>\n2212 2212 7e3 7e3 0 0 0 0 -4 2\n375 3 500 1\n125 1 500 2\n</init>\n";
    let decayed = decay(file(&events).replace(INIT, init), MIXED).text;
    assert_own_factors(&decayed, 300);
    let init = numbers_after(&decayed, "<init>");
    assert_close(init[10], 375.0 * W_Z_FACTOR, PRINTED);
    assert_close(init[14], 125.0 * Z_Z_FACTOR, PRINTED);
}

#[test]
fn a_pipe_too_long_to_look_through_gets_a_warning() {
    let folder = Folder::with(mixed(22_000));
    let run = folder.succeed(&format!("cat in | \"$SPINDECAY\" decay - -o - {MIXED}"));
    assert_own_factors(&String::from_utf8(run.stdout).unwrap(), 22_000);
    let right = format!("instead of {:.6e} pb", 500.0 * mean_factor(22_000));
    assert_mentions(
        &String::from_utf8(run.stderr).unwrap(),
        &["warning", "a pipe cannot be corrected", &right],
    );
}
