//! The τ as it is measured, which holds in every model. The numbers are the Particle Data Group's of 2026.

use std::ops::Range;

use super::hadrons::{self, ETA, K_MINUS, K_PLUS, K_ZERO, K_ZERO_BAR, PI_MINUS, PI_PLUS, PI_ZERO};
use super::pdg::{self, PHOTON};

pub const NEUTRINO: i32 = 16;
pub const ELECTRON: i32 = 11;
pub const MUON: i32 = 13;

/// In GeV.
pub const MASS: f64 = 1.776_93;
/// The mean cτ in mm.
pub const MEAN_LIFETIME: f64 = 0.087_03;
/// ħc over that, in GeV.
pub const WIDTH: f64 = 1.973_269_804e-13 / MEAN_LIFETIME;
/// The masses in GeV that generators give to the real τ. A model with any other describes another particle.
pub const REAL_MASSES: Range<f64> = 1.7..1.9;

/// A final state of the τ⁻, beside its own neutrino. The currents count on the order of the products.
#[derive(Clone, Copy, Debug)]
pub struct Channel {
    pub products: &'static [i32],
    per_cent: f64,
}

const fn channel(per_cent: f64, products: &'static [i32]) -> Channel {
    Channel { products, per_cent }
}

/// The channels at the head of the table, which have currents.
const WITH_CURRENTS: usize = 11;

/// No channel counts the pions from a K⁰ or an η. The two with a photon come from an ω.
pub const CHANNELS: [Channel; 31] = [
    channel(17.8468, &[ELECTRON, -ELECTRON - 1]),
    channel(17.3657, &[MUON, -MUON - 1]),
    channel(10.8151, &[PI_MINUS]),
    channel(0.6965, &[K_MINUS]),
    channel(25.4931, &[PI_MINUS, PI_ZERO]),
    channel(0.4328, &[K_MINUS, PI_ZERO]),
    channel(0.8384, &[K_ZERO_BAR, PI_MINUS]),
    channel(9.0158, &[PI_MINUS, PI_PLUS, PI_MINUS]),
    channel(9.2590, &[PI_ZERO, PI_MINUS, PI_ZERO]),
    channel(4.4856, &[PI_MINUS, PI_PLUS, PI_ZERO, PI_MINUS]),
    channel(1.0435, &[PI_ZERO, PI_MINUS, PI_ZERO, PI_ZERO]),
    channel(0.4636, &[PI_MINUS, PI_MINUS, PI_PLUS, PI_ZERO, PI_ZERO]),
    channel(0.3817, &[K_ZERO_BAR, PI_MINUS, PI_ZERO]),
    channel(0.2933, &[K_MINUS, PI_MINUS, PI_PLUS]),
    channel(0.1624, &[PI_MINUS, PI_ZERO, PHOTON]),
    channel(0.1550, &[K_ZERO, K_ZERO_BAR, PI_MINUS]),
    channel(0.1500, &[K_MINUS, K_ZERO, PI_ZERO]),
    channel(0.1486, &[K_MINUS, K_ZERO]),
    channel(0.1435, &[K_MINUS, K_PLUS, PI_MINUS]),
    channel(0.1389, &[ETA, PI_MINUS, PI_ZERO]),
    channel(0.1121, &[PI_MINUS, PI_ZERO, PI_ZERO, PI_ZERO, PI_ZERO]),
    channel(0.0827, &[PI_MINUS, PI_MINUS, PI_MINUS, PI_PLUS, PI_PLUS]),
    channel(0.0759, &[K_MINUS, PI_MINUS, PI_PLUS, PI_ZERO]),
    channel(0.0647, &[K_MINUS, PI_ZERO, PI_ZERO]),
    channel(0.0477, &[K_MINUS, PI_ZERO, PI_ZERO, PI_ZERO]),
    channel(0.0361, &[K_ZERO, K_ZERO_BAR, PI_MINUS, PI_ZERO]),
    channel(0.0340, &[PI_MINUS, PI_ZERO, PI_ZERO, PHOTON]),
    channel(0.0263, &[K_ZERO_BAR, PI_MINUS, PI_ZERO, PI_ZERO]),
    channel(0.0247, &[K_ZERO_BAR, PI_MINUS, PI_MINUS, PI_PLUS]),
    channel(0.0220, &[ETA, PI_MINUS, PI_MINUS, PI_PLUS]),
    channel(0.0194, &[ETA, PI_MINUS, PI_ZERO, PI_ZERO]),
];

