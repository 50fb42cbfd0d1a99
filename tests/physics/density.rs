//! The density matrix, used as its documentation says to predict the angles of real decays.

use std::f64::consts::FRAC_1_SQRT_2;

use num_complex::Complex64;
use spindecay::{Event, Momentum, SpinDensity, Treatment};

use crate::events::{
    Dice, Mean, add_ancestor, assert_close, decayed, decayer, dot, event, into, on_shell, out_of, row,
    spatial, transformed,
};

const LEPTONS: &str = "decay t > b e+ ve; decay t~ > b~ mu- vm~; decay w+ > ta+ vt; decay w- > ta- vt~";

fn unit(vector: [f64; 3]) -> [f64; 3] {
    vector.map(|part| part / dot(vector, vector).sqrt())
}

fn cross(a: [f64; 3], b: [f64; 3]) -> [f64; 3] {
    [0, 1, 2].map(|i| a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3])
}

/// A product's direction along its parent's x′, y′ and z′.
fn direction(hard: &Event, parent: usize, product: Momentum) -> [f64; 3] {
    let total = hard.particles.iter().filter(|row| row.status == 1).map(|row| row.momentum).sum();
    let parent = into(total, hard.particles[parent].momentum);
    let z = unit(spatial(parent));
    let y = unit(cross([0.0, 0.0, 1.0], z));
    [cross(y, z), y, z].map(|axis| dot(axis, unit(spatial(into(parent, into(total, product))))))
}

/// The state with the largest spin along a direction, among m = s, …, −s.
fn aligned(states: usize, [x, y, z]: [f64; 3]) -> Vec<Complex64> {
    let (up, down) =
        (Complex64::from((0.5 + 0.5 * z).sqrt()), Complex64::from_polar((0.5 - 0.5 * z).sqrt(), y.atan2(x)));
    if states == 2 { vec![up, down] } else { vec![up * up, up * down / FRAC_1_SQRT_2, down * down] }
}

/// A massless charged lepton's parent has its whole spin along it if it is positive, and else against it.
fn spin_weight(density: &SpinDensity, hard: &Event, decayed: &Event) -> f64 {
    let mut state = vec![Complex64::ONE];
    for parent in &density.parents {
        let name = [(6, "e+"), (-6, "mu-"), (24, "ta+"), (-24, "ta-")]
            .iter()
            .find(|own| own.0 == parent.pdg)
            .unwrap()
            .1;
        let lepton = row(decayed, name).momentum;
        let along = direction(hard, parent.row, lepton);
        let by_axes = unit(parent.axes.map(|axis| -axis.dot(lepton)));
        assert_close(dot(along, by_axes), 1.0, 1e-9, "the stated axes");
        let own = aligned(parent.states, along.map(|part| part * f64::from(parent.pdg.signum())));
        state = state.iter().flat_map(|earlier| own.iter().map(move |own| earlier * own)).collect();
    }
    let terms = density.matrix.iter().enumerate().map(|(index, &[re, im])| {
        state[index / state.len()].conj() * Complex64::new(re, im) * state[index % state.len()]
    });
    terms.sum::<Complex64>().re * state.len() as f64
}

fn in_flight(process: &str, energy: f64) -> Event {
    let frame = on_shell([40.0, -25.0, 90.0], 100.0);
    transformed(&event(process, energy, &mut Dice::new(3)), |momentum| out_of(frame, momentum))
}

#[test]
fn the_matrix_gives_the_spin_weight_of_each_decay() {
    let mut decayer = decayer(&format!("{LEPTONS}; set product_masses massless; set g_scale 0"));
    for process in ["g g > t t~", "u u~ > t t~ g", "u b > t d", "u u~ > w+ w- g", "u d~ > t t~ w+"] {
        let hard = in_flight(process, 700.0);
        let density = decayer.density(&hard).unwrap();
        for number in 0..5 {
            let decayed = decayed(&mut decayer, &hard, number);
            let exact = decayer.weigh(&decayed).unwrap().spin_weight;
            assert_close(spin_weight(&density, &hard, &decayed), exact, 1e-7, process);
        }
    }
}

