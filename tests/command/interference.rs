//! Samples that keep only part of a squared amplitude, and have signed weights.

use serde_json::Value;

use crate::folder::{Folder, assert_close, assert_mentions, assert_refused, decay};
use crate::measures::{assert_mean, lepton_cosine, named_weights};
use crate::output::{events, numbers, numbers_after};
use crate::sample::{DILEPTON, Process, TOP_PAIR, W_AND_Z, event, file, in_mediators};

/// An event whose helicities have terms of both signs.
const POINT: usize = 0;
const GLUONS_TO_TOPS: Process =
    Process([(21, 501, 502, 0.0), (21, 502, 503, 0.0), (6, 501, 0, 173.0), (-6, 0, 503, 173.0)]);
const ELECTRONS: &str = "--decay 't > w+ b, w+ > e+ ve' --decay 't~ > w- b~, w- > e- ve~'";
/// What gives the top of the model `mediators` a further coupling to the gluon, which is mostly axial.
const CHIRAL: [(&str, &str); 2] = [
    ("couplings", "RIGHT = Coupling('RIGHT', '-complex(0,1)*0.25', {'NA': 1})"),
    (
        "vertices",
        "V = Vertex('V', [P.t_bar, P.t, P.g], ['T(3,2,1)'], [L.LEFT, L.RIGHT], {(0, 0): C.GC_4, (0, 1): C.RIGHT})",
    ),
];

/// Copies of one event of that coupling's interference, with a card for each choice of orders.
fn point(copies: usize) -> Folder {
    let folder =
        Folder::with(in_mediators(&GLUONS_TO_TOPS.event(POINT).repeat(copies), "g g > t t~ NA^2==1"));
    folder.succeed(concat!("cp -r '", env!("CARGO_MANIFEST_DIR"), "/tests/data/models/mediators' ."));
    for (module, line) in CHIRAL {
        let name = format!("mediators/{module}.py");
        folder.write(&name, [&folder.read(&name), line.as_bytes()].concat());
    }
    let squares = [("whole", "NA=1"), ("strong", "NA=0"), ("weak", "NA==1")];
    for (name, orders) in squares.into_iter().chain([("mixed", "NA^2==1"), ("linear", "NA^2<=1")]) {
        folder.write(name, format!("generate g g > t t~ {orders}\nset spinmode onshell"));
    }
    folder
}

/// The squared amplitudes of the first event, without and with its spin weight.
fn squares(folder: &Folder, card: &str) -> [f64; 2] {
    let table =
        numbers(folder.output_of(&format!("spindecay weigh out --card {card}")).lines().nth(1).unwrap());
    [table[2], table[2] * table[1]]
}

#[test]
fn squared_orders_are_differences_of_whole_squares() {
    let folder = point(1);
    folder.decay("out", &format!("{ELECTRONS} --card whole"));
    let [whole, strong, weak, mixed, linear] =
        ["whole", "strong", "weak", "mixed", "linear"].map(|card| squares(&folder, card));
    for at in 0..2 {
        assert_close(mixed[at], whole[at] - strong[at] - weak[at], 1e-9);
        assert_close(linear[at], whole[at] - weak[at], 1e-9);
    }
}

#[test]
fn signed_weights_give_an_interference_its_correlations_and_keep_its_rate() {
    let folder = point(6000);
    folder.decay("out", &format!("{ELECTRONS} --card whole --events 1"));
    let correlation = |card: &str| {
        let found: Value =
            serde_json::from_str(&folder.output_of(&format!("spindecay spin out --card {card} --json")))
                .unwrap();
        found["pairs"][0]["D"]["value"].as_f64().unwrap()
    };
    let [whole, strong, weak] =
        ["whole", "strong", "weak"].map(|card| squares(&folder, card)[0] * correlation(card));
    let expected = (whole - strong - weak) / squares(&folder, "mixed")[0];
    assert_close(correlation("mixed"), expected, 1e-4);
    for method in ["sequential", "hit_and_miss"] {
        let decayed = folder.decay("out", &format!("{ELECTRONS} --card mixed --set method={method}"));
        let (events, cross_section) = (events(&decayed.text), numbers_after(&decayed.text, "<init>")[10]);
        assert_close(cross_section, 500.0, 1e-6);
        assert!(events.iter().any(|event| event.weight < 0.0));
        assert_mean(events.iter().map(|event| (1.0, event.weight)), cross_section);
        assert_mean(
            events.iter().map(|event| (event.weight, lepton_cosine(event, [-11, 11]))),
            -expected / 3.0,
        );
    }
    folder.write("decayed", folder.read("out"));
    folder.assert_fails(
        "\"$SPINDECAY\" decay decayed -o out --card mixed --set redecay=true --set earlier_branching_ratio=1",
        &["interference"],
    );
    folder.assert_fails("\"$SPINDECAY\" decay in -o out --card mixed --set onlyhelicity", &["interference"]);
}

#[test]
fn an_unweighted_sample_becomes_one_with_weights_of_both_signs() {
    let folder = point(200);
    folder.write("in", String::from_utf8(folder.read("in")).unwrap().replace(" -4 1\n", " 3 1\n"));
    let decayed = folder.decay("out", &format!("{ELECTRONS} --card mixed"));
    assert_eq!(numbers_after(&decayed.text, "<init>")[8], -4.0);
    assert_mentions(&decayed.messages, &["signed spin weights"]);
    assert!(
        folder
            .output_of(&format!("spindecay decay in -o - {ELECTRONS} --card mixed --set seed=1"))
            .contains(" -4 1\n")
    );
}

