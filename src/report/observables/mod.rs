//! What is measured. Each group takes the events that it applies to.

mod bosons;
mod jets;
mod line_shapes;
mod single_top;
mod top_decays;
mod top_pair;

use std::f64::consts::PI;

use self::bosons::Bosons;
use self::line_shapes::MassSpectra;
use self::single_top::SingleTop;
use self::top_decays::TopDecays;
use self::top_pair::TopPair;
use super::resonance::Decayed;
use super::results::{Axis, ChartKind, Number, Section};
use super::statistics::{Histogram, Mean};
use crate::kinematics::Momentum;
use crate::model::pdg::{TOP, W, Z};

pub(super) struct Observables {
    top_pair: TopPair,
    single_top: SingleTop,
    bosons: Bosons,
    top_decays: TopDecays,
    line_shapes: MassSpectra,
}

impl Observables {
    /// `beams` are PDG codes.
    pub fn new(beams: [i32; 2]) -> Self {
        Self {
            top_pair: TopPair::new(),
            single_top: SingleTop::new(beams),
            bosons: Bosons::new(),
            top_decays: TopDecays::new(),
            line_shapes: MassSpectra::new(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        self.top_pair.fill(event);
        self.single_top.fill(event);
        self.bosons.fill(event);
        self.top_decays.fill(event);
        self.line_shapes.fill(event);
    }

    /// `all` are those of every file on the page.
    pub fn sections(&self, all: &[&Self]) -> Vec<Section> {
        let all_shapes: Vec<_> = all.iter().map(|other| &other.line_shapes).collect();
        vec![
            self.top_pair.section(),
            self.single_top.section(),
            self.bosons.section(),
            self.top_decays.section(),
            self.line_shapes.section(&all_shapes),
        ]
    }
}

#[derive(Clone, Copy)]
struct Species {
    pdg: i32,
    /// In the JSON's keys.
    id: &'static str,
    name: &'static str,
}

const TOPS: [Species; 2] =
    [Species { pdg: TOP, id: "t", name: "top" }, Species { pdg: -TOP, id: "tbar", name: "antitop" }];
const BOSONS: [Species; 3] = [
    Species { pdg: W, id: "w+", name: "W⁺" },
    Species { pdg: -W, id: "w-", name: "W⁻" },
    Species { pdg: Z, id: "z", name: "Z" },
];

const ANGULAR_BINS: usize = 10;

fn cosine_histogram(symbol: &'static str, kind: ChartKind) -> Histogram {
    Histogram::new(Axis { symbol, unit: "", low: -1.0, high: 1.0, bins: ANGULAR_BINS }, kind)
}

fn azimuth_histogram(symbol: &'static str, kind: ChartKind) -> Histogram {
    Histogram::new(Axis { symbol, unit: "rad", low: 0.0, high: PI, bins: ANGULAR_BINS }, kind)
}

fn energy_histogram(symbol: &'static str, high: f64) -> Histogram {
    Histogram::new(Axis { symbol, unit: "GeV", low: 0.0, high, bins: 20 }, ChartKind::Density)
}

fn transverse_momentum(p: Momentum) -> f64 {
    p.px.hypot(p.py)
}

/// From 0 to π.
fn azimuthal_distance(a: Momentum, b: Momentum) -> f64 {
    (a.px * b.py - a.py * b.px).atan2(a.px * b.px + a.py * b.py).abs()
}

/// A vector boson's helicity fractions, from the first two moments of its decay angle.
#[derive(Default)]
struct Fractions {
    longitudinal: Mean,
    transverse: Mean,
    left: Mean,
    right: Mean,
}

impl Fractions {
    /// `cosine` is the analyser's along the flight direction of the boson, whose code is `pdg`.
    fn add(&mut self, pdg: i32, cosine: f64, weight: f64) {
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

    fn numbers(&self, id: &str, name: &str) -> [Number; 4] {
        [
            (&self.longitudinal, "f_0", "longitudinal"),
            (&self.transverse, "f_T", "transverse"),
            (&self.left, "f_L", "left-handed"),
            (&self.right, "f_R", "right-handed"),
        ]
        .map(|(mean, key, state)| mean.number(format!("{id}.{key}"), format!("{name}, {state}")))
    }
}
