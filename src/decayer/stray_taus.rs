//! The τ's of a showered record that are no part of its hard process, such as those from B mesons.

use crate::error::Result;
use crate::event::{Event, Particle, status};
use crate::kinematics::RestFrame;
use crate::model::tau::{self, CHANNELS};
use crate::setup::Setup;
use crate::steps::{Effort, Random, TauChannel};

/// A stray τ's decay, to be written once nothing can fail any more.
pub(super) struct StrayDecay {
    /// The host's mark on its row, which stays when `redecay` removes others.
    origin: u32,
    lifetime: f64,
    products: Vec<Particle>,
}

/// Their spins are unknown, and the card's choice of channels is not meant for them. So they are unpolarised and take
/// all channels, which leaves the event's weight alone.
#[cold]
pub(super) fn draw(event: &Event, setup: &Setup) -> Result<Vec<StrayDecay>> {
    let decay = |&row: &usize| {
        let Particle { pdg, momentum, origin, .. } = event.particles[row];
        let run = event.host_key.map_or([setup.settings.options.seed, event.number], |key| [key, u64::MAX]);
        let key = momentum.vector().to_array().map(|component| (component + 0.0).to_bits());
        let mut random = Random::keyed(run.into_iter().chain(key));
        let index = random.index((0..CHANNELS.len()).map(tau::branching_ratio), 1.0);
        let (axes, _) = random.axes();
        let channel = TauChannel::listed(pdg, index, setup.model.tau_current);
        let momenta = channel.draw(momentum.mass(), axes, &mut random, &mut Effort::default())?;
        let frame = RestFrame::of(momentum);
        let products = CHANNELS[index].products_of(pdg).zip(momenta).map(|(code, momentum)| {
            Particle::new(code, status::OUTGOING, frame.leave(momentum), tau::product_mass(code))
        });
        Ok(StrayDecay {
            origin,
            products: products.collect(),
            lifetime: random.exponential(tau::MEAN_LIFETIME),
        })
    };
    event.stray_taus.iter().map(decay).collect()
}

pub(super) fn rows(decays: &[StrayDecay]) -> usize {
    decays.iter().map(|decay| decay.products.len()).sum()
}

pub(super) fn write(decays: Vec<StrayDecay>, rows: &mut Vec<Particle>) {
    for StrayDecay { origin, lifetime, products } in decays {
        let Some(row) = rows.iter().position(|row| row.origin == origin) else { continue };
        rows[row].lifetime = lifetime;
        rows.extend(products.into_iter().map(|product| Particle { mothers: [row as i32 + 1; 2], ..product }));
    }
}
