//! τ's in showered records, in the files' extra lines, and in the report.

use serde_json::Value;

use crate::folder::{Folder, assert_mentions, decay};
use crate::output::numbers;

const PIONS: &str = "--decay 'ta- > vt pi-' --decay 'ta+ > vt~ pi+'";

/// A W⁻ at rest gives a τ along z, which then radiates and ends up along x. A B meson gives another τ.
fn showered(count: usize) -> String {
    let tau = |x: f64, z: f64| format!("{x} 0 {z} {} 1.777", (x * x + z * z + 1.777 * 1.777).sqrt());
    let half = 0.5 * (40.0 + 40_f64.hypot(1.777));
    let event = |number: usize| {
        format!(
            "E {number} 3 9\nU GEV MM\nW 1\n\
             P 1 0 1 0 {half} 0 {half} 0 21\nP 2 0 -2 0 -{half} 0 {half} 0 21\nP 3 0 511 0 0 5 7.27 5.28 2\n\
             V -1 0 [1,2]\nP 4 -1 15 {} 23\nP 5 -1 -16 0 0 -40 40 0 1\n\
             P 6 4 15 {} 1\nP 7 4 22 -20 0 40 44.72 0 1\nP 8 3 -15 {} 1\nP 9 3 16 0 0 3 3 0 1\n",
            tau(0.0, 40.0),
            tau(20.0, 0.0),
            tau(0.0, 2.0)
        )
    };
    listing((1..=count).map(event))
}

fn listing(events: impl Iterator<Item = String>) -> String {
    let events: String = events.collect();
    format!(
        "HepMC::Version 3.02.05\nHepMC::Asciiv3-START_EVENT_LISTING\n{events}HepMC::Asciiv3-END_EVENT_LISTING\n"
    )
}

/// The numbers of an event's lines that begin so.
fn lines(event: &str, opening: &str) -> Vec<Vec<f64>> {
    event.lines().filter_map(|line| line.strip_prefix(opening)).map(numbers).collect()
}

#[test]
fn a_tau_that_has_radiated_keeps_its_helicity() {
    const COUNT: usize = 2000;
    let folder = Folder::with(showered(COUNT));
    let output = folder.decay("out.hepmc", &format!("{PIONS} --set write_polarimeters=true"));
    let mut helicity = 0.0;
    let mut flight = 0.0;
    for event in output.text.split("\nE ").skip(1) {
        let particles = lines(event, "P ");
        let [tau, stray] = [&particles[5], &particles[7]];
        assert_eq!([tau[8], stray[8]], [2.0; 2]);
        for axis in 3..7 {
            let products: f64 = particles[9..].iter().map(|product| product[axis]).sum();
            assert!((products - tau[axis] - stray[axis]).abs() < 1e-8, "{event}");
        }
        let vectors = &lines(event, "A 0 spindecay_polarimeters ")[0];
        assert_eq!([vectors[0], vectors[4]], [15.0, -15.0]);
        helicity += 3.0 * vectors[1] / COUNT as f64;
        let position = event.lines().find(|line| line.contains("[6] @")).unwrap().split_once('@').unwrap().1;
        flight += numbers(position)[0] / COUNT as f64;
    }
    let error = 4.5 / (COUNT as f64).sqrt();
    assert!((helicity + 1.0).abs() < error * 2_f64.sqrt(), "{helicity}");
    assert!((flight / (0.087_03 * 20.0 / 1.777) - 1.0).abs() < error, "{flight}");
    assert_mentions(&output.messages, &["taus outside the hard process"]);
}

