//! A measured channel of the τ, whose current needs no vertex of the model.

use super::kind::{Decaying, Kind, Tools, Turned};
use crate::error::Result;
use crate::spin::{Matrix, Polarisation, fermion_matrix, fermion_state};
use crate::steps::joint_state::JointState;
use crate::steps::products::{Product, StepProduct};
use crate::steps::shape::{StepShape, Workspace};
use crate::steps::tau::TauChannel;

#[derive(Clone, Debug)]
pub(crate) struct Tau {
    pub channel: TauChannel,
    products: Vec<StepProduct>,
}

impl Tau {
    /// `products` are in the order in which the `channel` was found.
    pub fn new(channel: TauChannel, products: &[StepProduct]) -> Self {
        Self { channel, products: products.to_vec() }
    }
}

/// A τ is too narrow for its shape to bear on any mass, so all of it is drawn when it is turned.
impl Kind for Tau {
    fn width(&self) -> f64 {
        self.channel.partial_width()
    }

    #[inline]
    fn includes_later_steps(&self) -> bool {
        true
    }

    #[inline]
    fn trial(&self, _mass: f64, _shape: &mut StepShape, _tools: &mut Tools<'_>) -> f64 {
        1.0
    }

    fn envelope(&self, _ranges: &[[f64; 2]], _workspace: &mut Workspace) -> f64 {
        1.0
    }

    /// The polarimeter vector follows 1 + P·h, which needs no rejection.
    #[inline(never)]
    fn turn(
        &self,
        _shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        Tools { random, effort, .. }: &mut Tools<'_>,
    ) -> Result<Turned> {
        let ([axis, across], symmetric) = random.axes();
        let along = axis * Polarisation::of(state.reduced()).measure(axis, symmetric);
        let momenta = self.channel.draw(decaying.mass, [along, across], random, effort)?;
        let drawn = self.products.iter().zip(momenta);
        products.extend(drawn.map(|(product, momentum)| Product::of(product, decaying.index, momentum)));
        effort.trials += 1;
        state.contract::<2>(|| fermion_state(along));
        Ok(Turned::Complete)
    }

    fn decay_matrix(&self, _mass: f64, products: &[Product]) -> Option<Matrix> {
        let momenta = || products.iter().map(|product| product.momentum);
        let density = self.channel.density(momenta());
        let matrix = fermion_matrix(self.channel.polarimeter(momenta()));
        Some(matrix.map(|row| row.map(|entry| entry * density)))
    }
}