/// The block in which both tops interfere is what the correlations across the helicity axis add to the mean cosine.
#[test]
fn pure_interference_has_the_transverse_correlations_and_no_rate() {
    let folder = Folder::with(file(&TOP_PAIR.event(0).repeat(6000)));
    let found: Value = serde_json::from_str(&folder.output_of("spindecay spin in --json")).unwrap();
    let transverse: f64 = ["nn", "rr"]
        .iter()
        .map(|axes| found["pairs"][0]["helicity"]["C"][axes]["value"].as_f64().unwrap())
        .sum();
    let whole = numbers_after(&folder.decay("out", &format!("{DILEPTON} --events 1")).text, "<init>")[10];
    let flags = "--set 'pure_interference t = + -' --set 'pure_interference -6 = R L' --set spinmode=onshell";
    let text = folder.decay("out", &format!("{DILEPTON} {flags}")).text;
    assert_eq!(numbers_after(&text, "<init>")[10], 0.0);
    assert_mean(events(&text).iter().map(|event| (1.0, event.weight / whole)), 0.0);
    let cosines =
        events(&text).into_iter().map(|event| (1.0, event.weight / whole * lepton_cosine(&event, [-11, 13])));
    assert_mean(cosines, -transverse / 9.0);
}

/// Both ways, the interference is a part of the same trace, which `spin_none` divides out.
#[test]
fn pure_interference_is_the_part_that_the_polarisation_weights_leave() {
    let folder = Folder::with(W_AND_Z.file(20));
    let lines = "--decay 'w+ > e+ ve' --set spinmode=onshell";
    let whole = events(&folder.decay("out", lines).text)[0].weight;
    let text = folder.decay("out", &format!("{lines} --set 'pure_interference w+ = 0 T'")).text;
    folder.write("bare", text.replace("set pure_interference", "#"));
    let flags = "--set spin_weights=true --set 'keep_weight_for_polarization_vector=[0,T]'";
    let weighed = folder.output_of(&format!("spindecay reweight bare -o - {lines} {flags}"));
    let parts =
        named_weights(&weighed, "ms_pol_interference").into_iter().zip(named_weights(&weighed, "spin_none"));
    assert_eq!(parts.len(), 20);
    for (event, (interference, isotropic)) in events(&text).iter().zip(parts) {
        assert!((event.weight / whole - interference / isotropic).abs() < 1e-6);
    }
}

#[test]
fn pure_interference_refuses_what_has_no_meaning() {
    for (value, words) in [
        ("t = + +", "nothing interferes"),
        ("t = T +", "disjoint"),
        ("t = 0 T", "does not have"),
        ("h = + -", "not decay"),
        ("t", "two polarisations"),
    ] {
        assert_refused(TOP_PAIR.file(1), &format!("--set 'pure_interference {value}'"), &[words]);
    }
    let decayed = decay(TOP_PAIR.file(2), "--set 'pure_interference t = + -'").text;
    assert_refused(&decayed, "--set redecay=true", &["interference"]);
}

/// MadEvent draws helicities by the sizes of their terms, and gives an event the sign of its own. These events do so.
#[test]
fn events_with_the_signs_of_their_helicities_give_the_same_sample() {
    const COPIES: f64 = 6000.0;
    let folder = point(1);
    let json = |line: &str| serde_json::from_str::<Value>(&folder.output_of(line)).unwrap();
    let pair = json("spindecay spin in --card mixed --json")["pairs"][0].clone();
    let shares = [("+", "+"), ("+", "-"), ("-", "+"), ("-", "-")].map(|(top, antitop)| {
        (top, antitop, pair["helicity_fractions"][format!("{top} {antitop}")]["value"].as_f64().unwrap())
    });
    let size: f64 = shares.iter().map(|(.., share)| share.abs()).sum();
    assert!(size > 1.01);
    let copies = shares.map(|(top, antitop, share)| {
        let rows = GLUONS_TO_TOPS.rows(POINT).into_iter().zip(["-", "+", top, antitop]);
        let rows: Vec<String> =
            rows.map(|(row, sign)| row.replace(" 0. 9.", &format!(" 0. {sign}1."))).collect();
        let weighted = event(&rows).replace(" 5.0e+02 ", &format!(" {} ", 500.0 * size * share.signum()));
        weighted.repeat((COPIES * share.abs() / size).round() as usize)
    });
    folder.write("in", in_mediators(&copies.concat(), "g g > t t~ NA^2==1"));
    let text = folder.decay("out", &format!("{ELECTRONS} --set spinmode=onshell")).text;
    let events = events(&text);
    assert_mean(events.iter().map(|event| (1.0, event.weight)), numbers_after(&text, "<init>")[10]);
    let correlation = pair["D"]["value"].as_f64().unwrap();
    assert_mean(
        events.iter().map(|event| (event.weight, lepton_cosine(event, [-11, 11]))),
        -correlation / 3.0,
    );
    assert_close(
        json("spindecay spin in --json")["pairs"][0]["D"]["value"].as_f64().unwrap(),
        correlation,
        1e-4,
    );
}

#[test]
fn an_order_that_acts_in_a_decay_too_gets_a_warning_until_the_card_settles_it() {
    let folder = point(1);
    let flags = format!("{ELECTRONS} --set cw=0.3");
    let settled = flags.replace("w+ b,", "w+ b NA=0,").replace("w- b~,", "w- b~ NA=0,");
    assert_mentions(&folder.decay("out", &settled).messages, &["does not reach the decay t > "]);
    let decayed = folder.decay("out", &format!("{settled} --set 'branching_ratio=t > w+ b 1'"));
    assert!(!decayed.messages.contains("does not reach"));
    assert_close(numbers_after(&decayed.text, "<init>")[10], 500.0, 1e-6);
}
