//! Where a model lies, and the texts that it is made of.

pub(super) mod files;
pub(super) mod location;
