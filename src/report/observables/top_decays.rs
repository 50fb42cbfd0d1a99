//! Every top, whatever it was made with: its helicity and that of its W.

use super::measures::{Fractions, TOPS, cosine_histogram};
use crate::kinematics::RestFrame;
use crate::model::pdg;
use crate::report::resonance::Decayed;
use crate::report::results::{ChartKind, Section, Table};
use crate::report::statistics::{Histogram, Mean};

struct Top {
    helicity: Mean,
    w_angle: Histogram,
    w_fractions: Fractions,
}

pub(super) struct TopDecays {
    /// In the order of [`TOPS`].
    tops: [Top; 2],
}

impl TopDecays {
    pub fn new() -> Self {
        let tops = TOPS.map(|_| Top {
            helicity: Mean::default(),
            w_angle: cosine_histogram("cos θ*", ChartKind::Density),
            w_fractions: Fractions::default(),
        });
        Self { tops }
    }

    pub fn fill(&mut self, event: &Decayed) {
        let frame = event.helicity_frame();
        for top in event.tops() {
            let filled = &mut self.tops[usize::from(top.pdg < 0)];
            let sign = top.pdg.signum();
            filled.helicity.add(3.0 * f64::from(sign) * top.seen_from(&frame).cosines()[0], event.weight);
            let w_frame = RestFrame::of(top.boson());
            let direction = |p| w_frame.enter(p).vector().direction();
            // Seen from the W, its own flight direction in the top's frame is opposite to the top's.
            let cosine = (-direction(top.analyser).dot(direction(top.momentum))).clamp(-1.0, 1.0);
            filled.w_angle.add(cosine, event.weight);
            filled.w_fractions.add(sign * pdg::W, cosine, event.weight);
        }
    }

    pub fn section(&self) -> Section {
        let mut charts = Vec::new();
        let mut helicities = Vec::new();
        let mut fractions = Vec::new();
        for (species, top) in TOPS.iter().zip(&self.tops) {
            let id = species.id;
            let name = species.name;
            charts.push(
                top.w_angle.chart(format!("{id}.w.cos_theta"), format!("Decay angle of the {name}'s W")),
            );
            helicities.push(top.helicity.number(format!("{id}.helicity"), name));
            fractions.extend(top.w_fractions.numbers(&format!("{id}.w"), &format!("{name}'s W")));
        }
        Section {
            title: "Top decays",
            introduction: "θ* is the angle of the charged lepton or down-type quark in the W's rest frame, from the W's \
                flight direction in the top's. It does not depend on how the top was made.",
            charts,
            tables: vec![
                Table::list("Helicity fractions of the W", "", fractions),
                Table::list(
                    "Helicity of the top",
                    "Right- minus left-handed, in the frame of all heavy particles, or in the laboratory for a lone top.",
                    helicities,
                ),
            ],
        }
    }
}
