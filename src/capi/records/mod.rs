//! The layouts in which a host hands over its event. Each copies the rows in, and writes them back on success.

// The header declares the functions in this order.
pub(super) mod hepeup;

mod heprup;

pub(super) mod arrays;

pub(super) mod hepevt;

pub(super) mod table;
