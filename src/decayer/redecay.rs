//! Strips the decays that an event has.

use super::earlier::EarlierDecays;
use super::tally::{Tally, Warning};
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, Particle, status};
use crate::model::{Spin, partons};
use crate::settings::ProcessLine;
use crate::setup::Setup;

/// An event without the decays that are to be drawn anew.
pub(super) struct Stripped {
    pub event: Event,
    /// The branching factor that its weights hold for those decays.
    pub earlier_factor: f64,
    pub has_lost_decays: bool,
}

/// Returns `None` unless the settings ask for `redecay`.
#[inline]
pub(super) fn strip(
    event: &Event,
    setup: &Setup,
    earlier: &EarlierDecays,
    tally: &mut Tally,
) -> Result<Option<Stripped>> {
    setup.settings.options.redecay.then(|| stripped(event, setup, earlier, tally)).transpose()
}

fn stripped(event: &Event, setup: &Setup, earlier: &EarlierDecays, tally: &mut Tally) -> Result<Stripped> {
    let settings = &setup.settings;
    let mut stripped = event.clone();
    let places = event::strip_decays(&mut stripped.particles, |_, row| setup.channels.decays(row.pdg));
    // A lifetime belongs to the decay that is stripped.
    for (old, &place) in event.particles.iter().zip(&places) {
        if let Some(row) =
            place.map(|place| &mut stripped.particles[place]).filter(|row| row.status != old.status)
        {
            row.lifetime = 0.0;
        }
    }
    let rows = || event.particles.iter().zip(&places);
    let kept = rows().filter_map(|(old, &new)| Some((old, &stripped.particles[new?])));
    let parents: Vec<i32> =
        kept.filter(|(old, new)| old.status != new.status).map(|(old, _)| old.pdg).collect();
    let inner = rows().filter(|(old, new)| new.is_none() && old.status == status::DECAYED);
    let inner: Vec<i32> = inner.map(|(old, _)| old.pdg).collect();
    if let Some(code) = vector_beside_photon(event, &places, setup) {
        tally.warn(Warning::MayBePhoton(code));
    }
    let earlier_factor = if parents.is_empty() || !settings.options.scale_weights {
        1.0
    } else if let Some(factor) =
        settings.sample.earlier_ratio.or_else(|| earlier.factor(setup, &parents, &inner))
    {
        factor
    } else if settings.options.requires_earlier_ratio {
        let message = "`redecay` must divide out the branching ratio that the sample has, and its header does not tell it; \
                       `set earlier_branching_ratio X` gives it, with 1 for inclusive decays";
        return Err(Error::new(ErrorKind::Card, message));
    } else {
        tally.warn(Warning::EarlierRatioUnknown);
        1.0
    };
    Ok(Stripped { event: stripped, earlier_factor, has_lost_decays: !parents.is_empty() })
}

/// A vector that loses a charged product, and may stand for a photon too.
fn vector_beside_photon(event: &Event, places: &[Option<usize>], setup: &Setup) -> Option<i32> {
    let removed = event.particles.iter().zip(places).filter(|(_, place)| place.is_none());
    removed.map(|(row, _)| row).find_map(|row| {
        let mother = &event.particles[row.mother().filter(|&mother| places[mother].is_some())?];
        may_stand_for_photon(mother.pdg, row.pdg, setup).then_some(mother.pdg)
    })
}

/// Whether a parent is a neutral vector with a charged product, and the header allows a photon in its place.
pub(super) fn may_stand_for_photon(parent: i32, product: i32, setup: &Setup) -> bool {
    let (model, sample) = (&setup.model, &setup.settings.sample);
    let is_certain = |code: i32| {
        let pins = |line: &ProcessLine| {
            let has_no_photon =
                line.rules.forbidden_propagators.iter().any(|&other| partons::is_electroweak_emission(other));
            line.outgoing.iter().any(|leg| leg.codes.contains(&code))
                || line.decays.iter().any(|decay| decay.decays_particle(code))
                || line.requires(code)
                || has_no_photon
        };
        if sample.processes.is_empty() {
            !sample.earlier_cards.is_empty()
        } else {
            sample.processes.iter().any(pins)
        }
    };
    model.spin(parent) == Spin::Vector
        && model.charge(parent) == 0
        && model.colour(parent) == 1
        && model.charge(product) != 0
        && !is_certain(parent)
}

/// The codes of the particles that would be decayed in an event with these rows, which need no momenta.
pub(super) fn parents_among(rows: &[Particle], setup: &Setup) -> Vec<i32> {
    let mut rows = rows.to_vec();
    if setup.settings.options.redecay {
        event::strip_decays(&mut rows, |_, row| setup.channels.decays(row.pdg));
    }
    let outgoing = rows.iter().filter(|row| row.status == status::OUTGOING);
    outgoing.map(|row| row.pdg).filter(|&code| setup.channels.decays(code)).collect()
}
