//! The parts of the spin trace that belong to some of the parents' helicities.

use crate::model::Spin;
use crate::settings::Settings;
use crate::spin;

/// The labels that a card asks for, each with its helicities.
pub(super) fn labels(settings: &Settings, spin: Spin) -> &[(String, Vec<i32>)] {
    match spin {
        Spin::Fermion => &settings.options.polarisation_weights[0],
        Spin::Vector => &settings.options.polarisation_weights[1],
        _ => &[],
    }
}

/// Some of one parent's terms in the spin weight, by their indices.
type Terms = Vec<usize>;

/// The terms, among one kind of parent's helicities, that each sum takes.
#[derive(Default)]
struct LabelTerms {
    /// The terms of each label or, if there is no label, all terms.
    projected: Vec<Terms>,
    /// All terms but the interference between labels.
    dephased: Terms,
    /// The terms in which no two helicities interfere.
    diagonal: Terms,
}

impl LabelTerms {
    fn new(states: usize, labels: &[(String, Vec<i32>)]) -> Self {
        let helicities: Vec<i32> = spin::helicities(states).collect();
        let block = |kept: &[i32]| -> Terms {
            let is_kept = |index: &usize| {
                [index / states, index % states].iter().all(|&state| kept.contains(&helicities[state]))
            };
            (0..states * states).filter(is_kept).collect()
        };
        let mut projected: Vec<Terms> = labels.iter().map(|(_, kept)| block(kept)).collect();
        projected.extend(labels.is_empty().then(|| block(&helicities)));
        let is_kept = |index: &usize| {
            index.is_multiple_of(states + 1) || projected.iter().any(|terms| terms.contains(index))
        };
        let diagonal = (0..states * states).step_by(states + 1).collect();
        Self { dephased: (0..states * states).filter(is_kept).collect(), projected, diagonal }
    }
}

pub(super) struct Polarisations {
    /// Indexed by a parent's number of states.
    terms: [LabelTerms; 6],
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
        Self { terms, partial_sums: Vec::new() }
    }

    /// Gives the part of each combination of labels, with the last parent's varying fastest. `trace` holds the terms
    /// among helicity states, for parents with these numbers of states.
    pub fn for_each_projected(&mut self, trace: &[f64], parents: &[usize], mut take: impl FnMut(f64)) {
        self.sum(trace, parents, |terms| &terms.projected, &mut take);
    }

    /// All but the interference between labels.
    pub fn dephased(&mut self, trace: &[f64], parents: &[usize]) -> f64 {
        let mut part = 0.0;
        self.sum(trace, parents, |terms| std::slice::from_ref(&terms.dephased), &mut |sum| part = sum);
        part
    }

    /// All but the interference between helicities.
    pub fn diagonal(&mut self, trace: &[f64], parents: &[usize]) -> f64 {
        let mut part = 0.0;
        self.sum(trace, parents, |terms| std::slice::from_ref(&terms.diagonal), &mut |sum| part = sum);
        part
    }

    fn sum(
        &mut self,
        trace: &[f64],
        parents: &[usize],
        choose: fn(&LabelTerms) -> &[Terms],
        take: &mut impl FnMut(f64),
    ) {
        self.partial_sums.resize_with(parents.len(), Vec::new);
        let choices = parents.iter().map(|&states| (states, choose(&self.terms[states])));
        sum_out(trace, choices, &mut self.partial_sums, take);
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
