//! What each event puts into a program's memory: wavefunctions, propagators and momenta.

use std::f64::consts::PI;
use std::sync::Arc;

use num_complex::Complex64;

use super::lanes::{LANES, Pack, Precision};
use super::layout::{LegKind, Placement, Traversal};
use super::process::{LegSet, members};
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
    /// From [`EventInputs::sum_of`].
    pub sum: usize,
    pub kind: LegKind,
    pub mass: f64,
    /// The index of the point's mass that replaces it.
    pub floating: Option<usize>,
    pub mass_sign: f64,
    /// What replaces the mass in the numerator.
    pub complex_mass: Option<Complex64>,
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
    /// Numbers from [`EventInputs::sum_of`], with their weights.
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
    /// The sets of legs whose momenta are needed, each with the two earlier ones that add up to it. They are
    /// numbered on from the single legs.
    sums: Vec<(LegSet, [usize; 2])>,
    pub propagators: Vec<Propagator>,
    pub momenta: Vec<MomentumInput>,
    pub functions: Vec<FunctionInput>,
    /// The four light-cone axes.
    pub axes: Option<Slot>,
    /// Powers of the strong coupling.
    pub couplings: Vec<(Slot, i32)>,
}

impl EventInputs {
    /// The number of the momentum that flows in at these legs.
    pub fn sum_of(&mut self, legs: LegSet) -> usize {
        let (highest, others) = (legs.ilog2() as usize, legs ^ 1 << legs.ilog2());
        if others == 0 {
            return highest;
        }
        let known = self.sums.iter().position(|known| known.0 == legs);
        self.legs.len()
            + known.unwrap_or_else(|| {
                let parts = [self.sum_of(others), highest];
                self.sums.push((legs, parts));
                self.sums.len() - 1
            })
    }

    pub fn momenta_needed(&self) -> usize {
        self.legs.len() + self.sums.len()
    }

    /// For the first passes. `sums` only lends its memory. Returns the largest of the propagators' 1 / |D|.
    #[inline(always)]
    pub fn fill<P: Precision>(&self, point: &Point, sums: &mut [Momentum], memory: &mut [Pack<P>]) -> f64 {
        for ((input, leg), inflow) in self.legs.iter().zip(&point.legs).zip(&mut *sums) {
            *inflow = if input.incoming { leg.momentum } else { -leg.momentum };
        }
        self.fill_legs(point, 0, memory);
        memory[IMAGINARY_UNIT as usize] = Pack::splat(Complex64::I);
        for (index, &(_, [first, second])) in self.sums.iter().enumerate() {
            sums[self.legs.len() + index] = sums[first] + sums[second];
        }
        let mut largest = 0.0;
        for propagator in &self.propagators {
            let own = propagator.fill(sums[propagator.sum], point, &mut memory[propagator.slot as usize..]);
            largest = if own > largest { own } else { largest };
        }
        for MomentumInput { slot, terms } in &self.momenta {
            let momentum = terms.iter().map(|&(sum, weight)| sums[sum] * weight).sum();
            splat(&light_cone(momentum), &mut memory[*slot as usize..]);
        }
        for FunctionInput { slot, formula, legs } in &self.functions {
            let outgoing = |leg: u8| match legs.get(usize::from(leg)) {
                Some(&own) if own != 0 => -total(sums, own),
                _ => total(sums, legs.iter().sum()),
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
            memory[slot as usize] = Pack::splat((4.0 * PI * point.alpha_s).sqrt().powi(power).into());
        }
        largest
    }

    /// After the first pass, only those whose state depends on the pass.
    #[inline(always)]
    pub fn fill_legs<P: Precision>(&self, point: &Point, pass: usize, memory: &mut [Pack<P>]) {
        for (input, leg) in self.legs.iter().zip(&point.legs) {
            if pass == 0 || matches!(input.placement.traversal, Traversal::Passes(_)) {
                input.fill(leg, pass, &mut memory[input.slot as usize..]);
            }
        }
        #[cfg(test)]
        if let Some(leg) = point.gauge_leg {
            let (input, momentum) = (&self.legs[leg], point.legs[leg].momentum);
            input.write(
                &[light_cone(momentum * (1.0 / momentum.e)); 2],
                pass,
                &mut memory[input.slot as usize..],
            );
        }
    }
}

#[inline(always)]
fn total(inflows: &[Momentum], legs: LegSet) -> Momentum {
    members(legs).map(|leg| inflows[leg]).sum()
}

#[inline(always)]
fn splat<P: Precision>(values: &[Complex64], memory: &mut [Pack<P>]) {
    for (pack, &value) in memory[..values.len()].iter_mut().zip(values) {
        *pack = Pack::splat(value);
    }
}

impl LegInput {
    #[inline(always)]
    fn fill<P: Precision>(&self, leg: &External, pass: usize, memory: &mut [Pack<P>]) {
        let External { momentum, mass } = *leg;
        match self.placement.kind {
            LegKind::Scalar => splat(&[Complex64::ONE], memory),
            LegKind::MassiveVector => {
                self.write(&wavefunctions::massive_vector(momentum, mass), pass, memory)
            }
            LegKind::MassiveFermion => {
                let mut states = wavefunctions::massive_fermion(momentum, mass, self.incoming);
                // γ₅ u solves the Dirac equation of the opposite mass.
                if self.mass_sign < 0.0 {
                    states.iter_mut().flat_map(|state| &mut state[..2]).for_each(|left| *left = -*left);
                }
                self.write(&states, pass, memory);
            }
            LegKind::MasslessFermion => self.write(&wavefunctions::massless_fermion(momentum), pass, memory),
            LegKind::MasslessVector => self.write(&wavefunctions::massless_vector(momentum), pass, memory),
            LegKind::MassiveTensor => {
                self.write(wavefunctions::massive_tensor(momentum, mass).as_flattened(), pass, memory)
            }
            LegKind::MasslessTensor => {
                self.write(wavefunctions::massless_tensor(momentum).as_flattened(), pass, memory)
            }
        }
    }

