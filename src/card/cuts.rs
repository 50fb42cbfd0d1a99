//! Cuts on a decay's products, by their names in MadGraph's run card. They act in the parent's rest frame.

use super::Parsed;
use super::text::{lines, quoted};
use super::values::{boolean, number};
use crate::kinematics::Momentum;
use crate::model::pdg;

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
            classes.iter().all(|&class| found(class) >= classes.iter().filter(|&&own| own == class).count())
        })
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
        self.bounds
            .retain(|own| (own.quantity, &own.classes, own.is_upper) != (quantity, &classes, is_upper));
        if value > 0.0 || (is_upper && value == 0.0) {
            self.bounds.push(Bound { quantity, classes, is_upper, value });
        }
        Ok(true)
    }

    /// Takes the cuts of a whole run card, in lower case. MadGraph has defaults for some that it leaves out.
    pub(super) fn read_run_card(&mut self, card: &str) -> Parsed<()> {
        const DEFAULTS: &str = "20=ptj\n10=pta\n10=ptl\n5=etaj\n2.5=etaa\n2.5=etal\n.4=drjj\n.4=drll\n.4=draa\n.4=draj\n.4=drjl\n.4=dral";
        const OTHER_CUTS: [&str; 12] = [
            "misset", "ptheavy", "mmnl", "ptll", "ptj1", "ptj2", "ptl1", "ptl2", "xpt", "ht", "iht", "ptgmin",
        ];
        *self = Self::default();
        for (name, value) in run_card_entries(DEFAULTS).chain(run_card_entries(card)) {
            let is_other_cut = OTHER_CUTS.iter().any(|cut| name.starts_with(cut))
                && number(value).is_ok_and(|value| value > 0.0);
            if !self.set(name, value)? && is_other_cut {
                return Err(format!("the run card's cut {} is not supported", quoted(name)));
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
                .filter(move |(_, own)| own.1 <= HEAVIEST && pdg::cut_class(own.0) == class)
        };
        let rapidity = |p: Momentum| 0.5 * ((p.e + p.pz) / (p.e - p.pz)).ln();
        self.bounds.iter().all(|bound| {
            let holds = |value: f64| if bound.is_upper { value <= bound.value } else { value >= bound.value };
            of_class(bound.classes[0]).all(|(first, &(code, _, p))| {
                let mut partners = of_class(bound.classes[bound.classes.len() - 1])
                    .filter(|other| other.0 != first)
                    .map(|other| other.1);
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

/// The names and values of lines like `80.0 = polbeam1 ! comment`.
pub(super) fn run_card_entries(card: &str) -> impl Iterator<Item = (&str, &str)> {
    let entries = lines(card).filter_map(|line| line.split(['!', '#']).next()?.rsplit_once('='));
    entries.map(|(value, name)| (name.trim(), value.trim()))
}
