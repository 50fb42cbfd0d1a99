//! What each event puts into a program's memory: wavefunctions, propagators and momenta.

use num_complex::Complex64;

use super::lanes::{LANES, Pack};
use super::layout::{LegKind, Placement};
use super::process::{LegSet, MAX_LEGS, members};
use super::program::Slot;
use super::wavefunctions::{self, Wavefunction, light_cone};
use crate::kinematics::Momentum;

/// Which states of a leg count.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Polarisation {
    #[default]
    All,
    /// One helicity of a massless incoming leg.
    Negative,
    Positive,
    /// A massless vector's momentum in place of its polarisation, for Ward identities.
    #[cfg(test)]
    Gauge,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct External {
    /// With positive energy, and on the shell of `mass`.
    pub momentum: Momentum,
    pub mass: f64,
    pub polarisation: Polarisation,
}

/// Where an amplitude is evaluated. Momentum must balance, and the legs are in the order of the process.
#[derive(Clone, Debug, Default)]
pub(crate) struct Point {
    pub legs: Vec<External>,
    /// For propagators.
    pub top_mass: f64,
    pub alpha_s: f64,
}

/// With D = P² − m² + i m Γ, its slots hold 1 / D, then m / D, then the vector P / D.
#[derive(Clone, Debug)]
pub(super) struct Propagator {
    pub slot: Slot,
    pub legs: LegSet,
    /// `None` for a top, whose mass is the point's.
    pub mass: Option<f64>,
    pub width: f64,
    /// The legs that must together be lighter than the pole for the width to count.
    pub products: LegSet,
    pub needs_momentum: bool,
}

impl Propagator {
    pub const SLOTS: usize = 6;
}

/// The momenta p − q, p + 2q and 2p + q of a vertex of three vectors.
#[derive(Clone, Debug)]
pub(super) struct VertexMomenta {
    pub slot: Slot,
    pub legs: [LegSet; 2],
}

#[derive(Clone, Debug)]
pub(super) struct LegInput {
    pub slot: Slot,
    pub placement: Placement,
    pub incoming: bool,
}

#[derive(Clone, Debug, Default)]
pub(super) struct EventInputs {
    pub legs: Vec<LegInput>,
    pub propagators: Vec<Propagator>,
    pub vertex_momenta: Vec<VertexMomenta>,
    /// Powers of the strong coupling.
    pub couplings: Vec<(Slot, i32)>,
}

impl EventInputs {
    #[inline(always)]
    pub fn fill(&self, point: &Point, strong_coupling: f64, memory: &mut [Pack]) {
        let mut inflows = [Momentum::default(); MAX_LEGS];
        for ((input, leg), inflow) in self.legs.iter().zip(&point.legs).zip(&mut inflows) {
            *inflow = if input.incoming { leg.momentum } else { -leg.momentum };
            input.fill(leg, &mut memory[input.slot as usize..]);
        }
        for propagator in &self.propagators {
            propagator.fill(total(&inflows, propagator.legs), point, &mut memory[propagator.slot as usize..]);
        }
        for vertex in &self.vertex_momenta {
            let (p, q) = (total(&inflows, vertex.legs[0]), total(&inflows, vertex.legs[1]));
            let memory = &mut memory[vertex.slot as usize..][..12];
            splat(&light_cone(p - q), memory);
            splat(&light_cone(p + q + q), &mut memory[4..]);
            splat(&light_cone(p + p + q), &mut memory[8..]);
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
        let External { momentum, mass, polarisation } = *leg;
        let mut massless = match self.placement.kind {
            LegKind::Scalar => return splat(&[Complex64::ONE], memory),
            LegKind::MassiveVector => {
                return self.write(&wavefunctions::massive_vector(momentum, mass), memory);
            }
            LegKind::MassiveFermion => {
                return self.write(&wavefunctions::massive_fermion(momentum, mass, self.incoming), memory);
            }
            LegKind::MasslessFermion => wavefunctions::massless_fermion(momentum),
            LegKind::MasslessVector => wavefunctions::massless_vector(momentum),
        };
        match polarisation {
            Polarisation::All => {}
            Polarisation::Negative => massless[1] = Wavefunction::default(),
            Polarisation::Positive => massless[0] = Wavefunction::default(),
            #[cfg(test)]
            Polarisation::Gauge => massless = [light_cone(momentum * (1.0 / momentum.e)); 2],
        }
        self.write(&massless, memory);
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
        let mass = self.mass.unwrap_or(point.top_mass);
        let offset = momentum.mass_squared() - mass * mass;
        let threshold = || members(self.products).map(|leg| point.legs[leg].mass).sum::<f64>();
        // A width on a propagator that cannot reach its pole would only break the Ward identities.
        let inverse = if self.width > 0.0 && threshold() < mass * (1.0 - 1e-6) {
            Complex64::new(offset, mass * self.width).inv()
        } else {
            (1.0 / offset).into()
        };
        splat(&[inverse, inverse * mass], memory);
        if self.needs_momentum {
            splat(&light_cone(momentum).map(|component| component * inverse), &mut memory[2..]);
        }
    }
}
