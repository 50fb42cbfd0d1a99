//! Shows a general record as the Les Houches event that it began with.

use super::carry::{Recoil, has_rest_frame};
use super::family::{Family, can_decay, is_incoming};
use super::scope::DecayScope;
use super::taus::{comes_from_hadron, give_taus_their_mass, system_of_tau};
use super::vertex::HardVertex;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{self, Event, Particle, status};
use crate::kinematics::Momentum;
use crate::model::{pdg, tau};

/// The status of a row that takes no part in the hard process.
pub(super) const BYSTANDER: i32 = 0;
/// The statuses that Pythia 8 gives the first copy of an intermediate and of an outgoing particle of the hard process.
const PYTHIAS_RESONANCE: [i32; 4] = [22, -22, 23, -23];
/// The most generations of decays that are followed below the hard vertex.
const MAX_DEPTH: usize = 100;
/// Momenta that differ by less than this fraction of their energy differ by a record's rounding.
const ROUNDING: f64 = 1e-5;

/// What the record did with a particle of the hard process.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct History {
    pub last_copy: usize,
    /// The boost from the particle's first copy to its last, if the shower moved it.
    recoil: Option<Recoil>,
    /// The recoil starts from the particle's momentum in the hard process, and so replaces those of the resonances above.
    has_whole_recoil: bool,
    /// The row of the resonance whose decay made the particle.
    pub resonance: Option<usize>,
    /// The record has copies or a shower of the particle, which would not follow a change to it.
    is_showered: bool,
}

/// The link between a record and its hard event. The event has a row for each of the record's, so that row
/// numbers, capacities and colour tags mean the same in both; those outside the hard process have status 0.
#[derive(Debug, Default)]
pub(crate) struct View {
    pub(super) histories: Vec<History>,
}

impl View {
    /// Fills `hard` with the event to decay. A record with nothing to decay needs no hard process, and gives bystanders only.
    pub fn prepare(&mut self, record: &[Particle], scope: DecayScope, hard: &mut Event) -> Result<()> {
        let family = Family::new(record)?;
        let is_wanted = |&row: &usize| {
            scope.decays(record[row].pdg)
                && (is_undecayed(&family, row) || (scope.redecay && is_decayed(&family, row)))
        };
        let wanted: Vec<usize> = (0..record.len()).filter(is_wanted).collect();
        self.begin(record, hard)?;
        let (taus, heavy): (Vec<usize>, Vec<usize>) =
            wanted.iter().partition(|&&row| pdg::is_tau(record[row].pdg));
        let first_tau = || {
            let prompt = taus.iter().copied().filter(|&row| !comes_from_hadron(&family, row));
            prompt.min_by_key(|&row| family.first_copy(row))
        };
        if let Some(first) = heavy.first().copied().or_else(first_tau) {
            self.show_hard_process(&family, Some(first), &|row| scope.decays(record[row].pdg), hard)?;
        }
        self.set_strays_aside(&family, &wanted, hard)?;
        if scope.redecay && hard.frozen { self.check_removable(scope, hard) } else { Ok(()) }
    }

    /// Fills `hard` with the hard process and the decays that it has, whether or not any is left to do.
    pub fn show(&mut self, record: &[Particle], hard: &mut Event) -> Result<()> {
        let family = Family::new(record)?;
        let is_parent = |&row: &usize| {
            pdg::is_parent(record[row].pdg) && (is_undecayed(&family, row) || is_decayed(&family, row))
        };
        self.begin(record, hard)?;
        let has_decayed = |row: usize| family.has_children(family.last_copy(row));
        self.show_hard_process(&family, (0..record.len()).find(is_parent), &has_decayed, hard)
    }

    fn begin(&mut self, record: &[Particle], hard: &mut Event) -> Result<()> {
        self.histories.clear();
        self.histories.extend((0..record.len()).map(|last_copy| History { last_copy, ..History::default() }));
        hard.frozen = false;
        hard.stray_taus.clear();
        hard.particles.clear();
        let bystander =
            |(row, origin): (&Particle, u32)| Particle { status: BYSTANDER, mothers: [0; 2], origin, ..*row };
        hard.particles.extend(record.iter().zip(1..).map(bystander));
        event::check(hard)
    }

