//! The decayed tops, W's and Z's of an event, and the frames in which their angles are measured.

use crate::error::{Error, ErrorKind, Result};
use crate::event::{CompleteDecay, Particle, complete_decays, status};
use crate::kinematics::{Momentum, RestFrame, Vector};
use crate::model::pdg;
use crate::steps::RecordedTau;

#[derive(Clone, Copy)]
pub(super) struct DecayedParent {
    pub pdg: i32,
    pub momentum: Momentum,
    /// The product that follows the spin: a W's charged lepton or down-type quark, or a Z's fermion.
    pub analyser: Momentum,
    /// The other product of that W or Z.
    pub partner: Momentum,
    /// Beside a top's W.
    pub quark: Option<Momentum>,
    /// The analyser is an electron, muon or tau.
    pub is_leptonic: bool,
}

impl DecayedParent {
    /// Fails if a parent has no rest frame.
    pub fn all_in(rows: &[Particle]) -> Result<Vec<Self>> {
        complete_decays(rows).into_iter().map(|decay| Self::new(rows, decay)).collect()
    }

    fn new(rows: &[Particle], decay: CompleteDecay) -> Result<Self> {
        let parent = rows[decay.parent];
        let fermion = rows[decay.fermion];
        let antifermion = rows[decay.antifermion];
        let fermion_leads = parent.pdg == pdg::Z || fermion.pdg % 2 != 0;
        let (analyser, partner) = if fermion_leads { (fermion, antifermion) } else { (antifermion, fermion) };
        let has_rest_frame = |p: Momentum| p.e > 0.0 && p.mass() > 1e-9 * p.e;
        if !has_rest_frame(parent.momentum) || !has_rest_frame(analyser.momentum + partner.momentum) {
            let name = pdg::name(parent.pdg);
            let row = decay.parent + 1;
            let message = format!("the {name} in row {row}, or its pair of fermions, has no rest frame");
            return Err(Error::new(ErrorKind::Kinematics, message));
        }
        Ok(Self {
            pdg: parent.pdg,
            momentum: parent.momentum,
            analyser: analyser.momentum,
            partner: partner.momentum,
            quark: decay.quark.map(|quark| rows[quark].momentum),
            is_leptonic: matches!(analyser.pdg.abs(), 11 | 13 | 15),
        })
    }

    /// The momentum of a top's W, or of the boson itself.
    pub fn boson(&self) -> Momentum {
        self.analyser + self.partner
    }

    /// The decay in the parent's rest frame, reached from `frame` without rotation.
    pub fn seen_from(&self, frame: &RestFrame) -> Angles {
        let parent = frame.enter(self.momentum);
        let analyser = RestFrame::of(parent).enter(frame.enter(self.analyser)).vector().direction();
        Angles { analyser, axes: helicity_axes(parent) }
    }
}

/// The flight direction k, r = k × n, and n along z × k.
pub(super) fn helicity_axes(parent: Momentum) -> [Vector; 3] {
    // Rounding must not choose the axis of a parent at rest.
    let is_moving = parent.vector().norm() > 1e-7 * parent.e;
    let k = if is_moving { parent.vector().direction() } else { Vector::Z };
    let normal = Vector::Z.cross(k);
    let has_plane = normal.norm() > 1e-7;
    let n = if has_plane { normal.direction() } else { Vector::Y };
    [k, k.cross(n), n]
}

/// The names of [`Angles::axes`].
pub(super) const AXES: [&str; 3] = ["k", "r", "n"];

pub(super) struct Angles {
    pub analyser: Vector,
    /// The parent's [`helicity_axes`].
    pub axes: [Vector; 3],
}

impl Angles {
    /// The analyser's components along the axes.
    pub fn cosines(&self) -> [f64; 3] {
        self.axes.map(|axis| axis.dot(self.analyser))
    }
}

/// An event as the observables see it.
pub(super) struct Decayed<'a> {
    pub rows: &'a [Particle],
    pub resonances: &'a [DecayedParent],
    pub taus: &'a [RecordedTau],
    pub weight: f64,
}

impl Decayed<'_> {
    pub fn tops(&self) -> impl Iterator<Item = &DecayedParent> {
        self.resonances.iter().filter(|resonance| pdg::is_top(resonance.pdg))
    }

    /// The W's and Z's that do not come from a top.
    pub fn bosons(&self) -> impl Iterator<Item = &DecayedParent> {
        self.resonances.iter().filter(|resonance| !pdg::is_top(resonance.pdg))
    }

    pub fn outgoing(&self) -> impl Iterator<Item = &Particle> {
        self.rows.iter().filter(|row| row.status == status::OUTGOING)
    }

    /// The rest frame of the whole final state.
    pub fn partonic_frame(&self) -> RestFrame {
        rest_frame_or_laboratory(self.outgoing().map(|row| row.momentum).sum())
    }

    /// The rest frame of all heavy particles, which extra partons leave well defined; the laboratory for a lone one.
    pub fn helicity_frame(&self) -> RestFrame {
        let undecayed = self.outgoing().filter(|row| pdg::is_parent(row.pdg) || row.pdg == pdg::HIGGS);
        let heavy = self
            .resonances
            .iter()
            .map(|resonance| resonance.momentum)
            .chain(undecayed.map(|row| row.momentum));
        match heavy.fold((0, Momentum::default()), |(count, sum), p| (count + 1, sum + p)) {
            (2.., sum) => rest_frame_or_laboratory(sum),
            _ => RestFrame::default(),
        }
    }
}

pub(super) fn rest_frame_or_laboratory(momentum: Momentum) -> RestFrame {
    if momentum.e > 0.0 && momentum.mass() > 0.0 { RestFrame::of(momentum) } else { RestFrame::default() }
}
