//! `spindecay spin`.

use rand::{RngExt, SeedableRng};
use rand_xoshiro::Xoshiro256PlusPlus;
use serde_json::Value;

use crate::folder::{Folder, assert_mentions};
use crate::sample::{MUON_PAIR, Process, TOP_PAIR, W_AND_Z, event, file};

const QUARKS_TO_TOPS: Process =
    Process([(2, 501, 0, 0.0), (-2, 0, 502, 0.0), (6, 501, 0, 175.0), (-6, 0, 502, 175.0)]);

fn spin(input: impl AsRef<[u8]>, flags: &str) -> Value {
    let run = Folder::with(input).succeed(&format!("\"$SPINDECAY\" spin in {flags} --json"));
    serde_json::from_slice(&run.stdout).unwrap()
}

fn value(object: &Value) -> f64 {
    object["value"].as_f64().unwrap()
}

#[track_caller]
fn assert_is(object: &Value, expected: f64) {
    assert!((value(object) - expected).abs() < 1e-6, "{object} is not {expected}");
}

/// The rate and C's kk, rr, nn and kr times it, as Afik and de Nova give them.
fn closed_forms(is_of_gluons: bool, beta2: f64, cosine: f64) -> [f64; 5] {
    let sine2 = 1.0 - cosine * cosine;
    let (mixed, fourth) = ((1.0 - beta2).sqrt() * 2.0 * cosine.abs() * sine2.sqrt(), 1.0 + sine2 * sine2);
    if !is_of_gluons {
        return [
            2.0 - beta2 * sine2,
            2.0 - (2.0 - beta2) * sine2,
            (2.0 - beta2) * sine2,
            -beta2 * sine2,
            mixed,
        ];
    }
    [
        1.0 + 2.0 * beta2 * sine2 - beta2 * beta2 * fourth,
        -1.0 + 2.0 * beta2 * sine2 * cosine * cosine + beta2 * beta2 * fourth,
        -1.0 + beta2 * (2.0 - beta2) * fourth,
        -1.0 + 2.0 * beta2 - beta2 * beta2 * fourth,
        mixed * beta2 * sine2,
    ]
}

#[test]
fn top_pairs_at_a_point_have_the_closed_forms() {
    for (process, index) in
        [&TOP_PAIR, &QUARKS_TO_TOPS].into_iter().flat_map(|own| [0, 1, 4, 5].map(|at| (own, at)))
    {
        let top: Vec<f64> = process.rows(index)[2].split(' ').map(|word| word.parse().unwrap()).collect();
        let size = (top[9] * top[9] - 175.0 * 175.0).sqrt();
        let [rate, rest @ ..] = closed_forms(process.0[0].0 == 21, (size / top[9]).powi(2), top[8] / size);
        let ([kk, rr, nn, kr], found) = (rest.map(|own| own / rate), spin(file(&process.event(index)), ""));
        let pair = &found["pairs"][0];
        for (name, expected) in [("kk", kk), ("rr", rr), ("nn", nn), ("kr", kr), ("rk", kr), ("kn", 0.0)] {
            assert_is(&pair["helicity"]["C"][name], expected);
        }
        let (cosine, sine) = ((top[8] / size).abs(), top[6].hypot(top[7]) / size);
        assert_is(
            &pair["beam"]["C"]["zz"],
            kk * cosine * cosine + rr * sine * sine + 2.0 * kr * sine * cosine,
        );
        assert_is(&found["D"], (kk + rr + nn) / 3.0);
        assert_is(&pair["helicity_fractions"]["+ +"], (1.0 - kk) / 4.0);
        let concurrence = 0.5 * ((kk + rr).abs() - nn - 1.0).max(0.0);
        [&found, &pair["beam"]].into_iter().for_each(|own| assert_is(&own["concurrence"], concurrence));
    }
}

