//! The particles, histograms and fractions that the groups of observables share.

use std::f64::consts::PI;

use crate::kinematics::Momentum;
use crate::model::pdg::{TOP, W, Z};
use crate::report::results::{Axis, ChartKind, Number};
use crate::report::statistics::{Histogram, Mean};

#[derive(Clone, Copy)]
pub(super) struct NamedParticle {
    pub pdg: i32,
    /// In the JSON's keys.
    pub id: &'static str,
    pub name: &'static str,
}

pub(super) const TOPS: [NamedParticle; 2] = [
    NamedParticle { pdg: TOP, id: "t", name: "top" },
    NamedParticle { pdg: -TOP, id: "tbar", name: "antitop" },
];
pub(super) const BOSONS: [NamedParticle; 3] = [
    NamedParticle { pdg: W, id: "w+", name: "W⁺" },
    NamedParticle { pdg: -W, id: "w-", name: "W⁻" },
    NamedParticle { pdg: Z, id: "z", name: "Z" },
];

const ANGULAR_BINS: usize = 10;

pub(super) fn cosine_histogram(symbol: &'static str, kind: ChartKind) -> Histogram {
    Histogram::new(Axis { symbol, unit: "", low: -1.0, high: 1.0, bins: ANGULAR_BINS }, kind)
}

pub(super) fn azimuth_histogram(symbol: &'static str, kind: ChartKind) -> Histogram {
    Histogram::new(Axis { symbol, unit: "rad", low: 0.0, high: PI, bins: ANGULAR_BINS }, kind)
}

pub(super) fn energy_histogram(symbol: &'static str, high: f64) -> Histogram {
    Histogram::new(Axis { symbol, unit: "GeV", low: 0.0, high, bins: 20 }, ChartKind::Density)
}

pub(super) fn transverse_momentum(p: Momentum) -> f64 {
    p.px.hypot(p.py)
}

/// From 0 to π.
pub(super) fn azimuthal_distance(a: Momentum, b: Momentum) -> f64 {
    (a.px * b.py - a.py * b.px).atan2(a.px * b.px + a.py * b.py).abs()
}

/// A vector boson's helicity fractions, from the first two moments of its decay angle.
#[derive(Default)]
pub(super) struct Fractions {
    longitudinal: Mean,
    transverse: Mean,
    left: Mean,
    right: Mean,
}

impl Fractions {
    /// `cosine` is the analyser's along the flight direction of the boson, whose code is `pdg`.
    pub fn add(&mut self, pdg: i32, cosine: f64, weight: f64) {
        let cosine = cosine.clamp(-1.0, 1.0);
        let transverse = 5.0 * cosine * cosine - 1.0;
        self.longitudinal.add(1.0 - transverse, weight);
        if pdg == Z {
            // Telling left from right would take the analysing power, which depends on the generator's weak angle.
            self.transverse.add(transverse, weight);
        } else {
            let along_spin = cosine * f64::from(pdg.signum());
            self.left.add(0.5 * transverse - along_spin, weight);
            self.right.add(0.5 * transverse + along_spin, weight);
        }
    }

    pub fn numbers(&self, id: &str, name: &str) -> [Number; 4] {
        [
            (&self.longitudinal, "f_0", "longitudinal"),
            (&self.transverse, "f_T", "transverse"),
            (&self.left, "f_L", "left-handed"),
            (&self.right, "f_R", "right-handed"),
        ]
        .map(|(mean, key, state)| mean.number(format!("{id}.{key}"), format!("{name}, {state}")))
    }
}
