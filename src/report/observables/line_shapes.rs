//! The mass of every resonance. Where it peaks is known only at the end, so a long axis is filled and then cropped.

use super::measures::{BOSONS, TOPS};
use crate::report::resonance::Decayed;
use crate::report::results::{Axis, ChartKind, Section};
use crate::report::statistics::Histogram;

/// Bins of 0.5 GeV that are centred on the usual top masses, which rounding would otherwise split.
const MASSES: Axis = Axis { symbol: "m", unit: "GeV", low: -0.25, high: 1999.75, bins: 4000 };
/// The bins shown on either side of the peaks.
const MARGIN: usize = 16;

struct Shape {
    pdg: i32,
    /// The mass is that of the W inside this top.
    of_its_w: bool,
    id: String,
    title: String,
    masses: Histogram,
}

pub(super) struct MassSpectra {
    shapes: Vec<Shape>,
}

impl MassSpectra {
    pub fn new() -> Self {
        let parents = TOPS.iter().chain(&BOSONS).map(|species| (species, false));
        let shapes = parents.chain(TOPS.iter().map(|top| (top, true))).map(|(species, of_its_w)| {
            let (key, suffix) = if of_its_w { (".w", "'s W") } else { ("", "") };
            Shape {
                pdg: species.pdg,
                of_its_w,
                id: format!("{}{key}.mass", species.id),
                title: format!("Mass of the {}{suffix}", species.name),
                masses: Histogram::new(MASSES, ChartKind::Density),
            }
        });
        Self { shapes: shapes.collect() }
    }

    pub fn fill(&mut self, event: &Decayed) {
        for resonance in event.resonances {
            for shape in self.shapes.iter_mut().filter(|shape| shape.pdg == resonance.pdg) {
                let momentum = if shape.of_its_w { resonance.boson() } else { resonance.momentum };
                shape.masses.add(momentum.mass(), event.weight);
            }
        }
    }

    /// Each axis covers the peaks of `all`.
    pub fn section(&self, all: &[&Self]) -> Section {
        let charts = self.shapes.iter().enumerate().map(|(index, shape)| {
            let peaks = all.iter().filter_map(|spectra| spectra.shapes[index].masses.peak());
            let first = peaks.clone().min().unwrap_or_default().saturating_sub(MARGIN);
            let last = (peaks.max().unwrap_or_default() + MARGIN).min(MASSES.bins - 1);
            shape.masses.cropped(first, last).chart(&shape.id, &shape.title)
        });
        Section {
            title: "Line shapes",
            introduction: "Invariant masses within 8 GeV of the peak. A resonance without a width fills one bin.",
            charts: charts.collect(),
            tables: Vec::new(),
        }
    }
}