    /// `follows_tau` tells, for the row of a τ, whether its copies and its decay are wanted.
    fn show_hard_process(
        &mut self,
        family: &Family,
        parent: Option<usize>,
        follows_tau: &dyn Fn(usize) -> bool,
        hard: &mut Event,
    ) -> Result<()> {
        let HardVertex { incoming, outgoing } = HardVertex::find(family, parent)?;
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

        give_taus_their_mass(family, &outgoing, follows_tau, rows);
        let mut pending = outgoing;
        while let Some(row) = pending.pop() {
            if rows[row].status == BYSTANDER {
                let is_unstable = can_decay(&rows[row]) || (pdg::is_tau(rows[row].pdg) && follows_tau(row));
                let earlier = pending.len();
                self.follow(family, row, is_unstable, rows, &mut pending)?;
                give_taus_their_mass(family, &pending[earlier..], follows_tau, rows);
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
        is_unstable: bool,
        rows: &mut [Particle],
        pending: &mut Vec<usize>,
    ) -> Result<()> {
        let first = rows[row];
        let record = family.rows;
        if self.lineage(row).nth(MAX_DEPTH + 1).is_some() {
            let message = format!("row {} has more than {MAX_DEPTH} generations of ancestors", row + 1);
            return Err(Error::new(ErrorKind::Limit, message));
        }
        let above = self.histories[row].resonance.into_iter().flat_map(|resonance| self.recoils(resonance));
        rows[row].momentum = above.fold(first.momentum, |momentum, recoil| recoil.undo(momentum));
        let last = if is_unstable { family.last_copy(row) } else { row };
        let has_products = is_unstable && family.has_children(last);
        // Pythia 8 moves each resonance's products straight from the hard process to its last copy. It never gives
        // that copy the status of a decayed particle, which marks a decay that was added after the shower.
        let has_whole_recoil = PYTHIAS_RESONANCE.contains(&record[row].status)
            && has_products
            && record[last].status != status::DECAYED
            && !pdg::is_tau(first.pdg);
        let before = if has_whole_recoil { rows[row].momentum } else { first.momentum };
        let after = if has_products {
            let sum = family.children(last).map(|child| record[child].momentum).sum();
            differ(before, sum).then_some(sum)
        } else {
            let is_heavy =
                is_unstable && [first.momentum, record[last].momentum].into_iter().all(has_rest_frame);
            Some(record[last].momentum)
                .filter(|&after| (pdg::is_parent(first.pdg) || is_heavy) && after != before)
        };
        let no_rest_frame = || {
            let message = format!("the {} in row {} has no rest frame", pdg::name(first.pdg), last + 1);
            Error::new(ErrorKind::Kinematics, message)
        };
        let is_radiating_tau = pdg::is_tau(first.pdg) && last != row;
        let is_lost =
            !has_rest_frame(record[last].momentum) || (is_radiating_tau && !has_rest_frame(first.momentum));
        if (pdg::is_parent(first.pdg) || is_radiating_tau) && is_lost {
            return Err(no_rest_frame());
        }
        let recoil = |after| match pdg::is_tau(first.pdg) {
            true => Recoil::keeping_helicity(first.momentum, after, system_of_tau(family, rows, row)),
            false if has_whole_recoil => Recoil::by_one_boost(before, after),
            false => Recoil::new(before, after),
        };
        self.histories[row] = History {
            last_copy: last,
            has_whole_recoil,
            recoil: after.map(|after| recoil(after).ok_or_else(no_rest_frame)).transpose()?,
            is_showered: last != row || (!has_products && family.has_children(row)),
            ..self.histories[row]
        };
        // Some readers of Les Houches files hang a resonance and its products from one vertex.
        let is_listed_beside_products =
            record[row].status == status::DECAYED && is_unstable && !family.has_children(row);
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

    /// The last copies of the particles that will be decayed in the event that `prepare` filled.
    pub(super) fn parents(&self, hard: &Event, scope: DecayScope) -> impl Iterator<Item = usize> {
        let rows = hard.particles.iter().zip(&self.histories);
        rows.filter(move |(row, _)| row.status == status::OUTGOING && scope.decays(row.pdg))
            .map(|(_, history)| history.last_copy)
    }

    /// What has moved a row's products from the hard process to the record, with the last first.
    pub(super) fn recoils(&self, row: usize) -> Vec<Recoil> {
        let mut recoils = Vec::new();
        for history in self.lineage(row).map(|row| &self.histories[row]) {
            recoils.extend(history.recoil);
            if history.has_whole_recoil {
                break;
            }
        }
        recoils
    }

    /// A row, and the resonances above it from the nearest on.
    fn lineage(&self, row: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(row), |&row| self.histories[row].resonance)
    }

    /// Of the `wanted` rows outside the hard process, an undecayed τ is listed as stray, and any other particle refused.
    fn set_strays_aside(&self, family: &Family, wanted: &[usize], hard: &mut Event) -> Result<()> {
        let record = family.rows;
        let mut is_reached = vec![false; record.len()];
        for (row, history) in hard.particles.iter().zip(&self.histories) {
            is_reached[history.last_copy] |= row.status != BYSTANDER;
        }
        let is_tau = |row: &usize| pdg::is_tau(record[*row].pdg);
        let (taus, others): (Vec<usize>, Vec<usize>) =
            wanted.iter().filter(|&&row| !is_reached[row]).partition(|row| is_tau(row));
        hard.stray_taus.extend(taus.into_iter().filter(|&row| is_undecayed(family, row)));
        let is_unreal = |row: &&usize| !tau::REAL_MASSES.contains(&record[**row].momentum.mass());
        let Some(&row) = others.first().or_else(|| hard.stray_taus.iter().find(is_unreal)) else {
            return Ok(());
        };
        let message = format!(
            "the {} in row {} is no copy or decay product of the hard process's particles, so its spin is unknown",
            pdg::name(record[row].pdg),
            row + 1
        );
        Err(Error::new(ErrorKind::NoHardProcess, message))
    }

    fn check_removable(&self, scope: DecayScope, hard: &Event) -> Result<()> {
        let kept = event::strip_decays(&mut hard.particles.clone(), |_, row| scope.decays(row.pdg));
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
