//! What each event puts into a program's memory: wavefunctions, propagators and momenta.

use std::sync::Arc;

use num_complex::Complex64;

use super::lanes::{LANES, Pack};
use super::layout::{LegKind, Placement};
use super::process::{LegSet, MAX_LEGS, members};
use super::program::{IMAGINARY_UNIT, Slot};
use super::wavefunctions::{self, Wavefunction, light_cone};
use crate::kinematics::Momentum;
use crate::model::Formula;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct External {
    /// With positive energy, and on the shell of `mass`.
    pub momentum: Momentum,
    pub mass: f64,
}

/// Where an amplitude is evaluated. Momentum must balance, and the legs are in the order of the process.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub legs: Vec<External>,
    /// Of the process's floating species.
    pub masses: Vec<f64>,
    pub alpha_s: f64,
    /// In widths, for propagators that may not be on their shell.
    pub window: f64,
    /// A massless vector with its momentum in place of its polarisation, for Ward identities.
    #[cfg(test)]
    pub gauge_leg: Option<usize>,
}

/// With D = P² − m² + i m Γ, its slots hold 1 / D, then m / D, then P / D, which for a vector is over m² too.
#[derive(Clone, Debug)]
pub(super) struct Propagator {
    pub slot: Slot,
    /// An index into [`EventInputs::sums`].
    pub sum: usize,
    pub kind: LegKind,
    pub mass: f64,
    /// The index of the point's mass that replaces it.
    pub floating: Option<usize>,
    pub mass_sign: f64,
    pub width: f64,
    pub is_vetoed: bool,
    /// The legs that must together be lighter than the pole for the width to count.
    pub products: LegSet,
}

impl Propagator {
    pub const SLOTS: usize = 6;
}

#[derive(Clone, Debug)]
pub(super) struct MomentumInput {
    pub slot: Slot,
    /// Indices into [`EventInputs::sums`], with their weights.
    pub terms: Vec<(usize, f64)>,
}

/// A form factor, or a coupling that is no power of the strong one.
#[derive(Clone, Debug)]
pub(super) struct FunctionInput {
    pub slot: Slot,
    pub formula: Arc<Formula>,
    /// Behind each leg of its vertex. The result has none.
    pub legs: Vec<LegSet>,
}

#[derive(Clone, Debug)]
pub(super) struct LegInput {
    pub slot: Slot,
    pub placement: Placement,
    pub incoming: bool,
    pub mass_sign: f64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct EventInputs {
    pub legs: Vec<LegInput>,
    /// The sets of legs whose momenta are needed.
    pub sums: Vec<LegSet>,
    pub propagators: Vec<Propagator>,
    pub momenta: Vec<MomentumInput>,
    pub functions: Vec<FunctionInput>,
    /// The four light-cone axes.
    pub axes: Option<Slot>,
    /// Powers of the strong coupling.
    pub couplings: Vec<(Slot, i32)>,
}

impl EventInputs {
    pub fn sum_of(&mut self, legs: LegSet) -> usize {
        self.sums.iter().position(|&known| known == legs).unwrap_or_else(|| {
            self.sums.push(legs);
            self.sums.len() - 1
        })
    }

