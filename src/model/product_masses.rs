//! The masses that light fermions get as decay products, which are the shower's business more than the model's.

use super::inputs::{Input, Inputs, Parameter, ProductMasses, Source};
use super::lookup::Model;
use super::pdg::BOTTOM;

/// The masses of d, u, s, c, b, e, μ and τ in each shower.
const SHOWER_CODES: [i32; 8] = [1, 2, 3, 4, 5, 11, 13, 15];
const PYTHIA_MASSES: [f64; 8] = [0.33, 0.33, 0.5, 1.5, 4.8, 0.000_511, 0.105_66, 1.776_82];
const HERWIG_MASSES: [f64; 8] = [0.32, 0.32, 0.5, 1.55, 4.95, 0.000_511, 0.105_7, 1.777];
/// Where the built-in model says nothing about the b.
const BOTTOM_MASS: f64 = 4.7;

pub(super) fn assign(model: &mut Model, inputs: &Inputs, choice: ProductMasses) {
    for (index, code) in SHOWER_CODES.into_iter().enumerate() {
        let in_model = inputs.get(Input::Mass(code)).filter(|_| model.conventions.has_default_product_masses);
        let (value, source) = match (inputs.get(Input::ShowerMass(code)), choice) {
            (Some(given @ (_, Source::Card)), _) | (Some(given), ProductMasses::Auto) => given,
            (_, ProductMasses::Massless) => (0.0, Source::Card),
            (_, ProductMasses::Pythia) => (PYTHIA_MASSES[index], Source::Card),
            (_, ProductMasses::Herwig) => (HERWIG_MASSES[index], Source::Card),
            _ if code == BOTTOM && model.conventions.has_default_product_masses => {
                in_model.unwrap_or((BOTTOM_MASS, Source::Default))
            }
            _ => in_model.unwrap_or((model.mass(code), Source::Default)),
        };
        model.product_masses.insert(code, value);
        if value > 0.0 || code == BOTTOM {
            model.parameters.push(Parameter { name: Input::ShowerMass(code).standard_name(), value, source });
        }
    }
}
