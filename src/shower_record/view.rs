//! Shows a general record as the Les Houches event that it began with.

use super::carry::{Recoil, has_rest_frame};
use super::family::{Family, can_decay, is_incoming};
use super::vertex::DecayVertex;
use crate::decayer::Decayer;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, Particle, status};
use crate::kinematics::Momentum;
use crate::model::pdg;

/// The status of a row that takes no part in the hard process.
pub(super) const BYSTANDER: i32 = 0;
/// The generations of decays below the hard vertex.
const MAX_DEPTH: usize = 100;
/// Momenta that differ by less than this fraction of their energy differ by a record's rounding.
const ROUNDING: f64 = 1e-5;

/// What the record did with a particle of the hard process.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct History {
    pub last_copy: usize,
    /// From its first copy to its last, if that moved.
    pub recoil: Option<Recoil>,
    /// The row whose decay it comes from.
    pub resonance: Option<usize>,
    /// The record has copies or a shower of it, which would not follow a change.
    is_showered: bool,
}

/// The link between a record and its hard event. The event has a row for each of the record's, so that row
/// numbers, capacities and colour tags mean the same in both; those outside the hard process have status 0.
#[derive(Debug, Default)]
pub(crate) struct View {
    pub(super) histories: Vec<History>,
}

impl View {
    /// Fills `hard` for `decayer`. A record with nothing to decay needs no hard process, and gives bystanders only.
    pub fn prepare(&mut self, record: &[Particle], decayer: &Decayer, hard: &mut Event) -> Result<()> {
        let (family, redecay) = (Family::new(record)?, decayer.settings().redecay);
        let is_wanted = |&row: &usize| {
            decayer.decays(record[row].pdg)
                && (is_undecayed(&family, row) || (redecay && is_decayed(&family, row)))
        };
        let wanted: Vec<usize> = (0..record.len()).filter(is_wanted).collect();
        self.begin(record, hard)?;
        let Some(&first) = wanted.first() else { return Ok(()) };
        self.show_hard_process(&family, Some(first), hard)?;
        self.check_reached(record, &wanted, hard)?;
        if redecay && hard.frozen { self.check_removable(decayer, hard) } else { Ok(()) }
    }

    /// Fills `hard` with the hard process and the decays that it has, whether or not any is left to do.
    #[cfg(feature = "cli")]
    pub fn show(&mut self, record: &[Particle], hard: &mut Event) -> Result<()> {
        let family = Family::new(record)?;
        let is_parent = |&row: &usize| {
            pdg::is_parent(record[row].pdg) && (is_undecayed(&family, row) || is_decayed(&family, row))
        };
        self.begin(record, hard)?;
        self.show_hard_process(&family, (0..record.len()).find(is_parent), hard)
    }

    fn begin(&mut self, record: &[Particle], hard: &mut Event) -> Result<()> {
        self.histories.clear();
        self.histories.extend((0..record.len()).map(|last_copy| History { last_copy, ..History::default() }));
        hard.frozen = false;
        hard.particles.clear();
        let bystander =
            |(row, origin): (&Particle, u32)| Particle { status: BYSTANDER, mothers: [0; 2], origin, ..*row };
        hard.particles.extend(record.iter().zip(1..).map(bystander));
        event::check(hard)
    }

    fn show_hard_process(&mut self, family: &Family, parent: Option<usize>, hard: &mut Event) -> Result<()> {
        let DecayVertex { incoming, outgoing } = DecayVertex::find(family, parent)?;
        let rows = &mut hard.particles;
        incoming.iter().for_each(|&row| rows[row].status = status::INCOMING);
        let mothers = [incoming[0], incoming[incoming.len() - 1]].map(|row| row as i32 + 1);
        outgoing.iter().for_each(|&row| rows[row].mothers = mothers);
        // HERWIG adds the shower's recoil to the one outgoing row of a 2 → 1 process.
        let total: Momentum = incoming.iter().map(|&row| rows[row].momentum).sum();
        if let [only] = outgoing[..]
            && differ(total, rows[only].momentum)
        {
            rows[only].momentum = total;
            hard.frozen = true;
        }

        let mut pending = outgoing;
        while let Some(row) = pending.pop() {
            if rows[row].status == BYSTANDER {
                self.follow(family, row, rows, &mut pending)?;
                hard.frozen |= self.histories[row].is_showered || self.histories[row].recoil.is_some();
            }
        }
        Ok(())
    }

