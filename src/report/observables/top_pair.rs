//! Events with one top and one antitop: the paper's figures 1 and 2, and the pair's spin density matrix.

use std::array;

use super::measures::{
    TOPS, azimuth_histogram, azimuthal_distance, cosine_histogram, energy_histogram, transverse_momentum,
};
use crate::kinematics::RestFrame;
use crate::report::resonance::{AXES, Decayed};
use crate::report::results::{Axis, ChartKind, Number, Section, Table};
use crate::report::statistics::{Histogram, Mean, Profile};

/// A separable state has no D below this.
const ENTANGLEMENT_LIMIT: f64 = -1.0 / 3.0;
/// Upper limits on the pair's mass, in GeV.
const THRESHOLD_REGIONS: [f64; 2] = [380.0, 400.0];

/// The coefficients of 1 + B₁·ℓ₁ + B₂·ℓ₂ − ℓ₁·C·ℓ₂.
#[derive(Default)]
struct SpinState {
    b: [[Mean; 3]; 2],
    c: [[Mean; 3]; 3],
    d: Mean,
}

impl SpinState {
    fn add(&mut self, cosines: [[f64; 3]; 2], cos_phi: f64, weight: f64) {
        for (means, cosines) in self.b.iter_mut().zip(cosines) {
            means.iter_mut().zip(cosines).for_each(|(mean, cosine)| mean.add(3.0 * cosine, weight));
        }
        for (row, first) in self.c.iter_mut().zip(cosines[0]) {
            row.iter_mut().zip(cosines[1]).for_each(|(mean, second)| mean.add(-9.0 * first * second, weight));
        }
        self.d.add(-3.0 * cos_phi, weight);
    }

    fn polarisations(&self, prefix: &str) -> Vec<Number> {
        let number = |top: usize, axis: usize| {
            let name = AXES[axis];
            let index = top + 1;
            self.b[top][axis]
                .number(format!("{prefix}.B{index}_{name}"), format!("{}, {name}", TOPS[top].name))
        };
        (0..6).map(|index| number(index / 3, index % 3)).collect()
    }

    fn matrix(&self, prefix: &str, title: &str, note: &'static str) -> Table {
        let number = |row: usize, column: usize| {
            let name = format!("C_{}{}", AXES[row], AXES[column]);
            self.c[row][column].number(format!("{prefix}.{name}"), name)
        };
        let numbers = (0..9).map(|index| number(index / 3, index % 3)).collect();
        Table { title: title.into(), note, matrix: Some(AXES), numbers }
    }
}

pub(super) struct TopPair {
    pair_pt: Histogram,
    delta_phi: Histogram,
    cos_phi: Histogram,
    cos_theta: [Histogram; 2],
    product: Histogram,
    d_by_mass: Profile,
    d_near_threshold: [Mean; THRESHOLD_REGIONS.len()],
    beam_correlation: Mean,
    in_pair_frame: SpinState,
    in_partonic_frame: SpinState,
}

