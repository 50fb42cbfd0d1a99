//! A two-body step at or below its threshold, such as H → W W*. Its products' masses cover their whole line shapes.

use std::sync::Arc;

use super::general::General;
use super::kind::{Decaying, Kind, Tools, Turned};
use crate::error::Result;
use crate::steps::differential_width::DifferentialWidth;
use crate::steps::joint_state::JointState;
use crate::steps::phase_space::{Envelopes, Search};
use crate::steps::product_lines::ProductLines;
use crate::steps::products::{Product, StepProduct};
use crate::steps::shape::{StepShape, Workspace};

const SEARCH: Search = Search { points: 1024, climbs: 1000, margin: 1.15 };

#[derive(Clone, Debug)]
pub(crate) struct Threshold {
    /// It takes over once the masses are drawn.
    at_given_masses: General,
    rate: Arc<DifferentialWidth>,
    lines: ProductLines,
    envelopes: Arc<Envelopes>,
}

impl Threshold {
    pub fn new(rate: Arc<DifferentialWidth>, products: &[StepProduct], lines: ProductLines) -> Self {
        let at_given_masses =
            General::with_drawn_masses(rate.clone(), products, |index| lines.lines[index].floats());
        Self { at_given_masses, rate, lines, envelopes: Arc::default() }
    }
}

impl Kind for Threshold {
    fn width(&self) -> f64 {
        self.rate.width_over(&self.lines, self.rate.pole())
    }

    #[inline]
    fn draws_product_masses(&self) -> bool {
        true
    }

    #[inline(never)]
    fn trial(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64 {
        let pair = self.lines.draw(mass, tools.random.variables());
        let weight = pair.weight * self.lines.rates_at(pair.masses);
        shape.masses[..2].copy_from_slice(&pair.masses);
        if weight > 0.0 { weight * self.at_given_masses.trial(mass, shape, tools) } else { 0.0 }
    }

    fn accept(&self, shape: &mut StepShape, tools: &mut Tools<'_>) {
        self.at_given_masses.accept(shape, tools);
    }

    fn envelope(&self, ranges: &[[f64; 2]], workspace: &mut Workspace) -> f64 {
        self.envelopes.within(&ranges[..1], SEARCH, |masses, variables| {
            let pair = self.lines.draw(masses[0], [variables[0], variables[1], variables[2]]);
            let (weight, _) = self.rate.weigh(workspace, masses[0], &pair.masses, &variables);
            weight * pair.weight * self.lines.rates_at(pair.masses)
        })
    }

    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned> {
        self.at_given_masses.turn(shape, decaying, state, products, tools)
    }
}
