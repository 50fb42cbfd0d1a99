//! A Higgs boson has no spin, so its production says nothing about the spins of its products.

use crate::event::{Body, HardProcess};
use crate::model::pdg;

/// If every parent descends from one Higgs boson, makes `decay` its decay alone and returns true. That gives
/// g g → H → W W its correlations, although it has no tree amplitude.
pub(crate) fn narrow_to_higgs_decay(hard: &HardProcess, decay: &mut HardProcess) -> bool {
    let descends = |body, higgs| hard.lineage(body).any(|ancestor| ancestor == higgs);
    let holds_all_parents = |&index: &usize| {
        hard.bodies[index].pdg == pdg::HIGGS && hard.parents().all(|(body, _)| descends(body, index))
    };
    let Some(higgs) = (hard.legs..hard.bodies.len()).rfind(holds_all_parents) else { return false };

    let kept: Vec<usize> = (0..hard.bodies.len()).filter(|&body| descends(body, higgs)).collect();
    let renumbered = |&index: &usize| {
        let ancestor = hard.bodies[index].ancestor.and_then(|old| kept.binary_search(&old).ok());
        Body { ancestor, ..hard.bodies[index] }
    };
    decay.incoming.clear();
    decay.incoming.push(Body { ancestor: None, ..hard.bodies[higgs] });
    decay.bodies.clear();
    decay.bodies.extend(kept.iter().map(renumbered));
    decay.legs = kept.partition_point(|&index| index < hard.legs);
    true
}
