//! Who comes from whom in a record, and which rows are copies of one particle.

use crate::error::{Error, ErrorKind, Result};
use crate::event::{Particle, check_mothers_exist};
use crate::model::pdg;

/// The code of a shower's jet, which stands between a parton and its next copy.
const JET: i32 = 94;

pub(super) struct Family<'a> {
    pub rows: &'a [Particle],
    /// Sorted by mother, and then by child.
    links: Vec<Link>,
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Link {
    mother: usize,
    child: usize,
}

impl<'a> Family<'a> {
    pub fn new(rows: &'a [Particle]) -> Result<Self> {
        let mut links = Vec::with_capacity(2 * rows.len());
        for (child, row) in rows.iter().enumerate() {
            check_mothers_exist(rows, child)?;
            links.extend(mothers_of(row).map(|mother| Link { mother, child }));
        }
        links.sort_unstable();
        let family = Self { rows, links };
        family.check_for_cycles()?;
        Ok(family)
    }

    fn check_for_cycles(&self) -> Result<()> {
        let mut unreached_mothers: Vec<usize> = self.rows.iter().map(|row| mothers_of(row).count()).collect();
        let mut reached: Vec<usize> =
            (0..self.rows.len()).filter(|&row| unreached_mothers[row] == 0).collect();
        while let Some(row) = reached.pop() {
            for child in self.children(row) {
                unreached_mothers[child] -= 1;
                reached.extend((unreached_mothers[child] == 0).then_some(child));
            }
        }
        // Any unreached row lies below a cycle, and enough steps up from it lead into that.
        let is_unreached = |&row: &usize| unreached_mothers[row] > 0;
        let start = (0..self.rows.len()).find(is_unreached);
        match std::iter::successors(start, |&row| self.mothers(row).find(is_unreached)).nth(self.rows.len()) {
            Some(row) => Err(Error::new(
                ErrorKind::Mother,
                format!("the mothers form a cycle through row {}", row + 1),
            )),
            None => Ok(()),
        }
    }

    pub fn mothers(&self, row: usize) -> impl Iterator<Item = usize> + use<> {
        mothers_of(&self.rows[row])
    }

    pub fn children(&self, row: usize) -> impl Iterator<Item = usize> {
        let start = self.links.partition_point(|link| link.mother < row);
        self.links[start..].iter().take_while(move |link| link.mother == row).map(|link| link.child)
    }

    pub fn has_children(&self, row: usize) -> bool {
        self.children(row).next().is_some()
    }

    pub fn previous_copy(&self, row: usize) -> Option<usize> {
        self.copy_among(row, |row| self.mothers(row)).filter(|&copy| !is_incoming(&self.rows[copy]))
    }

    pub fn first_copy(&self, row: usize) -> usize {
        std::iter::successors(Some(row), |&row| self.previous_copy(row)).last().unwrap_or(row)
    }

    pub fn last_copy(&self, row: usize) -> usize {
        let next = |&row: &usize| self.copy_among(row, |row| self.children(row));
        std::iter::successors(Some(row), next).last().unwrap_or(row)
    }

    /// Where two particles of one kind share a vertex, the copy is the one that moved least.
    fn copy_among<I: Iterator<Item = usize>>(
        &self,
        row: usize,
        relatives: impl Fn(usize) -> I,
    ) -> Option<usize> {
        let particle = &self.rows[row];
        let beyond_jets = relatives(row).filter(|&other| self.rows[other].pdg == JET).flat_map(&relatives);
        let distance =
            |&other: &usize| (self.rows[other].momentum - particle.momentum).vector().norm_squared();
        relatives(row)
            .chain(beyond_jets)
            .filter(|&other| self.rows[other].pdg == particle.pdg)
            .min_by(|a, b| distance(a).total_cmp(&distance(b)))
    }
}

/// The distinct mothers, counted from 0.
fn mothers_of(row: &Particle) -> impl Iterator<Item = usize> + use<> {
    let [first, second] = row.mothers;
    [first, if second == first { 0 } else { second }]
        .into_iter()
        .filter_map(|mother| (mother as usize).checked_sub(1))
}

/// The statuses of incoming particles, from the most telling on: Les Houches', Pythia 8's, and HepMC's beams.
pub(super) const INCOMING: [i32; 3] = [-1, 21, 4];

pub(super) fn is_incoming(row: &Particle) -> bool {
    INCOMING.contains(&row.status)
}

/// Whether a particle's children are a decay that belongs to the hard process, and not a shower.
pub(super) fn can_decay(particle: &Particle) -> bool {
    /// A mass in GeV above any that a shower gives to a parton or lepton.
    const HEAVY: f64 = 10.0;
    /// A mass in GeV above any that rounding gives to a photon.
    const MASSIVE: f64 = 0.01;
    let is_light = pdg::is_fermion(particle.pdg) || particle.pdg == pdg::GLUON;
    pdg::is_parent(particle.pdg) || particle.mass > if is_light { HEAVY } else { MASSIVE }
}
