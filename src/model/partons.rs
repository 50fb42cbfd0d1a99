//! Which flavours QCD and QED radiation connects.

use super::pdg::{self, GLUON, PHOTON};

pub(crate) use super::pdg::is_light_parton as is_parton;

/// Whether a parton can be soft, and so needs no partner to be collinear to.
pub(crate) fn can_be_soft(code: i32) -> bool {
    code == GLUON
}

/// Whether an NLO event may have this particle beyond those of its Born process.
pub(crate) fn can_be_emitted(code: i32) -> bool {
    pdg::is_light_parton(code) || is_electroweak_emission(code)
}

pub(crate) fn is_electroweak_emission(code: i32) -> bool {
    code == PHOTON
}

/// Whether a label with these particles stands for any jet.
pub(crate) fn is_jet_label(codes: &[i32]) -> bool {
    codes.contains(&GLUON)
}

/// What an incoming parton becomes by an emission, if it can make that.
pub(crate) fn after_emission(incoming: i32, emitted: i32) -> Option<i32> {
    match (incoming, emitted) {
        (_, GLUON) => Some(incoming),
        (GLUON, _) => Some(-emitted),
        _ => (incoming == emitted).then_some(GLUON),
    }
}

/// The parton that splits into an emitter and what it emits. The emitted one is a gluon, or half of a quark pair.
pub(crate) fn before_splitting(emitter: i32, emitted: i32) -> Option<i32> {
    if emitted == GLUON { Some(emitter) } else { (emitter == -emitted).then_some(GLUON) }
}
