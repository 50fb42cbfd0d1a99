//! General steps, polarised samples and weights.

use spindecay::Event;

use crate::events::{Dice, Mean, cosine, decayed, decayer, event, into, row};

fn mean(card: &str, process: &str, measure: impl Fn(&Event) -> f64) -> Mean {
    let (mut decayer, mut mean) = (decayer(&format!("set spinmode onshell; {card}")), Mean::default());
    let hard = event(process, 450.0, &mut Dice::new(1));
    (0..20_000).for_each(|number| mean.add(measure(&decayed(&mut decayer, &hard, number))));
    mean
}

#[test]
fn general_steps_give_the_distributions_of_the_closed_forms() {
    let cases = [
        ("g g > t t~", "decay t > b e+ ve; decay t~ > b~ mu- vm~"),
        ("u u~ > w+ w-", "decay w+ > e+ ve; decay w- > mu- vm~"),
    ];
    let measures: [fn(&Event) -> f64; 2] = [
        |event| cosine(row(event, "e+").momentum, row(event, "mu-").momentum),
        |event| row(event, "e+").momentum.e,
    ];
    for ((process, card), measure) in cases.into_iter().flat_map(|case| measures.map(|own| (case, own))) {
        let general = mean(&format!("set closed_forms false; {card}"), process, measure);
        mean(card, process, measure).assert_agrees(&general, process);
    }
}

#[test]
fn braces_polarise_a_boson() {
    let card = "generate p p > w+{0} z; decay w+ > e+ ve";
    let squared_cosine = |event: &Event| {
        let w = row(event, "w+").momentum;
        cosine(into(w, row(event, "e+").momentum), w).powi(2)
    };
    mean(card, "u d~ > w+ z", squared_cosine).assert_is(0.2, "a longitudinal W");
}

#[test]
fn a_higgs_boson_gives_its_taus_one_helicity() {
    let product = |event: &Event| row(event, "ta+").spin * row(event, "ta-").spin;
    assert_eq!(mean("decay h > ta+ ta-", "u u~ > z h", product).value(), 1.0);
}

#[test]
fn the_interference_between_polarisations_has_no_mean() {
    let card = "set keep_weight_for_polarization_vector [0,T]; decay w+ > e+ ve; decay z > mu+ mu-";
    mean(card, "u d~ > w+ z", |event| event.weights[0]).assert_is(0.0, "the interference");
    mean(card, "u d~ > w+ z", |event| event.weights[1..].iter().sum()).assert_is(1.0, "the polarisations");
}
