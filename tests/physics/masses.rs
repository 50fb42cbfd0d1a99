//! Line shapes, against direct integration.

use spindecay::Event;

use crate::events::*;

/// Points m and weights of the Breit-Wigner within 15 widths.
fn line(pole: f64, width: f64) -> impl Iterator<Item = (f64, f64)> + Clone {
    const STEPS: u32 = 600;
    let masses = (0..STEPS)
        .map(move |step| pole + 15.0 * width * ((2.0 * f64::from(step) + 1.0) / f64::from(STEPS) - 1.0));
    masses.map(move |mass| (mass, mass / ((mass * mass - pole * pole).powi(2) + (pole * width).powi(2))))
}

fn weighted_mean(points: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (sum, total) =
        points.fold((0.0, 0.0), |(sum, total), (value, weight)| (sum + value * weight, total + weight));
    sum / total
}

fn mean_mass(card: &str, event: &Event, name: &str) -> Mean {
    let mut decayer = decayer(card);
    (0..60_000).map(|number| row(&decayed(&mut decayer, event, number), name).mass).collect()
}

/// The top's rate into a W of this mass, without the W's Breit-Wigner.
fn top_rate(top: f64, w: f64) -> f64 {
    let x = (w / top).powi(2);
    top.powi(4) * (1.0 - x).max(0.0).powi(2) * (1.0 + 2.0 * x)
}

#[test]
fn boson_masses_follow_the_line_shape_the_width_and_phase_space() {
    for energy in [165.0, 500.0] {
        let pairs = line(W_MASS, W_WIDTH).flat_map(|a| line(W_MASS, W_WIDTH).map(move |b| (a, b)));
        let expected = weighted_mean(pairs.map(|((a, first), (b, second))| {
            let momentum =
                ((energy * energy - (a + b).powi(2)).max(0.0) * (energy * energy - (a - b).powi(2))).sqrt();
            (a, first * second * (a * b).powi(2) * momentum)
        }));
        let event = event("u u~ > w+ w-", energy, &mut Dice::new(1));
        mean_mass("set spinmode PA", &event, "w+").assert_is(expected, "the W's mass");
    }
}

#[test]
fn a_tops_mass_follows_its_running_width_and_in_full_its_amplitude() {
    let energy = 185.0;
    let event = event("u b > t d", energy, &mut Dice::new(1));
    let angle = 1.0 - cosine(event.particles[0].momentum, event.particles[3].momentum);
    let expected = ["PA", "full"].map(|mode| {
        weighted_mean(line(TOP_MASS, TOP_WIDTH).map(|(top, weight)| {
            let rate: f64 = line(W_MASS, W_WIDTH).map(|(w, weight)| weight * top_rate(top, w)).sum();
            let room = (energy * energy - top * top).max(0.0);
            let amplitude =
                if mode == "full" { room / (0.5 * room * angle + W_MASS * W_MASS).powi(2) } else { 1.0 };
            (top, weight * rate * room * amplitude)
        }))
    });
    let found = ["PA", "full"].map(|mode| mean_mass(&format!("set spinmode {mode}"), &event, "t"));
    found[0].assert_is(expected[0], "PA");
    found[1].assert_is(expected[1], "full");
    assert!(!found[0].is_compatible_with(expected[1]));
}

#[test]
fn the_w_in_a_top_has_its_line_shape_under_both_methods() {
    // A light top reaches the second branch of D_max.
    for (top, method) in
        [(TOP_MASS, "sequential"), (TOP_MASS, "hit_and_miss"), (100.0, "sequential"), (100.0, "hit_and_miss")]
    {
        let event =
            event_with_masses(
                "u b > t d",
                400.0,
                &mut Dice::new(1),
                |code| if code == 6 { top } else { 0.0 },
            );
        let expected = weighted_mean(line(W_MASS, W_WIDTH).map(|(w, weight)| (w, weight * top_rate(top, w))));
        mean_mass(&format!("set method {method}"), &event, "w+").assert_is(expected, method);
    }
}

#[test]
fn reshuffling_keeps_the_beams_the_ancestors_masses_and_the_window() {
    let mut event = event("u u~ > w+ w- z g", 600.0, &mut Dice::new(1));
    add_ancestor(&mut event, 0, &[2, 3]);
    for mode in ["PA", "madspin", "auto"] {
        let mut decayer = decayer(&format!("set spinmode {mode}; set BW_cut 2"));
        for number in 0..500 {
            let after = decayed(&mut decayer, &event, number).particles;
            assert_eq!(after[..2], event.particles[..2]);
            assert_eq!(after[6].mass, event.particles[6].mass);
            assert_close(
                (after[2].momentum + after[3].momentum).mass(),
                after[6].mass,
                1e-12,
                "the pair's mass",
            );
            assert_close(after[6].momentum.mass(), after[6].mass, 1e-12, "the ancestor's mass");
            assert!(after[2].mass != W_MASS && (after[2].mass - W_MASS).abs() <= 2.0 * W_WIDTH);
        }
    }
}

