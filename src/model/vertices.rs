//! The Standard Model's vertices in unitary gauge, as terms of its field equations.
//!
//! Every particle is taken as incoming. A vertex joins two or three currents into the source of another.
//! With this convention every coupling is real. The strong coupling is left out, and its powers are counted.

use std::f64::consts::SQRT_2;

use super::pdg::{self, GLUON, HIGGS, PHOTON, W, Z};
use super::{Chiral, Mixing, Model};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Vertex {
    pub result: i32,
    pub lorentz: Lorentz,
    pub colour: ColourRule,
    pub qcd_order: u8,
}

/// The operands are named in their order.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Lorentz {
    FermionVector(Chiral),
    FermionScalar(f64),
    /// An antifermion and a fermion.
    PairToVector(Chiral),
    PairToScalar(f64),
    ThreeVectors(f64),
    /// The product of bosons, in which two leading vectors are contracted. A free vector comes first or last.
    Contact(f64),
}

/// How the operands' colour matrices a, b and c combine.
#[derive(Clone, Copy, Debug)]
pub(crate) enum ColourRule {
    /// a b c
    Product,
    /// b a
    Reversed,
    /// Tⁱ (a Tⁱ b)
    Octet,
    /// [a, b]
    Commutator,
    /// [a, [b, c]]
    NestedCommutator,
}

pub(crate) struct Vertices<'a> {
    pub model: &'a Model,
    pub mixing: &'a Mixing,
}

