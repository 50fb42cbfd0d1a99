//! The limits of real emission. A spin weight is a linear function of the density matrix, so matrices are
//! compared through the weights of more decays than they have entries.

use std::f64::consts::TAU;

use crate::decayer::Decayer;
use crate::event::{Event, Particle};
use crate::kinematics::Momentum;
use crate::steps::Random;
use crate::summary::Treatment;
use crate::test_events::{self, Dice, code, direction, into, on_shell, out_of, spatial};

const DECAYS: u64 = 100;

/// Beam `beam` becomes a `new_beam`, and emits a parton with a share of its energy, at an angle to it.
fn initial_emission(
    born: &Event,
    beam: usize,
    [new_beam, emitted]: [&str; 2],
    share: f64,
    theta: f64,
    phi: f64,
) -> Event {
    let (emitter, other) = (born.particles[beam].momentum, born.particles[1 - beam].momentum);
    let theta = if beam == 0 { theta } else { TAU / 2.0 - theta };
    let parton = on_shell(direction(theta, phi), 0.0) * (emitter.e * share / (1.0 - share));
    let harder = emitter * ((emitter.dot(other) + other.dot(parton)) / emitter.dot(other - parton));
    let mut real = born.clone();
    for row in &mut real.particles[2..] {
        row.momentum = out_of(harder + other - parton, into(emitter + other, row.momentum));
    }
    real.particles[beam] = Particle::new(code(new_beam), -1, harder, 0.0);
    real.particles.push(Particle::new(code(emitted), 1, parton, 0.0));
    real
}

/// The parton in `row` splits into two with this angle between them.
fn final_emission(born: &Event, row: usize, names: [&str; 2], theta: f64, phi: f64) -> Event {
    let (parent, share) = (born.particles[row].momentum, 0.3);
    let (first, second) = parent.vector().direction().transverse_axes();
    let kick = Momentum::from_parts(
        (first * phi.cos() + second * phi.sin()) * (theta * share * (1.0 - share) * parent.e),
        0.0,
    );
    let halves = [parent * share + kick, parent * (1.0 - share) - kick].map(|p| on_shell(spatial(p), 0.0));
    let mut real = born.clone();
    let scale = 1.0 + (halves[0].e + halves[1].e - parent.e) / (2.0 * born.particles[0].momentum.e);
    real.particles[..2].iter_mut().for_each(|beam| beam.momentum = beam.momentum * scale);
    real.particles[row] = Particle::new(code(names[0]), 1, halves[0], 0.0);
    real.particles.push(Particle::new(code(names[1]), 1, halves[1], 0.0));
    real
}

fn projected_weight(decayer: &mut Decayer, real: &Event) -> f64 {
    let mut real = real.clone();
    real.matching.g = Some(0.0);
    let factors = decayer.weigh_along(&real, |production, route, collision| {
        assert_eq!(production.project(route, collision, &mut Random::keyed([]))?, Treatment::Projected);
        Ok(())
    });
    factors.unwrap().weights.spin_weight
}

/// The largest difference between the real-emission and the projected spin weight. `emit` takes an azimuth, over
/// which the unnormalised real-emission matrix is averaged.
fn distance(process: &str, azimuths: u32, emit: impl Fn(&Event, f64) -> Event) -> f64 {
    let born = test_events::event(process, 600.0, &mut Dice::new(3));
    let mut decayer = test_events::decayer("");
    let distances = (0..DECAYS).map(|number| {
        let born = test_events::decayed(&mut decayer, &born, number);
        let (mut weighted, mut total, mut projected) = (0.0, 0.0, 0.0);
        for step in 0..azimuths {
            let real = emit(&born, 0.4 + TAU * f64::from(step) / f64::from(azimuths));
            let weights = decayer.weigh(&real).unwrap();
            (weighted, total) =
                (weighted + weights.spin_weight * weights.production, total + weights.production);
            projected += projected_weight(&mut decayer, &real) / f64::from(azimuths);
        }
        (weighted / total - projected).abs()
    });
    distances.fold(0.0, f64::max)
}

#[track_caller]
fn assert_converges(what: &str, distance_at: impl Fn(f64) -> f64) {
    let [coarse, fine] = [1e-2, 1e-4].map(distance_at);
    assert!(fine < 2e-3 && (fine < 0.05 * coarse || fine < 1e-6), "{what}: {coarse}, then {fine}");
}

#[test]
fn every_initial_state_splitting_tends_to_the_projected_born_matrix() {
    let splittings = [
        ("u u~ > t t~", 0, ["u", "g"]),
        ("u u~ > t t~", 1, ["g", "u"]),
        ("g g > t t~", 0, ["g", "g"]),
        ("g g > t t~", 1, ["d", "d"]),
        ("u u~ > w+ w-", 1, ["u~", "g"]),
        ("u u~ > w+ w-", 0, ["g", "u~"]),
        ("u b > t d", 1, ["g", "b~"]),
        ("u b > t d", 0, ["g", "u~"]),
        ("u d~ > t b~", 1, ["g", "d"]),
    ];
    for (process, beam, names) in splittings {
        assert_converges(&format!("{process} with {names:?}"), |theta| {
            distance(process, 4, |born, phi| initial_emission(born, beam, names, 0.4, theta, phi))
        });
    }
}

#[test]
fn every_final_state_splitting_tends_to_the_projected_born_matrix() {
    let splittings = [
        ("u b > t d", 3, ["d", "g"]),
        ("u d~ > t b~", 3, ["g", "b~"]),
        ("u d~ > w+ g", 3, ["g", "g"]),
        ("u d~ > w+ g", 3, ["s", "s~"]),
        ("g g > t t~ g", 4, ["b~", "b"]),
    ];
    for (process, row, names) in splittings {
        assert_converges(&format!("{process} with {names:?}"), |theta| {
            distance(process, 4, |born, phi| final_emission(born, row, names, theta, phi))
        });
    }
}

#[test]
fn a_soft_gluon_tends_to_the_projected_born_matrix() {
    for process in ["g g > t t~", "u u~ > t t~", "u u~ > w+ w-", "u b > t d", "u d~ > t b~", "e+ e- > t t~"] {
        let beam = process.split(' ').next().unwrap();
        assert_converges(process, |share| {
            distance(process, 1, |born, phi| initial_emission(born, 0, [beam, "g"], share, 1.0, phi))
        });
    }
}

#[test]
fn without_the_azimuthal_average_a_gluon_keeps_its_polarisation() {
    assert!(
        distance("g g > t t~", 1, |born, phi| initial_emission(born, 1, ["d", "d"], 0.6, 1e-4, phi)) > 0.02
    );
}
