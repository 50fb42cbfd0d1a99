//! What each event puts into a program's memory: wavefunctions, propagators and momenta.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex64;

use super::lanes::{Lanes, Pack, Precision, Wide};
use super::program::{IMAGINARY_UNIT, Slot};
use super::wavefunctions::{self, light_cone};
use crate::amplitude::layout::{LANES, LegKind, Placement, Traversal};
use crate::amplitude::process::{LegSet, members};
use crate::kinematics::Momentum;
use crate::model::Formula;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct External {
    /// On the shell of `mass`. Its energy is positive, unless the leg is massless and crossed.
    pub momentum: Momentum,
    pub mass: f64,
}

/// Where an amplitude is evaluated. Momentum must balance, and the legs are in the order of the process.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub legs: Vec<External>,
    /// The masses of the process's floating species.
    pub masses: Vec<f64>,
    /// The legs' masses before they were reshuffled, or none.
    pub original_masses: Vec<f64>,
    pub alpha_s: f64,
    /// The half width, in widths, of the window in which a vetoed propagator vanishes.
    pub window: f64,
    /// A massless vector that has its momentum added to its polarisations, for Ward identities.
    #[cfg(test)]
    pub gauge_leg: Option<usize>,
}

/// With D = P² − m² + i m Γ, its slots hold 1 / D and, if it needs them, m / D and P / D, which for a vector is over
/// m² too.
#[derive(Clone, Debug)]
pub(crate) struct Propagator {
    pub slot: Slot,
    /// The number that [`EventInputs::sum_of`] gives its momentum.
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
    /// The model's scheme has its width count whatever those legs are.
    pub is_always_wide: bool,
}

