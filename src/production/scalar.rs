//! A scalar has no spin, so its production says nothing about the spins of its products.

use super::subprocess::is_in_every_diagram;
use crate::event::{Body, HardProcess};
use crate::model::Spin;
use crate::setup::Setup;

/// If every parent descends from one scalar, makes `decay` its decay alone and returns true. That gives
/// g g → H → W W its correlations, although it has no tree amplitude.
pub(crate) fn narrow_to_scalar_decay(hard: &HardProcess, setup: &Setup, decay: &mut HardProcess) -> bool {
    let descends = |body, scalar| hard.lineage(body).any(|ancestor| ancestor == scalar);
    let holds_all_parents = |&index: &usize| {
        let is_scalar =
            setup.model.species(hard.bodies[index].pdg).is_some_and(|species| species.spin == Spin::Scalar);
        is_scalar
            && hard.parents().next().is_some()
            && hard.parents().all(|(body, _)| descends(body, index))
            && is_in_every_diagram(hard.bodies[index].pdg, setup)
            // A squared order joins the powers in the decay to those in the production.
            && setup.settings.sample.processes.iter().all(|line| line.nlo || line.rules.squared_orders.is_empty())
    };
    let Some(scalar) = (hard.legs..hard.bodies.len()).rfind(holds_all_parents) else { return false };

    let kept: Vec<usize> = (0..hard.bodies.len()).filter(|&body| descends(body, scalar)).collect();
    let renumbered = |&index: &usize| {
        let ancestor = hard.bodies[index].ancestor.and_then(|old| kept.binary_search(&old).ok());
        Body { ancestor, ..hard.bodies[index] }
    };
    decay.incoming.clear();
    decay.incoming.push(Body { ancestor: None, ..hard.bodies[scalar] });
    decay.bodies.clear();
    decay.bodies.extend(kept.iter().map(renumbered));
    decay.legs = kept.partition_point(|&index| index < hard.legs);
    true
}
