//! A UFO model's amplitudes and decays, and the built-in Higgs boson's, against closed forms.

use std::f64::consts::PI;

use spindecay::{Decayer, Event, Settings};

use crate::events::{
    Dice, Mean, add_ancestor, assert_close, cosine, decayed, decayer, event, event_with_masses, into, row,
    settings,
};

const EXOTIC: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/models/exotic");

fn exotic(card: &str) -> Settings {
    Settings::from_card(&format!("set model {EXOTIC}\nset spinmode none\n{card}")).unwrap()
}

fn exotic_event(process: &str, energy: f64) -> Event {
    let masses = [(13, 10.0), (32, 300.0), (61, 500.0), (62, 400.0), (63, 100.0)];
    let mass = |code: i32| masses.iter().find(|own| own.0 == code.abs()).map_or(0.0, |own| own.1);
    event_with_masses(process, energy, &mut Dice::new(1), mass)
}

fn factor(settings: &Settings, mut event: Event) -> f64 {
    Decayer::new(settings).unwrap().decay(&mut event).unwrap().branching_factor
}

#[track_caller]
fn assert_refused(settings: &Settings, cause: &str) {
    let error = Decayer::new(settings).err().expect(cause).to_string();
    assert!(error.contains(cause), "{error}");
}

#[test]
fn partial_widths_match_closed_forms() {
    let fermi = |mass: f64| 1e-10 * mass.powi(5) / (1536.0 * PI.powi(3));
    for (decay, process, energy, ratio, tolerance) in [
        ("six > u u", "u u > 61", 500.0, 0.25 * 500.0 / (32.0 * PI) / 20.0, 1e-10),
        ("x > u d", "u d > 62", 400.0, 0.25 * 400.0 / (8.0 * PI) / 20.0, 1e-10),
        ("v > e+ e-", "e- e+ > 32", 300.0, 0.16 * 300.0 / (24.0 * PI) / 10.0, 1e-10),
        ("mu- > e- ve~ vm; set wm 1e-9", "e- ve~ > mu- vm~", 50.0, fermi(10.0) / 1e-9, 5e-3),
        ("n > e- u d~", "e- e+ > 63 ve", 200.0, 3.0 * fermi(100.0) / 1e-3, 5e-3),
        ("n > e+ u~ d", "e- e+ > 63 ve", 200.0, 3.0 * fermi(100.0) / 1e-3, 5e-3),
    ] {
        assert_close(
            factor(&exotic(&format!("decay {decay}")), exotic_event(process, energy)),
            ratio,
            tolerance,
            decay,
        );
    }
}

/// Otherwise a τ from t → b H⁺ would get the spin of a W's, wherever the W's diagram is the larger.
#[test]
fn every_step_of_an_earlier_cards_chain_is_a_resonance() {
    let mut settings = Settings::default();
    settings.read_header(b"<header><madspin>\ndecay n > v ve, v > n ve~\n</madspin></header>").unwrap();
    settings.read_card(&format!("set model {EXOTIC}; generate e- e+ > n ve~; decay n > e- u d~")).unwrap();
    let mut event = exotic_event("e- e+ > 63 ve~ ve ve~", 900.0);
    add_ancestor(&mut event, 32, &[2, 3]);
    add_ancestor(&mut event, 63, &[4, 6]);
    let mut decayer = Decayer::new(&settings).unwrap();
    decayer.decay(&mut event).unwrap();
    let summary = decayer.run_summary().to_string();
    assert!(summary.contains("resonant v"), "{summary}");
}

#[test]
fn an_automatic_width_holds_three_body_decays() {
    let ratio = |decay: &str| {
        factor(&exotic(&format!("set wn auto; decay n > {decay}")), exotic_event("e- e+ > 63 ve", 200.0))
    };
    assert_close(ratio("all all all"), 1.0, 5e-3, "all channels");
    // The contact terms give each charge 3 × 10⁻¹⁰ m⁵ / (1536 π³), and the V gives the rest.
    assert!(ratio("e- u d~") < 0.5);
}