impl Propagator {
    pub fn slots(kind: LegKind) -> usize {
        let has_momentum =
            matches!(kind, LegKind::MasslessFermion | LegKind::MassiveFermion | LegKind::MassiveVector);
        if has_momentum { 6 } else { 1 }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct MomentumInput {
    pub slot: Slot,
    /// Numbers from [`EventInputs::sum_of`], with their weights.
    pub terms: Vec<(usize, f64)>,
}

/// A form factor, or a coupling that is no power of the strong one.
#[derive(Clone, Debug)]
pub(crate) struct FunctionInput {
    pub slot: Slot,
    pub formula: Arc<Formula>,
    /// The external legs behind each leg of its vertex. The result has none.
    pub legs: Vec<LegSet>,
}

/// Its slots hold each of its states. Where those go through lanes or passes, they replace the first.
#[derive(Clone, Debug)]
pub(crate) struct LegInput {
    slot: Slot,
    placement: Placement,
    incoming: bool,
    mass_sign: f64,
    planned_slots: usize,
    /// For each state, 1 in the lanes that have it, over two passes.
    masks: Vec<[f64; 2 * LANES]>,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct EventInputs {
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
    /// The slots of all inputs but the legs, which come before them.
    pub others: Range<usize>,
}

impl EventInputs {
    /// The number of the momentum that flows in at these legs.
    pub fn sum_of(&mut self, legs: LegSet) -> usize {
        let highest = legs.ilog2() as usize;
        let others = legs ^ 1 << highest;
        if others == 0 {
            return highest;
        }
        let known = self.sums.iter().position(|&(known, _)| known == legs);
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

    /// The value of each slot. `sums` only lends its memory. Returns the largest of the propagators' 1 / |D|.
    #[inline(never)]
    pub fn compute(&self, point: &Point, sums: &mut [Momentum], values: &mut [Complex64]) -> f64 {
        for ((input, leg), inflow) in self.legs.iter().zip(&point.legs).zip(&mut *sums) {
            *inflow = if input.incoming { leg.momentum } else { -leg.momentum };
            input.compute(leg, &mut values[input.slot as usize..]);
        }
        #[cfg(test)]
        if let Some(leg) = point.gauge_leg {
            let momentum = point.legs[leg].momentum;
            let shift = [light_cone(momentum * (1.0 / momentum.e)); 2];
            let polarisations = values[self.legs[leg].slot as usize..].iter_mut();
            polarisations.zip(shift.as_flattened()).for_each(|(component, shift)| *component += shift);
        }
        for (index, &(_, [first, second])) in self.sums.iter().enumerate() {
            sums[self.legs.len() + index] = sums[first] + sums[second];
        }
        let mut largest = 0.0;
        for propagator in &self.propagators {
            let size =
                propagator.compute(sums[propagator.sum], point, &mut values[propagator.slot as usize..]);
            largest = if size > largest { size } else { largest };
        }
        for MomentumInput { slot, terms } in &self.momenta {
            let momentum = terms.iter().map(|&(sum, weight)| sums[sum] * weight).sum();
            put(&light_cone(momentum), &mut values[*slot as usize..]);
        }
        for FunctionInput { slot, formula, legs } in &self.functions {
            let outgoing = |leg: u8| match legs.get(usize::from(leg)) {
                Some(&behind) if behind != 0 => -total(sums, behind),
                _ => total(sums, legs.iter().sum()),
            };
            values[*slot as usize] = formula.value(point.alpha_s, &|a, b| outgoing(a).dot(outgoing(b)));
        }
        if let Some(slot) = self.axes {
            put(
                &std::array::from_fn::<_, 16, _>(|at| f64::from(at % 5 == 0).into()),
                &mut values[slot as usize..],
            );
        }
        for &(slot, power) in &self.couplings {
            values[slot as usize] = (4.0 * PI * point.alpha_s).sqrt().powi(power).into();
        }
        largest
    }

    /// Puts the values into the lanes. After the first pass, only those that depend on the pass.
    #[inline(always)]
    pub(super) fn spread<P: Precision, L: Lanes<P>>(
        &self,
        lanes: L,
        values: &[Complex64],
        pass: usize,
        memory: &mut [Pack<P>],
    ) {
        if pass == 0 {
            memory[IMAGINARY_UNIT as usize] = Pack::splat(Complex64::I);
            splat(&values[self.others.clone()], &mut memory[self.others.start..]);
        }
        for leg in &self.legs {
            let states = &values[leg.slot as usize..];
            let packs = &mut memory[leg.slot as usize..];
            match leg.placement.traversal {
                Traversal::Passes(bit @ 1..) => splat(&states[4 * (pass >> bit & 1)..][..4], packs),
                Traversal::Lanes(_) | Traversal::Spelled | Traversal::Mirrored if pass > 0 => {}
                Traversal::Lanes(_) | Traversal::Passes(0) => leg.mix(lanes, states, pass, packs),
                Traversal::Spelled | Traversal::Mirrored => splat(&states[..leg.planned_slots], packs),
            }
        }
    }
}

fn total(inflows: &[Momentum], legs: LegSet) -> Momentum {
    members(legs).map(|leg| inflows[leg]).sum()
}

#[inline(always)]
fn put(components: &[Complex64], values: &mut [Complex64]) {
    values[..components.len()].copy_from_slice(components);
}

#[inline(always)]
fn splat<P: Precision>(values: &[Complex64], memory: &mut [Pack<P>]) {
    for (pack, &value) in memory[..values.len()].iter_mut().zip(values) {
        *pack = Pack::splat(value);
    }
}

impl LegInput {
    pub fn new(slot: Slot, placement: Placement, incoming: bool, mass_sign: f64) -> Self {
        let mask = |state| {
            std::array::from_fn(|lane| f64::from(placement.state(lane / LANES, lane % LANES) == Some(state)))
        };
        let planned_slots = placement.planned_states() * placement.kind.slots();
        Self {
            slot,
            placement,
            incoming,
            mass_sign,
            planned_slots,
            masks: (0..placement.kind.states()).map(mask).collect(),
        }
    }

    #[inline(always)]
    fn compute(&self, leg: &External, values: &mut [Complex64]) {
        let External { momentum, mass } = *leg;
        match self.placement.kind {
            LegKind::Scalar => values[0] = Complex64::ONE,
            LegKind::MassiveVector => {
                put(wavefunctions::massive_vector(momentum, mass).as_flattened(), values)
            }
            LegKind::MassiveFermion => {
                put(wavefunctions::massive_fermion(momentum, mass, self.incoming).as_flattened(), values);
                // γ₅ u solves the Dirac equation of the opposite mass.
                if self.mass_sign < 0.0 {
                    [0, 1, 4, 5].into_iter().for_each(|left| values[left] = -values[left]);
                }
            }
            LegKind::MasslessFermion => {
                let uncrossed = momentum * 1f64.copysign(momentum.e);
                put(wavefunctions::massless_fermion(uncrossed).as_flattened(), values)
            }
            LegKind::MasslessVector => put(wavefunctions::massless_vector(momentum).as_flattened(), values),
            LegKind::MassiveTensor => {
                put(wavefunctions::massive_tensor(momentum, mass).as_flattened().as_flattened(), values)
            }
            LegKind::MasslessTensor => {
                put(wavefunctions::massless_tensor(momentum).as_flattened().as_flattened(), values)
            }
        }
    }

    /// Gives each lane its state.
    #[inline(always)]
    fn mix<P: Precision, L: Lanes<P>>(
        &self,
        lanes: L,
        values: &[Complex64],
        pass: usize,
        memory: &mut [Pack<P>],
    ) {
        let mut mixed = [Wide::load(lanes, &Pack::default()); 4];
        for (mask, state) in self.masks.iter().zip(values.as_chunks::<4>().0) {
            let mask = lanes.load(P::from_fn(|lane| mask[pass % (2 / P::PASSES) * LANES + lane]));
            for (sum, &value) in mixed.iter_mut().zip(state) {
                *sum = sum.plus_weighted(mask, Wide::load(lanes, &Pack::splat(value)));
            }
        }
        for (pack, sum) in memory[..4].iter_mut().zip(mixed) {
            *pack = sum.store();
        }
    }
}

impl Propagator {
    #[inline(always)]
    fn compute(&self, momentum: Momentum, point: &Point, values: &mut [Complex64]) -> f64 {
        let mass = self.floating.map_or(self.mass, |index| point.masses[index]);
        let mut offset = momentum.mass_squared() - mass * mass;
        if self.kind == LegKind::Scalar && !point.original_masses.is_empty() {
            offset = self.away_from_pole(offset, mass, &point.original_masses);
        }
        let threshold = || members(self.products).map(|leg| point.legs[leg].mass).sum::<f64>();
        // A width on a propagator that cannot reach its pole would only break the Ward identities.
        let inverse = if self.is_vetoed && (momentum.mass() - mass).abs() < point.window * self.width {
            Complex64::ZERO
        } else if self.width > 0.0 && (self.is_always_wide || threshold() < mass * (1.0 - 1e-6)) {
            Complex64::new(offset, mass * self.width).inv()
        } else {
            (1.0 / offset).into()
        };
        values[0] = inverse;
        let factor = match self.kind {
            LegKind::MasslessFermion | LegKind::MassiveFermion => inverse,
            LegKind::MassiveVector => {
                self.complex_mass.map_or(inverse / (mass * mass), |mass| inverse / (mass * mass))
            }
            _ => return inverse.l1_norm(),
        };
        values[1] = self.complex_mass.map_or(inverse * mass, |mass| inverse * mass) * self.mass_sign;
        let [plus, minus, across, conjugate] = light_cone(momentum);
        put(&[factor * plus.re, factor * minus.re, factor * across, factor * conjugate], &mut values[2..]);
        inverse.l1_norm()
    }

    /// Lighter legs would reach a resonance that the sample does not hold, as W W would the Higgs boson. So a scalar,
    /// whose diagrams no gauge cancellation needs, keeps half of its least distance from its pole.
    fn away_from_pole(&self, offset: f64, mass: f64, original_masses: &[f64]) -> f64 {
        let least = members(self.products).map(|leg| original_masses[leg]).sum::<f64>().powi(2) - mass * mass;
        if least > 0.0 { offset.max(0.5 * least) } else { offset }
    }
}