    /// Takes a row into the hard process, and adds its decay products to `pending`.
    fn follow(
        &mut self,
        family: &Family,
        row: usize,
        rows: &mut [Particle],
        pending: &mut Vec<usize>,
    ) -> Result<()> {
        let (first, record) = (rows[row], family.rows);
        if self.lineage(row).nth(MAX_DEPTH + 1).is_some() {
            let message = format!("row {} has more than {MAX_DEPTH} generations of ancestors", row + 1);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let undo =
            |momentum, above: usize| self.histories[above].recoil.map_or(momentum, |r| r.undo(momentum));
        rows[row].momentum = self.lineage(row).skip(1).fold(first.momentum, undo);

        let last = if can_decay(&first) { family.last_copy(row) } else { row };
        let has_products = can_decay(&first) && family.has_children(last);
        let after = if has_products {
            let sum = family.children(last).map(|child| record[child].momentum).sum();
            differ(first.momentum, sum).then_some(sum)
        } else {
            let is_heavy =
                can_decay(&first) && [first.momentum, record[last].momentum].into_iter().all(has_rest_frame);
            Some(record[last].momentum)
                .filter(|&after| (pdg::is_parent(first.pdg) || is_heavy) && after != first.momentum)
        };
        let no_rest_frame = || {
            let message = format!("the {} in row {} has no rest frame", pdg::name(first.pdg), last + 1);
            Error::new(ErrorKind::Kinematics, message)
        };
        if pdg::is_parent(first.pdg) && !has_rest_frame(record[last].momentum) {
            return Err(no_rest_frame());
        }
        self.histories[row] = History {
            last_copy: last,
            recoil: after
                .map(|after| Recoil::new(first.momentum, after).ok_or_else(no_rest_frame))
                .transpose()?,
            is_showered: last != row || (!has_products && family.has_children(row)),
            ..self.histories[row]
        };
        // Some readers of Les Houches files hang a resonance and its products from one vertex.
        let is_listed_beside_products =
            record[row].status == status::DECAYED && can_decay(&first) && !family.has_children(row);
        rows[row].status =
            if has_products || is_listed_beside_products { status::DECAYED } else { status::OUTGOING };
        for child in family.children(last).filter(|_| has_products) {
            if rows[child].status == BYSTANDER {
                rows[child].mothers = [row as i32 + 1; 2];
                self.histories[child].resonance = Some(row);
                pending.push(child);
            }
        }
        Ok(())
    }

    /// The last copies of the particles that `decayer` will decay in the event that `prepare` filled.
    pub(super) fn parents(&self, hard: &Event, decayer: &Decayer) -> impl Iterator<Item = usize> {
        let rows = hard.particles.iter().zip(&self.histories);
        rows.filter(|(row, _)| row.status == status::OUTGOING && decayer.decays(row.pdg))
            .map(|(_, history)| history.last_copy)
    }

    /// A row, and the resonances above it from the nearest on.
    pub(super) fn lineage(&self, row: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(row), |&row| self.histories[row].resonance)
    }

    fn check_reached(&self, record: &[Particle], wanted: &[usize], hard: &Event) -> Result<()> {
        let mut is_reached = vec![false; record.len()];
        for (row, history) in hard.particles.iter().zip(&self.histories) {
            is_reached[history.last_copy] |= row.status != BYSTANDER;
        }
        let Some(&row) = wanted.iter().find(|&&row| !is_reached[row]) else { return Ok(()) };
        let message = format!(
            "the {} in row {} is no copy or decay product of the hard process's particles, so its spin is unknown",
            pdg::name(record[row].pdg),
            row + 1
        );
        Err(Error::new(ErrorKind::NoHardProcess, message))
    }

    fn check_removable(&self, decayer: &Decayer, hard: &Event) -> Result<()> {
        let kept = event::strip_decays(&mut hard.particles.clone(), |_, row| decayer.decays(row.pdg));
        let Some(row) = (0..kept.len()).find(|&row| kept[row].is_none() && self.histories[row].is_showered)
        else {
            return Ok(());
        };
        let name = pdg::name(hard.particles[row].pdg);
        let message =
            format!("`redecay` cannot remove the {name} in row {}, which has been showered", row + 1);
        Err(Error::new(ErrorKind::Limit, message))
    }
}

fn is_undecayed(family: &Family, row: usize) -> bool {
    let particle = &family.rows[row];
    !(matches!(particle.status, 0 | 2 | 3) || is_incoming(particle) || family.has_children(row))
}

fn is_decayed(family: &Family, row: usize) -> bool {
    let is_copy = |child: usize| family.previous_copy(child) == Some(row);
    let leads_to_copy = |child: usize| is_copy(child) || family.children(child).any(is_copy);
    !is_incoming(&family.rows[row]) && family.has_children(row) && !family.children(row).any(leads_to_copy)
}

fn differ(a: Momentum, b: Momentum) -> bool {
    let gap = a - b;
    gap.vector().norm_squared() + gap.e * gap.e > (ROUNDING * a.e).powi(2)
}
