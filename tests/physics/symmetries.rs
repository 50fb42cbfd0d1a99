use spindecay::{Event, Momentum};

use crate::events::*;

const PROCESSES: [&str; 8] = [
    "g g > t t~",
    "u g > t t~ u",
    "u u~ > w+ w- z",
    "u b > t d",
    "g b > t w-",
    "u u > w+ w+ d d",
    "e+ e- > z z h",
    "u u~ > t t~ t t~",
];

fn assert_same_weights(change: impl Fn(&Event) -> Event) {
    let mut decayer = decayer("set product_masses pythia");
    for process in PROCESSES {
        let event = decayed(&mut decayer, &event(process, 900.0, &mut Dice::new(1)), 1);
        let [before, after] = [&event, &change(&event)].map(|event| decayer.weigh(event).unwrap());
        assert_close(after.production, before.production, 1e-9, process);
        assert_close(after.spin_weight, before.spin_weight, 1e-9, process);
    }
}

#[test]
fn weights_are_lorentz_invariant() {
    let (sine, cosine) = 0.7_f64.sin_cos();
    let turn =
        |p: Momentum| Momentum::new(cosine * p.px + sine * p.pz, p.py, cosine * p.pz - sine * p.px, p.e);
    assert_same_weights(|event| transformed(event, |p| out_of(on_shell([1.5, -2.0, 0.7], 1.0), turn(p))));
}

#[test]
fn weights_do_not_depend_on_the_order_of_the_rows() {
    assert_same_weights(|event| {
        let (mut reversed, rows) = (event.clone(), event.particles.len() as i32);
        reversed.particles.reverse();
        let mothers = reversed.particles.iter_mut().flat_map(|row| &mut row.mothers);
        mothers.filter(|mother| **mother > 0).for_each(|mother| *mother = rows + 1 - *mother);
        reversed
    });
}

#[test]
fn weights_are_cp_invariant() {
    assert_same_weights(|event| {
        let mut image = transformed(event, |p| Momentum { e: p.e, ..-p });
        image
            .particles
            .iter_mut()
            .filter(|row| ![21, 22, 23, 25].contains(&row.pdg))
            .for_each(|row| row.pdg = -row.pdg);
        image
    });
}

#[test]
fn the_mean_spin_weight_of_uncorrelated_decays_is_one() {
    let mut decayer = decayer("set spinmode none; set product_masses herwig");
    for process in PROCESSES {
        let event = event(process, 900.0, &mut Dice::new(2));
        let weights = (0..4000).map(|number| {
            let event = decayed(&mut decayer, &event, number);
            decayer.weigh(&event).unwrap().spin_weight
        });
        let mean: Mean = weights.collect();
        mean.assert_is(1.0, process);
        assert!(mean.error() > 1e-3, "{process} has no correlations");
    }
}

#[test]
fn the_seed_the_number_and_the_momenta_each_key_the_decay() {
    let [first, second] = [1, 2].map(|seed| event("g g > t t~", 500.0, &mut Dice::new(seed)));
    let w_mass = |card, event, number| row(&decayed(&mut decayer(card), event, number), "w+").mass;
    let plain = w_mass("", &first, 1);
    assert_eq!(w_mass("", &first, 1), plain);
    assert!(
        [w_mass("set seed 2", &first, 1), w_mass("", &first, 2), w_mass("", &second, 1)]
            .iter()
            .all(|&m| m != plain)
    );
}
