//! Each method must give the distribution that `weigh` defines, in any frame and from any host's momenta.

use spindecay::{Event, Momentum, Treatment};

use crate::events::*;

/// Lorentz invariants of each pair of final particles, which between them see every angle.
fn invariants(event: &Event) -> Vec<f64> {
    let legs: Vec<Momentum> =
        event.particles.iter().filter(|row| row.status != 2).map(|row| row.momentum).collect();
    (0..legs.len())
        .flat_map(|a| (0..a).map(move |b| (a, b)))
        .map(|(a, b)| legs[a].dot(legs[b]).max(0.0).sqrt())
        .collect()
}

fn moments(card: &str, event: &Event, count: u64) -> Vec<Mean> {
    let (mut decayer, mut means) = (decayer(card), Vec::new());
    for number in 0..count {
        let values = invariants(&decayed(&mut decayer, event, number));
        means.resize(values.len(), Mean::default());
        means.iter_mut().zip(values).for_each(|(mean, value)| mean.add(value));
    }
    means
}

/// The moments that vary from decay to decay.
fn varying<'a>(first: &'a [Mean], second: &'a [Mean]) -> impl Iterator<Item = (&'a Mean, &'a Mean)> {
    first.iter().zip(second).filter(|(mean, _)| mean.error() > 1e-6 * mean.value() + 1e-4)
}

const MASSIVE: &str =
    "decay t > w+ b, w+ > ta+ vt; decay t~ > w- b~, w- > s c~; decay z > b b~; decay w+ > c s~
    decay w- > e- ve~; set product_mass_ta 25; set product_mass_b 15; set product_mass_c 10; set width_w 10";
const LEPTONIC: &str = "decay t > w+ b, w+ > e+ ve; decay t~ > w- b~, w- > mu- vm~; decay w+ > e+ ve
    decay w- > mu- vm~; decay z > e+ e-";

#[test]
fn both_methods_give_the_distribution_of_reweighted_uncorrelated_decays() {
    let processes = ["u u~ > t t~", "u d~ > t t~ w+", "u d~ > w+ z", "g b > t w-"];
    for (card, process) in
        [MASSIVE, LEPTONIC].into_iter().flat_map(|card| processes.map(|process| (card, process)))
    {
        let event = event(process, 520.0, &mut Dice::new(4));
        let plain = moments(&format!("{card}; set spinmode none"), &event, 60_000);
        let mut uncorrelated = decayer(&format!("{card}; set spinmode none; set seed 2"));
        // Measured from the plain mean, so that the weights add little noise.
        let mut expected = vec![Mean::default(); plain.len()];
        for number in 0..60_000 {
            let event = decayed(&mut uncorrelated, &event, number);
            let weight = uncorrelated.weigh(&event).unwrap().spin_weight;
            for ((mean, value), plain) in expected.iter_mut().zip(invariants(&event)).zip(&plain) {
                mean.add(plain.value() + weight * (value - plain.value()));
            }
        }
        assert!(
            varying(&expected, &plain).any(|(a, b)| (a.value() - b.value()).abs() > 8.0 * a.error()),
            "{process}"
        );
        for method in ["sequential", "hit_and_miss"] {
            let found = moments(&format!("{card}; set method {method}"), &event, 40_000);
            varying(&found, &expected).for_each(|(a, b)| a.assert_agrees(b, &format!("{process}, {method}")));
        }
    }
}

#[test]
fn the_hosts_frame_changes_no_distribution() {
    for (process, settings) in [("g g > t t~", "set spinmode PA"), ("u g > w+ w- u", "set g_scale 1000")] {
        let at_rest = event(process, 500.0, &mut Dice::new(5));
        let boosted = transformed(&at_rest, |p| out_of(on_shell([3.0, 1.0, -2.0], 1.0), p));
        let [first, second] =
            [at_rest, boosted].map(|event| moments(&format!("{LEPTONIC}; {settings}"), &event, 30_000));
        varying(&first, &second).for_each(|(a, b)| a.assert_agrees(b, process));
    }
}

/// The squared amplitude of an event's production.
fn production(event: &Event) -> f64 {
    let mut decayer = decayer("");
    let event = decayed(&mut decayer, event, 1);
    decayer.weigh(&event).unwrap().production
}

