//! Which amplitude an event was decayed with, if any.

/// What became of an event.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Treatment {
    /// It had nothing to decay.
    Unchanged,
    /// Decayed with its own amplitude, and it has no parton that could be an emission.
    Born,
    /// Decayed with its own amplitude, which has a real emission.
    Real,
    /// Decayed with the amplitude of its projection on to a Born point.
    Projected,
    /// Decayed without production correlations, as a setting asked.
    Uncorrelated,
    /// It could not be correlated and was left undecayed, as a setting asked.
    Passed,
}

impl Treatment {
    pub(crate) const ALL: [Self; 6] =
        [Self::Unchanged, Self::Born, Self::Real, Self::Projected, Self::Uncorrelated, Self::Passed];

    pub(crate) fn name(self) -> &'static str {
        ["unchanged", "born", "real", "projected", "uncorrelated", "passed"][self as usize]
    }
}