#[test]
fn weights_of_both_signs_give_means_and_errors() {
    let weight = |index: usize| if index % 5 == 4 { -500.0 } else { 500.0 };
    let weighted =
        |index| TOP_PAIR.event(index % 4).replace("1 5.0e+02", &format!("1 {}", weight(index / 4)));
    let mut dice = Xoshiro256PlusPlus::seed_from_u64(1);
    let indices: Vec<usize> = (0..3000).map(|_| dice.random_range(0..20)).collect();
    let sample = file(&indices.iter().map(|&index| weighted(index)).collect::<String>());
    let (found, points) =
        (spin(&sample, "--threads 1"), [0, 1, 2, 3].map(|at| spin(file(&TOP_PAIR.event(at)), "")));
    let terms = || indices.iter().map(|index| (weight(index / 4), value(&points[index % 4]["D"])));
    let total: f64 = terms().map(|term| term.0).sum();
    let mean = terms().map(|(weight, d)| weight * d / total).sum::<f64>();
    let error = terms().map(|(weight, d)| (weight * (d - mean) / total).powi(2)).sum::<f64>().sqrt();
    assert_is(&found["D"], mean);
    assert!((found["D"]["error"].as_f64().unwrap() / error - 1.0).abs() < 0.3, "{} {error}", found["D"]);
    assert_eq!(found, spin(&sample, "--threads 3"));
    for kind in ["mass_bins", "angle_bins", "mass_and_angle_bins"] {
        let bins = found["pairs"][0][kind].as_array().unwrap().iter().filter(|bin| bin["entries"] != 0);
        assert_is(
            &found["D"],
            bins.map(|bin| value(&bin["D"]) * bin["sum_of_weights"].as_f64().unwrap() / total).sum(),
        );
    }
}

#[test]
fn helicities_follow_the_chosen_frame() {
    let sample = include_str!("../data/faults/polarisation_frame.lhe");
    let fraction = |flags| spin(sample, flags)["pairs"][0]["helicity_fractions"]["0 0"].clone();
    assert_is(&fraction(""), 1.0);
    assert_is(&fraction("--set 'polarization_frame=w+ w-'"), 1.0);
    assert!(value(&fraction("--set polarization_frame=partonic")) < 0.9);
}

#[test]
fn the_page_and_the_text_show_every_kind_of_pair() {
    let folder = Folder::with(file(&(TOP_PAIR.events(300) + &W_AND_Z.events(300) + &MUON_PAIR.event(0))));
    let run = folder.succeed("\"$SPINDECAY\" spin in -o page.html --json all.json --mass-cuts 500,700");
    assert_mentions(&String::from_utf8_lossy(&run.stdout), &["t t~", "w+ z", "concurrence", "T T"]);
    assert_mentions(&String::from_utf8_lossy(&run.stderr), &["1 events have no undecayed parent"]);
    assert_mentions(
        &String::from_utf8_lossy(&folder.read("page.html")),
        &["The pair t t~", "The pair w+ z", "500–700"],
    );
    let found: Value = serde_json::from_slice(&folder.read("all.json")).unwrap();
    assert_eq!(found["pairs"][1]["mass_bins"][2]["mass"], serde_json::json!([700.0, null]));
    assert!(value(&found["pairs"][1]["concurrence_lower_bound"]) >= 0.0);
}

#[test]
fn what_cannot_be_measured_is_refused() {
    let line = "\"$SPINDECAY\" spin in -o out";
    Folder::with(MUON_PAIR.file(3)).assert_fails(line, &["none of the 3 events"]);
    Folder::with(TOP_PAIR.file(3)).assert_fails(&format!("{line} --mass-cuts 500,400"), &["rising masses"]);
    let opposite = event(&TOP_PAIR.rows(0)).replace("1 5.0e+02", "1 -5.0e+02");
    Folder::with(file(&(TOP_PAIR.event(0) + &opposite))).assert_fails(line, &["add up to zero"]);
}

#[test]
fn each_event_can_carry_its_matrix() {
    let folder = Folder::with(file(&QUARKS_TO_TOPS.event(0)));
    for (output, opening) in [("out.lhe", "<spindecay_density>"), ("out.hepmc", "A 0 spindecay_density ")] {
        let text = folder.decay(output, "--set write_density=true").text;
        let numbers = text.rsplit_once(opening).unwrap().1.split(['<', '\n']).next().unwrap().split(' ');
        let numbers: Vec<f64> = numbers.map(|word| word.parse().unwrap()).collect();
        assert_eq!((&numbers[..5], numbers.len()), (&[2.0, 6.0, 2.0, -6.0, 2.0][..], 5 + 32));
        let fractions = &spin(folder.read("in"), "")["pairs"][0]["helicity_fractions"];
        for (index, name) in ["+ +", "+ -", "- +", "- -"].into_iter().enumerate() {
            assert_is(&fractions[name], numbers[5 + 10 * index]);
        }
    }
}
