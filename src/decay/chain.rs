//! One parent's decay, whether it is a top's or a boson's.

use super::boson::{self, BosonDecay};
use super::top::{self, TopDecay, TopMasses};
use super::{Channel, LineShapes};
use crate::kinematics::Momentum;
use crate::model::pdg;
use crate::spin::{self, Matrix, State};

/// A top, W or Z on its way through the decay.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Parent {
    /// Its index in the hard process.
    pub body: usize,
    pub channel: Channel,
    pub mass: f64,
    /// Its mass is to be drawn from its line shape.
    pub is_smeared: bool,
    /// The mass of a top's W, if it was drawn together with the top's own.
    pub(super) w_mass: Option<f64>,
    pub products: Products,
}

impl Parent {
    pub fn new(body: usize, channel: Channel, mass: f64) -> Self {
        Self { body, channel, mass, is_smeared: false, w_mass: None, products: Products::default() }
    }

    pub(super) fn is_top(&self) -> bool {
        pdg::is_top(self.channel.parent)
    }

    pub(super) fn top_masses(&self, top: f64, w: f64, shapes: &LineShapes) -> TopMasses {
        let Channel { quark_mass: quark, pair_masses: [fermion, antifermion], .. } = self.channel;
        let (up, down) =
            if self.channel.parent > 0 { (fermion, antifermion) } else { (antifermion, fermion) };
        TopMasses { top, w, w_pole: shapes.of(pdg::W).pole, quark, up, down }
    }

    /// The line shape of the W that this top has room for.
    #[inline]
    pub(super) fn w_shape(&self, shapes: &LineShapes) -> super::line_shape::LineShape {
        shapes.of(pdg::W).between(self.channel.pair_masses.iter().sum(), self.mass - self.channel.quark_mass)
    }
}

/// The momenta of a decay in its parent's rest frame.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Products {
    /// Beside a top's W.
    pub quark: Momentum,
    /// Of a top's W.
    pub w_mass: f64,
    /// The fermion and the antifermion.
    pub pair: [Momentum; 2],
    /// The pair's, in the pair's rest frame.
    pub helicities: Option<[f64; 2]>,
}

/// The part of a decay matrix that belongs to one helicity configuration: weight × |state⟩⟨state|.
#[derive(Clone, Copy, Debug)]
pub(super) struct Term {
    pub weight: f64,
    pub state: State,
    pub helicities: [f64; 2],
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Decay {
    Top(TopDecay),
    Boson(BosonDecay),
}

impl Decay {
    /// The decay that has the parent's `products`.
    pub fn of(parent: &Parent, shapes: &LineShapes) -> Self {
        let Parent { channel, mass, products, .. } = *parent;
        if !parent.is_top() {
            let direction = products.pair[0].vector().direction();
            return Self::Boson(BosonDecay::new(mass, channel.pair_masses, channel.couplings, direction));
        }
        let mut decay = TopDecay::new(parent.top_masses(mass, products.w_mass, shapes), channel.parent < 0);
        decay.align_with(products.quark, products.pair[usize::from(channel.parent > 0)]);
        Self::Top(decay)
    }

    pub(super) fn for_each_term(&self, mut visit: impl FnMut(Term)) {
        match self {
            Self::Top(decay) => {
                let present = (0..top::TERMS).zip(decay.amplitudes()).filter(|(_, both)| *both != [0.0; 2]);
                present.for_each(|(index, amplitudes)| visit(decay.term(index, amplitudes)));
            }
            Self::Boson(decay) => {
                let present = (0..boson::HELICITIES.len()).filter(|&index| decay.weights[index] > 0.0);
                present.for_each(|index| visit(decay.term(index)));
            }
        }
    }

    /// The decay matrix over `scale`, summed over the products' helicities.
    pub(super) fn matrix(&self, scale: f64) -> Matrix {
        let mut matrix = Matrix::default();
        self.for_each_term(|term| spin::add_projector(&mut matrix, term.weight / scale, &term.state));
        matrix
    }

    /// The decay matrix with trace 2 for a top and 3 for a boson, so that its mean over decays is the unit matrix.
    pub fn normalised_matrix(&self) -> Matrix {
        let states = if matches!(self, Self::Top(_)) { 2.0 } else { 3.0 };
        self.matrix(spin::trace(&self.matrix(1.0)) / states)
    }

    pub(super) fn products(&self) -> Products {
        match self {
            Self::Top(decay) => decay.products(),
            Self::Boson(decay) => decay.products(),
        }
    }
}
