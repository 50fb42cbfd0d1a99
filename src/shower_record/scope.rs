//! What a record's reader needs to know about the decays to come.

use crate::decayer::Decayer;

/// Which particles of a record are to be decayed.
#[derive(Clone, Copy, Debug)]
pub(crate) struct DecayScope<'a> {
    /// The PDG codes that have a `decay` line.
    pub species: &'a [i32],
    /// Whether decays that the record has already are replaced.
    pub redecay: bool,
}

impl<'a> DecayScope<'a> {
    pub fn of(decayer: &'a Decayer) -> Self {
        Self { species: decayer.decaying_species(), redecay: decayer.settings().options.redecay }
    }

    pub fn decays(self, code: i32) -> bool {
        self.species.contains(&code)
    }
}

/// What the products can be, for a record that cannot hold every kind of decay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ProductKinds {
    /// Every W and Z decays to exactly two fermions.
    pub bosons_give_pairs: bool,
    pub has_sextets: bool,
}

impl ProductKinds {
    pub fn of(decayer: &Decayer) -> Self {
        Self { bosons_give_pairs: decayer.has_only_the_papers_decays(), has_sextets: decayer.has_sextets() }
    }
}
