//! Events with one top or antitop that decays to leptons: the paper's figure 3 and its asymmetry A.

use super::jets::{self, Jet};
use super::measures::{cosine_histogram, transverse_momentum};
use crate::kinematics::{Momentum, RestFrame};
use crate::model::pdg;
use crate::report::resonance::{Decayed, DecayedParent};
use crate::report::results::{ChartKind, Section, Table};
use crate::report::statistics::{Histogram, Mean};

const PROTON: i32 = 2212;
/// In GeV².
const D_CUT: f64 = 100.0;
/// Clustering takes a time that grows with the cube of this. No hard event comes near it.
const MOST_PARTONS: usize = 64;

struct Acceptance {
    /// In GeV.
    least_pt: f64,
    largest_eta: f64,
}

const BOTTOM_CUT: Acceptance = Acceptance { least_pt: 20.0, largest_eta: 2.0 };
const LEPTON_CUT: Acceptance = Acceptance { least_pt: 10.0, largest_eta: 2.5 };
const NEUTRINO_CUT: Acceptance = Acceptance { least_pt: 20.0, largest_eta: f64::INFINITY };
const JET_CUT: Acceptance = Acceptance { least_pt: 20.0, largest_eta: 2.5 };

impl Acceptance {
    fn accepts(&self, p: Momentum) -> bool {
        let pt = transverse_momentum(p);
        pt >= self.least_pt && (p.pz / pt).asinh().abs() <= self.largest_eta
    }
}

pub(super) struct SingleTop {
    /// The direction of the antiproton beam, or else of the second.
    antiproton_z: f64,
    cos_theta: Histogram,
    cos_chi: Histogram,
    asymmetry: Mean,
    acceptance: Mean,
    along_jet: Mean,
    along_beam: Mean,
}

impl SingleTop {
    pub fn new(beams: [i32; 2]) -> Self {
        Self {
            antiproton_z: if beams == [-PROTON, PROTON] { 1.0 } else { -1.0 },
            cos_theta: cosine_histogram("cos θ", ChartKind::Density),
            cos_chi: cosine_histogram("cos χ", ChartKind::Density),
            asymmetry: Mean::default(),
            acceptance: Mean::default(),
            along_jet: Mean::default(),
            along_beam: Mean::default(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        let mut tops = event.tops();
        let weight = event.weight;
        let (Some(top), None) = (tops.next(), tops.next()) else { return };
        if !top.is_leptonic || event.outgoing().any(|row| pdg::is_top(row.pdg)) {
            return;
        }
        let frame = RestFrame::of(top.momentum);
        let direction = |p: Momentum| frame.enter(p).vector().direction();
        let cosine_to = |p: Momentum| direction(top.analyser).dot(direction(p)).clamp(-1.0, 1.0);

        // An antitop takes the other beam, as CP has it.
        let cos_chi =
            cosine_to(Momentum::new(0.0, 0.0, self.antiproton_z * f64::from(top.pdg.signum()), 1.0));
        self.along_beam.add(3.0 * cos_chi, weight);
        let jet = hardest_light_jet(event);
        if let Some(jet) = jet {
            self.along_jet.add(3.0 * cosine_to(jet), weight);
        }

        let accepted = accepts_products(top);
        if accepted {
            self.cos_chi.add(cos_chi, weight);
        }
        let jet = jet.filter(|&jet| accepted && JET_CUT.accepts(jet));
        self.acceptance.add(f64::from(jet.is_some()), weight);
        if let Some(cos_theta) = jet.map(cosine_to) {
            self.cos_theta.add(cos_theta, weight);
            if cos_theta < 0.8 {
                self.asymmetry.add(if cos_theta < -0.1 { 1.0 } else { -1.0 }, weight);
            }
        }
    }

    pub fn section(&self) -> Section {
        Section {
            title: "Single top",
            introduction: "Angles of the charged lepton in the top's rest frame. The cuts are pT(b) ≥ 20 GeV, |η(b)| ≤ 2, \
                pT(ℓ) ≥ 10 GeV, |η(ℓ)| ≤ 2.5 and pT(ν) ≥ 20 GeV. For θ, the hardest kT jet without a b quark \
                (d_cut = 100 GeV²) must also have pT ≥ 20 GeV and |η| ≤ 2.5. For χ, a top takes the antiproton \
                beam, or else the second, and an antitop the other.",
            charts: vec![
                self.cos_theta.chart("single_top.cos_theta", "Angle to the hardest light jet, after cuts"),
                self.cos_chi.chart("single_top.cos_chi", "Angle to the beam, after cuts"),
            ],
            tables: vec![Table::list(
                "Asymmetry and polarisation",
                "A is the cross section with cos θ < −0.1 minus that with −0.1 ≤ cos θ < 0.8, over their sum.",
                vec![
                    self.asymmetry.number("single_top.A", "A, after cuts"),
                    self.acceptance.number("single_top.acceptance", "Share that passes all cuts"),
                    self.along_jet.number("single_top.P_jet", "3 ⟨cos θ⟩, before cuts"),
                    self.along_beam.number("single_top.P_beam", "3 ⟨cos χ⟩, before cuts"),
                ],
            )],
        }
    }
}

fn accepts_products(top: &DecayedParent) -> bool {
    top.quark.is_some_and(|quark| BOTTOM_CUT.accepts(quark))
        && LEPTON_CUT.accepts(top.analyser)
        && NEUTRINO_CUT.accepts(top.partner)
}

fn hardest_light_jet(event: &Decayed) -> Option<Momentum> {
    let partons = event.outgoing().filter(|row| pdg::is_light_parton(row.pdg));
    let mut partons: Vec<Jet> =
        partons.map(|row| Jet { momentum: row.momentum, has_bottom: row.pdg.abs() == pdg::BOTTOM }).collect();
    partons.sort_by(|a, b| transverse_momentum(b.momentum).total_cmp(&transverse_momentum(a.momentum)));
    partons.truncate(MOST_PARTONS);
    let light = jets::cluster(partons, D_CUT).into_iter().filter(|jet| !jet.has_bottom);
    light.map(|jet| jet.momentum).max_by(|&a, &b| transverse_momentum(a).total_cmp(&transverse_momentum(b)))
}
