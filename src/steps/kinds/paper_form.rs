//! What the paper's two closed forms have in common: flat phase space, a decay matrix in terms, and a bound on it.

use crate::error::Result;
use crate::kinematics::Vector;
use crate::spin::{self, Matrix, State};
use crate::steps::products::Product;
use crate::steps::random::Random;

/// A decay of a closed form, in its parent's rest frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PaperDecay {
    pub mass: f64,
    /// The mass of the pair of fermions.
    pub pair_mass: f64,
    /// The angle within a top's W.
    pub cos_theta: f64,
    /// The decay's x and z axes. A boson's fermion flies along z.
    pub axes: [Vector; 2],
}

impl PaperDecay {
    /// With flat angles, and a pair that has all of the mass.
    #[inline]
    pub fn isotropic(mass: f64, random: &mut Random) -> Self {
        let ([direction, across], cos_theta) = random.axes();
        Self { mass, pair_mass: mass, cos_theta, axes: [across, direction] }
    }
}

/// The part of a decay matrix that belongs to one helicity configuration: weight × |state⟩⟨state|.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Term {
    pub weight: f64,
    pub state: State,
    /// The helicities of the fermion and the antifermion, in the rest frame of the pair.
    pub helicities: [f64; 2],
}

pub(crate) trait PaperForm {
    /// Gives an isotropic decay the pair's mass with which hit and miss proposes it.
    fn draw_pair_mass(&self, decay: &mut PaperDecay, random: &mut Random) -> Result<()>;

    fn for_each_term(&self, decay: &PaperDecay, visit: &mut dyn FnMut(Term));

    /// No eigenvalue of the decay matrix exceeds this.
    fn bound(&self, decay: &PaperDecay) -> f64;

    /// The bound with every coupling, colour and inner Breit-Wigner denominator: eqs. (Allupp2) and (Alnubupp2).
    fn dressed_bound(&self, mass: f64, products: &[Product]) -> f64;

    /// Whether a helicity of the pair is written.
    fn has_helicities(&self) -> bool;

    /// Appends the products of a parent, with these helicities of the pair.
    fn write(&self, decay: &PaperDecay, helicities: [f64; 2], products: &mut Vec<Product>);

    /// The decay matrix over `scale`, summed over the products' helicities.
    fn matrix(&self, decay: &PaperDecay, scale: f64) -> Matrix {
        let mut matrix = Matrix::default();
        self.for_each_term(decay, &mut |term| {
            spin::add_projector(&mut matrix, term.weight / scale, &term.state)
        });
        matrix
    }
}
