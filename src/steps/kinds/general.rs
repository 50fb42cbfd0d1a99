//! A step with the model's own vertices.

use std::sync::Arc;

use super::kind::{Decaying, Kind, Tools, Turned};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;
use crate::spin::Rotation;
use crate::steps::differential_width::DifferentialWidth;
use crate::steps::joint_state::JointState;
use crate::steps::phase_space::MAX_PRODUCTS;
use crate::steps::products::{Product, StepProduct};
use crate::steps::shape::{StepShape, Workspace};

#[derive(Clone, Debug)]
pub(crate) struct General {
    /// Steps that differ only in their later steps share it.
    rate: Arc<DifferentialWidth>,
    products: Vec<StepProduct>,
    /// For each product, whether its mass is drawn before a trial.
    has_drawn_mass: [bool; MAX_PRODUCTS],
}

impl General {
    /// `rate` must leave open the spins of the products that decay or have a helicity.
    pub fn new(rate: Arc<DifferentialWidth>, products: &[StepProduct]) -> Self {
        Self::with_drawn_masses(rate, products, |index| products[index].decay.is_some())
    }

    pub(super) fn with_drawn_masses(
        rate: Arc<DifferentialWidth>,
        products: &[StepProduct],
        is_drawn: impl Fn(usize) -> bool,
    ) -> Self {
        let has_drawn_mass = std::array::from_fn(|index| index < products.len() && is_drawn(index));
        Self { rate, products: products.to_vec(), has_drawn_mass }
    }

    /// The mass that a product has in the record, which for a light fermion need not be the model's.
    fn written_mass(&self, shape: &StepShape, index: usize) -> f64 {
        if self.has_drawn_mass[index] { shape.masses[index] } else { self.products[index].mass }
    }
}

impl Kind for General {
    fn width(&self) -> f64 {
        self.rate.width
    }

    /// Two products of fixed masses have only one shape.
    #[inline(never)]
    fn draw_shape(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> Result<bool> {
        if self.products.len() > 2 || self.has_drawn_mass.contains(&true) {
            return Ok(false);
        }
        if self.trial(mass, shape, tools) <= 0.0 {
            return Err(Error::new(
                ErrorKind::Kinematics,
                "a decay's amplitude vanishes at its parent's mass",
            ));
        }
        self.accept(shape, tools);
        Ok(true)
    }

    #[inline(never)]
    fn trial(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64 {
        for index in (0..self.products.len()).filter(|&index| !self.has_drawn_mass[index]) {
            shape.masses[index] = self.rate.masses[index];
        }
        let variables = tools.random.variables();
        let (weight, point) = self.rate.weigh(tools.workspace, mass, &shape.masses, &variables);
        shape.momenta = point.momenta;
        let written: f64 = (0..self.products.len()).map(|index| self.written_mass(shape, index)).sum();
        if written < mass { weight } else { 0.0 }
    }

    /// Keeps the amplitudes, and draws the colour flow.
    #[inline]
    fn accept(&self, shape: &mut StepShape, tools: &mut Tools<'_>) {
        self.rate.last_amplitudes(tools.workspace, &mut shape.amplitudes);
        shape.flow = 0;
        if self.rate.plan.flows() > 1 {
            let weights = tools.workspace.evaluator.flow_weights(&self.rate.plan);
            shape.flow = tools.random.index(weights.clone(), weights.sum());
        }
    }

    fn envelope(&self, ranges: &[[f64; 2]], workspace: &mut Workspace) -> f64 {
        let mut modelled = [ranges[0]; 1 + MAX_PRODUCTS];
        for (index, product) in self.products.iter().enumerate() {
            modelled[1 + index] =
                if product.decay.is_some() { ranges[1 + index] } else { [self.rate.masses[index]; 2] };
        }
        self.rate.envelope(workspace, &modelled[..=self.products.len()])
    }

    #[inline(never)]
    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned> {
        let amplitudes = shape.amplitudes.row_at(tools.random.uniform());
        let states = self.rate.plan.states[0];
        let rotation = if decaying.is_unpolarised || states == 1 {
            tools.effort.trials += 1;
            state.apply_decay(amplitudes, states);
            Rotation::NONE
        } else {
            state.orient_decay(amplitudes, states, tools.random, tools.effort)?
        };
        let first = products.len();
        products.extend(self.products.iter().enumerate().map(|(index, product)| Product {
            mass: self.written_mass(shape, index),
            colour_lines: self.rate.colour_lines[shape.flow][index + 1],
            ..Product::of(product, decaying.index, shape.momenta[index])
        }));
        if products[first..].iter().zip(shape.masses).any(|(product, mass)| product.mass != mass) {
            put_on_shell(&mut products[first..], decaying.mass);
        }
        Ok(Turned::Pending(rotation))
    }
}

/// Scales the three-momenta of a step's products together, so that they have the masses with which they are written.
fn put_on_shell(products: &mut [Product], total: f64) {
    let squared_momentum = |product: &Product| product.momentum.vector().norm_squared();
    let energy = |product: &Product, scale: f64| {
        (product.mass.powi(2) + scale * scale * squared_momentum(product)).sqrt()
    };
    let mut scale = 1.0;
    // The total energy is convex in the scale, so Newton's method converges from any start.
    for _ in 0..100 {
        let excess = products.iter().map(|product| energy(product, scale)).sum::<f64>() - total;
        if excess.abs() < 1e-14 * total {
            break;
        }
        let slope: f64 =
            products.iter().map(|product| scale * squared_momentum(product) / energy(product, scale)).sum();
        scale -= excess / slope;
    }
    for product in products {
        product.momentum = Momentum::from_parts(product.momentum.vector() * scale, energy(product, scale));
    }
}
