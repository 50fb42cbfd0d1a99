//! The rule for branching ratios: single cases against closed forms, and its properties at random points.

use std::f64::consts::PI;

use spindecay::{Decayer, Event, Settings};

use crate::events::{
    Dice, Mean, assert_close, cosine, decayed, decayer, event, event_with_masses, into, row, settings,
};

const LADDER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models/ladder");
/// The ladder's V → e e over its two leptonic channels.
const ELECTRONS: f64 = 0.16 / 0.25;

/// What one event of a run gave.
struct Run {
    factor: f64,
    event: Event,
    warnings: String,
}

fn run(settings: &Settings, mut event: Event) -> Result<Run, String> {
    let mut decayer = Decayer::new(settings).map_err(|error| error.to_string())?;
    let factor = decayer.decay(&mut event).unwrap().branching_factor;
    let warnings = Vec::from_iter(decayer.run_summary().warnings().map(|(text, _)| text)).join("\n");
    Ok(Run { factor, event, warnings })
}

/// The decay of the ladder's N of this mass. `table` follows its `DECAY` line in the header, if it has one.
fn try_ladder(mass: f64, table: &str, card: &str) -> Result<Run, String> {
    let widths = if table.is_empty() { "set wn auto" } else { "" };
    let start =
        format!("set model {LADDER}\nset spinmode none; set mn {mass}; set wv auto; set ws auto; {widths}");
    let mut settings = Settings::from_card(&format!("{start}\n{card}")).unwrap();
    if !table.is_empty() {
        settings.read_header(format!("<slha>\ndecay 63 {table}\n</slha>").as_bytes()).unwrap();
    }
    let mass_of = |code: i32| if code == 63 { mass } else { 0.0 };
    run(&settings, event_with_masses("e- e+ > 63 ve~", 2.0 * mass, &mut Dice::new(1), mass_of))
}

fn ladder(table: &str, card: &str) -> Run {
    try_ladder(200.0, table, card).unwrap()
}

fn higgs_event(mass: f64) -> Event {
    event_with_masses("g g > h", mass, &mut Dice::new(1), |_| mass)
}

fn higgs(card: &str) -> f64 {
    run(&settings(card), higgs_event(125.0)).unwrap().factor
}

#[test]
fn a_line_through_a_resonance_takes_its_tables_two_body_row() {
    for table in ["0.1\n1.0 2 12 32", "0.1\n1.0 2 12 32\n0.0 3 12 11 -11"] {
        assert_close(ladder(table, "decay n > ve e+ e-").factor, ELECTRONS, 1e-12, table);
    }
    let table = "0.1\n0.7 2 12 32\n0.3 3 12 13 -13";
    let card = "set gfermi 1e-5; decay n > ve mu+ mu-";
    assert_close(ladder(table, card).factor, 0.7 * (1.0 - ELECTRONS) + 0.3, 1e-12, "both parts");
    assert_close(ladder(table, &format!("{card} / v")).factor, 0.3, 1e-12, "the part without a V");
}

#[test]
fn three_body_widths_count_against_a_stated_width() {
    let found = ladder("1e-12", "set mv 500; decay n > ve e+ e-");
    assert_close(found.factor, ELECTRONS, 2e-3, "the share of the sum");
    assert!(found.warnings.contains("shares of that sum"), "{}", found.warnings);
}

#[test]
fn a_partial_width_has_only_the_diagrams_of_its_line_and_model() {
    let card = |orders: &str| format!("set gnew 0.2; decay n > ve v, v > e+ e- {orders}");
    assert_close(ladder("", &card("")).factor, 0.36 / 0.45, 1e-12, "both vertices, and no copy of the V");
    assert_close(ladder("", &card("NP=0")).factor, 0.16 / 0.45, 1e-12, "one vertex");
}

#[test]
fn overlapping_lines_get_a_warning() {
    for second in ["ve v, v > e+ e-", "ve e+ e-"] {
        let warnings = ladder("", &format!("decay n > ve v; decay n > {second}")).warnings;
        assert!(warnings.contains("counted twice"), "{second}: {warnings}");
    }
    assert_eq!(ladder("", "decay n > ve mu+ mu-; decay n > ve v, v > e+ e-").warnings, "");
}

