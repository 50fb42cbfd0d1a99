use super::emission::*;
use crate::event::{HardFinder, HardProcess};
use crate::event::{Scope, rescale};
use crate::test_events::{self, Dice, Mean};

/// The mean Jacobian from massless phase space is the ratio of the two volumes, which has a closed form.
#[test]
fn the_jacobian_gives_the_volume_of_massive_phase_space() {
    let x: f64 = 0.3;
    let volumes = [
        ("u u~ > g g", 1.0 - x),
        ("u u~ > g g g", 1.0 - x * x + 2.0 * x * x.ln()),
        ("u u~ > g g g g", 1.0 + 9.0 * x - 9.0 * x * x - x.powi(3) + 6.0 * x * (1.0 + x) * x.ln()),
    ];
    for (process, volume) in volumes {
        let (mut dice, mut hard) = (Dice::new(1), HardProcess::default());
        let jacobians = (0..20_000).map(|_| {
            let rows = test_events::event(process, 100.0, &mut dice).particles;
            HardFinder::default().read(&rows, |_| false, &mut hard).unwrap();
            let mut bodies = hard.bodies.clone();
            let massless = rescale(&hard, &mut bodies, Scope::All).unwrap().density;
            bodies[0].mass = 100.0 * x.sqrt();
            rescale(&hard, &mut bodies, Scope::All).unwrap().density / massless
        });
        let mean: Mean = jacobians.collect();
        assert!(
            (mean.value() - volume).abs() < 4.5 * mean.error() + 1e-10,
            "{process}: {mean:?} is not {volume}"
        );
    }
}

#[test]
fn g_rises_smoothly_from_zero_to_one() {
    let g = |transverse_momentum| real_emission_probability(transverse_momentum, 5.0);
    assert_eq!([g(0.0), g(5.0), g(30.0)], [0.0, 1.0, 1.0]);
    assert!(g(0.005) < 2e-6 && g(4.995) > 1.0 - 2e-6);
    assert!((0..100).all(|step| g(0.05 * f64::from(step)) < g(0.05 * f64::from(step + 1))));
    assert_eq!(real_emission_probability(0.0, 0.0), 1.0);
}
