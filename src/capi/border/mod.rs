//! What keeps the host and the library safe from each other: statuses, checked pointers, and a guard for panics and
//! the floating-point state.

/// cbindgen:ignore
pub(super) mod float_environment;
pub(super) mod guard;
pub(super) mod pointers;
pub(super) mod status;
