use crate::event::Event;
use crate::summary::Treatment;
use crate::test_events::{self, Dice, decayed, event, on_shell, row};

fn warnings(card: &str, process: &str) -> String {
    let mut decayer = test_events::decayer(card);
    decayed(&mut decayer, &event(process, 800.0, &mut Dice::new(1)), 1);
    decayer.summary().all_warnings().map(|(text, count)| format!("{count} {text}\n")).collect()
}

#[test]
fn an_ambiguous_choice_of_diagrams_is_reported_until_it_is_made() {
    let cases = [
        ("u g > t d b~", "", "set require_s_channel w+ | w-", "s- and t-channel"),
        ("g g > t w- b~", "", "set forbid_s_channel t~", "top pairs"),
        ("g g > t w- b~", "generate p p > t w- [QCD]", "generate p p > t w- b~", "top pairs"),
    ];
    for (process, open, settled, text) in cases {
        assert!(warnings(open, process).contains(text), "{process}");
        assert_eq!(warnings(settled, process), "");
    }
}

#[test]
fn overlapping_lines_are_reported() {
    let groups = |hadronic: &str| {
        format!(
            "decay t > b l+ vl @1; decay t~ > b~ {hadronic} @1; decay t > b {hadronic} @2; decay t~ > b~ l- vl~ @2"
        )
    };
    assert!(warnings(&groups("all all"), "g g > t t~").contains("twice"));
    assert_eq!(warnings(&groups("j j"), "g g > t t~"), "");
    assert!(warnings("decay z > l+ l-; decay z > all all", "u u~ > z z").contains("twice"));
    assert_eq!(warnings("decay z > l+ l-; decay z > j j", "u u~ > z z"), "");
}

#[test]
fn kept_masses_lost_correlations_and_idle_lines_are_reported() {
    assert!(warnings("set spinmode auto", "u d~ > w+ g").contains("lone boson"));
    assert!(warnings("set spinmode PA; set mass_t 172", "g g > t t~").contains("off its pole"));
    assert!(warnings("set uncorrelated decay", "g g > z z").contains("g g > z z cannot be correlated"));
    assert!(warnings("decay z > e+ e-; decay w+ > e+ ve", "u u~ > z z").contains("w+ > e+ ve`) matched no"));
}

#[test]
fn orders_reach_photon_emissions_and_decay_chains() {
    assert_eq!(warnings("generate p p > t t~ QED=0 QCD=2 [QED]", "u u~ > t t~ a"), "");
    let chain = decayed(
        &mut test_events::decayer("decay t > w+ b"),
        &event("g g > t t~", 500.0, &mut Dice::new(1)),
        1,
    );
    let mut decayer = test_events::decayer("set qed_order 0");
    decayed(&mut decayer, &chain, 1);
    assert!(decayer.summary().to_string().contains("QCD=2 QED=1, resonant t"));
}

#[test]
fn a_photon_along_the_beam_is_no_obstacle() {
    let mut event: Event = event("e- e+ > w+ w-", 300.0, &mut Dice::new(1));
    let photon = on_shell([0.0, 0.0, 20.0], 0.0);
    event.particles[0].momentum = event.particles[0].momentum + photon;
    event.particles.push(crate::Particle::new(22, 1, photon, 0.0));
    assert!(
        row(&decayed(&mut test_events::decayer("decay w+ > e+ ve"), &event, 1), "ve").momentum.is_finite()
    );
}

#[test]
fn a_full_cache_loses_no_count_and_changes_no_decay() {
    let mut decayer = test_events::decayer("set uncorrelated decay");
    let mut event = event("g g > t t~ h", 800.0, &mut Dice::new(1));
    let (standard, before) = (event.clone(), decayed(&mut decayer, &event, 1));
    for code in 1000..14_000 {
        event.particles[4].pdg = code;
        decayed(&mut decayer, &event, 1);
    }
    assert!(decayer.production.router.cache.subprocesses.len() < 12_000);
    assert_eq!(decayed(&mut decayer, &standard, 1), before);
    let summary = decayer.summary();
    assert_eq!(
        (summary.subprocesses.len(), summary.counts[Treatment::Uncorrelated as usize]),
        (13_001, 13_000)
    );
    assert_eq!(summary.subprocesses["g g > t t~ h"].counts[Treatment::Born as usize], 2);
}

/// A soft photon, a soft jet, and the Higgs boson's pole below the threshold of W W.
#[test]
fn masses_stay_under_their_envelope_where_the_amplitude_is_steep() {
    let cases = [
        ("u d~ > w+ a", 95.0, ""),
        ("u d~ > w+ g", 100.0, ""),
        ("u d~ > w+ w+ w-", 260.0, ""),
        ("u d~ > w+ w+ w-", 260.0, "<MG5ProcCard>\nset zerowidth_tchannel False\n</MG5ProcCard>"),
    ];
    for (process, energy, header) in cases {
        let mut settings = test_events::settings("set spinmode full");
        settings.read_header(header.as_bytes()).unwrap();
        let (mut decayer, mut dice) = (crate::Decayer::new(&settings).unwrap(), Dice::new(1));
        for number in 0..40_000 {
            decayed(&mut decayer, &event(process, energy, &mut dice), number);
        }
        assert_eq!(decayer.summary().overweights, 0, "{process}");
    }
}
