//! The exclusive kT algorithm (Catani, Dokshitzer, Seymour and Webber), for the few partons of a hard event.

use super::measures::{azimuthal_distance, transverse_momentum};
use crate::kinematics::Momentum;

#[derive(Clone, Copy)]
pub(super) struct Jet {
    pub momentum: Momentum,
    pub has_bottom: bool,
}

/// Merges partons with one another or with the beams until every distance exceeds `d_cut`, in GeV².
pub(super) fn cluster(mut jets: Vec<Jet>, d_cut: f64) -> Vec<Jet> {
    // A parton along a beam has no rapidity.
    jets.retain(|jet| rapidity(jet.momentum).is_finite());
    loop {
        let pairs = (0..jets.len()).flat_map(|first| (first..jets.len()).map(move |second| (first, second)));
        let distances = pairs.map(|(first, second)| {
            let a = jets[first].momentum;
            let b = jets[second].momentum;
            let softer = transverse_momentum(a).min(transverse_momentum(b));
            let separation = if first == second {
                1.0
            } else {
                (rapidity(a) - rapidity(b)).hypot(azimuthal_distance(a, b))
            };
            ((softer * separation).powi(2), first, second)
        });
        let Some((_, first, second)) =
            distances.filter(|(distance, ..)| *distance <= d_cut).min_by(|(a, ..), (b, ..)| a.total_cmp(b))
        else {
            return jets;
        };
        let merged = jets.swap_remove(second);
        if first != second {
            jets[first].momentum = jets[first].momentum + merged.momentum;
            jets[first].has_bottom |= merged.has_bottom;
        }
    }
}

fn rapidity(p: Momentum) -> f64 {
    (p.pz / p.e).atanh()
}
