//! A τ's decay as a record has it, whichever program made it.

use super::channel::TauChannel;
use super::hadronic::summed_polarimeter;
use crate::event::{Particle, status};
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::model::hadrons::PI_ZERO;
use crate::model::pdg::{self, PHOTON};
use crate::model::tau::{self, ThreePionCurrent};

#[derive(Clone, Debug)]
pub(crate) struct RecordedTau {
    /// Its index in the list that it was read from.
    pub row: usize,
    pub code: i32,
    /// The sum of its products.
    pub momentum: Momentum,
    /// Without the photons that were radiated, if that leaves a channel of the table.
    pub products: Vec<Particle>,
    /// `None` if the table lacks its products.
    channel: Option<TauChannel>,
}

impl RecordedTau {
    /// The τ's with products, each by its last copy.
    pub fn all_in(rows: &[Particle], current: ThreePionCurrent) -> impl Iterator<Item = Self> {
        (0..rows.len())
            .filter_map(move |row| Self::new(row, rows[row].pdg, Self::final_products(rows, row)?, current))
    }

    /// Looks through resonances such as the ρ, but not through the particles that the τ's table names. Returns `None`
    /// unless the row is a τ that decays to its neutrino and other particles.
    pub fn final_products(rows: &[Particle], tau: usize) -> Option<Vec<Particle>> {
        if !pdg::is_tau(rows[tau].pdg) || rows[tau].status == status::INCOMING {
            return None;
        }
        let children = |mother: usize| (0..rows.len()).filter(move |&row| rows[row].mother() == Some(mother));
        let mut products = Vec::new();
        let mut pending = Vec::from_iter(children(tau));
        while let Some(row) = pending.pop() {
            // It goes on as a copy, or the mothers form a cycle.
            if pdg::is_tau(rows[row].pdg) {
                return None;
            } else if tau::is_final_product(rows[row].pdg) || children(row).next().is_none() {
                products.push(rows[row]);
            } else {
                pending.extend(children(row));
            }
        }
        is_weak_decay(rows[tau].pdg, &products).then_some(products)
    }

    /// `None` unless the products are the τ's neutrino and other particles.
    pub fn new(
        row: usize,
        code: i32,
        mut products: Vec<Particle>,
        current: ThreePionCurrent,
    ) -> Option<Self> {
        if !is_weak_decay(code, &products) {
            return None;
        }
        let momentum = products.iter().map(|product| product.momentum).sum();
        let find = |products: &[Particle]| {
            TauChannel::find(code, &Vec::from_iter(products.iter().map(|product| product.pdg)), current)
        };
        let mut channel = find(&products);
        if channel.is_none() || has_radiated_photon(&products) {
            let without_photons = Vec::from_iter(products.iter().copied().filter(|row| row.pdg != PHOTON));
            if let Some(found) = find(&without_photons) {
                (channel, products) = (Some(found), without_photons);
            }
        }
        Some(Self { row, code, momentum, products, channel })
    }

    /// Whether its polarimeter vector knows only of the hadrons' sum.
    pub fn is_approximate(&self) -> bool {
        self.channel.is_none_or(|channel| channel.is_approximate())
    }

    /// The sum of the products that are no neutrinos.
    pub fn visible(&self) -> Momentum {
        self.products.iter().filter(|row| !pdg::is_neutrino(row.pdg)).map(|row| row.momentum).sum()
    }

    /// The density of its products for an unpolarised τ, up to a factor that all currents share.
    pub fn density(&self) -> f64 {
        let frame = RestFrame::of(self.momentum);
        self.channel
            .map_or(1.0, |channel| channel.density(self.products.iter().map(|row| frame.enter(row.momentum))))
    }

    /// In the τ's rest frame, as a boost without rotation reaches it from the frame that `enter` leads to.
    pub fn polarimeter(&self, enter: impl Fn(Momentum) -> Momentum) -> Vector {
        let frame = RestFrame::with_mass(enter(self.momentum), self.momentum.mass());
        let at_rest = |momentum| frame.enter(enter(momentum));
        match self.channel {
            Some(channel) => channel.polarimeter(self.products.iter().map(|row| at_rest(row.momentum))),
            None => {
                let power = summed_polarimeter(at_rest(self.visible()), self.momentum.mass());
                power * self.code.signum().into()
            }
        }
    }
}

/// The table's channels with a photon are those of ω → π⁰ γ. A radiated photon is soft or close to a charged particle,
/// and rarely comes near the ω's mass with a π⁰.
fn has_radiated_photon(products: &[Particle]) -> bool {
    const LIGHTEST_OMEGA: f64 = 0.4;
    let with_code = |code: i32| products.iter().filter(move |row| row.pdg == code).map(|row| row.momentum);
    with_code(PHOTON).any(|photon| with_code(PI_ZERO).all(|pion| (photon + pion).mass() < LIGHTEST_OMEGA))
}

fn is_weak_decay(code: i32, products: &[Particle]) -> bool {
    let momentum: Momentum = products.iter().map(|product| product.momentum).sum();
    let has_neutrino = products.iter().any(|product| product.pdg == tau::product_of(code, tau::NEUTRINO));
    has_neutrino && products.len() > 1 && momentum.e > 0.0 && momentum.mass() > 0.0
}
