//! The parents' spin state, as a result.

use crate::kinematics::Momentum;

/// The production density matrix ρ of an event's parents, at its undecayed momenta.
///
/// The partonic frame is the rest frame of all outgoing particles, reached from the event's by a boost without
/// rotation. Another such boost leads from there to each parent's rest frame. In that, z′ is the parent's direction in
/// the partonic frame, y′ is along z × z′, and x′ is y′ × z′. A parent at rest has z′ = z, and one along the beam y′ = y.
///
/// A parent's states are |s, m⟩ along those axes, with Condon and Shortley's phases and with m falling from s to −s.
/// So m is its helicity. Particles and antiparticles are alike, and the mean of an operator O is Tr(ρ O).
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpinDensity {
    /// In the order of their rows. In an index of the matrix, the last one's state varies fastest.
    pub parents: Vec<SpinParent>,
    /// The real and imaginary parts of ⟨a|ρ|b⟩, with b varying fastest. Its trace is 1.
    pub matrix: Vec<[f64; 2]>,
    /// False if a setting did without the amplitudes. The parents are then unpolarised, or as their SPINUP says.
    pub is_correlated: bool,
}

/// A particle that the card has decayed.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct SpinParent {
    /// Its index among the event's rows, from 0.
    pub row: usize,
    /// The PDG code.
    pub pdg: i32,
    /// 2s + 1
    pub states: usize,
    /// x′, y′ and z′ as four-vectors in the event's frame. A product p has the component −p·x′ along x′.
    pub axes: [Momentum; 3],
}

impl SpinDensity {
    /// The number of rows of the matrix.
    pub fn dimension(&self) -> usize {
        self.parents.iter().map(|parent| parent.states).product()
    }

    /// The state of an event in which nothing decays.
    pub(crate) fn without_parents() -> Self {
        Self { parents: Vec::new(), matrix: vec![[1.0, 0.0]], is_correlated: true }
    }

    /// The number of parents, each one's code and number of states, and the matrix.
    #[cfg(feature = "cli")]
    pub(crate) fn write_text(&self, text: &mut String) {
        use std::fmt::Write;
        let _ = write!(text, "{}", self.parents.len());
        for parent in &self.parents {
            let _ = write!(text, " {} {}", parent.pdg, parent.states);
        }
        // No entry exceeds 1, so a fixed point loses nothing, and rounding noise becomes 0.
        for part in self.matrix.as_flattened() {
            let _ = write!(text, " {}", (part * 1e10).round() / 1e10 + 0.0);
        }
    }
}
