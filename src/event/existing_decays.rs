//! Decays that a record has already: finding them, to weigh them, and removing them, to draw them anew.

use super::rows::{Particle, retain_rows, status};
use crate::model::{FinalState, record};

/// The rows of a top's or boson's decay down to fermions.
#[derive(Clone, Copy, Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code))]
pub(crate) struct CompleteDecay {
    pub parent: usize,
    /// The quark beside a top's W.
    pub quark: Option<usize>,
    pub fermion: usize,
    pub antifermion: usize,
}

/// The decays that end in one of a parent's [`FinalState`]s. One inside another, as a top's W, is not listed.
pub(crate) fn complete_decays(rows: &[Particle]) -> Vec<CompleteDecay> {
    let children = children_of(rows);
    let is_candidate =
        |&index: &usize| rows[index].status == status::DECAYED && record::is_resonance(rows[index].pdg);
    let mut decays: Vec<_> =
        (0..rows.len()).filter(is_candidate).filter_map(|parent| complete(rows, &children, parent)).collect();
    let parents: Vec<usize> = decays.iter().map(|decay| decay.parent).collect();
    decays.retain(|decay| {
        rows[decay.parent].mother().is_none_or(|mother| parents.binary_search(&mother).is_err())
    });
    decays
}

fn complete(rows: &[Particle], children: &[Vec<usize>], parent: usize) -> Option<CompleteDecay> {
    let is_step = |child: usize| record::is_step_of_decay(rows[child].pdg, rows[parent].pdg);
    let products = match children[parent][..] {
        [step, quark] | [quark, step] if is_step(step) => [&[quark], &children[step][..]].concat(),
        _ => children[parent].clone(),
    };
    let orders: Vec<(Option<usize>, usize, usize)> = match products[..] {
        [a, b] => vec![(None, a, b), (None, b, a)],
        // Without a row for the W, the quark beside it is the heaviest that fits.
        [a, b, c] => [(a, b, c), (b, a, c), (c, a, b)]
            .into_iter()
            .take(if children[parent].len() == 3 { 3 } else { 1 })
            .flat_map(|(quark, a, b)| [(Some(quark), a, b), (Some(quark), b, a)])
            .collect(),
        _ => return None,
    };
    let states = FinalState::all(rows[parent].pdg);
    let code = |index: Option<usize>| index.map_or(0, |index| rows[index].pdg);
    let fitting = orders.into_iter().filter(|&(quark, fermion, antifermion)| {
        states.contains(&FinalState {
            quark: code(quark),
            fermion: rows[fermion].pdg,
            antifermion: rows[antifermion].pdg,
        })
    });
    let (quark, fermion, antifermion) = fitting.max_by_key(|&(quark, ..)| code(quark).abs())?;
    Some(CompleteDecay { parent, quark, fermion, antifermion })
}

fn children_of(rows: &[Particle]) -> Vec<Vec<usize>> {
    let mut children = vec![Vec::new(); rows.len()];
    for (index, row) in rows.iter().enumerate() {
        if let Some(mother) = row.mother().filter(|&mother| rows[mother].status == status::DECAYED) {
            children[mother].push(index);
        }
    }
    children
}

/// Removes the products of each decayed row that is `chosen`, and gives it status 1 again. A row that
/// turned into other heavy particles, as an s-channel W into t b̄, belongs to the production and stays.
/// Returns each old row's new index.
pub(crate) fn strip_decays(
    rows: &mut Vec<Particle>,
    chosen: impl Fn(usize, &Particle) -> bool,
) -> Vec<Option<usize>> {
    let children = children_of(rows);
    let is_stripped = |index: usize| {
        let is_produced = |&child: &usize| record::is_step_of_production(rows[index].pdg, rows[child].pdg);
        !children[index].is_empty() && !children[index].iter().any(is_produced) && chosen(index, &rows[index])
    };
    let stripped: Vec<usize> = (0..rows.len()).filter(|&index| is_stripped(index)).collect();
    remove_products(rows, &stripped)
}

/// Gives these rows status 1 again. Returns each old row's new index.
pub(crate) fn remove_products(rows: &mut Vec<Particle>, stripped: &[usize]) -> Vec<Option<usize>> {
    let children = children_of(rows);
    let mut is_removed = vec![false; rows.len()];
    let mut pending: Vec<usize> = stripped.iter().flat_map(|&index| children[index].clone()).collect();
    while let Some(index) = pending.pop() {
        if !std::mem::replace(&mut is_removed[index], true) {
            pending.extend(&children[index]);
        }
    }
    stripped.iter().for_each(|&index| rows[index].status = status::OUTGOING);

    let is_kept: Vec<bool> = is_removed.into_iter().map(|gone| !gone).collect();
    retain_rows(rows, &is_kept)[1..].iter().map(|&number| (number as usize).checked_sub(1)).collect()
}