#[test]
fn a_factor_of_next_to_nothing_and_a_width_of_zero_are_explained() {
    let warnings = ladder("1", "set gnv 1e-8; decay n > ve v").warnings;
    assert!(warnings.contains("the branching factor is only") && warnings.contains("`auto`"), "{warnings}");
    let refusal = try_ladder(200.0, "", "set gnv 0; decay n").err().unwrap();
    assert!(refusal.contains("no open decay to two or three particles"), "{refusal}");
}

#[test]
fn a_stated_lifetime_stays() {
    let mut hard = higgs_event(125.0);
    hard.particles[2].lifetime = 7.0;
    let found = run(&settings("set width_h 1e-13; decay h > b b~"), hard).unwrap();
    assert_eq!(row(&found.event, "h").lifetime, 7.0);
}

#[test]
fn new_colour_tags_lie_above_a_sextets_negative_one() {
    let card = format!("set model {}\nset spinmode none; decay x > u d", LADDER.replace("ladder", "exotic"));
    let mass_of = |code: i32| if code == 61 { 500.0 } else { 400.0 };
    let mut hard = event_with_masses("e- e+ > 61 62", 1000.0, &mut Dice::new(1), mass_of);
    hard.particles[2].colours = [501, -503];
    hard.particles[3].colours = [0, 502];
    let found = run(&Settings::from_card(&card).unwrap(), hard).unwrap().event;
    assert_eq!(Vec::from_iter(found.particles[4..].iter().map(|quark| quark.colours[0])), [504, 505]);
}

#[test]
fn the_higgs_bosons_ratios_follow_the_cards_couplings_and_ratios() {
    let weaker = "set mass_b 4.7; set yukawa_b 0.47";
    let total = 1.0 - 0.5824 + 0.005_824;
    assert_close(higgs(&format!("{weaker}; decay h > b b~")), 0.005_824 / total, 1e-9, "b b");
    assert_close(higgs(&format!("{weaker}; decay h > a a")), 2.27e-3 / total, 1e-9, "photons");
    assert_eq!(higgs("decay h > all all"), 1.0);
    assert_eq!(higgs("set branching_ratio h > b b~ 0.9; decay h > all all"), 1.0);
    assert_close(
        higgs("set branching_ratio h > b b~ 0.9; decay h > a a"),
        2.27e-3 * 0.1 / 0.4176,
        2e-4,
        "the rest",
    );
}

#[test]
fn a_header_leaves_a_named_higgs_channel_its_measured_ratio() {
    let factor = |line: &str| {
        let mut settings = settings(line);
        settings.read_header(b"<slha>\nblock yukawa\n5 3.0\ndecay 25 6e-3\n1.0 2 5 -5\n</slha>").unwrap();
        run(&settings, higgs_event(125.0)).unwrap().factor
    };
    assert_close(factor("decay h > a a"), 2.27e-3, 1e-9, "photons");
    assert_eq!(factor("decay h > all all"), 1.0);
}

#[test]
fn four_leptons_have_the_working_groups_ratio_however_they_are_written() {
    assert_close(higgs("decay h > l+ l- l+ l-"), 1.2405e-4, 1e-9, "one step");
    assert_close(higgs("decay h > z z, z > l+ l-"), 1.2405e-4, 1e-9, "a chain");
    assert_close(higgs("decay h > z z"), 0.026_19, 1e-9, "undecayed");
}

#[test]
fn a_tau_has_its_measured_ratio() {
    let hard =
        event_with_masses(
            "d u~ > ta- vt~",
            80.0,
            &mut Dice::new(1),
            |code| if code == 15 { 1.777 } else { 0.0 },
        );
    let found = run(&settings("set width_ta auto; decay ta- > e- ve~ vt"), hard).unwrap();
    assert_close(found.factor, 0.178, 5e-3, "e");
}

/// The step to four fermions has the whole amplitude, and no line shapes.
#[test]
fn a_chain_at_or_below_its_threshold_is_its_final_state() {
    for mass in [125.0, 161.0] {
        let hard = higgs_event(mass);
        let [chain, direct] = ["w+ w-, w+ > e+ ve, w- > mu- vm~", "e+ ve mu- vm~"].map(|decay| {
            let mut decayer =
                decayer(&format!("set mass_h {mass}; set width_h 1; set BW_cut 3; decay h > {decay}"));
            let mut means = [Mean::default(); 2];
            for event in (0..3000).map(|number| decayed(&mut decayer, &hard, number)) {
                let [positron, neutrino, muon, antineutrino] =
                    ["e+", "ve", "mu-", "vm~"].map(|name| row(&event, name).momentum);
                means[0].add((positron + neutrino).mass().min((muon + antineutrino).mass()));
                means[1].add(cosine(positron, muon));
            }
            (decayer.decay(&mut hard.clone()).unwrap().branching_factor, means)
        });
        let [(chain_factor, chain_means), (direct_factor, direct_means)] = [chain, direct];
        assert_close(chain_factor, direct_factor, 5e-3, "the ratio");
        chain_means[0].assert_agrees(&direct_means[0], "the lighter W");
        chain_means[1].assert_agrees(&direct_means[1], "the leptons' angle");
    }
}

