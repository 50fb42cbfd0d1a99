//! The parameters in use, and the couplings that follow from them.

use std::f64::consts::{PI, SQRT_2};

use super::pdg::{self, BOTTOM, CHARM, HIGGS, TAU, TOP, W, Z};
use super::{Input, Inputs, Mixing, ProductMasses, Source};
use crate::error::{Error, ErrorKind, Result};

/// A mass within this fraction of the pole has not been smeared by the host.
pub(crate) const ON_POLE: f64 = 1e-6;

/// Values by positive PDG code.
type ByCode = [f64; HIGGS as usize + 1];

/// The masses of d, u, s, c, b, e, μ and τ in each shower.
const SHOWER_CODES: [i32; 8] = [1, 2, 3, 4, 5, 11, 13, 15];
const PYTHIA_MASSES: [f64; 8] = [0.33, 0.33, 0.5, 1.5, 4.8, 0.000_511, 0.105_66, 1.776_82];
const HERWIG_MASSES: [f64; 8] = [0.32, 0.32, 0.5, 1.55, 4.95, 0.000_511, 0.105_7, 1.777];
/// Of a b among the products, where the model says nothing about it.
const PRODUCT_BOTTOM_MASS: f64 = 4.7;

/// A parameter as it was used.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Parameter {
    /// The name of its setting, such as `mass_t`.
    pub name: String,
    pub value: f64,
    pub source: Source,
}

/// The couplings of a vector boson to a fermion's two chiralities.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Chiral {
    pub left: f64,
    pub right: f64,
}

#[derive(Clone, Debug)]
pub(crate) struct Model {
    /// The positron's charge.
    pub e: f64,
    /// The weak coupling, e / sin θw.
    pub g: f64,
    pub cos_weak: f64,
    pub vev: f64,
    pub mixing: Mixing,
    pub parameters: Vec<Parameter>,
    masses: ByCode,
    widths: ByCode,
    yukawa_masses: ByCode,
    product_masses: ByCode,
    known_poles: [bool; HIGGS as usize + 1],
}

impl Model {
    pub fn new(inputs: &Inputs, product_masses: ProductMasses) -> Result<Self> {
        let mut used = Used { inputs, parameters: Vec::new() };
        let alpha = 1.0 / used.take(Input::InverseAlpha, 132.507, Source::Default);
        let mut masses = ByCode::default();
        let defaults = [(TOP, 173.0), (Z, 91.188), (HIGGS, 125.0), (BOTTOM, 0.0), (CHARM, 0.0), (TAU, 1.777)];
        for (code, default) in defaults {
            masses[code as usize] = used.take(Input::Mass(code), default, Source::Default);
        }
        for code in [11, 13].into_iter().filter(|&code| inputs.get(Input::Mass(code)).is_some()) {
            masses[code as usize] = used.take(Input::Mass(code), 0.0, Source::Default);
        }
        let z_mass = masses[Z as usize];
        let w_mass = if inputs.get(Input::Mass(W)).is_some() {
            0.0
        } else {
            let fermi = used.take(Input::FermiConstant, 1.166_39e-5, Source::Default);
            z_mass * (0.5 + (0.25 - PI * alpha / (SQRT_2 * fermi * z_mass * z_mass)).sqrt()).sqrt()
        };
        let w_mass = used.take(Input::Mass(W), w_mass, Source::Computed);
        masses[W as usize] = w_mass;
        let mixing = Mixing::new(inputs.ckm().0);
        check(&masses, &mixing)?;

        let (e, cos_weak) = ((4.0 * PI * alpha).sqrt(), w_mass / z_mass);
        let g = e / (1.0 - cos_weak * cos_weak).sqrt();
        let mut model = Self {
            e,
            g,
            cos_weak,
            vev: 2.0 * w_mass / g,
            mixing,
            parameters: Vec::new(),
            masses,
            widths: ByCode::default(),
            yukawa_masses: ByCode::default(),
            product_masses: ByCode::default(),
            known_poles: std::array::from_fn(|code| inputs.get(Input::Mass(code as i32)).is_some()),
        };
        model.known_poles[W as usize] |= inputs.get(Input::FermiConstant).is_some();
        model.take_widths(&mut used)?;
        model.take_fermion_masses(&mut used, product_masses);
        model.parameters = used.parameters;
        Ok(model)
    }

    fn take_widths(&mut self, used: &mut Used<'_>) -> Result<()> {
        for code in [TOP, W, Z] {
            let width = used.take(Input::Width(code), self.leading_order_width(code), Source::Computed);
            if !(width > 0.0 && width.is_finite()) {
                let name = setting_name(Input::Width(code));
                let message = format!("no two-body decay is open with these masses; set {name}");
                return Err(Error::new(ErrorKind::Card, message));
            }
            self.widths[code as usize] = width;
        }
        self.widths[HIGGS as usize] = used.take(Input::Width(HIGGS), 0.004_1, Source::Default);
        Ok(())
    }

