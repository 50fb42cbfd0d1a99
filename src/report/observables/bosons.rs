//! The W's and Z's that do not come from a top.

use super::measures::{
    BOSONS, Fractions, azimuth_histogram, azimuthal_distance, cosine_histogram, energy_histogram,
};
use crate::model::pdg;
use crate::report::resonance::Decayed;
use crate::report::results::{ChartKind, Section, Table};
use crate::report::statistics::{Histogram, Mean};

struct Boson {
    cos_theta: Histogram,
    phi: Histogram,
    fractions: Fractions,
}

pub(super) struct Bosons {
    /// In the order of [`BOSONS`].
    species: [Boson; 3],
    z_delta_phi: Histogram,
    pair_delta_phi: Histogram,
    pair_mass: Histogram,
    pair_product: Mean,
    pair_longitudinal: Mean,
}

impl Bosons {
    pub fn new() -> Self {
        let boson = |_| Boson {
            cos_theta: cosine_histogram("cos θ*", ChartKind::Angle),
            phi: azimuth_histogram("|φ*|", ChartKind::Angle),
            fractions: Fractions::default(),
        };
        Self {
            species: BOSONS.map(boson),
            z_delta_phi: azimuth_histogram("Δφ(ℓℓ)", ChartKind::Density),
            pair_delta_phi: azimuth_histogram("Δφ(ℓℓ)", ChartKind::Density),
            pair_mass: energy_histogram("m(ℓℓ)", 300.0),
            pair_product: Mean::default(),
            pair_longitudinal: Mean::default(),
        }
    }

    pub fn fill(&mut self, event: &Decayed) {
        let frame = event.helicity_frame();
        let weight = event.weight;
        for (species, filled) in BOSONS.iter().zip(&mut self.species) {
            for boson in event.bosons().filter(|boson| boson.pdg == species.pdg) {
                let [k, r, n] = boson.seen_from(&frame).cosines();
                filled.cos_theta.add(k.clamp(-1.0, 1.0), weight);
                filled.phi.add(n.atan2(r).abs(), weight);
                filled.fractions.add(boson.pdg, k, weight);
                if boson.pdg == pdg::Z && boson.is_leptonic {
                    self.z_delta_phi.add(azimuthal_distance(boson.analyser, boson.partner), weight);
                }
            }
        }

        let mut bosons = event.bosons();
        let (Some(a), Some(b), None) = (bosons.next(), bosons.next(), bosons.next()) else { return };
        let [first, second] = [a, b].map(|boson| boson.seen_from(&frame).cosines()[0]);
        self.pair_product.add(first * second, weight);
        self.pair_longitudinal.add((2.0 - 5.0 * first * first) * (2.0 - 5.0 * second * second), weight);
        if a.is_leptonic && b.is_leptonic {
            self.pair_delta_phi.add(azimuthal_distance(a.analyser, b.analyser), weight);
            self.pair_mass.add((a.analyser + b.analyser).mass(), weight);
        }
    }

    pub fn section(&self) -> Section {
        let mut charts = Vec::new();
        let mut fractions = Vec::new();
        for (species, boson) in BOSONS.iter().zip(&self.species) {
            let id = species.id;
            let name = species.name;
            charts.push(
                boson.cos_theta.chart(format!("{id}.cos_theta"), format!("Polar decay angle of the {name}")),
            );
            charts.push(boson.phi.chart(format!("{id}.phi"), format!("Azimuthal decay angle of the {name}")));
            fractions.extend(boson.fractions.numbers(id, name));
        }
        charts.extend([
            self.z_delta_phi.chart("z.delta_phi_ll", "Azimuth between the leptons of a Z"),
            self.pair_delta_phi.chart("boson_pair.delta_phi_ll", "Azimuth between the two bosons' leptons"),
            self.pair_mass.chart("boson_pair.m_ll", "Mass of the two bosons' leptons"),
        ]);
        let pair = vec![
            self.pair_product.number("boson_pair.cos_theta_1_cos_theta_2", "⟨cos θ₁* cos θ₂*⟩"),
            self.pair_longitudinal.number("boson_pair.f_00", "Both longitudinal"),
        ];
        Section {
            title: "Vector bosons",
            introduction: "The angles are those of a W's charged lepton or down-type quark, or of a Z's fermion, in the \
                boson's rest frame. θ* is measured from its flight direction in the frame of all heavy particles, or in \
                the laboratory if it is alone, and φ* from the plane of that direction and the beam. A dashed line is \
                what unpolarised bosons give.",
            charts,
            tables: vec![
                Table::list(
                    "Polarisation fractions",
                    "From ⟨cos θ*⟩ and ⟨cos² θ*⟩, which holds if the products are not cut on.",
                    fractions,
                ),
                Table::list("Boson pairs", "", pair),
            ],
        }
    }
}
