//! Which decayed rows of a record are the parents, and which belong to the production.

use crate::event::{self, Event, Particle, status};
use crate::model::pdg;
use crate::settings::WrittenDecay;
use crate::setup::Setup;

/// An event without the products of some decayed rows.
pub(super) struct Undecayed {
    pub event: Event,
    /// Each parent's row in `event`, with its row in the decayed one.
    parents: Vec<(usize, usize)>,
}

impl Undecayed {
    pub fn of(decayed: &Event, parents: &[usize]) -> Self {
        let mut event = decayed.clone();
        let new_rows = event::remove_products(&mut event.particles, parents);
        Self { event, parents: parents.iter().filter_map(|&old| Some((new_rows[old]?, old))).collect() }
    }

    /// The row that a parent has in the decayed event.
    pub fn decayed_row(&self, row: usize) -> Option<usize> {
        self.parents.iter().find(|&&(new, _)| new == row).map(|&(_, old)| old)
    }
}

/// The outermost decayed rows that the card has a `decay` line for or, without any line, the [`decayed_parents`].
pub(super) fn chosen_parents(rows: &[Particle], setup: &Setup) -> Vec<usize> {
    if setup.settings.options.decays.is_empty() {
        return decayed_parents(rows, setup);
    }
    let mut stripped = rows.to_vec();
    let places = event::strip_decays(&mut stripped, |_, row| setup.channels.decays(row.pdg));
    (0..rows.len())
        .filter(|&row| places[row].is_some_and(|new| stripped[new].status != rows[row].status))
        .collect()
}

/// The rows that a decayed row turned into or, for `None`, those that come from no decay.
pub(super) fn children(rows: &[Particle], mother: Option<usize>) -> impl Iterator<Item = usize> {
    let decayed_mother = |row: usize| rows[row].mother().filter(|&at| rows[at].status == status::DECAYED);
    (0..rows.len()).filter(move |&row| {
        matches!(rows[row].status, status::OUTGOING | status::DECAYED) && decayed_mother(row) == mother
    })
}

/// The decayed rows that a `generate` line has as final particles. Without one, they are the tops, W's and Z's,
/// or else the outermost.
pub(super) fn decayed_parents(rows: &[Particle], setup: &Setup) -> Vec<usize> {
    let is_decayed =
        |row: &usize| rows[*row].status == status::DECAYED && children(rows, Some(*row)).nth(1).is_some();
    for line in &setup.settings.sample.processes {
        let (mut pending, mut parents, mut found) =
            (Vec::from_iter(children(rows, None).map(|row| (row, false))), Vec::new(), 0);
        while let Some((row, is_in_chain)) = pending.pop() {
            let code = rows[row].pdg;
            let is_named = line.outgoing.iter().any(|leg| leg.codes.contains(&code));
            let is_chained = line.decays.iter().any(|decay: &WrittenDecay| decay.decays_particle(code))
                && !(setup.model.conventions.trusts_resonance_rows && pdg::is_parent(code));
            found += usize::from(is_named && !is_in_chain);
            if is_decayed(&row) && (is_chained || !(is_named || is_in_chain)) {
                pending.extend(children(rows, Some(row)).map(|child| (child, is_in_chain || is_chained)));
            } else if is_decayed(&row) {
                parents.push(row);
            } else if !is_named && !is_in_chain && !line.nlo {
                found += rows.len();
            }
        }
        if (line.outgoing.len()..=line.outgoing.len() + usize::from(line.nlo)).contains(&found)
            && !parents.is_empty()
        {
            return parents;
        }
    }
    let known: Vec<usize> = event::complete_decays(rows).iter().map(|decay| decay.parent).collect();
    let has_others = || children(rows, None).count() > 1 || !setup.model.conventions.lacks_loop_production;
    let outermost = children(rows, None)
        .filter(is_decayed)
        .filter(|&row| setup.model.mass(rows[row].pdg) > 0.0 && has_others());
    if known.is_empty() { outermost.collect() } else { known }
}
