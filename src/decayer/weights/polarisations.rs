//! The projected over the whole spin weight, for each combination of the parents' polarisations.

use crate::amplitude::Amplitudes;
use crate::card::Settings;
use crate::error::Result;
use crate::kinematics::Vector;
use crate::model::Spin;
use crate::spin::{self, Density, Matrix};

/// The labels that a card asks for, each with its helicities.
pub(super) fn labels(settings: &Settings, spin: Spin) -> &[(String, Vec<i32>)] {
    match spin {
        Spin::Fermion => &settings.polarisation_weights[0],
        Spin::Vector => &settings.polarisation_weights[1],
        _ => &[],
    }
}

/// Some of one parent's terms in the spin weight, by their indices.
type Terms = Vec<usize>;

/// The terms, among one kind of parent's helicities, that each sum takes.
#[derive(Default)]
struct LabelTerms {
    /// For each label. With no label, all terms.
    projected: Vec<Terms>,
    /// All but the interference between labels.
    dephased: Terms,
}

impl LabelTerms {
    fn new(states: usize, labels: &[(String, Vec<i32>)]) -> Self {
        let helicities: Vec<i32> = spin::helicities(states).collect();
        let block = |kept: &[i32]| -> Terms {
            let is_kept = |index: &usize| {
                [index / states, index % states].iter().all(|&own| kept.contains(&helicities[own]))
            };
            (0..states * states).filter(is_kept).collect()
        };
        let mut projected: Vec<Terms> = labels.iter().map(|label| block(&label.1)).collect();
        projected.extend(labels.is_empty().then(|| block(&helicities)));
        let is_kept = |index: &usize| {
            index.is_multiple_of(states + 1) || projected.iter().any(|own| own.contains(index))
        };
        Self { dephased: (0..states * states).filter(is_kept).collect(), projected }
    }
}

pub(super) struct Polarisations {
    /// By the number of states.
    terms: [LabelTerms; 6],
    /// Among helicity states, as are the decay matrices.
    amplitudes: Amplitudes,
    decays: Vec<(usize, Matrix)>,
    density: Density,
    partial_sums: Vec<Vec<f64>>,
}

impl Polarisations {
    pub fn new(settings: &Settings) -> Self {
        let terms = std::array::from_fn(|states| match states {
            2 => LabelTerms::new(2, labels(settings, Spin::Fermion)),
            3 => LabelTerms::new(3, labels(settings, Spin::Vector)),
            1 | 5 => LabelTerms::new(states, &[]),
            _ => LabelTerms::default(),
        });
        let (amplitudes, decays, density, partial_sums) = Default::default();
        Self { terms, amplitudes, decays, density, partial_sums }
    }

    /// Takes the production, and each parent's number of states, decay matrix and axis of helicity.
    pub fn set<'a>(
        &mut self,
        amplitudes: &Amplitudes,
        parents: impl Iterator<Item = (usize, &'a Matrix, Option<Vector>)>,
    ) -> Result<()> {
        self.amplitudes.values.clone_from(&amplitudes.values);
        self.amplitudes.dimension = amplitudes.dimension;
        self.decays.clear();
        let mut stride = amplitudes.dimension;
        for (states, matrix, axis) in parents {
            let to_helicities = spin::to_helicities(states, axis, false);
            stride /= states;
            spin::apply(&mut self.amplitudes.values, states, stride, &to_helicities);
            self.decays.push((states, spin::transformed(states, &to_helicities, matrix)));
        }
        self.density.set(&self.amplitudes)
    }

    /// Appends the weights, with the last parent's label varying fastest, and returns that of the interference.
    pub fn weigh(&mut self, weights: &mut Vec<f64>) -> f64 {
        let terms = self.density.terms_with(self.decays.iter().map(|(states, matrix)| (*states, matrix)));
        let (scale, mut dephased) = (1.0 / terms.iter().sum::<f64>(), 0.0);
        let (parents, memory) =
            (self.decays.iter().map(|own| (own.0, &self.terms[own.0])), &mut self.partial_sums);
        memory.resize_with(self.decays.len(), Vec::new);
        let choices = parents.clone().map(|(states, own)| (states, std::slice::from_ref(&own.dephased)));
        sum_out(terms, choices, memory, &mut |sum| dephased = sum);
        let choices = parents.map(|(states, own)| (states, &own.projected[..]));
        sum_out(terms, choices, memory, &mut |sum| weights.push(sum * scale));
        1.0 - dephased * scale
    }
}

/// Gives a sum for each way to choose some terms of every parent.
fn sum_out<'a>(
    source: &[f64],
    mut parents: impl Iterator<Item = (usize, &'a [Terms])> + Clone,
    memory: &mut [Vec<f64>],
    take: &mut impl FnMut(f64),
) {
    let (Some((states, choices)), [next, memory @ ..]) = (parents.next(), memory) else { return };
    if memory.is_empty() {
        return choices.iter().for_each(|terms| take(terms.iter().map(|&index| source[index]).sum()));
    }
    let rest = source.len() / (states * states);
    for terms in choices {
        next.clear();
        next.resize(rest, 0.0);
        for index in terms {
            next.iter_mut().zip(&source[index * rest..]).for_each(|(sum, term)| *sum += term);
        }
        sum_out(next, parents.clone(), memory, take);
    }
}