#[test]
fn a_decay_table_leaves_other_channels_no_more_than_its_rest() {
    let ratio = |listed: f64, card: &str| {
        let mut settings = exotic(card);
        settings.read_header(format!("<slha>\ndecay 32 10\n{listed} 2 11 -11\n</slha>").as_bytes()).unwrap();
        factor(&settings, exotic_event("e- e+ > 32", 300.0))
    };
    assert_close(ratio(1.0, "decay v > all all"), 1.0, 1e-12, "a complete table");
    assert_close(ratio(0.99, "decay v > all all"), 1.0, 1e-12, "a nearly complete one");
    assert_close(ratio(1.0, "set branching_ratio v > n ve 0.1; decay v > n ve"), 0.1, 1e-12, "the card's");
}

#[test]
fn partial_widths_take_the_models_strong_coupling() {
    let toy = EXOTIC.replace("exotic", "toy");
    let ratio = |alpha_s: f64| {
        let card = format!(
            "set model {toy}; set as {alpha_s}; set mq 100; set run_card ptj 20; decay 25 > 6 -6 21 QCD=1"
        );
        factor(
            &Settings::from_card(&card).unwrap(),
            event_with_masses(
                "g g > 25",
                400.0,
                &mut Dice::new(1),
                |code| if code == 25 { 400.0 } else { 0.0 },
            ),
        )
    };
    assert_close(ratio(0.2) / ratio(0.1), 2.0, 1e-9, "S > Q Q~ g");
}

#[test]
fn a_dollar_leaves_only_the_tails_of_a_tops_w() {
    let model = "set mass_t 173; set mass_w 80; set width_w 2; set mass_z 90; set inverse_alpha 130";
    let card = format!("{model}; set spinmode none; decay t > b e+ ve $ w+");
    let rate = |mass: f64| (1.0 - (mass / 173.0).powi(2)).powi(2) * (1.0 + 2.0 * (mass / 173.0).powi(2));
    let line = |mass: f64| 2.0 * mass * 80.0 / PI / ((mass * mass - 6400.0).powi(2) + 160.0 * 160.0);
    let masses = (0..17_300).map(|step| 0.01 * (f64::from(step) + 0.5));
    let tails: f64 =
        masses.filter(|mass| (mass - 80.0).abs() > 30.0).map(|mass| 0.01 * line(mass) * rate(mass)).sum();
    let leptonic_width = 80.0 / (12.0 * 130.0 * (1.0 - 6400.0 / 8100.0));
    let found = factor(&settings(&card), event("u u~ > t t~", 500.0, &mut Dice::new(1)));
    assert_close(found, leptonic_width * tails / rate(80.0), 5e-3, "beyond 15 widths");
}

#[test]
fn diquarks_have_their_amplitudes_and_colour_tags() {
    for (decay, process, mass, tags) in
        [("six > u u", "u u > 61", 500.0, [501, -502]), ("x > u d", "u d > 62", 400.0, [0, 501])]
    {
        let (mut decayer, mut hard) =
            (Decayer::new(&exotic(&format!("decay {decay}"))).unwrap(), exotic_event(process, mass));
        hard.particles[2].colours = tags;
        let event = decayed(&mut decayer, &hard, 1);
        assert_close(decayer.weigh(&event).unwrap().production, 0.25 * mass * mass / 6.0, 1e-10, process);
        let mut found = [3, 4].map(|row| event.particles[row].colours);
        found.sort_unstable();
        // A junction starts two new lines.
        assert_eq!(found, if tags[0] == 0 { [[502, 0], [503, 0]] } else { [[501, 0], [502, 0]] });
    }
}

#[test]
fn a_restriction_keeps_a_coupling_that_is_imaginary_at_its_point() {
    let mut settings = exotic(&format!("set model {EXOTIC}-odd; decay v > e+ e- QED=2 NP=0"));
    settings.read_header(b"<slha>\nblock new\n1 0.8\n</slha>").unwrap();
    assert_close(factor(&settings, exotic_event("e- e+ > 32", 300.0)), 0.09 * 30.0 / (24.0 * PI), 1e-10, "V");
}