impl TopPair {
    pub fn new() -> Self {
        let mass = Axis { symbol: "m(top pair)", unit: "GeV", low: 300.0, high: 800.0, bins: 10 };
        Self {
            pair_pt: energy_histogram("pT(ℓℓ)", 200.0),
            delta_phi: azimuth_histogram("Δφ(ℓℓ)", ChartKind::Density),
            cos_phi: cosine_histogram("cos φ", ChartKind::Angle),
            cos_theta: ["cos θ₁", "cos θ₂"].map(|symbol| cosine_histogram(symbol, ChartKind::Angle)),
            product: cosine_histogram("(cos θ₁ cos θ₂)", ChartKind::Density),
            d_by_mass: Profile::new(mass, "D", ENTANGLEMENT_LIMIT),
            d_near_threshold: Default::default(),
            beam_correlation: Mean::default(),
            in_pair_frame: SpinState::default(),
            in_partonic_frame: SpinState::default(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        let mut tops = event.tops();
        let weight = event.weight;
        let pair = match (tops.next(), tops.next(), tops.next()) {
            (Some(a), Some(b), None) if a.pdg == -b.pdg => {
                if a.pdg > 0 {
                    [a, b]
                } else {
                    [b, a]
                }
            }
            _ => return,
        };
        if pair.iter().all(|top| top.is_leptonic) {
            self.pair_pt.add(transverse_momentum(pair[0].analyser + pair[1].analyser), weight);
            self.delta_phi.add(azimuthal_distance(pair[0].analyser, pair[1].analyser), weight);
        }

        let total = pair[0].momentum + pair[1].momentum;
        let [top, antitop] = pair.map(|top| top.seen_from(&RestFrame::of(total)));
        // Without this sign, identical beams would average the mixed terms away.
        let forward = 1f64.copysign(top.axes[0].z);
        let axes = [top.axes[0], top.axes[1] * forward, top.axes[2] * forward];
        let cosines = [top.analyser, -antitop.analyser]
            .map(|analyser| axes.map(|axis| axis.dot(analyser).clamp(-1.0, 1.0)));
        let cos_phi = top.analyser.dot(antitop.analyser).clamp(-1.0, 1.0);
        self.in_pair_frame.add(cosines, cos_phi, weight);
        self.beam_correlation.add(-9.0 * top.analyser.z * antitop.analyser.z, weight);
        self.cos_phi.add(cos_phi, weight);
        self.cos_theta
            .iter_mut()
            .zip(cosines)
            .for_each(|(histogram, cosines)| histogram.add(cosines[0], weight));
        self.product.add(cosines[0][0] * cosines[1][0], weight);
        self.d_by_mass.add(total.mass(), -3.0 * cos_phi, weight);
        for (mean, limit) in self.d_near_threshold.iter_mut().zip(THRESHOLD_REGIONS) {
            if total.mass() < limit {
                mean.add(-3.0 * cos_phi, weight);
            }
        }

        let frame = event.partonic_frame();
        let [top, antitop] = pair.map(|top| top.seen_from(&frame));
        // Back to back, the antitop's own k and n are opposite to the top's already.
        let [k, r, n] = antitop.cosines();
        self.in_partonic_frame.add([top.cosines(), [k, -r, n]], top.analyser.dot(antitop.analyser), weight);
    }

    pub fn section(&self) -> Section {
        let near_threshold: [Number; THRESHOLD_REGIONS.len()] = array::from_fn(|index| {
            let limit = THRESHOLD_REGIONS[index];
            self.d_near_threshold[index]
                .number(format!("ttbar.D_below_{limit}"), format!("D, pair mass < {limit} GeV"))
        });
        let mut opening = vec![self.in_pair_frame.d.number("ttbar.D", "D, all events")];
        opening.extend(near_threshold);
        opening.push(self.beam_correlation.number("ttbar.C_beam", "C along the beam"));
        let mut partonic = vec![self.in_partonic_frame.d.number("ttbar.partonic.D", "D")];
        partonic.extend(self.in_partonic_frame.polarisations("ttbar.partonic"));
        Section {
            title: "Top pairs",
            introduction: "Each top's spin is analysed by its charged lepton or down-type quark, in the top's rest frame \
                as reached from the pair's. A dashed line on an angle is what unpolarised, uncorrelated tops give.",
            charts: vec![
                self.pair_pt.chart("ttbar.pt_ll", "pT of the lepton pair"),
                self.delta_phi.chart("ttbar.delta_phi_ll", "Azimuth between the leptons"),
                self.cos_phi.chart("ttbar.cos_phi", "Opening angle of the analysers"),
                self.cos_theta[0].chart("ttbar.cos_theta_1", "Helicity angle of the top"),
                self.cos_theta[1].chart("ttbar.cos_theta_2", "Helicity angle of the antitop"),
                self.product.chart("ttbar.cos_theta_1_cos_theta_2", "Product of the helicity angles"),
                self.d_by_mass.chart("ttbar.D_by_mass", "D, entangled below the dashed line"),
            ],
            tables: vec![
                Table::list("D and entanglement", "D = −3 ⟨cos φ⟩ = −Tr C / 3. Below −1/3, the spins are entangled.", opening),
                Table::list(
                    "Polarisations B",
                    "B = 3 ⟨cos θ⟩. k is the top's direction, n is along z × k, and r = k × n; r and n are reversed \
                     for a backward top. The antitop's axes are opposite to the top's.",
                    self.in_pair_frame.polarisations("ttbar"),
                ),
                self.in_pair_frame.matrix(
                    "ttbar",
                    "Correlation matrix C",
                    "C = −9 ⟨cos θ₁ cos θ₂⟩, with the top's axis by row and the antitop's by column.",
                ),
                self.in_partonic_frame.matrix(
                    "ttbar.partonic",
                    "C in the partonic frame",
                    "The tops' frames are reached from that of the whole final state, extra partons included. Each top \
                     has its own k, and nothing is reversed for a backward top.",
                ),
                Table::list("D and B in the partonic frame", "", partonic),
            ],
        }
    }
}