#[test]
fn far_below_its_threshold_a_chain_has_fermis_width() {
    let found = try_ladder(10.0, "1e-6", "set mv 1000; decay n > ve v, v > e+ e-").unwrap();
    let fermi = (0.1 * 0.4 / 1e6_f64).powi(2) * 1e5 / (1536.0 * PI.powi(3));
    assert_close(found.factor, fermi / 1e-6, 5e-3, "the muon's formula");
    assert!(row(&found.event, "32").mass < 10.0);
}

#[test]
fn a_channel_without_a_vertex_is_flat_and_counted() {
    let mut decayer = decayer("set branching_ratio t > c z 0.01; decay t > c z, z > e+ e-");
    let hard = event("u b > d t", 500.0, &mut Dice::new(1));
    let mut means = [Mean::default(); 2];
    for event in (0..4000).map(|number| decayed(&mut decayer, &hard, number)) {
        let [top, z, light, electron] = ["t", "z", "d", "e-"].map(|name| row(&event, name).momentum);
        assert_eq!(row(&event, "c").colours, row(&event, "t").colours);
        means[0].add(cosine(into(top, z), into(top, light)));
        means[1].add(cosine(into(into(top, z), into(top, electron)), into(top, z)).powi(2));
    }
    means[0].assert_is(0.0, "the Z along the top's spin");
    means[1].assert_is(1.0 / 3.0, "the Z's polarisation");
    assert!(decayer.run_summary().to_string().contains("flat in phase space: 4000"));
    assert_close(higgs("set branching_ratio h > mu+ ta- 0.01; decay h > mu+ ta-"), 0.01, 1e-12, "the ratio");
}

#[test]
fn cuts_that_every_decay_passes_leave_a_parents_spin_alone() {
    let hard = event("u u~ > z z", 400.0, &mut Dice::new(1));
    let [cut, plain] = ["set run_card mmll 10", ""]
        .map(|cut| run(&settings(&format!("{cut}; decay z > e+ e-")), hard.clone()).unwrap());
    assert_eq!((cut.factor, cut.event.particles), (plain.factor, plain.event.particles));
}

#[test]
fn the_advice_against_a_divergence_works() {
    let card = "set run_card mmll 1; decay h > ta+ ta- a";
    let advice = run(&settings(card), higgs_event(125.0)).err().unwrap();
    let cuts = Vec::from_iter(advice.split('`').filter(|part| part.starts_with("set run_card"))).join("; ");
    assert!(higgs(&format!("{card}; {cuts}")) > 0.0, "{advice}");
}

#[test]
fn decay_all_leaves_nothing_that_a_shower_cannot_take() {
    let mut decayer = decayer("set branching_ratio h > b b~ 0.58; decay all");
    let hard = event("g g > t t~ h", 800.0, &mut Dice::new(1));
    let mut has_bosons = Mean::default();
    for number in 0..1000 {
        let mut event = hard.clone();
        event.number = number;
        assert_close(decayer.decay(&mut event).unwrap().branching_factor, 1.0, 3e-3, "the factor");
        let count = |status: i32, codes: &[i32]| {
            event
                .particles
                .iter()
                .filter(|row| row.status == status && codes.contains(&row.pdg.abs()))
                .count()
        };
        assert_eq!((count(1, &[6, 23, 24, 25]), count(2, &[15])), (0, 0));
        has_bosons.add(f64::from(count(2, &[24]) == 4));
    }
    has_bosons.assert_is(0.2137, "H > W W");
}

