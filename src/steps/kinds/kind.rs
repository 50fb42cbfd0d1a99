//! What every kind of step offers.

use super::paper_form::PaperForm;
use crate::error::Result;
use crate::spin::{Matrix, Rotation};
use crate::steps::joint_state::JointState;
use crate::steps::products::Product;
use crate::steps::random::Random;
use crate::steps::shape::{StepShape, Workspace};
use crate::steps::trials::Effort;

/// What a step draws with.
pub(crate) struct Tools<'a> {
    pub workspace: &'a mut Workspace,
    pub random: &'a mut Random,
    pub effort: &'a mut Effort,
}

/// The particle whose step is being turned.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Decaying {
    pub mass: f64,
    /// Its index among the products, or `None` for the parent.
    pub index: Option<usize>,
    pub is_unpolarised: bool,
}

/// How far a step has got once it is turned.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Turned {
    /// All its products are in place, with their helicities and their decays.
    Complete,
    /// The same, but for the τ's among its last two products that are still to decay. Those lead the joint state.
    UpToTaus,
    /// Its products are in the axes of its shape, and lead the joint state if they decay or have a helicity to draw.
    /// Once that is done, this rotation puts them in place.
    Pending(Rotation),
}

/// A decay is drawn in two parts: a shape, which no spin affects, and then the orientation of that shape.
pub(crate) trait Kind {
    /// The partial width in GeV of this step alone, with the parent on its pole.
    fn width(&self) -> f64;

    /// Whether it needs no mass or shape of a later step. If it does, those are drawn before each trial.
    #[inline(always)]
    fn includes_later_steps(&self) -> bool {
        false
    }

    /// Whether a trial draws the masses of the products that decay. Their shapes are then drawn once it is accepted.
    #[inline]
    fn draws_product_masses(&self) -> bool {
        false
    }

    /// Whether it has no amplitude, and fills phase space evenly.
    #[inline]
    fn is_flat(&self) -> bool {
        false
    }

    /// Draws a shape at this mass, if it has a quicker way than trials under an envelope. Returns whether it did.
    /// By default, a kind that includes its later steps has no shape to draw.
    #[inline(always)]
    fn draw_shape(&self, _mass: f64, _shape: &mut StepShape, _tools: &mut Tools<'_>) -> Result<bool> {
        Ok(self.includes_later_steps())
    }

    /// Proposes a shape. The mean of the weight is m Γ(m), up to a constant.
    fn trial(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64;

    /// Completes the shape of the latest trial, which was accepted.
    #[inline]
    fn accept(&self, _shape: &mut StepShape, _tools: &mut Tools<'_>) {}

    /// What a trial's weight stays below while the masses lie in these ranges: the parent's, then each product's.
    /// The range of a product that does not decay has no meaning.
    fn envelope(&self, ranges: &[[f64; 2]], workspace: &mut Workspace) -> f64;

    /// What a trial's weight never falls below from this mass on. If it is positive, a trial must have no other effect.
    fn floor_from(&self, _mass: f64) -> f64 {
        0.0
    }

    /// Orients a shape by the state of the first particle of `state`, takes that particle out, and appends the products.
    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned>;

    /// The decay matrix for the momenta of all `products`, up to a factor. `None` leaves it to the amplitude of the
    /// whole chain.
    fn decay_matrix(&self, _mass: f64, _products: &[Product]) -> Option<Matrix> {
        None
    }

    /// What the paper's hit and miss needs, if the paper works this kind out.
    #[inline]
    fn paper_form(&self) -> Option<&dyn PaperForm> {
        None
    }
}