    fn take_fermion_masses(&mut self, used: &mut Used<'_>, choice: ProductMasses) {
        for code in pdg::FERMIONS {
            let given = used.inputs.get(Input::Yukawa(code));
            if self.mass(code) > 0.0 || given.is_some_and(|(mass, _)| mass != 0.0) {
                self.yukawa_masses[code as usize] =
                    used.take(Input::Yukawa(code), self.mass(code), Source::Default);
            }
        }
        for (index, code) in SHOWER_CODES.into_iter().enumerate() {
            let given = used.inputs.get(Input::ShowerMass(code));
            let in_model = used.inputs.get(Input::Mass(code));
            let (mass, source) = match (given, choice) {
                (Some(given @ (_, Source::Card)), _) | (Some(given), ProductMasses::Auto) => given,
                (_, ProductMasses::Massless) => (0.0, Source::Card),
                (_, ProductMasses::Pythia) => (PYTHIA_MASSES[index], Source::Card),
                (_, ProductMasses::Herwig) => (HERWIG_MASSES[index], Source::Card),
                _ if code == BOTTOM => in_model.unwrap_or((PRODUCT_BOTTOM_MASS, Source::Default)),
                _ => in_model.unwrap_or((self.mass(code), Source::Default)),
            };
            self.product_masses[code as usize] = mass;
            if mass > 0.0 || code == BOTTOM {
                used.record(Input::ShowerMass(code), mass, source);
            }
        }
    }

    /// The pole mass of a Standard Model particle. The three lightest quarks have none.
    pub fn mass(&self, code: i32) -> f64 {
        self.masses[code.unsigned_abs() as usize]
    }

    pub fn width(&self, code: i32) -> f64 {
        self.widths[code.unsigned_abs() as usize]
    }

    /// Whether the pole mass was given or inferred, and is not just a default.
    pub fn knows_pole(&self, code: i32) -> bool {
        self.known_poles[code.unsigned_abs() as usize]
    }

    /// The mass that a fermion gets as a decay product.
    pub fn product_mass(&self, code: i32) -> f64 {
        self.product_masses[code.unsigned_abs() as usize]
    }

    pub(super) fn yukawa_mass(&self, code: i32) -> f64 {
        self.yukawa_masses[code.unsigned_abs() as usize]
    }

    /// The couplings of a W or Z to a fermion (positive code), without quark mixing.
    pub fn weak_couplings(&self, boson: i32, fermion: i32) -> Chiral {
        if boson != Z {
            return Chiral { left: self.g / SQRT_2, right: 0.0 };
        }
        let isospin = if fermion % 2 == 0 { 0.5 } else { -0.5 };
        let charge = f64::from(pdg::charge_thirds(fermion)) / 3.0;
        let right = -self.g / self.cos_weak * (1.0 - self.cos_weak * self.cos_weak) * charge;
        Chiral { left: right + self.g / self.cos_weak * isospin, right }
    }
}

fn check(masses: &ByCode, mixing: &Mixing) -> Result<()> {
    let [top, w, z] = [TOP, W, Z].map(|code| masses[code as usize]);
    let fault = if !(w > 0.0 && w < z) {
        format!("mass_w is {w} GeV and mass_z is {z} GeV, but the W must be massive and lighter than the Z")
    } else if top <= 0.0 {
        "mass_t must be positive".to_owned()
    } else if !mixing.is_finite() {
        "the Wolfenstein parameters give no unitary CKM matrix".to_owned()
    } else {
        return Ok(());
    };
    Err(Error::new(ErrorKind::Card, fault))
}

/// Reads inputs, and lists them for the summary.
struct Used<'a> {
    inputs: &'a Inputs,
    parameters: Vec<Parameter>,
}

impl Used<'_> {
    fn take(&mut self, input: Input, otherwise: f64, source: Source) -> f64 {
        // NLO headers give a width of zero, which means that they give none.
        let is_given = |&(value, _): &(f64, Source)| value != 0.0 || !matches!(input, Input::Width(_));
        let (value, source) = self.inputs.get(input).filter(is_given).unwrap_or((otherwise, source));
        self.record(input, value, source);
        value
    }

    fn record(&mut self, input: Input, value: f64, source: Source) {
        self.parameters.push(Parameter { name: setting_name(input), value, source });
    }
}

fn setting_name(input: Input) -> String {
    let (prefix, code) = match input {
        Input::InverseAlpha => return "inverse_alpha".to_owned(),
        Input::FermiConstant => return "fermi_constant".to_owned(),
        Input::Mass(code) => ("mass", code),
        Input::Width(code) => ("width", code),
        Input::Yukawa(code) => ("yukawa", code),
        Input::ShowerMass(code) => ("product_mass", code),
    };
    format!("{prefix}_{}", pdg::species_name(code))
}