    /// `sums` only lends its memory.
    #[inline(always)]
    pub fn fill(&self, point: &Point, strong_coupling: f64, sums: &mut Vec<Momentum>, memory: &mut [Pack]) {
        let mut inflows = [Momentum::default(); MAX_LEGS];
        for ((input, leg), inflow) in self.legs.iter().zip(&point.legs).zip(&mut inflows) {
            *inflow = if input.incoming { leg.momentum } else { -leg.momentum };
            input.fill(leg, &mut memory[input.slot as usize..]);
        }
        #[cfg(test)]
        if let Some(leg) = point.gauge_leg {
            let (input, momentum) = (&self.legs[leg], point.legs[leg].momentum);
            input.write(&[light_cone(momentum * (1.0 / momentum.e)); 2], &mut memory[input.slot as usize..]);
        }
        memory[IMAGINARY_UNIT as usize] = Pack::splat(Complex64::I);
        sums.clear();
        for &legs in &self.sums {
            sums.push(total(&inflows, legs));
        }
        for propagator in &self.propagators {
            propagator.fill(sums[propagator.sum], point, &mut memory[propagator.slot as usize..]);
        }
        for MomentumInput { slot, terms } in &self.momenta {
            let momentum = terms.iter().map(|&(sum, weight)| sums[sum] * weight).sum();
            splat(&light_cone(momentum), &mut memory[*slot as usize..]);
        }
        for FunctionInput { slot, formula, legs } in &self.functions {
            let outgoing = |leg: u8| match legs.get(usize::from(leg)) {
                Some(&own) if own != 0 => -total(&inflows, own),
                _ => total(&inflows, legs.iter().sum()),
            };
            memory[*slot as usize] =
                Pack::splat(formula.value(point.alpha_s, &|a, b| outgoing(a).dot(outgoing(b))));
        }
        if let Some(slot) = self.axes {
            splat(
                &std::array::from_fn::<_, 16, _>(|at| f64::from(at % 5 == 0).into()),
                &mut memory[slot as usize..],
            );
        }
        for &(slot, power) in &self.couplings {
            memory[slot as usize] = Pack::splat(strong_coupling.powi(power).into());
        }
    }
}

#[inline(always)]
fn total(inflows: &[Momentum; MAX_LEGS], legs: LegSet) -> Momentum {
    members(legs).map(|leg| inflows[leg]).sum()
}

#[inline(always)]
fn splat(values: &[Complex64], memory: &mut [Pack]) {
    for (pack, &value) in memory[..values.len()].iter_mut().zip(values) {
        *pack = Pack::splat(value);
    }
}

impl LegInput {
    #[inline(always)]
    fn fill(&self, leg: &External, memory: &mut [Pack]) {
        let External { momentum, mass } = *leg;
        match self.placement.kind {
            LegKind::Scalar => splat(&[Complex64::ONE], memory),
            LegKind::MassiveVector => self.write(&wavefunctions::massive_vector(momentum, mass), memory),
            LegKind::MassiveFermion => {
                let mut states = wavefunctions::massive_fermion(momentum, mass, self.incoming);
                // γ₅ u solves the Dirac equation of the opposite mass.
                if self.mass_sign < 0.0 {
                    states.iter_mut().flat_map(|state| &mut state[..2]).for_each(|left| *left = -*left);
                }
                self.write(&states, memory);
            }
            LegKind::MasslessFermion => self.write(&wavefunctions::massless_fermion(momentum), memory),
            LegKind::MasslessVector => self.write(&wavefunctions::massless_vector(momentum), memory),
            LegKind::MassiveTensor => {
                self.write(wavefunctions::massive_tensor(momentum, mass).as_flattened(), memory)
            }
            LegKind::MasslessTensor => {
                self.write(wavefunctions::massless_tensor(momentum).as_flattened(), memory)
            }
        }
    }

    #[inline(always)]
    fn write(&self, states: &[Wavefunction], memory: &mut [Pack]) {
        let Some(lane_states) = self.placement.lane_states else {
            return splat(states.as_flattened(), memory);
        };
        let by_lane: [&Wavefunction; LANES] = lane_states.map(|state| &states[state]);
        for (component, pack) in memory[..4].iter_mut().enumerate() {
            *pack = Pack {
                re: by_lane.map(|state| state[component].re),
                im: by_lane.map(|state| state[component].im),
            };
        }
    }
}

impl Propagator {
    #[inline(always)]
    fn fill(&self, momentum: Momentum, point: &Point, memory: &mut [Pack]) {
        let mass = self.floating.map_or(self.mass, |index| point.masses[index]);
        let offset = momentum.mass_squared() - mass * mass;
        let threshold = || members(self.products).map(|leg| point.legs[leg].mass).sum::<f64>();
        // A width on a propagator that cannot reach its pole would only break the Ward identities.
        let inverse = if self.is_vetoed && (momentum.mass() - mass).abs() < point.window * self.width {
            Complex64::ZERO
        } else if self.width > 0.0 && threshold() < mass * (1.0 - 1e-6) {
            Complex64::new(offset, mass * self.width).inv()
        } else {
            (1.0 / offset).into()
        };
        splat(&[inverse, inverse * (mass * self.mass_sign)], memory);
        let factor = match self.kind {
            LegKind::MasslessFermion | LegKind::MassiveFermion => inverse,
            LegKind::MassiveVector => inverse / (mass * mass),
            _ => return,
        };
        splat(&light_cone(momentum).map(|component| component * factor), &mut memory[2..]);
    }
}