/// The most products of a channel, with the τ's neutrino.
pub const MAX_PRODUCTS: usize = 6;

/// Whether the channel with this index has no current, so that its products only fill their phase space.
pub fn is_approximate(index: usize) -> bool {
    index >= WITH_CURRENTS
}

/// The approximate channels stand in for the rarest ones too, so that all ratios add up to 1.
pub fn branching_ratio(index: usize) -> f64 {
    let sum = |channels: &[Channel]| channels.iter().map(|channel| channel.per_cent).sum::<f64>();
    let (with_currents, others) = CHANNELS.split_at(WITH_CURRENTS);
    let stretch = if is_approximate(index) { (100.0 - sum(with_currents)) / sum(others) } else { 1.0 };
    0.01 * CHANNELS[index].per_cent * stretch
}

/// What a τ with this code has in place of a product of the τ⁻.
pub fn product_of(tau: i32, code: i32) -> i32 {
    if tau > 0 || code == PHOTON || hadrons::is_self_conjugate(code) { code } else { code.wrapping_neg() }
}

/// Whether the table names this particle, so that its own decay is no part of the τ's.
pub fn is_final_product(code: i32) -> bool {
    code == PHOTON || pdg::is_fermion(code) || hadrons::meson(hadrons::without_kaon_mixing(code)).is_some()
}

/// The physical mass of any product.
pub fn product_mass(code: i32) -> f64 {
    match code.abs() {
        ELECTRON => 0.000_510_998_95,
        MUON => 0.105_658_375_5,
        _ => hadrons::meson(code).map_or(0.0, |meson| meson.mass),
    }
}

impl Channel {
    /// All products of a τ with this code. Its neutrino comes last.
    pub fn products_of(&self, tau: i32) -> impl Iterator<Item = i32> + use<> {
        self.products.iter().chain(&[NEUTRINO]).map(move |&code| product_of(tau, code))
    }
}

/// A set of channels that a card can name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    All,
    Hadronic,
    /// With this many charged hadrons.
    Prongs(usize),
}

impl Class {
    pub const NAMES: [(&str, Self); 5] = [
        ("leptonic", Self::Prongs(0)),
        ("hadronic", Self::Hadronic),
        ("one_prong", Self::Prongs(1)),
        ("three_prong", Self::Prongs(3)),
        ("five_prong", Self::Prongs(5)),
    ];

    pub fn holds(self, products: &[i32]) -> bool {
        let prongs = products
            .iter()
            .filter_map(|&code| hadrons::meson(code))
            .filter(|meson| meson.charge != 0)
            .count();
        match self {
            Self::All => true,
            Self::Hadronic => prongs > 0,
            Self::Prongs(wanted) => prongs == wanted,
        }
    }
}

/// Whose current describes the decays to three pions.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ThreePionCurrent {
    #[default]
    KuehnSantamaria,
    Cleo,
}

impl ThreePionCurrent {
    /// The one setting besides the parameters that a weight can change.
    pub const SETTING: &str = "tau_current";
    pub const NAMES: [(&str, Self); 2] = [("kuehn_santamaria", Self::KuehnSantamaria), ("cleo", Self::Cleo)];

    /// What stands for it among a weight's parameters.
    pub fn as_number(self) -> f64 {
        f64::from(self as u8)
    }
}
