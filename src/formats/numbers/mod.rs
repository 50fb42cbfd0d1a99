//! Numbers in a file's text: reading them with their places, printing them, and replacing them where they stand.

pub(super) mod fields;
#[cfg(target_arch = "x86_64")]
mod four_reals;
pub(crate) mod number;
pub(super) mod patch;
pub(super) mod short_real;