/// A photon's massless τ's fly along x. The shower gives them their mass, and sends the pair along y and z.
#[test]
fn a_pair_keeps_its_transverse_correlation_when_it_recoils() {
    const COUNT: usize = 1500;
    let (energy, size) = (50.0, (50.0_f64.powi(2) - 1.777 * 1.777).sqrt());
    let moved = |x: f64| format!("{x} {} {} {} 1.777", 2.0 * energy, 2.0 * energy, 3.0 * energy);
    let event = |number: usize| {
        format!(
            "E {number} 3 6\nU GEV MM\nW 1\nP 1 0 11 0 0 50 50 0 21\nP 2 0 -11 0 0 -50 50 0 21\nV -1 0 [1,2]\n\
             P 3 -1 15 50 0 0 50 0 23\nP 4 -1 -15 -50 0 0 50 0 23\nP 5 3 15 {} 1\nP 6 4 -15 {} 1\n",
            moved(size),
            moved(-size)
        )
    };
    let folder = Folder::with(listing((1..=COUNT).map(event)));
    folder.decay("out.hepmc", &format!("{PIONS} --set mass_z=10000"));
    let mut across = 0.0;
    for event in String::from_utf8(folder.read("out.hepmc")).unwrap().split("\nE ").skip(1) {
        let pions = lines(event, "P ").into_iter().filter(|row| row[2].abs() == 211.0);
        // Their directions across x in the pair's rest frame, as complex numbers.
        let [(a, b), (c, d)] = Vec::from_iter(pions.map(|row| {
            let shift = row[4] + row[5] - 2.0 * row[6];
            (row[4] + shift, row[5] + shift)
        }))[..] else {
            panic!("{event}")
        };
        across += (b * d - a * c) / (a.hypot(b) * c.hypot(d)) / COUNT as f64;
    }
    // A photon gives the spins 1 along the beam and −1 along the normal, and the τ⁺'s pion flies against its spin.
    let expected = -std::f64::consts::PI.powi(2) / 32.0;
    assert!((across - expected).abs() < 4.5 * (0.5 / COUNT as f64).sqrt(), "{across}");
}

fn higgs_bosons(count: usize) -> String {
    let event = "<event>\n3 1 1 125 0.0078 0.118\n21 -1 0 0 501 502 0 0 62.5 62.5 0 0 9\n\
                 21 -1 0 0 502 501 0 0 -62.5 62.5 0 0 9\n25 1 1 2 0 0 0 0 0 125 125 0 0\n</event>\n";
    let init = "<init>\n2212 2212 6800 6800 0 0 0 0 -4 1\n1 0 1 1\n</init>\n";
    format!("<LesHouchesEvents version=\"3.0\">\n{init}{}</LesHouchesEvents>\n", event.repeat(count))
}

#[test]
fn the_report_shows_a_scalars_azimuth() {
    let folder = Folder::with(higgs_bosons(4000));
    folder.decay("out.lhe", "--decay 'h > ta+ ta-' --decay ta- --decay ta+ --set tau_current=cleo");
    let printed = folder.succeed("\"$SPINDECAY\" plot out.lhe -o report.html --json -");
    let report: Value = serde_json::from_slice(&printed.stdout).unwrap();
    for (id, expected) in [("cos_phi", std::f64::consts::PI.powi(2) / 32.0), ("sin_phi", 0.0), ("C_kk", -1.0)]
    {
        let number = &report["files"][0]["numbers"][format!("tau_pair.{id}")];
        let [value, error] = ["value", "error"].map(|key| number[key].as_f64().unwrap());
        assert!((value - expected).abs() < 4.5 * error, "{id}: {value}");
    }
    assert_mentions(
        &String::from_utf8(folder.read("report.html")).unwrap(),
        &["Mass of 3 π", "Energy fraction of π π⁰"],
    );
}

#[test]
fn a_les_houches_event_gets_its_polarimeter_vectors() {
    let output =
        decay(higgs_bosons(3), &format!("--decay 'h > ta+ ta-' {PIONS} --set write_polarimeters=true"));
    let tags: Vec<&str> = output.text.split("<spindecay_polarimeters vectors=\"").skip(1).collect();
    assert_eq!(tags.len(), 3);
    for tau in tags
        .iter()
        .flat_map(|tag| numbers(tag.split('"').next().unwrap()).chunks(4).map(Vec::from).collect::<Vec<_>>())
    {
        assert_eq!(tau[0].abs(), 15.0);
        assert!((tau[1..].iter().map(|component| component * component).sum::<f64>() - 1.0).abs() < 1e-6);
    }
}
