//! A host's card that imports its event file, and the events that `EventReader` hands a host.

use std::io::Write;
use std::path::Path;

use flate2::write::GzEncoder;
use spindecay::{Decayer, Event, Momentum, Particle, RunSummary, Settings};

use crate::events::assert_close;

const PROCESS: &str = "<MG5ProcCard>\nimport model sm\ngenerate p p > w+{0} w-{T}\n</MG5ProcCard>";
const EVENT: &str = "<event>\n4 1 100 160 0.0078 0.1
2 -1 0 0 501 0 0 0 100 100 0 0 9\n-2 -1 0 0 0 501 0 0 -100 100 0 0 9
24 1 1 2 0 0 36 0 48 100 8.0D+01 0 9\n-24 1 1 2 0 0 -36 0 -48 100 80 0 9\n#comment\n</event>\n";

fn file(header: &str, events: usize) -> String {
    let init = "<init>\n2212 2212 6500 6500 0 0 0 0 -4 1\n100 0.1 100 1\n</init>";
    let events = EVENT.repeat(events);
    format!(
        "<LesHouchesEvents version=\"1.0\">\n<header>\n{header}\n</header>\n{init}\n{events}</LesHouchesEvents>\n"
    )
}

/// The share of longitudinal W⁺'s in that event.
fn longitudinal_share(settings: &Settings) -> f64 {
    let mut event = Event::default();
    event.particles = vec![
        Particle::new(2, -1, Momentum::new(0.0, 0.0, 100.0, 100.0), 0.0),
        Particle::new(-2, -1, Momentum::new(0.0, 0.0, -100.0, 100.0), 0.0),
        Particle::new(24, 1, Momentum::new(36.0, 0.0, 48.0, 100.0), 80.0),
        Particle::new(-24, 1, Momentum::new(-36.0, 0.0, -48.0, 100.0), 80.0),
    ];
    let density = Decayer::new(settings).unwrap().density(&event).unwrap();
    (3..6).map(|state| density.matrix[state * 9 + state][0]).sum()
}

fn importing(path: &Path, more: &str) -> Settings {
    Settings::from_card(&format!("import {}\n{more}", path.display())).unwrap()
}

fn summary(settings: &Settings) -> RunSummary {
    Decayer::new(settings).unwrap().run_summary()
}

fn w_mass(settings: &Settings) -> f64 {
    summary(settings).parameters().find(|&(name, _)| name == "mass_w").map(|(_, mass)| mass).unwrap()
}

fn has_warning(settings: &Settings, words: &str) -> bool {
    summary(settings).warnings().any(|(warning, _)| warning.contains(words))
}

#[test]
fn an_import_gives_the_header_and_the_poles() {
    let folder = tempfile::tempdir().unwrap();
    let long_header = format!("{PROCESS}\n<!-- <event>\n{}-->", "padding\n".repeat(40_000));
    let plain = folder.path().join("plain.lhe");
    std::fs::write(&plain, file(&long_header, 1000)).unwrap();
    let mut gzipped = GzEncoder::new(Vec::new(), flate2::Compression::fast());
    gzipped.write_all(file(PROCESS, 2).as_bytes()).unwrap();
    std::fs::write(folder.path().join("packed.lhe.gz"), gzipped.finish().unwrap()).unwrap();
    let mut beside_card = Settings::default();
    beside_card.read_card_from("import packed.lhe", folder.path().join("card")).unwrap();

    for settings in [importing(&plain, ""), beside_card] {
        assert_close(longitudinal_share(&settings), 1.0, 1e-9, "the header's polarisation");
        assert_eq!(w_mass(&settings), 80.0);
        assert_eq!(summary(&settings).assumptions(), None);
    }
    let contradicted = importing(&plain, "set mass_w 82");
    assert_eq!(w_mass(&contradicted), 82.0);
    assert!(has_warning(&contradicted, "the first events all have 80 GeV"));
    let mut with_later_model = importing(&plain, "");
    with_later_model.read_card("set model sm").unwrap();
    assert_eq!(w_mass(&with_later_model), 80.0);
}

#[test]
fn a_hosts_own_header_comes_before_the_import() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("events.lhe");
    std::fs::write(&path, file(PROCESS, 2)).unwrap();
    let mut settings = Settings::default();
    settings.read_header(PROCESS.replace("w+{0} w-{T}", "w+{T} w-{0}").as_bytes()).unwrap();
    settings.read_card(&format!("import {}", path.display())).unwrap();
    assert!(longitudinal_share(&settings).abs() < 1e-9);
}

#[test]
fn an_unreadable_import_is_a_warning_and_the_summary_says_what_is_assumed() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(
        folder.path().join("other"),
        "HepMC::Version 3.02.05\nA input_lhef_head_0000 <LesHouchesEvents></init>\n",
    )
    .unwrap();
    std::fs::write(folder.path().join("cut"), &file(PROCESS, 0)[..100]).unwrap();
    for (name, cause) in [
        ("missing", "No such file"),
        ("", "not a regular file"),
        ("other", "not a Les Houches file"),
        ("cut", "no whole <init>"),
    ] {
        let settings = importing(&folder.path().join(name), "");
        assert!(has_warning(&settings, cause), "{}", summary(&settings));
        assert!(summary(&settings).to_string().contains("no header was given, so the run assumes"));
        assert!(longitudinal_share(&settings) < 0.9);
    }
}

#[cfg(feature = "cli")]
#[test]
fn a_reader_keeps_an_event_with_its_counter_event() {
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/faults/event_group.lhe");
    let mut reader = spindecay::EventReader::open(path).unwrap();
    let card = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~; set spinmode onshell";
    let mut decayer = Decayer::new(&reader.settings(card).unwrap()).unwrap();
    let [first, counter] = [(); 2].map(|()| {
        let mut event = Event::default();
        reader.read(&mut event).unwrap();
        let outcome = decayer.decay(&mut event).unwrap();
        let spin_weight = decayer.weigh(&event).unwrap().spin_weight;
        (event.particles, outcome, spin_weight)
    });
    assert_eq!(first, counter);

    let (_, outcome, spin_weight) = first;
    let mut alone = Event::default();
    spindecay::EventReader::open(path).unwrap().read(&mut alone).unwrap();
    alone.group = None;
    let channels = decayer.decay(&mut alone).unwrap().branching_factor;
    assert_close(outcome.branching_factor, channels * spin_weight, 1e-6, "a member's factor");
    assert_eq!(outcome.weight_factor, outcome.branching_factor);
}
