//! A step that the model has no vertex for, and that is given a ratio: flat in phase space, and blind to every spin.

use std::sync::Arc;

use num_complex::Complex64;

use super::kind::{Decaying, Kind, Tools, Turned};
use crate::error::Result;
use crate::spin::Matrix;
use crate::steps::joint_state::JointState;
use crate::steps::phase_space::{Envelopes, PhaseSpace, Search};
use crate::steps::products::{Product, StepProduct};
use crate::steps::shape::{StepShape, Workspace};

const SEARCH: Search = Search { points: 512, climbs: 1000, margin: 1.1 };

#[derive(Clone, Debug)]
pub(crate) struct Flat {
    width: f64,
    /// The number of the parent's spin states.
    states: usize,
    /// The number of joint spin states of the products that decay or have a helicity.
    open_states: usize,
    products: Vec<StepProduct>,
    colour_lines: Vec<[u8; 2]>,
    space: PhaseSpace,
    envelopes: Arc<Envelopes>,
}

/// What a flat step needs to know of its parent.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FlatParent {
    pub states: usize,
    pub colour: i32,
    /// The partial width that the step is given.
    pub width: f64,
}

impl Flat {
    /// Returns `None` if the colours cannot be joined.
    pub fn new(parent: FlatParent, products: &[StepProduct], open_states: usize) -> Option<Self> {
        let crossed = if parent.colour == 8 { 8 } else { -parent.colour };
        let colours =
            Vec::from_iter([crossed].into_iter().chain(products.iter().map(|product| product.colour)));
        Some(Self {
            width: parent.width,
            states: parent.states,
            open_states,
            products: products.to_vec(),
            colour_lines: colour_lines(&colours)?,
            space: PhaseSpace::new(products.len(), &[]),
            envelopes: Arc::default(),
        })
    }
}

impl Kind for Flat {
    fn width(&self) -> f64 {
        self.width
    }

    #[inline]
    fn is_flat(&self) -> bool {
        true
    }

    #[inline(never)]
    fn trial(&self, mass: f64, shape: &mut StepShape, tools: &mut Tools<'_>) -> f64 {
        for (slot, product) in
            shape.masses.iter_mut().zip(&self.products).filter(|(_, product)| product.decay.is_none())
        {
            *slot = product.mass;
        }
        let masses = &shape.masses[..self.products.len()];
        if masses.iter().sum::<f64>() >= mass {
            return 0.0;
        }
        let point = self.space.point(mass, masses, &tools.random.variables());
        shape.momenta = point.momenta;
        point.weight
    }

    fn envelope(&self, ranges: &[[f64; 2]], _workspace: &mut Workspace) -> f64 {
        self.envelopes.within(ranges, SEARCH, |masses, variables| {
            let products = &masses[1..=self.products.len()];
            if products.iter().sum::<f64>() < masses[0] {
                self.space.point(masses[0], products, &variables).weight
            } else {
                0.0
            }
        })
    }

    /// All transitions between spin states are alike and none interfere, so one of them is drawn.
    #[inline(never)]
    fn turn(
        &self,
        shape: &StepShape,
        decaying: Decaying,
        state: &mut JointState,
        products: &mut Vec<Product>,
        tools: &mut Tools<'_>,
    ) -> Result<Turned> {
        let mut amplitudes = vec![Complex64::ZERO; self.states * self.open_states];
        let transition = (tools.random.uniform() * amplitudes.len() as f64) as usize;
        amplitudes[transition] = Complex64::ONE;
        let rotation = state.orient_decay(&amplitudes, self.states, tools.random, tools.effort)?;
        products.extend(self.products.iter().enumerate().map(|(index, product)| Product {
            mass: shape.masses[index],
            colour_lines: self.colour_lines[index + 1],
            ..Product::of(product, decaying.index, shape.momenta[index])
        }));
        Ok(Turned::Pending(rotation))
    }

    fn decay_matrix(&self, _mass: f64, _products: &[Product]) -> Option<Matrix> {
        let mut unit = Matrix::default();
        (0..self.states).for_each(|state| unit[state][state] = Complex64::ONE);
        Some(unit)
    }
}

/// One colour flow among outgoing legs of these representations: for each leg's two slots, a number that linked slots
/// share. Octets lie along the first string, and three ends that are left over meet in a junction.
fn colour_lines(representations: &[i32]) -> Option<Vec<[u8; 2]>> {
    // Slot s of leg l has the number 2 l + s.
    let slots = |wanted: i32, offsets: &[u8]| -> Vec<u8> {
        let legs = (0..).zip(representations).filter(|&(_, &representation)| representation == wanted);
        legs.flat_map(|(leg, _)| offsets.iter().map(move |offset| 2 * leg + offset)).collect()
    };
    let string_starts = [slots(3, &[0]), slots(6, &[0, 1])].concat();
    let colours = [&string_starts[..], &slots(8, &[0])].concat();
    let mut anticolours = [slots(8, &[1]), slots(-3, &[0]), slots(-6, &[0, 1])].concat();
    if string_starts.is_empty() && !anticolours.is_empty() {
        anticolours.rotate_left(1);
    }
    let mut lines = Vec::from_iter((0..representations.len() as u8).map(|leg| [2 * leg, 2 * leg + 1]));
    for (&colour, &anticolour) in colours.iter().zip(&anticolours) {
        if colour / 2 == anticolour / 2 {
            return None;
        }
        let later = usize::from(colour.max(anticolour));
        lines[later / 2][later % 2] = colour.min(anticolour);
    }
    matches!(colours.len().abs_diff(anticolours.len()), 0 | 3).then_some(lines)
}
