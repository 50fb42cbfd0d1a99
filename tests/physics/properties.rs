//! Any valid event decays soundly: at threshold, at 100 TeV and along the beam.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use spindecay::{Event, Momentum, Particle};

use crate::events::*;

const PROCESSES: [&str; 12] = [
    "g g > t t~",
    "u u~ > t t~",
    "g g > t t~ g",
    "u b > t d",
    "d u~ > t~ b",
    "g b > t w-",
    "u u~ > w+ w-",
    "u g > w+ w- u",
    "d d~ > z z",
    "e+ e- > z h",
    "u d~ > t t~ w+",
    "u u~ > t t~ t t~",
];

fn charge(code: i32) -> i32 {
    code.signum()
        * [(1, -1), (3, -1), (5, -1), (2, 2), (4, 2), (6, 2), (11, -3), (13, -3), (15, -3), (24, 3)]
            .into_iter()
            .find_map(|(own, charge)| (own == code.abs()).then_some(charge))
            .unwrap_or(0)
}

/// The colour tags that these rows leave open, with anticolour negative.
fn open_colours(rows: &[&Particle]) -> Vec<i32> {
    let all: Vec<i32> = rows.iter().flat_map(|row| [row.colours[0], -row.colours[1]]).collect();
    all.iter().copied().filter(|tag| !all.contains(&-tag)).collect()
}

fn assert_conserved(before: Momentum, after: impl Iterator<Item = Momentum>) {
    let excess = after.sum::<Momentum>() - before;
    assert!(
        [excess.px, excess.py, excess.pz, excess.e].iter().all(|x| x.abs() <= 1e-8 * before.e),
        "{excess:?}"
    );
}

fn assert_sound(before: &Event, after: &Event) {
    let rows = &after.particles;
    let outgoing = rows.iter().filter(|row| row.status == 1);
    assert_conserved(rows[0].momentum + rows[1].momentum, outgoing.clone().map(|row| row.momentum));
    assert!(outgoing.clone().all(|row| ![6, 23, 24].contains(&row.pdg.abs())));
    let mut tags: Vec<i32> =
        outgoing.flat_map(|row| [row.colours[0], -row.colours[1]]).filter(|&tag| tag != 0).collect();
    tags.sort_unstable();
    assert!(tags.windows(2).all(|pair| pair[0] != pair[1]));
    for (index, parent) in rows.iter().enumerate().filter(|(_, row)| row.status == 2) {
        let products: Vec<&Particle> =
            rows.iter().filter(|row| row.mothers == [index as i32 + 1; 2]).collect();
        assert_conserved(parent.momentum, products.iter().map(|row| row.momentum));
        assert_eq!(products.iter().map(|row| charge(row.pdg)).sum::<i32>(), charge(parent.pdg));
        assert_eq!(open_colours(&products), open_colours(&[parent]));
    }
    for row in &rows[before.particles.len()..] {
        let p = row.momentum;
        assert!(p.e > 0.0 && (p.dot(p) - row.mass * row.mass).abs() <= 1e-8 * p.e * p.e, "{row:?}");
    }
}

/// Turns the first outgoing particle on to the beam, exactly if there are two.
fn along_the_beam(event: &mut Event) {
    let first = spatial(event.particles[2].momentum);
    let normal = [first[0], first[1], first[2] - dot(first, first).sqrt()];
    let is_pair = event.particles.len() == 4;
    for row in event.particles[2..].iter_mut().filter(|_| dot(normal, normal) > 0.0) {
        let shift = 2.0 * dot(normal, spatial(row.momentum)) / dot(normal, normal);
        row.momentum = row.momentum - Momentum::new(normal[0], normal[1], normal[2], 0.0) * shift;
        if is_pair {
            (row.momentum.px, row.momentum.py) = (0.0, 0.0);
        }
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 1500,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 20,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_valid_event_decays_soundly(
        process in prop::sample::select(&PROCESSES[..]),
        excess in prop_oneof![Just(1e-6), Just(1e5), 1e-3..3e3],
        is_along_the_beam: bool,
        rapidity in prop_oneof![Just(0.0), -4.0..4.0_f64],
        mode in prop::sample::select(&["onshell", "PA", "full", "none"][..]),
        method in prop::sample::select(&["sequential", "hit_and_miss"][..]),
        masses in prop::sample::select(&["massless", "herwig"][..]),
        simd: bool,
        seed: u64,
    ) {
        let threshold: f64 = process.split(' ').skip(3).map(|name| mass(code(name))).sum();
        let mut event = event(process, threshold + excess, &mut Dice::new(seed));
        if is_along_the_beam {
            along_the_beam(&mut event);
        }
        let event = transformed(&event, |p| out_of(on_shell([0.0, 0.0, rapidity.sinh()], 1.0), p));
        let card = format!("set spinmode {mode}; set method {method}; set product_masses {masses}; set simd {simd}");
        assert_sound(&event, &decayed(&mut decayer(&card), &event, seed));
    }
}
