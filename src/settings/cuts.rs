//! Cuts on a decay's products, by their names in MadGraph's run card. They act in the parent's rest frame.

use super::remarks::Remarks;
use super::run_card::{RUN_CARD_SETTINGS, run_card_excuse, run_card_lines};
use crate::kinematics::Momentum;
use crate::model::pdg;
use crate::text::values::{boolean, number};
use crate::text::{Parsed, quoted};

/// Heavier products, in GeV, are not cut on.
const HEAVIEST: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Quantity {
    Transverse,
    Energy,
    Rapidity,
    Separation,
    PairMass,
}

#[derive(Clone, Debug, PartialEq)]
struct Bound {
    quantity: Quantity,
    /// The letter of each particle's class: j, b, a or l.
    classes: Vec<u8>,
    is_upper: bool,
    value: f64,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Cuts {
    bounds: Vec<Bound>,
    /// They reach the products of later steps too.
    pub cut_decays: bool,
}

impl Cuts {
    pub fn is_empty(&self) -> bool {
        self.bounds.is_empty()
    }

    /// Whether they keep the same decays in every orientation, and so the same share of every spin state.
    pub fn are_isotropic(&self) -> bool {
        self.bounds.iter().all(|bound| matches!(bound.quantity, Quantity::Energy | Quantity::PairMass))
    }

    /// Whether any of them concerns a decay to these particles.
    pub fn concern(&self, codes: &[i32]) -> bool {
        let found = |class: u8| codes.iter().filter(|&&code| pdg::cut_class(code) == class).count();
        self.bounds.iter().any(|Bound { classes, .. }| {
            classes
                .iter()
                .all(|&class| found(class) >= classes.iter().filter(|&&other| other == class).count())
        })
    }

    /// Settings that keep these particles from being soft or collinear: a least mass for each kind of pair that can
    /// come from a massless propagator.
    pub fn advice_against_singularities(&self, codes: &[i32]) -> String {
        let mut names = std::collections::BTreeSet::new();
        for (index, &first) in codes.iter().enumerate() {
            for &second in &codes[..index] {
                let radiates = |boson: i32, other: i32| match boson {
                    pdg::PHOTON => pdg::charge_thirds(other) != 0,
                    _ => boson == pdg::GLUON && pdg::is_light_parton(other),
                };
                let mut classes = [first, second].map(pdg::cut_class);
                classes.sort_unstable();
                let name = String::from_utf8_lossy(&classes).replace('\0', "");
                let is_singular = first == -second || radiates(first, second) || radiates(second, first);
                let is_cut = |bound: &Bound| {
                    bound.quantity == Quantity::PairMass && !bound.is_upper && bound.classes == classes
                };
                if is_singular && name.len() == 2 && !self.bounds.iter().any(is_cut) {
                    names.insert(format!("`set run_card mm{name} 1`"));
                }
            }
            // A boson that is soft beside a heavy particle makes no small mass.
            if matches!(first, pdg::PHOTON | pdg::GLUON) {
                names.insert(format!("`set run_card e{} 1`", char::from(pdg::cut_class(first))));
            }
        }
        if names.is_empty() { "`set run_card el 1`".into() } else { Vec::from_iter(names).join(" and ") }
    }

    /// Returns false if this is no cut that is known here.
    pub(super) fn set(&mut self, name: &str, value: &str) -> Parsed<bool> {
        if name == "cut_decays" {
            self.cut_decays = boolean(value)?;
            return Ok(true);
        }
        let prefixes = [
            ("pt", Quantity::Transverse, 1),
            ("eta", Quantity::Rapidity, 1),
            ("e", Quantity::Energy, 1),
            ("dr", Quantity::Separation, 2),
            ("mm", Quantity::PairMass, 2),
        ];
        let parsed = prefixes.into_iter().find_map(|(prefix, quantity, count)| {
            let (classes, suffix) = name.strip_prefix(prefix)?.split_at_checked(count)?;
            let is_upper = match (suffix, quantity == Quantity::Rapidity) {
                ("", true) | ("max", false) => true,
                ("", false) | ("min", true) => false,
                _ => return None,
            };
            classes
                .bytes()
                .all(|class| b"jbal".contains(&class))
                .then(|| (quantity, classes.as_bytes().to_vec(), is_upper))
        });
        let Some((quantity, classes, is_upper)) = parsed else { return Ok(false) };
        let value = number(value)?;
        self.bounds.retain(|bound| {
            (bound.quantity, &bound.classes, bound.is_upper) != (quantity, &classes, is_upper)
        });
        if value > 0.0 || (is_upper && value == 0.0) {
            self.bounds.push(Bound { quantity, classes, is_upper, value });
        }
        Ok(true)
    }

