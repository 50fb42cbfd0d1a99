//! Decayed τ's: their products' energies and masses, and their spins as the polarimeter vectors show them.

use std::f64::consts::{PI, TAU};

use crate::kinematics::{RestFrame, Vector};
use crate::model::hadrons::{PI_PLUS, PI_ZERO};
use crate::model::tau;
use crate::report::resonance::{AXES, Decayed, helicity_axes, rest_frame_or_laboratory};
use crate::report::results::{Axis, ChartKind, Section, Table};
use crate::report::statistics::{Histogram, Mean};
use crate::steps::RecordedTau;

/// The key in the JSON and the name of each set of channels. The one with n pions has the index n.
const CHANNELS: [(&str, &str); 6] = [
    ("lepton", "e or μ"),
    ("pi", "π"),
    ("2pi", "π π⁰"),
    ("3pi", "3 π"),
    ("4pi", "4 π"),
    ("hadrons", "all hadrons"),
];
const LEPTONS: usize = 0;
const ALL_HADRONS: usize = 5;
/// The channels from this one on have a spectrum of masses.
const FIRST_SPECTRUM: usize = 2;

pub(super) struct Taus {
    fractions: [Histogram; CHANNELS.len()],
    masses: [Histogram; CHANNELS.len()],
    /// Of the τ⁻ and the τ⁺.
    helicities: [Mean; 2],
    acoplanarity: Histogram,
    cosine: Mean,
    sine: Mean,
    correlations: [[Mean; 3]; 3],
}

impl Taus {
    pub fn new() -> Self {
        let histogram = |symbol, unit, high, bins, kind| {
            Histogram::new(Axis { symbol, unit, low: 0.0, high, bins }, kind)
        };
        Self {
            fractions: CHANNELS.map(|_| histogram("x", "", 1.0, 20, ChartKind::Density)),
            masses: CHANNELS.map(|_| histogram("m", "GeV", 1.8, 45, ChartKind::Density)),
            helicities: Default::default(),
            acoplanarity: histogram("φ*", "rad", TAU, 16, ChartKind::Angle),
            cosine: Mean::default(),
            sine: Mean::default(),
            correlations: Default::default(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        for tau in event.taus {
            let frame = frame_of(tau, event);
            let (momentum, visible) = (frame.enter(tau.momentum), frame.enter(tau.visible()));
            for channel in channels_of(tau) {
                self.fractions[channel].add((visible.e / momentum.e).clamp(0.0, 1.0), event.weight);
                self.masses[channel].add(visible.mass(), event.weight);
            }
            if !tau.is_approximate() {
                let along = tau.polarimeter(|p| frame.enter(p)).dot(helicity_axes(momentum)[0]);
                self.helicities[usize::from(tau.code < 0)].add(3.0 * along, event.weight);
            }
        }
        if let [a, b] = event.taus
            && a.code != b.code
            && !(a.is_approximate() || b.is_approximate())
        {
            self.fill_pair(if a.code > 0 { [a, b] } else { [b, a] }, event.weight);
        }
    }

    fn fill_pair(&mut self, pair: [&RecordedTau; 2], weight: f64) {
        let frame = RestFrame::of(pair[0].momentum + pair[1].momentum);
        let axes = helicity_axes(frame.enter(pair[0].momentum));
        let along_axes = |vector: Vector| axes.map(|axis| axis.dot(vector));
        let [minus, plus] = pair.map(|tau| along_axes(tau.polarimeter(|p| frame.enter(p))));
        for (row, first) in self.correlations.iter_mut().zip(minus) {
            row.iter_mut().zip(plus).for_each(|(mean, second)| mean.add(9.0 * first * second, weight));
        }
        let azimuth = |[_, r, n]: [f64; 3]| r.atan2(n);
        let angle = (azimuth(plus) - azimuth(minus) + 2.0 * PI) % TAU;
        self.acoplanarity.add(angle, weight);
        self.cosine.add(angle.cos(), weight);
        self.sine.add(angle.sin(), weight);
    }

    pub fn section(&self) -> Section {
        let fractions = CHANNELS.iter().zip(&self.fractions).map(|((id, name), histogram)| {
            histogram.chart(format!("tau.{id}.energy_fraction"), format!("Energy fraction of {name}"))
        });
        let masses = CHANNELS.iter().zip(&self.masses).skip(FIRST_SPECTRUM).map(|((id, name), histogram)| {
            histogram.chart(format!("tau.{id}.mass"), format!("Mass of {name}"))
        });
        let acoplanarity = self.acoplanarity.chart("tau_pair.phi", "Azimuth between the polarimeter vectors");
        let correlation = |index: usize| {
            let name = format!("C_{}{}", AXES[index / 3], AXES[index % 3]);
            self.correlations[index / 3][index % 3].number(format!("tau_pair.{name}"), name)
        };
        Section {
            title: "τ decays",
            introduction: "Each τ is seen from its frame with the neutrino that was made with it, or else from that of \
                the τ pair, or else from the laboratory. x is its visible share of the energy there. Its spin is \
                analysed by its polarimeter vector h, and the channels without a current are left out of that.",
            charts: fractions.chain(masses).chain([acoplanarity]).collect(),
            tables: vec![
                Table::list(
                    "Helicity of the τ",
                    "Right- minus left-handed: 3 ⟨h·k⟩, where k is its direction.",
                    vec![
                        self.helicities[0].number("tau-.helicity", "τ⁻"),
                        self.helicities[1].number("tau+.helicity", "τ⁺"),
                    ],
                ),
                Table::list(
                    "Azimuth of a τ pair",
                    "φ* runs about the τ⁻'s direction, from its h to the τ⁺'s. A scalar gives ⟨cos φ*⟩ = π²/32.",
                    vec![
                        self.cosine.number("tau_pair.cos_phi", "⟨cos φ*⟩"),
                        self.sine.number("tau_pair.sin_phi", "⟨sin φ*⟩"),
                    ],
                ),
                Table {
                    title: "Correlation matrix C of a τ pair".into(),
                    note: "C = 9 ⟨h⁻ h⁺⟩, with the τ⁻ by row. Both have the τ⁻'s axes: its direction k, n along z × k, \
                        and r = k × n.",
                    matrix: Some(AXES),
                    numbers: (0..9).map(correlation).collect(),
                },
            ],
        }
    }
}

/// The sets of [`CHANNELS`] that a decay belongs to.
fn channels_of(tau: &RecordedTau) -> impl Iterator<Item = usize> {
    let codes = || tau.products.iter().map(|product| product.pdg.saturating_abs());
    let is_leptonic = codes().any(|code| matches!(code, tau::ELECTRON | tau::MUON));
    let pions = codes().filter(|&code| matches!(code, PI_PLUS | PI_ZERO)).count();
    let has_only_pions = pions + 1 == tau.products.len() && pions < ALL_HADRONS;
    [Some(if is_leptonic { LEPTONS } else { ALL_HADRONS }), has_only_pions.then_some(pions)]
        .into_iter()
        .flatten()
}

fn frame_of(tau: &RecordedTau, event: &Decayed) -> RestFrame {
    let mother = event.rows[tau.row].mothers[0];
    let neutrino = -tau::product_of(tau.code, tau::NEUTRINO);
    let sibling = event.rows.iter().find(|row| row.pdg == neutrino && row.mothers[0] == mother);
    match (sibling, event.taus) {
        (Some(sibling), _) => rest_frame_or_laboratory(tau.momentum + sibling.momentum),
        (None, [first, second]) => rest_frame_or_laboratory(first.momentum + second.momentum),
        _ => RestFrame::default(),
    }
}
