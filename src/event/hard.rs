//! The hard process that a record's rows describe.

use super::rows::{Particle, status};
use crate::error::{Error, ErrorKind, Result};
use crate::kinematics::Momentum;
use crate::model::{Model, record};

/// The generations of status-2 rows above any particle.
const MAX_DEPTH: usize = 100;

/// A leg of the hard process, or a status-2 row above some of them.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Body {
    pub row: usize,
    pub pdg: i32,
    pub momentum: Momentum,
    pub mass: f64,
    /// Its index in [`HardProcess::bodies`].
    pub ancestor: Option<usize>,
    /// It is to be decayed.
    pub open: bool,
}

impl Body {
    #[inline(always)]
    fn of(row: usize, particle: &Particle) -> Self {
        let Particle { pdg, momentum, .. } = *particle;
        // Rounding spoils a light particle's invariant mass, but products only add up if a parent has its own.
        let is_light = !record::is_resonance(pdg) && particle.has_consistent_mass();
        let mass = if is_light { particle.mass.abs() } else { momentum.mass() };
        Self { row, pdg, momentum, mass, ancestor: None, open: false }
    }
}

impl Particle {
    /// Whether the stated mass is the momentum's, up to the rounding of a record in single precision.
    pub(crate) fn has_consistent_mass(&self) -> bool {
        (self.momentum.mass_squared() - self.mass * self.mass).abs() <= 1e-5 * self.momentum.e.powi(2)
    }
}

/// A row that is no body of its own, but must move with one: a product of a leg, or a copy of a body.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Follower {
    pub row: usize,
    pub body: usize,
}

#[derive(Debug, Default)]
pub(crate) struct HardProcess {
    pub incoming: Vec<Body>,
    /// The outgoing legs in the record's order, then their ancestors, each before those below it.
    pub bodies: Vec<Body>,
    /// The number of outgoing legs.
    pub legs: usize,
}

impl HardProcess {
    pub fn outgoing(&self) -> &[Body] {
        &self.bodies[..self.legs]
    }

    pub fn ancestors(&self) -> &[Body] {
        &self.bodies[self.legs..]
    }

    /// The total energy of the outgoing legs.
    pub fn energy(&self) -> f64 {
        self.outgoing().iter().map(|body| body.momentum.e).sum()
    }

    /// Whether the incoming and outgoing momenta agree, up to the coarsest rounding that records have.
    #[inline]
    pub fn is_balanced(&self) -> bool {
        let total = |bodies: &[Body]| bodies.iter().map(|body| body.momentum).sum::<Momentum>();
        let outgoing = total(self.outgoing());
        let excess = total(&self.incoming) - outgoing;
        excess.vector().norm_squared() + excess.e * excess.e <= (1e-3 * outgoing.e).powi(2)
    }

    /// The legs to be decayed, each with its index.
    pub fn parents(&self) -> impl Iterator<Item = (usize, &Body)> + Clone {
        self.outgoing().iter().enumerate().filter(|(_, body)| body.open)
    }

    /// The ancestors of a body, from the nearest on.
    pub fn lineage(&self, body: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(self.bodies[body].ancestor, |&ancestor| self.bodies[ancestor].ancestor)
    }

    pub fn copy_from(&mut self, other: &Self) {
        self.incoming.clone_from(&other.incoming);
        self.bodies.clone_from(&other.bodies);
        self.legs = other.legs;
    }

    /// A name such as `g g > t t~`, with the incoming and the outgoing legs each in a fixed order.
    pub fn name(&self, model: &Model) -> String {
        let names = |bodies: &[Body]| {
            let mut codes: Vec<i32> = bodies.iter().map(|body| body.pdg).collect();
            codes.sort_by_key(|&code| record::place_in_name(code));
            let ellipsis = (codes.len() > 20).then(|| "...".to_owned());
            codes
                .into_iter()
                .take(20)
                .map(|code| model.name(code))
                .chain(ellipsis)
                .collect::<Vec<_>>()
                .join(" ")
        };
        let incoming = if self.incoming.is_empty() { "nothing".to_owned() } else { names(&self.incoming) };
        format!("{incoming} > {}", names(self.outgoing()))
    }
}

/// What is known of a row while the record is read.
#[derive(Clone, Copy, Debug, Default)]
struct Role {
    /// The status-2 rows above it.
    depth: usize,
    children: usize,
    last_child: usize,
    leads_to_open: bool,
    /// The body that it is or follows.
    body: Option<usize>,
}

/// Finds the hard process in rows that have passed [`super::checks::check`].
#[derive(Debug, Default)]
pub(crate) struct HardFinder {
    pub followers: Vec<Follower>,
    roles: Vec<Role>,
}

