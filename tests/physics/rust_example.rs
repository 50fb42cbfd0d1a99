//! The manual's example of the Rust interface.

use spindecay::{Decayer, Event, Momentum, Particle, Settings};

#[test]
fn a_w_decays() -> Result<(), spindecay::Error> {
    let mut decayer = Decayer::new(&Settings::from_card("decay w+ > e+ ve")?)?;
    let mut event = Event::default();
    event.particles = vec![
        Particle::new(2, -1, Momentum::new(0.0, 0.0, 40.2, 40.2), 0.0),
        Particle::new(-1, -1, Momentum::new(0.0, 0.0, -40.2, 40.2), 0.0),
        Particle::new(24, 1, Momentum::new(0.0, 0.0, 0.0, 80.4), 80.4),
    ];
    let outcome = decayer.decay(&mut event)?;
    assert!((outcome.branching_factor - 1.0 / 9.0).abs() < 1e-4);
    assert_eq!(event.particles[4].pdg, -11);
    Ok(())
}