#[test]
fn a_long_lived_parent_gets_a_lifetime() {
    let mut decayer = Decayer::new(&exotic("set wm 1e-9; decay mu- > e- ve~ vm")).unwrap();
    let hard = exotic_event("e- ve~ > mu- vm~", 50.0);
    let lifetimes: Mean =
        (0..4000).map(|number| row(&decayed(&mut decayer, &hard, number), "mu-").lifetime).collect();
    lifetimes.assert_is(1.973_269_8e-4, "cτ in mm");
}

#[test]
fn impossible_decays_are_refused_at_the_start() {
    assert_refused(&exotic("set mv 50; decay v > n ve"), "closed");
    assert_refused(&exotic("set ws 0; decay six > u u"), "has no width");
    assert_refused(&exotic("decay x > d~ r"), "3/2");
    assert_refused(
        &exotic("decay v > n ve, (n > v ve, v > e+ e-)"),
        "loop, in which the v comes from itself",
    );
    assert_refused(&settings("decay t > t g, t > w+ b"), "loop, in which the t comes from itself");
    assert_refused(&settings("decay t > w+ b; decay w+ > t b~"), "closed");
    assert_refused(&settings("decay h > a u u~"), "diverges");
    assert_refused(&settings("set mass_h 400; decay h > z z"), "set width_h");
    assert_refused(&settings("set mass_h 400; set width_h 29; decay h > a a"), "set branching_ratio");
    let unknown = Settings::from_card(&format!("set model {EXOTIC}\ndecay t > w+ b")).unwrap_err();
    assert!(unknown.to_string().contains("unknown particle `t`"), "{unknown}");
}

/// Against entries of the LHC Higgs Working Group's tables that the built-in model does not hold.
#[test]
fn higgs_ratios_are_the_working_groups() {
    let four_leptons = |card| factor(&settings(card), event("g g > h", 125.0, &mut Dice::new(1)));
    let (unlike, like) = (four_leptons("decay h > e+ e- mu+ mu-"), four_leptons("decay h > e+ e- e+ e-"));
    // Its 1.240e-4 for all four-lepton states has corrections to the Z's leptonic ratio, of a few per cent.
    assert_close(unlike + 2.0 * like, 1.240e-4, 0.08, "4 leptons");
    assert!(
        (1.08..1.13).contains(&(2.0 * like / unlike)),
        "identical leptons interfere: {like} and {unlike}"
    );
    let hard = event_with_masses("g g > h", 128.0, &mut Dice::new(1), |_| 128.0);
    assert_close(factor(&settings("set mass_h 128; decay h > z a"), hard), 1.785e-3, 3e-3, "128 GeV");
}

#[test]
fn cuts_apply_and_scale_the_factor() {
    let card = |cuts: &str| format!("set spinmode none; {cuts}; decay h > e+ e- a");
    let hard = event("g g > h", 125.0, &mut Dice::new(1));
    let (low, high) = ("set run_card mmll 5; set run_card mmllmax 60", "set run_card mmll 60");
    let [low_part, high_part, whole] =
        [low, high, "set run_card mmll 5"].map(|cuts| factor(&settings(&card(cuts)), hard.clone()));
    assert_close(low_part + high_part, whole, 5e-3, "the two ranges");
    let mut decayer = decayer(&card(low));
    for event in (0..500).map(|number| decayed(&mut decayer, &hard, number)) {
        assert!((5.0..=60.0).contains(&(row(&event, "e+").momentum + row(&event, "e-").momentum).mass()));
    }
}

#[test]
fn a_width_may_be_automatic_by_the_models_name_for_it() {
    let ratio = factor(&exotic("set ws auto; set mx 600; decay six > u u"), exotic_event("u u > 61", 500.0));
    assert_close(ratio, 1.0, 1e-10, "the only channel");
}

/// The rate is that of h → γ γ times 4 α / 3π × (ln(M / m) − 5 / 6), where M is their largest mass.
#[test]
fn an_electrons_mass_keeps_a_dalitz_decay_finite() {
    let hard = event("g g > h", 125.0, &mut Dice::new(1));
    let model = "set inverse_alpha 137; set mass_e 5e-4; set run_card mmllmax 2";
    let ratio = |decay: &str| factor(&settings(&format!("{model}; decay h > {decay}")), hard.clone());
    let logarithm = (2.0_f64 / 5e-4).ln() - 5.0 / 6.0;
    let expected = ratio("a a") * 4.0 / (3.0 * PI * 137.0) * logarithm;
    assert_close(ratio("e+ e- a / e-"), expected, 5e-3, "the Dalitz decay");
}