impl HardFinder {
    pub fn read(
        &mut self,
        rows: &[Particle],
        is_open: impl Fn(usize) -> bool,
        hard: &mut HardProcess,
    ) -> Result<()> {
        hard.incoming.clear();
        hard.bodies.clear();
        self.followers.clear();
        let mut has_decays = false;
        for (index, row) in rows.iter().enumerate() {
            has_decays |= row.status == status::DECAYED;
            if row.status == status::INCOMING {
                hard.incoming.push(Body::of(index, row));
            }
        }
        // With partons in the record, what comes straight from a beam is its remnant.
        let has_partons = !hard.incoming.is_empty();
        if !has_partons {
            let beams = rows.iter().enumerate().filter(|(_, row)| row.status == status::BEAM);
            hard.incoming.extend(beams.map(|(index, row)| Body::of(index, row)));
        }
        let is_outgoing = |row: &Particle| {
            let from_beam = || row.mother().is_some_and(|mother| rows[mother].status == status::BEAM);
            row.status == status::OUTGOING && !(has_partons && !record::is_resonance(row.pdg) && from_beam())
        };
        let leg = |index: usize| {
            let body = Body::of(index, &rows[index]);
            let open = rows[index].status == status::OUTGOING && is_open(index);
            let needs_exact_mass = open && !record::is_resonance(body.pdg) && body.mass > 0.0;
            Body { open, mass: if needs_exact_mass { body.momentum.mass() } else { body.mass }, ..body }
        };

        if !has_decays {
            for index in (0..rows.len()).filter(|&index| is_outgoing(&rows[index])) {
                hard.bodies.push(leg(index));
            }
            hard.legs = hard.bodies.len();
            return Ok(());
        }
        self.read_families(rows, is_outgoing, &is_open, leg, hard)
    }

    /// Reads the outgoing side of a record with status-2 rows.
    #[inline(never)]
    fn read_families(
        &mut self,
        rows: &[Particle],
        is_outgoing: impl Fn(&Particle) -> bool,
        is_open: impl Fn(usize) -> bool,
        leg: impl Fn(usize) -> Body,
        hard: &mut HardProcess,
    ) -> Result<()> {
        self.trace_families(rows, |index| is_outgoing(&rows[index]).then(|| is_open(index)))?;
        for (index, row) in rows.iter().enumerate() {
            let is_leg = is_outgoing(row) || self.is_closed_leg(rows, index);
            if is_leg && !line_of(rows, index).any(|above| self.is_closed_leg(rows, above)) {
                self.roles[index].body = Some(hard.bodies.len());
                hard.bodies.push(leg(index));
            }
        }
        hard.legs = hard.bodies.len();
        self.add_ancestors(rows, hard);
        Ok(())
    }

    /// `outgoing` tells, for an outgoing row, whether it is open.
    fn trace_families(&mut self, rows: &[Particle], outgoing: impl Fn(usize) -> Option<bool>) -> Result<()> {
        self.roles.clear();
        self.roles.resize(rows.len(), Role::default());
        for index in 0..rows.len() {
            let depth = line_of(rows, index).take(MAX_DEPTH + 1).count();
            if depth > MAX_DEPTH {
                let message = format!("row {} has more than {MAX_DEPTH} generations of ancestors", index + 1);
                return Err(Error::new(ErrorKind::Limit, message));
            }
            self.roles[index].depth = depth;
            let Some(is_open) = outgoing(index) else { continue };
            let (mut child, mut is_new) = (index, true);
            for above in line_of(rows, index) {
                let role = &mut self.roles[above];
                role.leads_to_open |= is_open;
                if is_new {
                    (role.children, role.last_child) = (role.children + 1, child);
                }
                (child, is_new) = (above, is_new && role.children == 1);
            }
        }
        Ok(())
    }

    /// Whether a decayed row, such as a Higgs boson or a τ, is a leg whose decay does not matter to the parents.
    fn is_closed_leg(&self, rows: &[Particle], index: usize) -> bool {
        let role = self.roles[index];
        let code = rows[index].pdg;
        let is_virtual = record::splits_only_off_shell(code) && role.children > 1;
        role.children > 0 && !role.leads_to_open && !is_virtual && record::decays_after_hard_process(code)
    }

    fn add_ancestors(&mut self, rows: &[Particle], hard: &mut HardProcess) {
        let mut others: Vec<usize> =
            (0..rows.len()).filter(|&index| self.roles[index].body.is_none()).collect();
        others.sort_by_key(|&index| self.roles[index].depth);
        let mut copies = Vec::new();
        for row in others {
            let above = line_of(rows, row).next().and_then(|mother| self.roles[mother].body);
            match (above.filter(|&body| body < hard.legs), self.roles[row].children) {
                (Some(body), _) => {
                    self.roles[row].body = Some(body);
                    self.followers.push(Follower { row, body });
                }
                (None, 0) => {}
                (None, 1) => copies.push(row),
                (None, _) => {
                    self.roles[row].body = Some(hard.bodies.len());
                    hard.bodies.push(Body { momentum: Momentum::default(), ..Body::of(row, &rows[row]) });
                }
            }
        }
        for body in &mut hard.bodies {
            body.ancestor = line_of(rows, body.row).find_map(|above| self.roles[above].body);
        }
        for row in copies.into_iter().rev() {
            self.roles[row].body = self.roles[self.roles[row].last_child].body;
            self.followers.extend(self.roles[row].body.map(|body| Follower { row, body }));
        }
        // An ancestor's momentum is the exact sum of its legs', whatever the record's rounding.
        for index in (0..hard.legs).chain((hard.legs..hard.bodies.len()).rev()) {
            let Body { momentum, ancestor, .. } = hard.bodies[index];
            if let Some(ancestor) = ancestor.map(|ancestor| &mut hard.bodies[ancestor]) {
                ancestor.momentum = ancestor.momentum + momentum;
                ancestor.mass = ancestor.momentum.mass();
            }
        }
    }
}

/// The status-2 rows above a row, from the nearest on.
fn line_of(rows: &[Particle], index: usize) -> impl Iterator<Item = usize> {
    let decayed_mother =
        move |&row: &usize| rows[row].mother().filter(|&at| rows[at].status == status::DECAYED);
    std::iter::successors(decayed_mother(&index), decayed_mother)
}
