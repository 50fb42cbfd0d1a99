//! A measured channel of a τ of either charge, with its products in any order.

use std::sync::OnceLock;

use super::currents;
use super::hadronic::Hadronic;
use super::leptonic;
use super::shape::{Momenta, Shape};
use crate::error::Result;
use crate::kinematics::{Momentum, Vector};
use crate::model::hadrons::without_kaon_mixing;
use crate::model::pdg;
use crate::model::tau::{self, CHANNELS, ELECTRON, MAX_PRODUCTS, MUON, ThreePionCurrent};
use crate::steps::random::Random;
use crate::steps::trials::Effort;

#[derive(Debug)]
enum Dynamics {
    Leptonic { mass: f64 },
    OneMeson { mass: f64 },
    Hadronic(Hadronic),
}

/// For each channel and choice of current. They depend on no setting, so all runs share them.
static DYNAMICS: [[OnceLock<Dynamics>; 2]; CHANNELS.len()] =
    [const { [const { OnceLock::new() }; 2] }; CHANNELS.len()];

#[derive(Clone, Copy, Debug)]
pub(crate) struct TauChannel {
    /// Its place in the τ's table.
    index: usize,
    current: ThreePionCurrent,
    /// −1 for a τ⁺, whose momenta are reversed.
    mirror: f64,
    /// For each product, its place in the table's order.
    places: [usize; MAX_PRODUCTS],
}

impl TauChannel {
    /// `None` unless the parent is a τ and its table has these products.
    pub fn find(parent: i32, products: &[i32], current: ThreePionCurrent) -> Option<Self> {
        if !pdg::is_tau(parent) {
            return None;
        }
        let places_in = |channel: &tau::Channel| {
            let mut free: Vec<Option<i32>> =
                channel.products_of(parent).map(|code| Some(without_kaon_mixing(code))).collect();
            let mut places = [0; MAX_PRODUCTS];
            for (place, &code) in places.iter_mut().zip(products) {
                *place = free.iter().position(|&listed| listed == Some(without_kaon_mixing(code)))?;
                free[*place] = None;
            }
            Some(places)
        };
        let mut of_this_size =
            CHANNELS.iter().enumerate().filter(|(_, channel)| channel.products.len() + 1 == products.len());
        let (index, places) = of_this_size.find_map(|(index, channel)| Some((index, places_in(channel)?)))?;
        Some(Self { places, ..Self::listed(parent, index, current) })
    }

    /// The table's channel with this index, and with its products in the table's order.
    pub fn listed(parent: i32, index: usize, current: ThreePionCurrent) -> Self {
        Self { index, current, mirror: parent.signum().into(), places: std::array::from_fn(|place| place) }
    }

    /// In GeV.
    pub fn partial_width(&self) -> f64 {
        tau::branching_ratio(self.index) * tau::WIDTH
    }

    pub fn is_approximate(&self) -> bool {
        tau::is_approximate(self.index)
    }

    /// The products' momenta in the rest frame of a τ with this mass, for a decay that is fed by the spin `along` a unit
    /// vector. The unit vector `across` it fixes the azimuth.
    #[inline]
    pub fn draw(
        &self,
        mass: f64,
        [along, across]: [Vector; 2],
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<impl Iterator<Item = Momentum> + use<>> {
        let Shape { momenta, analyser } = match *self.dynamics() {
            Dynamics::Leptonic { mass: lepton } => leptonic::draw(mass, lepton, random)?,
            Dynamics::OneMeson { mass: meson } => one_meson(mass, meson),
            Dynamics::Hadronic(ref hadronic) => hadronic.draw(mass, random, effort)?,
        };
        let (first, second) = analyser.transverse_axes();
        let [x, y, z] = [across, along.cross(across), along].map(|axis| axis * self.mirror);
        let turned = move |place: usize| {
            let vector = momenta[place].vector();
            let turned = x * vector.dot(first) + y * vector.dot(second) + z * vector.dot(analyser);
            Momentum::from_parts(turned, momenta[place].e)
        };
        Ok(self.places.into_iter().take(CHANNELS[self.index].products.len() + 1).map(turned))
    }

    /// For the products' momenta in the τ's rest frame. It has length 1 unless the channel is approximate.
    pub fn polarimeter(&self, products: impl Iterator<Item = Momentum>) -> Vector {
        let momenta = self.in_table_order(products);
        match self.dynamics() {
            Dynamics::Leptonic { .. } => leptonic::polarimeter(&momenta),
            Dynamics::OneMeson { .. } => momenta[0].vector().direction(),
            Dynamics::Hadronic(hadronic) => hadronic.polarimeter(&momenta),
        }
    }

    /// The density of those momenta for an unpolarised τ, up to a factor that all currents share.
    pub fn density(&self, products: impl Iterator<Item = Momentum>) -> f64 {
        match self.dynamics() {
            Dynamics::Hadronic(hadronic) => hadronic.density(&self.in_table_order(products)),
            _ => 1.0,
        }
    }

    /// As a τ⁻ would have them.
    fn in_table_order(&self, products: impl Iterator<Item = Momentum>) -> Momenta {
        let mut momenta = Momenta::default();
        for (&place, momentum) in self.places.iter().zip(products) {
            momenta[place] = Momentum::from_parts(momentum.vector() * self.mirror, momentum.e);
        }
        momenta
    }

    #[inline]
    fn dynamics(&self) -> &'static Dynamics {
        DYNAMICS[self.index][self.current as usize].get_or_init(|| match *CHANNELS[self.index].products {
            [lepton @ (ELECTRON | MUON), _] => Dynamics::Leptonic { mass: tau::product_mass(lepton) },
            [meson] => Dynamics::OneMeson { mass: tau::product_mass(meson) },
            ref hadrons => Dynamics::Hadronic(Hadronic::new(hadrons, currents::of(hadrons, self.current))),
        })
    }
}

/// The current is the meson's momentum, and the polarimeter vector points along it.
fn one_meson(tau: f64, meson: f64) -> Shape {
    let energy = 0.5 * (tau - meson * meson / tau);
    let mut momenta = Momenta::default();
    momenta[0] = Momentum::new(0.0, 0.0, energy, tau - energy);
    momenta[1] = Momentum::new(0.0, 0.0, -energy, energy);
    Shape { momenta, analyser: Vector::Z }
}