/// A model of the ladder's kind: masses on either side of every threshold, and some couplings absent.
fn random_model(dice: &mut Dice) -> (f64, String) {
    let mass = dice.between(50.0, 300.0);
    let mut boson_mass = || {
        mass * if dice.between(0.0, 1.0) < 0.3 { dice.between(0.99, 1.01) } else { dice.between(0.3, 1.6) }
    };
    let mut card = format!("set mv {}; set ms {}", boson_mass(), boson_mass());
    for (name, size) in
        [("gnv", 0.2), ("gve", 0.6), ("gvm", 0.6), ("gsm", 0.6), ("gns", 0.2), ("gfermi", 1e-5)]
    {
        let is_absent = matches!(name, "gns" | "gfermi") && dice.between(0.0, 1.0) < 0.3;
        card += &format!("; set {name} {}", if is_absent { 0.0 } else { size * dice.between(0.2, 1.0) });
    }
    (mass, card)
}

/// A stated width with a table that may be empty or complete, and perhaps a ratio in the card.
fn random_ratios(dice: &mut Dice) -> (String, String) {
    let mut table = format!("{:e}", 10f64.powf(dice.between(-8.0, 0.0)));
    let mut rest = if dice.between(0.0, 1.0) < 0.5 { 1.0 } else { dice.between(0.0, 1.0) };
    for products in ["3 12 13 -13", "3 11 -13 14", "2 12 32"] {
        let ratio = if products == "2 12 32" { rest } else { rest * dice.between(0.0, 1.0) };
        if dice.between(0.0, 1.0) < 0.5 {
            table += &format!("\n{ratio} {products}");
            rest -= ratio;
        }
    }
    let ratio = dice.between(-1.0, 1.0);
    (table, if ratio > 0.0 { format!("set branching_ratio v > e+ e- {ratio}") } else { String::new() })
}

const FINAL_STATES: [&str; 3] = ["ve e+ e-", "ve mu+ mu-", "e- mu+ vm"];

/// A closed line counts as zero.
fn ratio_of(mass: f64, table: &str, card: &str) -> f64 {
    match try_ladder(mass, table, card) {
        Ok(found) => found.factor,
        Err(refusal) if refusal.contains("closed") || refusal.contains("no vertex") => 0.0,
        Err(refusal) => panic!("{card} with {table}: {refusal}"),
    }
}

#[test]
fn a_complete_set_of_lines_gives_one() {
    let mut dice = Dice::new(22);
    for _ in 0..12 {
        let (mass, model) = random_model(&mut dice);
        let what = format!("{mass} GeV, {model}");
        assert_close(ratio_of(mass, "", &format!("{model}; decay n")), 1.0, 2e-3, &what);
        let lines = FINAL_STATES.map(|state| ratio_of(mass, "", &format!("{model}; decay n > {state}")));
        assert_close(lines.iter().sum(), 1.0, 5e-3, &what);
    }
}

#[test]
fn splitting_a_line_or_writing_a_resonance_out_changes_nothing() {
    let mut dice = Dice::new(23);
    for _ in 0..16 {
        let (mass, model) = random_model(&mut dice);
        let (table, given) = random_ratios(&mut dice);
        let what = format!("{mass} GeV, {model}; {given} with {table}");
        let ratio = |decay: &str| ratio_of(mass, &table, &format!("{model}; {given}; decay n > {decay}"));
        let electrons = ratio("ve e+ e-");
        assert_close(ratio("ve l+ l-"), electrons + ratio("ve mu+ mu-"), 3e-3, &what);
        assert_close(ratio("ve v, v > e+ e-"), electrons, 1e-2, &what);
    }
}

#[test]
fn no_factor_exceeds_one_without_a_warning() {
    let mut dice = Dice::new(24);
    let lines = ["ve v", "all all", "all all all", "ve e+ e-", "ve mu+ mu-", "ve v, v > l+ l-"];
    let mut above_one = 0;
    for _ in 0..24 {
        let (mass, model) = random_model(&mut dice);
        let (table, given) = random_ratios(&mut dice);
        let chosen =
            lines.iter().filter(|_| dice.between(0.0, 1.0) < 0.5).map(|line| format!("; decay n > {line}"));
        let card = format!("{model}; {given}{}", String::from_iter(chosen));
        if let Some(found) = try_ladder(mass, &table, &card).ok().filter(|found| found.factor > 1.005) {
            assert!(found.warnings.contains("overlap"), "{mass} GeV, {card} with {table}: {}", found.factor);
            above_one += 1;
        }
    }
    assert!(above_one > 0, "no card overlapped");
}
