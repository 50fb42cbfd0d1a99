//! Two parents' joint state, in bins of their mass and of the first one's angle to the beam in their rest frame.

use super::blocks::Blocks;
use super::entanglement;
use super::findings::{PairBin, PairFindings, Quantities};
use super::state::{self, BEAM_AXES, BEAM_TRIAD, HELICITY_AXES};
use crate::decayer::MeasuredSpin;
use crate::kinematics::RestFrame;
use crate::spin::Density;

pub(super) const ANGLE_BINS: usize = 8;
/// The edges of the bins in mass, as multiples of the pair's threshold.
const MASS_CUTS: [f64; 8] = [1.1, 1.2, 1.3, 1.5, 1.75, 2.0, 2.5, 3.5];

pub(super) struct PairEntry {
    mass: f64,
    cosine: f64,
    /// The joint helicity fractions, and the state in the helicity and the beam basis.
    values: Vec<f64>,
}

impl PairEntry {
    pub fn new(spin: &MeasuredSpin, parents: [usize; 2]) -> Self {
        let [first, second] = parents.map(|parent| spin.momenta[parent]);
        let frame = RestFrame::of(first + second);
        let helicity_basis = state::helicity_basis(frame.enter(first));
        let mut values = state::helicity_fractions(spin, &parents);
        for triad in [helicity_basis, BEAM_TRIAD] {
            values.extend(state::packed(&state::seen_from(spin, &parents, &frame, triad)));
        }
        Self { mass: (first + second).mass(), cosine: helicity_basis[2].z, values }
    }
}

pub(super) struct PairGrid {
    states: [usize; 2],
    threshold: f64,
    mass_cuts: Vec<f64>,
    /// A cell for each bin of mass and angle, with the angle varying fastest.
    cells: Vec<Blocks>,
}

impl PairGrid {
    /// With no `mass_cuts`, they are round numbers that follow the threshold.
    pub fn new(states: [usize; 2], threshold: f64, mass_cuts: &[f64]) -> Self {
        let step = 10f64.powf((threshold.max(1.0) / 1.5).log10().floor() - 1.0);
        let mut round = MASS_CUTS.map(|ratio| (ratio * threshold / step).round() * step).to_vec();
        round.dedup();
        let mass_cuts = if mass_cuts.is_empty() { round } else { mass_cuts.to_vec() };
        Self {
            states,
            threshold,
            cells: vec![Blocks::default(); (mass_cuts.len() + 1) * ANGLE_BINS],
            mass_cuts,
        }
    }

    pub fn add(&mut self, block: usize, entry: &PairEntry, weight: f64) {
        let mass = self.mass_cuts.partition_point(|&cut| cut <= entry.mass);
        let angle = ((0.5 * (entry.cosine + 1.0) * ANGLE_BINS as f64) as usize).min(ANGLE_BINS - 1);
        self.cells[mass * ANGLE_BINS + angle].add(block, &entry.values, weight);
    }

    pub fn findings(&self, names: [String; 2], pdg: [i32; 2]) -> PairFindings {
        let edges: Vec<f64> =
            [0.0].into_iter().chain(self.mass_cuts.iter().copied()).chain([f64::INFINITY]).collect();
        let cosine = |bin: usize| [bin, bin + 1].map(|edge| 2.0 * edge as f64 / ANGLE_BINS as f64 - 1.0);
        let bin = |mass, cosine, keeps: &dyn Fn(usize, usize) -> bool| PairBin {
            mass,
            cosine,
            quantities: self.sum(keeps),
        };
        let mut by_mass = Vec::new();
        let mut by_both = Vec::new();
        for (row, mass) in edges.windows(2).map(|both| [both[0], both[1]]).enumerate() {
            by_mass.push(bin(mass, [-1.0, 1.0], &|mass_bin, _| mass_bin == row));
            for column in ANGLE_BINS / 2..ANGLE_BINS {
                let keeps =
                    |mass_bin, angle: usize| mass_bin == row && angle.max(ANGLE_BINS - 1 - angle) == column;
                by_both.push(bin(mass, cosine(column), &keeps));
            }
        }
        let angle = |column| bin([0.0, f64::INFINITY], cosine(column), &|_, angle| angle == column);
        let overall = self.sum(&|_, _| true);
        let by_angle = (0..ANGLE_BINS).map(angle).collect();
        PairFindings { names, pdg, threshold: self.threshold, overall, by_mass, by_angle, by_both }
    }

    /// `keeps` gets a cell's bins of mass and of angle.
    fn sum(&self, keeps: &dyn Fn(usize, usize) -> bool) -> Quantities {
        let cells =
            self.cells.iter().enumerate().filter(|(index, _)| keeps(index / ANGLE_BINS, index % ANGLE_BINS));
        Blocks::joined(cells.map(|(_, cell)| cell)).quantities(|means| derive(self.states, means))
    }
}

fn derive(states: [usize; 2], means: &[f64]) -> Vec<(String, f64)> {
    let (fractions, matrices) = means.split_at(states[0] * states[1]);
    let (in_helicity_basis, in_beam_basis) = matrices.split_at(matrices.len() / 2);
    let in_helicity_basis = in_basis(states, in_helicity_basis, HELICITY_AXES);
    let mut all: Vec<_> = in_helicity_basis.iter().filter(|(name, _)| !name.contains('.')).cloned().collect();
    for (basis, values) in
        [("helicity", in_helicity_basis), ("beam", in_basis(states, in_beam_basis, BEAM_AXES))]
    {
        all.extend(values.into_iter().map(|(name, value)| (format!("{basis}.{name}"), value)));
    }
    for (first, rows) in state::helicity_labels(states[0]) {
        for (second, columns) in state::helicity_labels(states[1]) {
            let shares = rows
                .iter()
                .flat_map(|row| columns.iter().map(move |column| fractions[row * states[1] + column]));
            all.push((format!("helicity_fractions.{first} {second}"), shares.sum()));
        }
    }
    all
}

/// The mean state depends on the basis, whose axes move from event to event, and so does its concurrence.
fn in_basis(states: [usize; 2], packed: &[f64], axes: [char; 3]) -> Vec<(String, f64)> {
    let mut density = Density::of(state::unpacked(packed));
    let [first, second] = states.map(state::spin_operators);
    let mut all = Vec::new();
    let mut mean = |a: usize, b: usize| {
        density.trace_with([(states[0], &first[a]), (states[1], &second[b])].into_iter())
    };
    for (a, axis) in axes.into_iter().enumerate() {
        all.extend([(format!("B1.{axis}"), mean(a, 3)), (format!("B2.{axis}"), mean(3, a))]);
        all.extend((0..3).map(|b| (format!("C.{axis}{}", axes[b]), mean(a, b))));
    }
    if states == [2, 2] {
        all.push(("D".into(), (0..3).map(|axis| mean(axis, axis)).sum::<f64>() / 3.0));
        all.push(("concurrence".into(), entanglement::concurrence(&density.entries)));
    } else {
        all.push(("concurrence_lower_bound".into(), entanglement::lower_bound(&density.entries, states)));
    }
    all
}
