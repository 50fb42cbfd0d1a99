//! Where models differ in how a record's rows are to be understood.

/// The default is that of a UFO model, which says everything for itself and is taken at its word. The built-in model
/// stands in for whatever generator made a sample, so it follows what generators have in common.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Conventions {
    /// An incoming light fermion is massless, whatever mass the model gives it.
    pub has_massless_beams: bool,
    /// A status-2 row near its pole names a propagator of every diagram, whatever the process lines say.
    pub trusts_resonance_rows: bool,
    /// Vertices that stand for loops act in decays only, so a scalar's production may have no amplitude.
    pub lacks_loop_production: bool,
    /// Production takes the computed width of a particle whose stated width is zero.
    pub fills_zero_widths: bool,
    /// Its vertices are known to be the Standard Model's.
    pub has_standard_vertices: bool,
    /// A light fermion's mass is a setting that products take too, and a b that has none is written with a usual one.
    pub has_default_product_masses: bool,
}

impl Conventions {
    pub(super) const BUILT_IN: Self = Self {
        has_massless_beams: true,
        trusts_resonance_rows: true,
        lacks_loop_production: true,
        fills_zero_widths: true,
        has_standard_vertices: true,
        has_default_product_masses: true,
    };
}