#[test]
fn a_decayed_higgs_boson_takes_its_products_along() {
    let mut dice = Dice::new(1);
    let mut event = event("u u~ > z h", 400.0, &mut dice);
    event.particles[3].status = 2;
    for (code, p) in [5, -5].into_iter().zip(phase_space(&[4.7, 4.7], 125.0, &mut dice)) {
        let mut product = spindecay::Particle::new(code, 1, out_of(event.particles[3].momentum, p), 4.7);
        product.mothers = [4, 4];
        event.particles.push(product);
    }
    let after = decayed(&mut decayer("set spinmode auto"), &event, 1).particles;
    assert_ne!(after[3].momentum, event.particles[3].momentum);
    let excess = after[4].momentum + after[5].momentum - after[3].momentum;
    assert!(excess.e.abs() + dot(spatial(excess), spatial(excess)).sqrt() < 1e-10);
}

#[test]
fn masses_stay_where_smearing_would_be_wrong() {
    let is_kept = |card: &str, event: &Event| {
        let after = decayed(&mut decayer(card), event, 1);
        after
            .particles
            .iter()
            .zip(&event.particles)
            .all(|(new, old)| (new.momentum, new.mass) == (old.momentum, old.mass))
    };
    let dice = &mut Dice::new(1);
    let (pair, lone) = (event("g g > t t~", 500.0, dice), event("u d~ > w+ g", 300.0, dice));
    let one_smeared =
        event_with_masses("g g > t t~", 500.0, dice, |code| if code > 0 { TOP_MASS } else { 172.9 });
    assert!(is_kept("set spinmode onshell", &pair) && is_kept("set spinmode none", &pair));
    assert!(!is_kept("set spinmode auto", &pair));
    assert!(is_kept("set spinmode PA", &one_smeared));
    assert!(is_kept("set spinmode PA", &event("u d~ > w+", W_MASS, dice)));
    assert!(is_kept("set spinmode auto", &lone) && !is_kept("set spinmode PA", &lone));

    let mut unknown_pole = spindecay::Decayer::new(&spindecay::Settings::default()).unwrap();
    assert_eq!(decayed(&mut unknown_pole, &pair, 1).particles[2].mass, TOP_MASS);
}

/// A light top and the gluon can have the pole mass together, but the propagator has the tops' own mass.
#[test]
fn a_soft_jet_does_not_put_the_top_propagator_on_its_pole() {
    let mut event = event("g g > t t~", 500.0, &mut Dice::new(1));
    let gluon = on_shell([9.0, 6.0, 0.0], 0.0);
    let total =
        Event::clone(&event).particles[2..].iter().map(|row| row.momentum).sum::<spindecay::Momentum>()
            + gluon;
    event.particles.push(spindecay::Particle::new(21, 1, gluon, 0.0));
    for beam in &mut event.particles[..2] {
        beam.momentum = out_of(total, beam.momentum * (total.mass() / 500.0));
    }
    let [pole, full] = ["PA", "full"].map(|mode| mean_mass(&format!("set spinmode {mode}"), &event, "t"));
    assert!((pole.value() - full.value()).abs() < 0.1 * TOP_WIDTH, "{pole:?} and {full:?}");
}

#[test]
fn a_narrow_parents_mass_follows_a_narrow_resonance_above_it() {
    let mut dice = Dice::new(1);
    let mut below_top = event("u b > d w+ b", 400.0, &mut dice);
    let [quark, top] = phase_space(&[0.0, TOP_MASS], 400.0, &mut dice)[..] else { unreachable!() };
    let products = phase_space(&[W_MASS, mass(5)], TOP_MASS, &mut dice);
    let momenta = [quark, out_of(top, products[0]), out_of(top, products[1])];
    below_top.particles[2..].iter_mut().zip(momenta).for_each(|(row, momentum)| row.momentum = momentum);

    // The closed form's mass is drawn with the others, and the general step's may be drawn after them.
    let [closed, general] = [true, false].map(|closed_forms| {
        let mut decayer = decayer(&format!(
            "decay w+ > e+ ve; set closed_forms {closed_forms}; set width_w 0.007; set width_t 0.05; \
             set qed_order 3; set qcd_order 0"
        ));
        let distance = |number| (row(&decayed(&mut decayer, &below_top, number), "w+").mass - W_MASS).abs();
        (0..4000).map(distance).collect::<Mean>()
    });
    general.assert_agrees(&closed, "the W's distance from its pole");
}
