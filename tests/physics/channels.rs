//! MadSpin's rules for choosing channels and scaling weights.

use spindecay::{Decayer, ErrorKind, Event};

use crate::events::*;

const MASSLESS: &str = "set mass_ta 0; define q = u d s c u~ d~ s~ c~";

/// The branching factor, and the share of events that meet each condition.
fn run<const N: usize>(
    card: &str,
    process: &str,
    conditions: [&dyn Fn(&Event) -> bool; N],
) -> (f64, [Mean; N]) {
    let (mut decayer, event) =
        (decayer(&format!("{MASSLESS}; {card}")), event(process, 800.0, &mut Dice::new(1)));
    let (mut factor, mut shares) = (0.0, [Mean::default(); N]);
    for number in 0..10_000 {
        let mut event = event.clone();
        event.number = number;
        factor = decayer.decay(&mut event).unwrap().branching_factor;
        shares.iter_mut().zip(conditions).for_each(|(share, holds)| share.add(f64::from(holds(&event))));
    }
    (factor, shares)
}

fn count(event: &Event, name: &str) -> usize {
    event.particles.iter().filter(|row| row.status == 1 && row.pdg == code(name)).count()
}

/// The Z's branching ratios to e⁺e⁻ and u ū.
fn z_ratios() -> [f64; 2] {
    let sine2 = 1.0 - (W_MASS / Z_MASS).powi(2);
    let rate = |charge: f64| (0.5 - charge * sine2).powi(2) + (charge * sine2).powi(2);
    let total = 3.0 * rate(0.0) + 3.0 * rate(1.0) + 6.0 * rate(2.0 / 3.0) + 9.0 * rate(1.0 / 3.0);
    [rate(1.0) / total, 3.0 * rate(2.0 / 3.0) / total]
}

#[test]
fn semileptonic_top_pairs_have_both_charges_equally_often() {
    let card = "decay t > w+ b, w+ > l+ vl @1; decay t~ > w- b~, w- > q q @1
                decay t > w+ b, w+ > q q @2; decay t~ > w- b~, w- > l- vl~ @2";
    let positive = |event: &Event| count(event, "e+") + count(event, "mu+");
    let has_one_lepton = |event: &Event| positive(event) + count(event, "e-") + count(event, "mu-") == 1;
    let (factor, [positive, one_lepton]) =
        run(card, "g g > t t~", [&|event| positive(event) == 1, &has_one_lepton]);
    assert_close(factor, 2.0 * (2.0 / 9.0) * (6.0 / 9.0), 1e-12, "2 b_l b_h");
    positive.assert_is(0.5, "the positive share");
    assert_eq!(one_lepton.value(), 1.0);
}

#[test]
fn two_lines_on_two_bosons_give_one_each() {
    let first_has_electrons = |event: &Event| row(event, "e-").mothers[0] == 3;
    let (factor, [one_pair, first]) = run(
        "decay z > e+ e-; decay z > u u~",
        "d d~ > z z",
        [&|event| count(event, "e-") == 1, &first_has_electrons],
    );
    let [electrons, ups] = z_ratios();
    assert_close(factor, 2.0 * electrons * ups, 1e-12, "2 b_ee b_uu");
    assert_eq!(one_pair.value(), 1.0);
    first.assert_is(0.5, "the first boson's share");
}

#[test]
fn one_line_on_two_bosons_draws_them_independently() {
    let conditions = [0, 1, 2].map(|pairs| move |event: &Event| count(event, "e-") == pairs);
    let (factor, shares) =
        run("decay z > l+ l-", "d d~ > z z", [&conditions[0], &conditions[1], &conditions[2]]);
    assert_close(factor, (2.0 * z_ratios()[0]).powi(2), 1e-12, "(2 b_ee)²");
    shares
        .iter()
        .zip([0.25, 0.5, 0.25])
        .for_each(|(share, expected)| share.assert_is(expected, "4μ, 2e2μ and 4e"));
}

#[test]
fn other_numbers_of_lines_add_and_repeated_lines_count_once() {
    let [electrons, ups] = z_ratios();
    let factor = |card, process| run(card, process, []).0;
    let three_lines = "decay z > e+ e-; decay z > u u~; decay z > mu+ mu-";
    assert_close(factor(three_lines, "d d~ > z z"), (2.0 * electrons + ups).powi(2), 1e-12, "a list");
    assert_close(
        factor("decay z > e+ e-; decay z > e+ e-", "d d~ > z z"),
        electrons * electrons,
        1e-12,
        "twice",
    );
    let repeated = "decay z > e+ e-; decay z > u u~; decay z > e+ e-";
    assert_close(
        factor(repeated, "d d~ > z z z"),
        3.0 * electrons * electrons * ups,
        1e-12,
        "three assignments",
    );
}

#[test]
fn an_inclusive_decay_gives_one_whatever_the_widths() {
    for card in [
        "",
        "set width_t 5; set width_z 1; set mass_b 4.7; set ckm measured",
        "set branching_ratio z > e+ e- 0.0336",
    ] {
        let is_decayed =
            |event: &Event| ["t", "t~", "z", "w+", "w-"].iter().all(|name| count(event, name) == 0);
        let (factor, [decayed]) = run(card, "g g > t t~ z", [&is_decayed]);
        assert_eq!((factor, decayed.value()), (1.0, 1.0), "{card}");
    }
}

#[test]
fn a_measured_ratio_replaces_the_computed_one() {
    let measured = "set branching_ratio w+ > e+ ve 0.1071";
    assert_close(
        run(&format!("{measured}; decay t~ > w- b~, w- > e- ve~"), "g g > t t~", []).0,
        0.1071,
        1e-12,
        "e",
    );
    assert_close(
        run(&format!("{measured}; decay w+ > mu+ vm"), "u d~ > w+ z", []).0,
        0.8929 / 8.0,
        1e-12,
        "μ",
    );
}

#[test]
fn quarks_mix_in_decays() {
    let (_, [strange]) =
        run("set ckm measured; decay w+ > u q", "e+ e- > w+ w-", [&|event| count(event, "s~") == 1]);
    strange.assert_is(0.22501 * 0.22501, "|Vus|²");
}

#[test]
fn a_species_without_a_line_stays_undecayed() {
    let is_as_asked =
        |event: &Event| [count(event, "t"), count(event, "t~"), count(event, "w+")] == [0, 1, 1];
    let (factor, [share]) = run("decay t > w+ b", "g g > t t~", [&is_as_asked]);
    assert_eq!((factor, share.value()), (1.0, 1.0));
}

#[test]
fn a_closed_channel_is_refused_before_any_event() {
    for card in ["decay w+ > u s~", "set product_mass_b 50; decay z > b b~"] {
        let error = Decayer::new(&settings(card)).err().unwrap();
        assert_eq!(error.kind(), ErrorKind::Card);
        assert!(error.to_string().contains("line 3") && error.to_string().contains("closed"), "{error}");
    }
}