/// Both amplitudes are in frames of their own, from which the states must be rotated.
#[test]
fn the_matrix_predicts_the_angles_of_projected_events_and_of_a_scalars_products() {
    let mut scalar = in_flight("g g > w+ w- g", 600.0);
    add_ancestor(&mut scalar, 25, &[2, 3]);
    let cases = [(in_flight("u u~ > w+ w- g", 600.0), Treatment::Projected), (scalar, Treatment::Born)];
    for (hard, treatment) in cases {
        let mut decayer = decayer(&format!("{LEPTONS}; set product_masses massless; set g_scale 1e9"));
        let mut plain =
            crate::events::decayer(&format!("{LEPTONS}; set product_masses massless; set spinmode none"));
        let density = decayer.density(&hard).unwrap();
        assert_eq!(decayer.decay(&mut hard.clone()).unwrap().treatment, treatment);
        let (mut found, mut predicted) = ([Mean::default(); 15], [Mean::default(); 15]);
        for number in 0..20_000 {
            let add = |means: &mut [Mean], event: &Event, weight: f64| {
                let [a, b] = [(2, "ta+"), (3, "ta-")]
                    .map(|(parent, name)| direction(&hard, parent, row(event, name).momentum));
                let values = a.into_iter().chain(b).chain(a.into_iter().flat_map(|a| b.map(|b| a * b)));
                means.iter_mut().zip(values).for_each(|(mean, value)| mean.add(weight * value));
            };
            add(&mut found, &decayed(&mut decayer, &hard, number), 1.0);
            let isotropic = decayed(&mut plain, &hard, number);
            add(&mut predicted, &isotropic, spin_weight(&density, &hard, &isotropic));
        }
        found
            .iter()
            .zip(&predicted)
            .for_each(|(found, predicted)| found.assert_agrees(predicted, "a moment"));
    }
}

#[test]
fn a_decay_hands_over_the_state_that_it_started_from() {
    let mut decayer = decayer("set write_density true; set spinmode full; set redecay true");
    let hard = in_flight("u d~ > w+ z", 400.0);
    let (density, once) = (decayer.density(&hard).unwrap(), decayed(&mut decayer, &hard, 0));
    assert_eq!(once.density, Some(density));
    assert_eq!(decayer.run_summary().events(), 1);

    // The products come first, so that stripping them moves the parents.
    let mut reordered = once.clone();
    reordered.particles.rotate_left(4);
    reordered
        .particles
        .iter_mut()
        .flat_map(|row| &mut row.mothers)
        .filter(|row| **row > 0)
        .for_each(|row| *row += 4);
    let again = decayer.density(&reordered).unwrap();
    assert_eq!(Vec::from_iter(again.parents.iter().map(|own| (own.row, own.pdg))), [(6, 24), (7, 23)]);
}

#[test]
fn events_without_amplitudes_have_a_state_too() {
    let diagonal = |density: &SpinDensity| {
        Vec::from_iter(
            density.matrix.iter().step_by(density.dimension() + 1).map(|own| (own[0] * 9.0).round()),
        )
    };
    let scalars = decayer("decay h > b b~").density(&event("g g > h h", 400.0, &mut Dice::new(1))).unwrap();
    assert_eq!(
        (scalars.parents.len(), &scalars.matrix[..], scalars.is_correlated),
        (2, &[[1.0, 0.0]][..], true)
    );
    assert!(decayer("").density(&event("g g > g g", 400.0, &mut Dice::new(1))).unwrap().parents.is_empty());

    let mut pair = in_flight("g g > z z", 400.0);
    assert!(decayer("").density(&pair).is_err());
    let unpolarised = decayer("set uncorrelated decay").density(&pair).unwrap();
    assert_eq!((diagonal(&unpolarised), unpolarised.is_correlated), (vec![1.0; 9], false));
    (pair.particles[2].spin, pair.particles[3].spin) = (1.0, 0.0);
    let stated = decayer("set uncorrelated helicities").density(&pair).unwrap();
    assert_eq!(diagonal(&stated), [0.0, 9.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
}
