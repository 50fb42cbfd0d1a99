//! Quantum numbers and names, by PDG code.

pub const CHARM: i32 = 4;
pub const BOTTOM: i32 = 5;
pub const TOP: i32 = 6;
pub const TAU: i32 = 15;
pub const GLUON: i32 = 21;
pub const PHOTON: i32 = 22;
pub const Z: i32 = 23;
pub const W: i32 = 24;
pub const HIGGS: i32 = 25;

/// The particles that decay if no `decay` line is given.
pub const PARENTS: [i32; 5] = [TOP, -TOP, W, -W, Z];
pub const FERMIONS: [i32; 12] = [1, 2, 3, 4, 5, 6, 11, 12, 13, 14, 15, 16];

/// MadGraph's names of each particle and its antiparticle.
pub const NAMES: [(i32, &str, &str); 17] = [
    (1, "d", "d~"),
    (2, "u", "u~"),
    (3, "s", "s~"),
    (4, "c", "c~"),
    (5, "b", "b~"),
    (6, "t", "t~"),
    (11, "e-", "e+"),
    (12, "ve", "ve~"),
    (13, "mu-", "mu+"),
    (14, "vm", "vm~"),
    (15, "ta-", "ta+"),
    (16, "vt", "vt~"),
    (21, "g", "g"),
    (22, "a", "a"),
    (23, "z", "z"),
    (24, "w+", "w-"),
    (25, "h", "h"),
];

/// MadGraph's name, or a meson's, or else the code itself.
pub fn name(code: i32) -> String {
    match NAMES.iter().find(|&&(named, ..)| named == code || named == code.wrapping_neg()) {
        Some(&(_, particle, antiparticle)) => if code > 0 { particle } else { antiparticle }.to_owned(),
        None => super::hadrons::meson(code).map_or_else(|| code.to_string(), |meson| meson.name.to_owned()),
    }
}

/// The name without its charge, as settings such as `mass_w` spell it.
pub fn species_name(code: i32) -> String {
    name(code).trim_end_matches(['+', '-']).to_owned()
}

pub fn is_standard(code: i32) -> bool {
    is_fermion(code) || matches!(code, GLUON..=HIGGS | -24)
}

pub fn is_parent(code: i32) -> bool {
    matches!(code.unsigned_abs(), 6 | 24) || code == Z
}

pub fn is_top(code: i32) -> bool {
    code.unsigned_abs() == 6
}

pub fn is_tau(code: i32) -> bool {
    code.unsigned_abs() == 15
}

pub fn is_neutrino(code: i32) -> bool {
    matches!(code.unsigned_abs(), 12 | 14 | 16)
}

pub fn is_lepton(code: i32) -> bool {
    matches!(code.unsigned_abs(), 11..=16)
}

pub fn is_quark(code: i32) -> bool {
    matches!(code.unsigned_abs(), 1..=6)
}

pub fn is_fermion(code: i32) -> bool {
    matches!(code.unsigned_abs(), 1..=6 | 11..=16)
}

/// A gluon or any quark but the top.
pub fn is_light_parton(code: i32) -> bool {
    matches!(code.unsigned_abs(), 1..=5) || code == GLUON
}

/// The colour representation of a particle of the Standard Model.
#[inline]
pub fn standard_colour(code: i32) -> Option<i32> {
    match code {
        1..=6 => Some(3),
        -6..=-1 => Some(-3),
        GLUON => Some(8),
        _ => is_standard(code).then_some(1),
    }
}

/// The electric charge in thirds of the positron's.
pub fn charge_thirds(code: i32) -> i32 {
    code.signum()
        * match code.unsigned_abs() {
            1 | 3 | 5 => -1,
            2 | 4 | 6 => 2,
            11 | 13 | 15 => -3,
            24 => 3,
            _ => 0,
        }
}

/// The letter by which a run card's cuts name a particle.
pub fn cut_class(code: i32) -> u8 {
    match code.unsigned_abs() {
        1..=4 | 21 => b'j',
        5 => b'b',
        22 => b'a',
        11 | 13 | 15 => b'l',
        _ => 0,
    }
}

/// Whether this is a top or a massive boson of the Standard Model, whose pole a sample's events may show.
pub(crate) fn is_heavy(code: i32) -> bool {
    is_parent(code) || code == HIGGS
}
