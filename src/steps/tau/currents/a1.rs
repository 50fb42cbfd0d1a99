//! The a₁'s propagator, whose width runs with the phase space of its decays.

use num_complex::Complex64;

use super::current::HEAVIEST_TAU;
use super::resonances::Pole;

/// The width is tabulated at the ends of so many equal steps in s.
const STEPS: usize = 48;
const STEP: f64 = HEAVIEST_TAU * HEAVIEST_TAU / STEPS as f64;

#[derive(Clone, Debug)]
pub(super) struct A1 {
    pole: Pole,
    /// M Γ(s) over its value on the pole.
    running: [f64; STEPS + 1],
}

impl A1 {
    /// `rate` gives M Γ at a mass, up to a constant.
    pub fn new(pole: Pole, rate: impl Fn(f64) -> f64) -> Self {
        let on_pole = rate(pole.mass);
        Self { pole, running: std::array::from_fn(|node| rate((STEP * node as f64).sqrt()) / on_pole) }
    }

    #[inline(always)]
    pub fn propagator(&self, s: f64) -> Complex64 {
        let place = s * (1.0 / STEP);
        let node = (place as usize).min(STEPS - 1);
        let (below, above) = (self.running[node], self.running[node + 1]);
        self.pole.propagator(s, below + (above - below) * (place - node as f64))
    }
}