#[test]
fn four_fermions_with_taus_and_b_quarks_come_from_the_bosons() {
    let hard = event("g g > h", 125.0, &mut Dice::new(1));
    let ratio = |decay: &str| factor(&settings(&format!("set mass_b 4.7; decay h > {decay}")), hard.clone());
    assert_eq!(ratio("ta+ vt mu- vm~"), ratio("ta+ vt mu- vm~ / ta+"));
    assert_eq!(ratio("b b~ e+ e-"), ratio("b b~ e+ e- / b"));
    assert_eq!(ratio("z mu+ mu-, z > e+ e-"), ratio("z mu+ mu- / a, z > e+ e-"));
}

/// Channels share grids and integrals, which must not change them.
#[test]
fn four_fermion_channels_add_up_to_the_bosons_ratios() {
    let hard = event("g g > h", 125.0, &mut Dice::new(1));
    let ratio = |decay: &str| {
        let labels = "define q = u d s c b; define q~ = u~ d~ s~ c~ b~; set mass_ta 0; define l- = l- ta-; define l+ = l+ ta+";
        factor(&settings(&format!("{labels}; decay h > {decay}")), hard.clone())
    };
    // Neither has identical fermions, so each is a product of the bosons' own ratios.
    assert_close(ratio("l+ vl q q~"), 0.2137 * 3.0 / 9.0 * 6.0 / 9.0, 5e-3, "W W");
    let share = |decay: &str| {
        factor(&settings(&format!("set mass_ta 0; {decay}")), event("u u~ > z", 91.188, &mut Dice::new(1)))
    };
    let [neutrinos, hadrons] =
        ["decay z > vl vl~", "define q = u d s c b u~ d~ s~ c~ b~; decay z > q q"].map(share);
    assert_close(ratio("vl vl~ q q~"), 0.026_19 * 2.0 * neutrinos * hadrons, 5e-3, "Z Z");
}

#[test]
fn cuts_on_masses_keep_a_parents_spin() {
    let card =
        |rest: &str| format!("set mass_ta 1.777; set width_ta 2.27e-12; decay ta- > vt e- ve~; {rest}");
    let mass = |code: i32| if code == 15 { 1.777 } else { 0.0 };
    let hard = event_with_masses("d u~ > ta- vt~", 80.0, &mut Dice::new(1), mass);
    // The electron has x = 2 E / m above a half. Its spectrum is x² (3 − 2 x) + x² (1 − 2 x) cos θ along the spin.
    let cut = card("set run_card el 0.44425");
    let kept = factor(&settings(&cut), hard.clone()) / factor(&settings(&card("")), hard.clone());
    assert_close(kept, 13.0 / 16.0, 5e-3, "the share");
    let (mut decayer, mut along) = (decayer(&cut), Mean::default());
    for event in (0..8000).map(|number| decayed(&mut decayer, &hard, number)) {
        let tau = row(&event, "ta-").momentum;
        let electron = into(tau, row(&event, "e-").momentum);
        assert!(electron.e >= 0.44425 * (1.0 - 1e-9));
        along.add(3.0 * cosine(electron, tau));
    }
    along.assert_is(17.0 / 39.0, "the analysing power");
    assert_refused(&settings(&card("set run_card ptl 0.3")), "spinmode none");
}

#[test]
fn cuts_leave_the_spin_of_other_parents_alone() {
    let card = "set run_card mmll 5; set run_card pta 5; decay h > e+ e- a; decay w+ > mu+ vm";
    let hard = event("u d~ > w+ h", 400.0, &mut Dice::new(1));
    assert_eq!(decayer(card).decay(&mut hard.clone()).unwrap().treatment, spindecay::Treatment::Born);
    assert_refused(&settings(&format!("{card}; set run_card ptl 5")), "the cuts on the decay of the w+");
}