    /// Takes the cuts of a whole run card, in lower case. MadGraph has defaults for some that it leaves out.
    pub(super) fn read_run_card(&mut self, card: &str, remarks: &mut Remarks) -> Parsed<()> {
        const DEFAULTS: &str = "20=ptj\n10=pta\n10=ptl\n5=etaj\n2.5=etaa\n2.5=etal\n.4=drjj\n.4=drll\n.4=draa\n.4=draj\n.4=drjl\n.4=dral";
        const OTHER_CUTS: [&str; 12] = [
            "misset", "ptheavy", "mmnl", "ptll", "ptj1", "ptj2", "ptl1", "ptl2", "xpt", "ht", "iht", "ptgmin",
        ];
        const RARE_CUTS: [&str; 9] =
            ["pt", "eta_m", "e_m", "mxx_min", "xqcut", "deltaeta", "xetamin", "ktdurham", "dparameter"];
        *self = Self::default();
        for line in run_card_lines(DEFAULTS).chain(run_card_lines(card)) {
            let (name, value) = match line {
                Ok(entry) => entry,
                Err(line) => {
                    remarks.not_understood(
                        line,
                        format!("the run card's line {} is not `VALUE = NAME`", quoted(line)),
                    );
                    continue;
                }
            };
            let is_active = number(value).is_ok_and(|value| value > 0.0) || value.contains(':');
            let is_among = |cuts: &[&str]| is_active && cuts.iter().any(|cut| name.starts_with(cut));
            let unsupported = || format!("the run card's cut {} is not supported", quoted(name));
            if self.set(name, value)? {
                continue;
            } else if is_among(&OTHER_CUTS) {
                return Err(unsupported().into());
            } else if is_among(&RARE_CUTS) && name != "ptonium" {
                remarks.not_understood(name, unsupported());
            } else if run_card_excuse(name).is_some() || RUN_CARD_SETTINGS.contains(&name) {
                remarks.harmless(name, "no cut on a decay");
            } else {
                remarks.not_understood(name, format!("the run card has an unknown entry {}", quoted(name)));
            }
        }
        Ok(())
    }

    /// Each particle is its code, mass and momentum.
    pub fn pass(&self, particles: &[(i32, f64, Momentum)]) -> bool {
        let of_class = |class: u8| {
            particles
                .iter()
                .enumerate()
                .filter(move |&(_, &(code, mass, _))| mass <= HEAVIEST && pdg::cut_class(code) == class)
        };
        let rapidity = |p: Momentum| 0.5 * ((p.e + p.pz) / (p.e - p.pz)).ln();
        self.bounds.iter().all(|bound| {
            let holds = |value: f64| if bound.is_upper { value <= bound.value } else { value >= bound.value };
            of_class(bound.classes[0]).all(|(first, &(code, _, p))| {
                let mut partners = of_class(bound.classes[bound.classes.len() - 1])
                    .filter(|&(index, _)| index != first)
                    .map(|(_, partner)| partner);
                match bound.quantity {
                    Quantity::Transverse => holds(p.px.hypot(p.py)),
                    Quantity::Energy => holds(p.e),
                    Quantity::Rapidity => holds(rapidity(p).abs()),
                    Quantity::Separation => partners.all(|&(_, _, q)| {
                        holds(
                            (rapidity(p) - rapidity(q))
                                .hypot((p.px * q.py - p.py * q.px).atan2(p.px * q.px + p.py * q.py)),
                        )
                    }),
                    // Only leptons of one flavour and opposite charges count as a pair.
                    Quantity::PairMass => partners.all(|&(other, _, q)| {
                        (bound.classes == b"ll" && other != -code) || holds((p + q).mass())
                    }),
                }
            })
        })
    }
}
