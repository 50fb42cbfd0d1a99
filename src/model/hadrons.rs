//! The mesons that a τ decays to. They have a name, a mass and a charge in every model, but no vertex.

pub const PI_PLUS: i32 = 211;
pub const PI_MINUS: i32 = -211;
pub const PI_ZERO: i32 = 111;
pub const K_PLUS: i32 = 321;
pub const K_MINUS: i32 = -321;
pub const K_ZERO: i32 = 311;
pub const K_ZERO_BAR: i32 = -311;
pub const ETA: i32 = 221;
const K_LONG: i32 = 130;
const K_SHORT: i32 = 310;

#[derive(Clone, Copy, Debug)]
pub struct Meson {
    pub code: i32,
    pub name: &'static str,
    /// In GeV, from the Particle Data Group.
    pub mass: f64,
    /// In units of the positron's.
    pub charge: i32,
}

pub const MESONS: [Meson; 8] = [
    Meson { code: PI_PLUS, name: "pi+", mass: 0.139_570_39, charge: 1 },
    Meson { code: PI_MINUS, name: "pi-", mass: 0.139_570_39, charge: -1 },
    Meson { code: PI_ZERO, name: "pi0", mass: 0.134_976_8, charge: 0 },
    Meson { code: K_PLUS, name: "k+", mass: 0.493_677, charge: 1 },
    Meson { code: K_MINUS, name: "k-", mass: 0.493_677, charge: -1 },
    Meson { code: K_ZERO, name: "k0", mass: 0.497_611, charge: 0 },
    Meson { code: K_ZERO_BAR, name: "k0~", mass: 0.497_611, charge: 0 },
    Meson { code: ETA, name: "eta", mass: 0.547_862, charge: 0 },
];

pub fn meson(code: i32) -> Option<&'static Meson> {
    MESONS.iter().find(|meson| meson.code == code)
}

pub fn is_self_conjugate(code: i32) -> bool {
    matches!(code, PI_ZERO | ETA)
}

/// Neutral kaons mix, so a card or a record may name any of their four states. This gives all of them one code.
pub fn without_kaon_mixing(code: i32) -> i32 {
    if matches!(code, K_ZERO_BAR | K_LONG | K_SHORT) { K_ZERO } else { code }
}