impl Vertices<'_> {
    /// The vertices that take `a` and `b` in this order. The caller offers both orders, and says which one is
    /// `ascending`, so that a symmetric vertex counts once.
    pub fn of_two(&self, [a, b]: [i32; 2], ascending: bool, found: &mut Vec<Vertex>) {
        match (pdg::is_fermion(a), pdg::is_fermion(b)) {
            (true, false) => self.fermion_and_boson(a, b, found),
            (true, true) if a < 0 && b > 0 => self.fermion_pair(-a, b, found),
            (false, false) => found.extend(self.two_bosons(a, b, ascending)),
            _ => {}
        }
    }

    fn fermion_and_boson(&self, fermion: i32, boson: i32, found: &mut Vec<Vertex>) {
        let colour = if fermion > 0 { ColourRule::Reversed } else { ColourRule::Product };
        let qcd_order = u8::from(boson == GLUON);
        let charge = pdg::charge_thirds(fermion) + pdg::charge_thirds(boson);
        for result in pdg::FERMIONS.map(|code| code * fermion.signum()) {
            let lorentz = if pdg::charge_thirds(result) != charge {
                None
            } else if boson == HIGGS {
                self.yukawa(fermion.abs(), result.abs()).map(Lorentz::FermionScalar)
            } else {
                // An antifermion's current is the charge conjugate, which swaps the chiralities.
                let conjugate = |Chiral { left, right }| Chiral { left: -right, right: -left };
                let couplings = self.gauge_couplings(boson, fermion.abs(), result.abs());
                couplings.map(|c| Lorentz::FermionVector(if fermion > 0 { c } else { conjugate(c) }))
            };
            found.extend(lorentz.map(|lorentz| Vertex { result, lorentz, colour, qcd_order }));
        }
    }

    fn fermion_pair(&self, barred: i32, fermion: i32, found: &mut Vec<Vertex>) {
        let charge = pdg::charge_thirds(fermion) - pdg::charge_thirds(barred);
        for result in [GLUON, PHOTON, Z, W, -W].into_iter().filter(|&v| pdg::charge_thirds(v) == charge) {
            found.extend(self.gauge_couplings(result, fermion, barred).map(|couplings| {
                let lorentz = Lorentz::PairToVector(couplings);
                match result {
                    GLUON => Vertex { result, lorentz, colour: ColourRule::Octet, qcd_order: 1 },
                    _ => electroweak(result, lorentz),
                }
            }));
        }
        found.extend(self.yukawa(fermion, barred).map(|y| electroweak(HIGGS, Lorentz::PairToScalar(y))));
    }

    fn gauge_couplings(&self, boson: i32, fermion: i32, other: i32) -> Option<Chiral> {
        let vector_like = |coupling| Chiral { left: coupling, right: coupling };
        let couplings = match boson {
            GLUON | PHOTON | Z if fermion != other => return None,
            GLUON => vector_like(f64::from(pdg::is_quark(fermion))),
            PHOTON => vector_like(self.model.e * f64::from(pdg::charge_thirds(fermion)) / 3.0),
            Z => self.model.weak_couplings(Z, fermion),
            _ => Chiral { left: self.model.g / SQRT_2 * self.mixing.between(fermion, other), right: 0.0 },
        };
        (couplings.left != 0.0).then_some(couplings)
    }

    fn yukawa(&self, fermion: i32, other: i32) -> Option<f64> {
        let coupling = -self.model.yukawa_mass(fermion) / self.model.vev;
        (fermion == other && coupling != 0.0).then_some(coupling)
    }

    fn two_bosons(&self, a: i32, b: i32, ascending: bool) -> Vec<Vertex> {
        let higgs = |result, code, factor| {
            electroweak(result, Lorentz::Contact(factor * self.model.mass(code).powi(2) / self.model.vev))
        };
        match (a, b) {
            (Z | W | -24, HIGGS) => vec![higgs(a, a, 2.0)],
            _ if !ascending => Vec::new(),
            (HIGGS, HIGGS) => vec![higgs(HIGGS, HIGGS, -3.0)],
            (GLUON, GLUON) => {
                let (lorentz, colour) = (Lorentz::ThreeVectors(-1.0), ColourRule::Commutator);
                vec![Vertex { result: GLUON, lorentz, colour, qcd_order: 1 }]
            }
            _ => {
                let commutator = self.generator(a).commutator(self.generator(b));
                let to_higgs = is_massive_pair(a, b).then(|| higgs(HIGGS, a, 2.0));
                self.gauge_vertices(commutator, Lorentz::ThreeVectors).chain(to_higgs).collect()
            }
        }
    }

    /// Like [`Self::of_two`], for three bosons. `ascending` is for a and b, and for b and c.
    pub fn of_three(&self, [a, b, c]: [i32; 3], ascending: [bool; 2], found: &mut Vec<Vertex>) {
        let higgs = |result, code, factor: f64| {
            electroweak(result, Lorentz::Contact(factor * (self.model.mass(code) / self.model.vev).powi(2)))
        };
        match (a, b, c) {
            (GLUON, GLUON, GLUON) => {
                let (lorentz, colour) = (Lorentz::Contact(-1.0), ColourRule::NestedCommutator);
                found.push(Vertex { result: GLUON, lorentz, colour, qcd_order: 2 });
            }
            (HIGGS, HIGGS, HIGGS) if ascending == [true; 2] => found.push(higgs(HIGGS, HIGGS, -3.0)),
            (Z | W | -24, HIGGS, HIGGS) if ascending[1] => found.push(higgs(a, a, 2.0)),
            (_, _, HIGGS) if ascending[0] && is_massive_pair(a, b) => found.push(higgs(HIGGS, a, 2.0)),
            _ => {
                let nested = self.generator(a).commutator(self.generator(b).commutator(self.generator(c)));
                found.extend(self.gauge_vertices(nested, Lorentz::Contact));
            }
        }
    }

    /// The electroweak bosons whose field equations have a term with this matrix.
    fn gauge_vertices(&self, matrix: Isospin, lorentz: fn(f64) -> Lorentz) -> impl Iterator<Item = Vertex> {
        [PHOTON, Z, W, -W].into_iter().filter_map(move |result| {
            let overlap = self.generator(pdg::antiparticle(result)).trace_with(matrix);
            (overlap != 0.0).then(|| electroweak(result, lorentz(-2.0 * overlap / self.model.g.powi(2))))
        })
    }

    /// A boson's part in the SU(2) gauge field, with its coupling.
    fn generator(&self, boson: i32) -> Isospin {
        let (g, none) = (self.model.g, Isospin::default());
        match boson {
            PHOTON => Isospin { third: self.model.e, ..none },
            Z => Isospin { third: g * self.model.cos_weak, ..none },
            W => Isospin { raising: g / SQRT_2, ..none },
            -24 => Isospin { lowering: g / SQRT_2, ..none },
            _ => none,
        }
    }
}

fn electroweak(result: i32, lorentz: Lorentz) -> Vertex {
    Vertex { result, lorentz, colour: ColourRule::Product, qcd_order: 0 }
}

fn is_massive_pair(a: i32, b: i32) -> bool {
    matches!(a, Z | W | -24) && b == pdg::antiparticle(a)
}

/// The coefficients of T⁺, T⁻ and T³.
#[derive(Clone, Copy, Default)]
struct Isospin {
    raising: f64,
    lowering: f64,
    third: f64,
}

impl Isospin {
    fn commutator(self, other: Self) -> Self {
        Self {
            raising: self.third * other.raising - self.raising * other.third,
            lowering: self.lowering * other.third - self.third * other.lowering,
            third: 2.0 * (self.raising * other.lowering - self.lowering * other.raising),
        }
    }

    fn trace_with(self, other: Self) -> f64 {
        self.raising * other.lowering + self.lowering * other.raising + 0.5 * self.third * other.third
    }
}
