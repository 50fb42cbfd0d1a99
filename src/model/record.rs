//! How generators write the Standard Model's particles into a Les Houches record.
//!
//! These conventions go by PDG code and hold in any model, since a record has particles that its model lacks.

use super::pdg::{self, GLUON, HIGGS, PHOTON, W, Z};

/// A top, W or Z. Its momentum has the mass that its products add up to, and it is never a beam's remnant.
#[inline]
pub fn is_resonance(code: i32) -> bool {
    pdg::is_parent(code)
}

/// Whether a row with daughters is a leg that was decayed later, as a Higgs boson or τ is, and not a propagator.
pub fn decays_after_hard_process(code: i32) -> bool {
    pdg::is_standard(code) && !is_resonance(code)
}

/// The Higgs bosons of the Standard Model and of those with two doublets or a singlet.
pub fn is_higgs_boson(code: i32) -> bool {
    matches!(code.unsigned_abs(), 25 | 35..=37 | 45 | 46)
}

/// A meson or baryon.
pub fn is_hadron(code: i32) -> bool {
    (111..1_000_000).contains(&code.unsigned_abs())
}

/// A gluon or photon, which is a propagator if it has several daughters.
pub fn splits_only_off_shell(code: i32) -> bool {
    matches!(code, GLUON | PHOTON)
}

/// Whether a daughter's row is an optional step towards her mother's final state, as the W in a top's decay is.
pub fn is_step_of_decay(daughter: i32, mother: i32) -> bool {
    pdg::is_top(mother) && daughter.saturating_abs() == W
}

/// Whether a mother with this daughter is a propagator of the production, as the W in W → t b̄ is.
pub fn is_step_of_production(mother: i32, daughter: i32) -> bool {
    matches!(mother.saturating_abs(), W | Z) && (is_resonance(daughter) || daughter == HIGGS)
}

/// The order of particles in the name of a process: tops, other resonances, and then the rest.
pub fn place_in_name(code: i32) -> impl Ord {
    (!pdg::is_top(code), !is_resonance(code), code < 0, code.unsigned_abs())
}