    #[inline(always)]
    fn write<P: Precision>(&self, states: &[Wavefunction], pass: usize, memory: &mut [Pack<P>]) {
        let lane_states = match self.placement.traversal {
            Traversal::Spelled => return splat(states.as_flattened(), memory),
            Traversal::Mirrored => return splat(&states[0], memory),
            // Constant patterns let the compiler blend registers.
            Traversal::Lanes([0, 1, 0, 1]) => return spread(|lane| &states[lane & 1], memory),
            Traversal::Lanes([0, 0, 1, 1]) => return spread(|lane| &states[lane >> 1 & 1], memory),
            Traversal::Lanes(own) => own,
            Traversal::Passes(0) if P::PASSES == 2 => return spread(|lane| &states[lane / LANES], memory),
            Traversal::Passes(bit) => [pass >> bit & 1; LANES],
        };
        spread(|lane| &states[lane_states[lane % LANES]], memory);
    }
}

#[inline(always)]
fn spread<'a, P: Precision>(state: impl Fn(usize) -> &'a Wavefunction, memory: &mut [Pack<P>]) {
    for (component, pack) in memory[..4].iter_mut().enumerate() {
        *pack = Pack {
            re: P::from_fn(|lane| state(lane)[component].re),
            im: P::from_fn(|lane| state(lane)[component].im),
        };
    }
}

impl Propagator {
    #[inline(always)]
    fn fill<P: Precision>(&self, momentum: Momentum, point: &Point, memory: &mut [Pack<P>]) -> f64 {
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
        splat(
            &[inverse, self.complex_mass.map_or(inverse * mass, |own| inverse * own) * self.mass_sign],
            memory,
        );
        let factor = match self.kind {
            LegKind::MasslessFermion | LegKind::MassiveFermion => inverse,
            LegKind::MassiveVector => {
                self.complex_mass.map_or(inverse / (mass * mass), |own| inverse / (own * own))
            }
            _ => return inverse.l1_norm(),
        };
        splat(&light_cone(momentum).map(|component| component * factor), &mut memory[2..]);
        inverse.l1_norm()
    }
}
