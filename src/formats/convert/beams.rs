//! Les Houches has its beams in the head, with the first along +z. HepMC3 has them in each event, in any order.

use crate::event::{Particle, status};
use crate::formats::DeclaredSample;
use crate::kinematics::Momentum;

/// The two incoming rows, with the one that goes more along +z first.
fn incoming(rows: &[Particle]) -> Option<[usize; 2]> {
    let mut found = (0..rows.len()).filter(|&row| rows[row].status == status::INCOMING);
    let (Some(a), Some(b), None) = (found.next(), found.next(), found.next()) else { return None };
    Some(if rows[a].momentum.pz < rows[b].momentum.pz { [b, a] } else { [a, b] })
}

/// Puts the first beam's parton first. Their products have both as mothers, so those stay right.
pub(super) fn order_incoming(rows: &mut [Particle]) {
    if let Some([forward, backward]) = incoming(rows).filter(|[forward, backward]| forward > backward) {
        rows.swap(forward, backward);
    }
}

/// The two beams as rows, or `None` if the head does not tell them.
pub(super) fn beams_of(sample: &DeclaredSample) -> Option<[Particle; 2]> {
    let beam = |side: usize| {
        let (code, energy) = (sample.beams[side], sample.beam_energies[side]);
        let mass = match code.unsigned_abs() {
            11 => 0.000_510_998_95,
            13 => 0.105_658_375_5,
            2112 => 0.939_565_420_5,
            2212 => 0.938_272_088_2,
            _ => 0.0,
        };
        let mass = energy.min(mass);
        let along = (energy * energy - mass * mass).sqrt() * [1.0, -1.0][side];
        let beam = Particle::new(code, status::BEAM, Momentum::new(0.0, 0.0, along, energy), mass);
        (code != 0 && energy > 0.0 && along.is_finite()).then_some(beam)
    };
    Some([beam(0)?, beam(1)?])
}

/// Puts the beams before the other rows, unless they have rows already or collide whole.
pub(super) fn add_beams(rows: &mut Vec<Particle>, beams: [Particle; 2]) {
    let Some(partons) = incoming(rows) else { return };
    let is_whole = |(row, beam): (usize, Particle)| {
        rows[row].pdg == beam.pdg && (rows[row].momentum.e / beam.momentum.e - 1.0).abs() < 1e-6
    };
    if rows.iter().any(|row| row.status == status::BEAM) || partons.into_iter().zip(beams).all(is_whole) {
        return;
    }
    for row in rows.iter_mut() {
        row.mothers = row.mothers.map(|mother| if mother > 0 { mother.saturating_add(2) } else { mother });
    }
    partons.into_iter().zip(1..).for_each(|(row, beam)| rows[row].mothers = [beam; 2]);
    rows.splice(..0, beams);
}
