//! The Standard Model's particles and vertices in unitary gauge, and the Higgs boson's effective ones.

use std::collections::BTreeMap;
use std::f64::consts::{PI, SQRT_2};

use num_complex::Complex64;

use super::higgs;
use super::mixing::Mixing;
use super::parameters::StandardParameters;
use crate::model::inputs::Input;
use crate::model::pdg::{self, GLUON, HIGGS, PHOTON, W, Z};
use crate::model::theory::{
    CouplingOrder, Interaction, Species, Spin, Strength, Theory, VertexTerm, WidthScheme, complex_mass,
};
use crate::model::ufo;

const LEFT: &str = "Gamma(3,2,-1)*ProjM(-1,1)";
const RIGHT: &str = "Gamma(3,2,-1)*ProjP(-1,1)";
const TRIPLE: &str =
    "(P(3,1)-P(3,2))*Metric(1,2) + (P(2,3)-P(2,1))*Metric(1,3) + (P(1,2)-P(1,3))*Metric(2,3)";
const QUARTIC: &str = "Metric(1,4)*Metric(2,3) + Metric(1,3)*Metric(2,4) - 2*Metric(1,2)*Metric(3,4)";
const FIELD_STRENGTHS: &str = "P(1,2)*P(2,1) - P(-1,1)*P(-1,2)*Metric(1,2)";
const FOUR_GLUONS: [(&str, &str); 3] = [
    ("f(-1,1,2)*f(3,4,-1)", "Metric(1,4)*Metric(2,3) - Metric(1,3)*Metric(2,4)"),
    ("f(-1,1,3)*f(2,4,-1)", "Metric(1,4)*Metric(2,3) - Metric(1,2)*Metric(3,4)"),
    ("f(-1,1,4)*f(2,3,-1)", "Metric(1,3)*Metric(2,4) - Metric(1,2)*Metric(3,4)"),
];
const QCD: usize = 0;
const QED: usize = 1;

/// Also returns the interactions that act only in decays, each with the most products of such a step.
pub(super) fn theory(
    values: &StandardParameters,
    mixing: &Mixing,
    widths: WidthScheme,
) -> (Theory, BTreeMap<usize, usize>) {
    let order = |name: &str, hierarchy| CouplingOrder { name: name.into(), hierarchy, most: None };
    let species = pdg::NAMES.iter().map(|&(code, particle, antiparticle)| Species {
        pdg: code,
        names: [particle.into(), antiparticle.into()],
        spin: spin_of(code),
        colour: if code == GLUON {
            8
        } else if pdg::is_quark(code) {
            3
        } else {
            1
        },
        charge: f64::from(pdg::charge_thirds(code)) / 3.0,
        mass: values.get(Input::Mass(code)),
        width: values.get(Input::Width(code)),
        propagator: None,
    });
    let theory = Theory {
        widths,
        species: species.collect(),
        orders: vec![order("qcd", 1), order("qed", 2)],
        ..Theory::default()
    };
    let mut rules = RuleBook { theory, colours: Vec::new(), structures: Vec::new() };
    let mass_of = |code| {
        let width = if widths == WidthScheme::ComplexMass { values.get(Input::Width(code)) } else { 0.0 };
        if width == 0.0 {
            values.get(Input::Mass(code)).into()
        } else {
            complex_mass(values.get(Input::Mass(code)), width)
        }
    };
    let [w, z, h]: [Complex64; 3] = [W, Z, HIGGS].map(mass_of);
    let e = Complex64::from((4.0 * PI / values.get(Input::InverseAlpha)).sqrt());
    let cosine = w / z;
    let g = e / (1.0 - cosine * cosine).sqrt();
    let vev = 2.0 * w / g;

    // These come first, so that quark mixing does not move them. Each gives the measured partial width.
    let mut decay_only = BTreeMap::new();
    let higgs_mass = higgs::covered(h.re);
    let partial_width = |products: [i32; 2]| higgs::partial_width(products, higgs_mass);
    let open = (1.0 - (z.re / higgs_mass).powi(2)).max(1e-3);
    for (pair, factor) in [([GLUON; 2], 0.125), ([PHOTON; 2], 1.0), ([PHOTON, Z], 0.5 / open.powi(3))] {
        decay_only.insert(rules.theory.interactions.len(), 3);
        let squared = 64.0 * PI * partial_width(pair).unwrap_or(0.0) / higgs_mass.powi(3) * factor;
        rules.weak(&[pair[0], pair[1], HIGGS], &[(FIELD_STRENGTHS, squared.sqrt().into())]);
    }
    for code in pdg::FERMIONS {
        let mut coupling = match widths {
            WidthScheme::ComplexMass => mass_of(code) / vev,
            _ => values.get(Input::Yukawa(code)) / vev,
        };
        if let Some(width) = partial_width([-code, code]).filter(|_| coupling == Complex64::ZERO) {
            decay_only.insert(rules.theory.interactions.len(), 2);
            let colours = if pdg::is_quark(code) { 3.0 } else { 1.0 };
            coupling = (8.0 * PI * width / higgs_mass / colours).sqrt().into();
        }
        rules.weak(&[-code, code, HIGGS], &[("Identity(2,1)", -coupling)]);
    }

    for code in pdg::FERMIONS {
        let charge = f64::from(pdg::charge_thirds(code)) / 3.0;
        let isospin = if code % 2 == 0 { 0.5 } else { -0.5 };
        let right = -g / cosine * (1.0 - cosine * cosine) * charge;
        rules.weak(&[-code, code, PHOTON], &[("Gamma(3,2,1)", e * charge)]);
        rules.weak(&[-code, code, Z], &[(LEFT, right + g / cosine * isospin), (RIGHT, right)]);
        if pdg::is_quark(code) {
            rules.add(&[-code, code, GLUON], QCD, &[("T(3,2,1)", "Gamma(3,2,1)", Complex64::I)]);
        }
        for down in pdg::FERMIONS.into_iter().filter(|down| code % 2 == 0 && down % 2 == 1) {
            let coupling = g / SQRT_2;
            let element = mixing.between(code, down);
            rules.weak(&[-down, code, -W], &[(LEFT, coupling * element)]);
            rules.weak(&[-code, down, W], &[(LEFT, coupling * element.conj())]);
        }
    }
    rules.add(&[GLUON; 3], QCD, &[("f(1,2,3)", TRIPLE, -Complex64::ONE)]);
    rules.add(&[GLUON; 4], QCD, &FOUR_GLUONS.map(|(colour, structure)| (colour, structure, Complex64::I)));
    let bosonic: [(&[i32], &str, Complex64); 12] = [
        (&[-W, W, PHOTON], TRIPLE, e),
        (&[-W, W, Z], TRIPLE, g * cosine),
        (&[PHOTON, PHOTON, -W, W], QUARTIC, e * e),
        (&[PHOTON, Z, -W, W], QUARTIC, e * g * cosine),
        (&[Z, Z, -W, W], QUARTIC, (g * cosine).powi(2)),
        (&[-W, -W, W, W], QUARTIC, -g * g),
        (&[-W, W, HIGGS], "Metric(1,2)", 2.0 * w * w / vev),
        (&[Z, Z, HIGGS], "Metric(1,2)", 2.0 * z * z / vev),
        (&[-W, W, HIGGS, HIGGS], "Metric(1,2)", 2.0 * (w / vev).powi(2)),
        (&[Z, Z, HIGGS, HIGGS], "Metric(1,2)", 2.0 * (z / vev).powi(2)),
        (&[HIGGS; 3], "1", -3.0 * h * h / vev),
        (&[HIGGS; 4], "1", -3.0 * (h / vev).powi(2)),
    ];
    for (particles, structure, coupling) in bosonic {
        rules.weak(particles, &[(structure, coupling)]);
    }
    (rules.theory, decay_only)
}