#[test]
fn a_hosts_momenta_give_the_amplitude_of_the_clean_point() {
    let clean = event("g g > t t~ g", 700.0, &mut Dice::new(6));
    let with_masses =
        |mass: fn(i32) -> f64| event_with_masses("g g > t t~ g", 700.0, &mut Dice::new(6), mass);

    let mut massive_gluons = with_masses(|code| if code == 21 { 0.75 } else { TOP_MASS });
    for beam in &mut massive_gluons.particles[..2] {
        (beam.mass, beam.momentum.pz) =
            (0.75, (350.0_f64.powi(2) - 0.75 * 0.75).sqrt().copysign(beam.momentum.pz));
    }
    let unequal_tops =
        with_masses(|code| if code == 21 { 0.0 } else { TOP_MASS + 10.0 * f64::from(code.signum()) });
    let round = |value: f64| f64::from(value as f32);
    let rounded = transformed(&clean, |p| Momentum::new(round(p.px), round(p.py), round(p.pz), round(p.e)));
    let mut under_pseudo_particle = clean.clone();
    add_ancestor(&mut under_pseudo_particle, 0, &[2, 3]);

    for (event, tolerance) in
        [(massive_gluons, 1e-10), (unequal_tops, 1e-10), (rounded, 1e-5), (under_pseudo_particle, 1e-10)]
    {
        assert_close(production(&event), production(&clean), tolerance, "the amplitude");
    }
}

#[test]
fn a_parton_without_energy_leaves_the_born_distribution() {
    let born = event("g g > t t~", 420.0, &mut Dice::new(7));
    for (vector, mass) in
        [([0.0; 3], 0.0), ([0.0; 3], 1e-3), ([0.0, 0.0, 1e-9], 0.0), ([1e-7, 0.0, 0.0], 0.0)]
    {
        let mut real = born.clone();
        real.particles.push(spindecay::Particle::new(21, 1, on_shell(vector, mass), mass));
        let mut decayer = decayer(LEPTONIC);
        let cosines = (0..10_000).map(|number| {
            let mut event = real.clone();
            event.number = number;
            assert_eq!(decayer.decay(&mut event).unwrap().treatment, Treatment::Projected);
            cos_phi(&event)
        });
        let found: Mean = cosines.collect();
        let expected: Mean =
            (0..10_000).map(|number| cos_phi(&decayed(&mut decayer, &born, number))).collect();
        found.assert_agrees(&expected, "cos φ");
        assert!(!found.is_compatible_with(0.0));
    }
}

fn cos_phi(event: &Event) -> f64 {
    let [a, b] = [["t", "e+"], ["t~", "mu-"]]
        .map(|[top, lepton]| into(row(event, top).momentum, row(event, lepton).momentum));
    cosine(a, b)
}

#[test]
fn events_are_counted_as_born_real_or_projected() {
    let treatment =
        |process, card| decayer(card).decay(&mut event(process, 900.0, &mut Dice::new(8))).unwrap().treatment;
    assert_eq!(treatment("g g > t t~", ""), Treatment::Born);
    assert_eq!(treatment("u b > t d", "set g_scale 1e5"), Treatment::Born);
    assert_eq!(treatment("g g > t t~ g", ""), Treatment::Real);
    assert_eq!(treatment("g g > t t~ g", "set g_scale 1e5"), Treatment::Projected);
    assert_eq!(treatment("g g > t t~", "set spinmode none"), Treatment::Uncorrelated);
    assert_eq!(treatment("u u~ > e+ e-", ""), Treatment::Unchanged);
}

/// The second top must be drawn given the first one's decay, whoever made that.
#[test]
fn a_partly_decayed_event_keeps_its_correlations() {
    let event = event("g g > t t~", 380.0, &mut Dice::new(9));
    let (mut both, mut top) = (decayer(LEPTONIC), decayer("decay t > w+ b, w+ > e+ ve"));
    let (mut top_alone, mut w) = (decayer("decay t~ > w- b~"), decayer("decay w- > mu- vm~"));
    let expected: Mean = (0..20_000).map(|number| cos_phi(&decayed(&mut both, &event, number))).collect();
    let in_steps = (0..20_000).map(|number| {
        let steps = [&mut top, &mut top_alone, &mut w];
        cos_phi(&steps.into_iter().fold(event.clone(), |event, decayer| decayed(decayer, &event, number)))
    });
    in_steps.collect::<Mean>().assert_agrees(&expected, "cos φ");
    assert!(!expected.is_compatible_with(0.0));
}

#[test]
fn redecay_restores_the_correlations_of_a_sample_made_without() {
    let event = event("g g > t t~", 380.0, &mut Dice::new(9));
    let [mut plain, mut without, mut anew] =
        ["", "set spinmode none", "set redecay true"].map(|card| decayer(&format!("{LEPTONIC}; {card}")));
    let uncorrelated = decayed(&mut without, &event, 1);
    assert_eq!(decayed(&mut plain, &uncorrelated, 1), uncorrelated);
    assert_eq!(decayed(&mut anew, &uncorrelated, 1), decayed(&mut plain, &event, 1));
}
