//! The Higgs boson's branching ratios with all known corrections, which leading order misses by tens of per cent.
//! They are those of the LHC Higgs Cross Section Working Group's fourth report.

use crate::model::inputs::{Input, Inputs, Source};
use crate::model::measured::{MeasuredPart, MeasuredTable, Measurement};
use crate::model::pdg::{GLUON, PHOTON, W, Z};

/// The tables are for this mass, and for one step below and above.
const MASS: f64 = 125.0;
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
/// The ratios to two pairs of charged leptons at [`MASS`], of one flavour and of two. Other masses follow Z Z.
const LIKE_PAIRS: f64 = 3.254e-5;
const UNLIKE_PAIRS: f64 = 5.897e-5;
const CHARGED_LEPTONS: [i32; 3] = [11, 13, 15];
/// What stands for the Standard Model's Yukawa coupling of a fermion that the model has as massless.
const FERMION_MASSES: [(i32, f64); 5] = [(5, 4.7), (4, 1.27), (3, 0.101), (15, 1.777), (13, 0.105_66)];

/// The nearest mass that the tables cover.
pub(super) fn covered(mass: f64) -> f64 {
    mass.clamp(MASS - STEP, MASS + STEP)
}

fn parabola([below, middle, above]: [f64; 3], mass: f64) -> f64 {
    let x = (covered(mass) - MASS) / STEP;
    middle + 0.5 * x * (above - below) + 0.5 * x * x * (above + below - 2.0 * middle)
}

/// In the Standard Model, for sorted products.
pub(super) fn partial_width(products: [i32; 2], mass: f64) -> Option<f64> {
    let (_, ratios) = RATIOS.iter().find(|&&(listed, _)| listed == products)?;
    Some(parabola(WIDTHS, mass) * parabola(*ratios, mass))
}

/// The factor on a channel's partial width: the square of the card's Yukawa coupling over the sample's. A header's
/// coupling changes nothing, since it may be a running mass.
fn enhancement([_, fermion]: [i32; 2], inputs: &Inputs) -> f64 {
    let usual = FERMION_MASSES.iter().find(|&&(code, _)| code == fermion);
    let (Some((coupling, Source::Card)), Some(&(_, usual))) = (inputs.get(Input::Yukawa(fermion)), usual)
    else {
        return 1.0;
    };
    let mass = inputs.get(Input::Mass(fermion)).map(|(mass, _)| mass);
    let references = [inputs.of_header(Input::Yukawa(fermion)), mass];
    (coupling / references.into_iter().flatten().find(|&value| value != 0.0).unwrap_or(usual)).powi(2)
}

/// The total width with the card's couplings, over that without.
pub(super) fn width_enhancement(mass: f64, inputs: &Inputs) -> f64 {
    let changes = RATIOS
        .iter()
        .map(|&(products, ratios)| parabola(ratios, mass) * (enhancement(products, inputs) - 1.0));
    1.0 + if covered(mass) == mass { changes.sum() } else { 0.0 }
}

pub(super) fn measurement(mass: f64, inputs: &Inputs) -> Measurement {
    if covered(mass) != mass {
        return Measurement::OutOfRange { lowest: MASS - STEP, highest: MASS + STEP };
    }
    let total = width_enhancement(mass, inputs);
    let row = |(products, ratios): ([i32; 2], [f64; 3])| {
        (products.to_vec(), parabola(ratios, mass) * enhancement(products, inputs) / total)
    };
    let scaled = if total == 1.0 { "" } else { ", scaled by the squares of the card's Yukawa couplings" };
    Measurement::Table(MeasuredTable {
        width: parabola(WIDTHS, mass) * total,
        source: format!("the LHC Higgs Working Group's, for {mass} GeV{scaled}"),
        rows: RATIOS.map(row).into(),
        parts: four_leptons(),
    })
}

fn four_leptons() -> Vec<MeasuredPart> {
    let through_z = partial_width([Z, Z], MASS).unwrap_or(1.0) / parabola(WIDTHS, MASS);
    let mut parts = Vec::new();
    for (index, &heavier) in CHARGED_LEPTONS.iter().enumerate() {
        for &lighter in &CHARGED_LEPTONS[..=index] {
            let ratio = if lighter == heavier { LIKE_PAIRS } else { UNLIKE_PAIRS };
            let finals = vec![-heavier, -lighter, lighter, heavier];
            parts.push(MeasuredPart { row: vec![Z, Z], finals, share: ratio / through_z });
        }
    }
    parts
}