fn spin_of(code: i32) -> Spin {
    match code {
        HIGGS => Spin::Scalar,
        _ if pdg::is_fermion(code) => Spin::Fermion,
        _ => Spin::Vector,
    }
}

struct RuleBook {
    theory: Theory,
    /// The texts of the theory's colour and Lorentz structures, so that each is read once.
    colours: Vec<&'static str>,
    structures: Vec<(&'static str, usize)>,
}

impl RuleBook {
    /// The couplings lack their factor of i.
    fn weak(&mut self, particles: &[i32], terms: &[(&'static str, Complex64)]) {
        let colour = if pdg::is_quark(particles[0]) || particles[0] == GLUON { "Identity(1,2)" } else { "1" };
        let terms: Vec<_> =
            terms.iter().map(|&(structure, coupling)| (colour, structure, coupling * Complex64::I)).collect();
        self.add(particles, QED, &terms);
    }

    fn add(&mut self, particles: &[i32], order: usize, terms: &[(&'static str, &'static str, Complex64)]) {
        let power = particles.len() as u8 - 2;
        let spins: Vec<Spin> = particles.iter().map(|&code| spin_of(code)).collect();
        let term = |&(colour, structure, coupling): &(&'static str, &'static str, Complex64)| {
            let colour = self.colours.iter().position(|&known| known == colour).unwrap_or_else(|| {
                self.colours.push(colour);
                self.theory.colours.push(ufo::colour(colour).expect("a built-in colour structure"));
                self.colours.len() - 1
            });
            let key = (structure, spins.len());
            let structure = self.structures.iter().position(|&known| known == key).unwrap_or_else(|| {
                self.structures.push(key);
                self.theory
                    .structures
                    .push(ufo::lorentz(structure, &spins).expect("a built-in Lorentz structure"));
                self.structures.len() - 1
            });
            let strength = Strength::Power(coupling, if order == QCD { power } else { 0 });
            VertexTerm { colour, structure, strength, orders: vec![(order, power as i8)] }
        };
        let terms: Vec<VertexTerm> =
            terms.iter().filter(|&&(_, _, coupling)| coupling != Complex64::ZERO).map(term).collect();
        if !terms.is_empty() {
            self.theory.interactions.push(Interaction { particles: particles.to_vec(), terms, fault: None });
        }
    }
}
