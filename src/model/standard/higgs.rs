//! The Higgs boson's branching ratios with all known corrections, which leading order misses by tens of per cent.
//! They are those of the LHC Higgs Cross Section Working Group's fourth report.

use std::f64::consts::PI;

use crate::model::lookup::Model;
use crate::model::pdg::{GLUON, HIGGS, PHOTON, W, Z};

pub(crate) const SOURCE: &str = "the LHC Higgs Working Group's";
/// The tables are for this mass, and for one step below and above.
pub(super) const MASS: f64 = 125.0;
const STEP: f64 = 5.0;

const WIDTHS: [f64; 3] = [3.53e-3, 4.088e-3, 4.92e-3];
/// With the products' codes sorted.
const RATIOS: [([i32; 2], [f64; 3]); 10] = [
    ([-5, 5], [0.6536, 0.5824, 0.4985]),
    ([-4, 4], [0.032_44, 0.028_91, 0.024_76]),
    ([-3, 3], [2.79e-4, 2.48e-4, 2.13e-4]),
    ([-15, 15], [0.069_81, 0.062_72, 0.054_11]),
    ([-13, 13], [2.423e-4, 2.176e-4, 1.877e-4]),
    ([GLUON, GLUON], [0.0841, 0.081_87, 0.0764]),
    ([PHOTON, PHOTON], [2.218e-3, 2.270e-3, 2.238e-3]),
    ([PHOTON, Z], [1.100e-3, 1.533e-3, 1.941e-3]),
    ([-W, W], [0.1405, 0.2137, 0.3021]),
    ([Z, Z], [0.015_72, 0.026_19, 0.039_55]),
];

/// Whether they hold for this parent.
pub(crate) fn is_measured(model: &Model, code: i32) -> bool {
    model.is_built_in && code == HIGGS && (model.mass(HIGGS) - MASS).abs() <= STEP
}

/// The nearest mass that the tables cover.
pub(super) fn covered(mass: f64) -> f64 {
    mass.clamp(MASS - STEP, MASS + STEP)
}

fn parabola([below, middle, above]: [f64; 3], mass: f64) -> f64 {
    let x = (covered(mass) - MASS) / STEP;
    middle + 0.5 * x * (above - below) + 0.5 * x * x * (above + below - 2.0 * middle)
}

pub(crate) fn width(mass: f64) -> f64 {
    parabola(WIDTHS, mass)
}

pub(crate) fn ratio(products: &[i32], mass: f64) -> Option<f64> {
    RATIOS.iter().find(|own| own.0 == products).map(|own| parabola(own.1, mass))
}

/// The leading-order width of H → V* V*, where the boson's leading-order width is `partial`.
pub(crate) fn width_through(model: &Model, boson: i32, partial: f64) -> f64 {
    const POINTS: u32 = 400;
    let (higgs, pole, width) = (model.mass(HIGGS), model.mass(boson), model.width(boson));
    let inverse_alpha =
        model.parameters.iter().find(|own| own.name == "inverse_alpha").map_or(0.0, |own| own.value);
    let sine_squared = 1.0 - (model.mass(W) / model.mass(Z)).powi(2);
    let vev_squared = model.mass(W).powi(2) * sine_squared * inverse_alpha / PI;
    // Squared masses below `highest`, each with its share of the Breit-Wigner. The far tail is nearly flat.
    let line = |highest: f64| {
        let scale = (pole * width).max(pole * pole - highest * highest);
        let [start, end] = [0.0, highest].map(|mass| ((mass * mass - pole * pole) / scale).atan());
        (0..POINTS).map(move |point| {
            let offset = scale * (start + (end - start) * (f64::from(point) + 0.5) / f64::from(POINTS)).tan();
            let step = (end - start) / f64::from(POINTS) * (offset * offset + scale * scale) / scale;
            (pole * pole + offset, step * pole * partial / PI / (offset * offset + (pole * width).powi(2)))
        })
    };
    // Twice the half in which the first is the heavier.
    let terms = line(higgs).flat_map(|(first, a)| {
        line(first.sqrt().min(higgs - first.sqrt())).map(move |(second, b)| {
            let (x, y) = (first / (higgs * higgs), second / (higgs * higgs));
            let lambda = ((1.0 - x - y).powi(2) - 4.0 * x * y).max(0.0);
            2.0 * a * b * lambda.sqrt() * (lambda + 12.0 * x * y)
        })
    });
    terms.sum::<f64>() * higgs.powi(3) / (if boson == W { 16.0 } else { 32.0 } * PI * vev_squared)
}
