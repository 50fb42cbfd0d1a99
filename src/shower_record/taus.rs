//! What a record's τ's need beyond its other particles.

use super::carry::fit_into;
use super::family::Family;
use crate::event::{Particle, status};
use crate::kinematics::Momentum;
use crate::model::{pdg, record, tau};

/// Some generators give a τ its mass only in the shower. Its row in `hard` gets that mass, and one of its `siblings`
/// takes the recoil.
pub(super) fn give_taus_their_mass(
    family: &Family,
    siblings: &[usize],
    is_followed: &dyn Fn(usize) -> bool,
    hard: &mut [Particle],
) {
    for &row in siblings.iter().filter(|&&row| pdg::is_tau(family.rows[row].pdg) && is_followed(row)) {
        let mass = family.rows[family.last_copy(row)].momentum.mass();
        if tau::REAL_MASSES.contains(&hard[row].momentum.mass()) || !tau::REAL_MASSES.contains(&mass) {
            continue;
        }
        let room =
            |other: usize| (hard[row].momentum + hard[other].momentum).mass() - hard[other].momentum.mass();
        let others = siblings.iter().copied().filter(|&other| other != row && room(other) > mass);
        if let Some(other) = others.max_by(|&a, &b| room(a).total_cmp(&room(b))) {
            let mut pair = [
                Particle { mass, ..hard[row] },
                Particle { mass: hard[other].momentum.mass(), ..hard[other] },
            ];
            fit_into(pair[0].momentum + pair[1].momentum, &mut pair);
            hard[row] = pair[0];
            hard[other].momentum = pair[1].momentum;
        }
    }
}

/// The momentum of the leptons that were made together with a τ, before and after the shower. A τ that has none is
/// moved in the record's frame.
pub(super) fn system_of_tau(family: &Family, hard: &[Particle], tau: usize) -> [Momentum; 2] {
    let is_sibling = |&row: &usize| hard[row].mothers == hard[tau].mothers && pdg::is_lepton(hard[row].pdg);
    let leptons: Vec<usize> = (0..hard.len()).filter(is_sibling).collect();
    if leptons.len() < 2 {
        return [Momentum::new(0.0, 0.0, 0.0, 1.0); 2];
    }
    let before = leptons.iter().map(|&row| family.rows[row].momentum).sum();
    [before, leptons.iter().map(|&row| family.rows[family.last_copy(row)].momentum).sum()]
}

pub(super) fn comes_from_hadron(family: &Family, row: usize) -> bool {
    let is_decaying_hadron = |mother: usize| {
        record::is_hadron(family.rows[mother].pdg) && family.rows[mother].status == status::DECAYED
    };
    family.mothers(family.first_copy(row)).any(is_decaying_hadron)
}
