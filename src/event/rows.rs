//! The rows of a hard event.

use super::density::SpinDensity;
use crate::kinematics::Momentum;
use crate::model::tau::ThreePionCurrent;

/// Les Houches status codes. Rows with any other code take no part in the hard process.
pub(crate) mod status {
    pub const BEAM: i32 = -9;
    pub const INCOMING: i32 = -1;
    pub const OUTGOING: i32 = 1;
    pub const DECAYED: i32 = 2;
}

/// One row of a Les Houches event.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Particle {
    /// The PDG code.
    pub pdg: i32,
    /// −1 incoming, 1 outgoing, 2 decayed.
    pub status: i32,
    /// The first and last mother, counted from 1; 0 for none.
    pub mothers: [i32; 2],
    /// The colour and anticolour tags; 0 for none.
    pub colours: [i32; 2],
    /// The momentum in GeV.
    pub momentum: Momentum,
    /// The mass in GeV.
    pub mass: f64,
    /// The helicity (SPINUP); 9 if unknown.
    pub spin: f64,
    /// The proper lifetime cτ in mm (VTIMUP); 0 for none. A long-lived parent that has none is drawn one.
    pub lifetime: f64,
    /// The host's own mark, which the decay leaves alone and sets to 0 on products.
    pub(crate) origin: u32,
}

impl Particle {
    pub(crate) const UNKNOWN_SPIN: f64 = 9.0;

    /// A row without mothers, colours or helicity.
    pub fn new(pdg: i32, status: i32, momentum: Momentum, mass: f64) -> Self {
        let spin = Self::UNKNOWN_SPIN;
        Self { pdg, status, mothers: [0; 2], colours: [0; 2], momentum, mass, spin, lifetime: 0.0, origin: 0 }
    }

    /// The index of the first mother, counted from 0.
    pub(crate) fn mother(&self) -> Option<usize> {
        usize::try_from(self.mothers[0]).ok()?.checked_sub(1)
    }
}

/// A hard event.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Event {
    /// The rows, in any order.
    pub particles: Vec<Particle>,
    /// The event's number in its sample. With the seed and the momenta it keys the random numbers.
    pub number: u64,
    /// The process label (IDPRUP), which picks among several `generate` lines.
    pub process_id: i32,
    /// The strong coupling (AQCDUP); 0.118 is used unless it is positive.
    pub alpha_s: f64,
    /// The weights that the decay adds, as ratios to the event's final weight.
    pub weights: Vec<f64>,
    /// The parents' spin state before their decay, if the card sets `write_density`.
    pub density: Option<SpinDensity>,
    /// Further factors on the input's weights, each with its place in the list of corrected ids.
    pub(crate) input_weight_factors: Vec<(usize, f64)>,
    /// One line of text to be written into the event, if not empty.
    pub(crate) remark: String,
    /// Set for the members of a fixed-order group: an event and its counter-events, which share their decays. One
    /// decayer must be given them one after the other.
    pub group: Option<GroupPlace>,
    /// No momentum may change, because the host has showered the event already.
    pub(crate) frozen: bool,
    /// If the τ's polarimeter vectors are to be written into the event, the current that gives them.
    pub(crate) polarimeter_current: Option<ThreePionCurrent>,
    /// The rows of undecayed τ's that a showered record has outside its hard process.
    pub(crate) stray_taus: Vec<usize>,
    /// Bits from the host's own generator, which then key the random numbers in place of the seed and number.
    pub(crate) host_key: Option<u64>,
    pub(crate) matching: Matching,
}

impl Event {
    /// Puts the density matrix, if there is one, into the remark.
    #[cfg(feature = "cli")]
    pub(crate) fn remark_density(&mut self) {
        self.remark.clear();
        self.density.iter().for_each(|density| density.write_text(&mut self.remark));
    }

    /// α_s
    pub(crate) fn strong_coupling(&self) -> f64 {
        if self.alpha_s > 0.0 { self.alpha_s } else { 0.118 }
    }
}

/// An event's place in its group. A group's members come one after the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GroupPlace {
    /// The member that opens the group, and for which the decays are drawn.
    First,
    /// A member that takes over the decays of the first.
    Later,
}

/// What a host knows about an NLO event (the paper's section 3). Each part is optional.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Matching {
    pub label: Option<Label>,
    /// The probability G of using the real-emission amplitude.
    pub g: Option<f64>,
    /// The Born point in the host's frame, if not empty. It lists the parents in the event's order.
    pub born: Vec<Particle>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Label {
    /// Born kinematics: never projected.
    S,
    /// Real emission.
    H,
}

/// Drops the other rows and renumbers the mothers, which must be in range. Returns the new number of each old
/// one, both counted from 1, with 0 for none.
pub(crate) fn retain_rows(rows: &mut Vec<Particle>, is_kept: &[bool]) -> Vec<i32> {
    let mut next = 1..;
    let renumber = |&kept: &bool| if kept { next.next().unwrap_or_default() } else { 0 };
    let new_numbers: Vec<i32> = std::iter::once(0).chain(is_kept.iter().map(renumber)).collect();
    let mut is_kept = is_kept.iter();
    rows.retain(|_| is_kept.next() == Some(&true));
    rows.iter_mut().for_each(|row| row.mothers = row.mothers.map(|mother| new_numbers[mother as usize]));
    new_numbers
}
