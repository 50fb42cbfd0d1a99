//! The decay channels and their branching ratios.

use crate::card::{DecayLine, MeasuredRatio};
use crate::error::{Error, ErrorKind, Result};
use crate::model::pdg::{self, W, Z};
use crate::model::{Chiral, FinalState, Model};

#[derive(Clone, Copy, Debug)]
pub(crate) struct Channel {
    pub parent: i32,
    pub state: FinalState,
    /// Of the quark beside a top's W.
    pub quark_mass: f64,
    /// Of the fermion and the antifermion.
    pub pair_masses: [f64; 2],
    /// Of the boson to that pair.
    pub couplings: Chiral,
    /// A top's W is written as undecayed.
    pub stable_w: bool,
    pub ratio: f64,
    /// Its place in [`Channels::all`].
    pub index: usize,
}

impl Channel {
    pub fn new(parent: i32, state: FinalState, model: &Model) -> Self {
        Self {
            parent,
            state,
            quark_mass: model.product_mass(state.quark),
            pair_masses: [state.fermion, state.antifermion].map(|code| model.product_mass(code)),
            couplings: model.weak_couplings(parent, state.fermion),
            stable_w: false,
            ratio: 0.0,
            index: 0,
        }
    }

    pub fn is_open_at(&self, mass: f64) -> bool {
        mass > (self.quark_mass + self.pair_masses[0] + self.pair_masses[1]) * (1.0 + 1e-3) + 1e-9
    }

    pub fn has_tau(&self) -> bool {
        self.state.fermion == pdg::TAU || self.state.antifermion == -pdg::TAU
    }

    /// The rows that it adds to a record.
    pub fn rows(&self) -> usize {
        if pdg::is_top(self.parent) && !self.stable_w { 4 } else { 2 }
    }

    /// Such as `t > b ve e+`.
    pub fn name(&self) -> String {
        let FinalState { quark, fermion, antifermion } = self.state;
        let products =
            if self.stable_w { [quark, W * self.parent.signum(), 0] } else { [quark, fermion, antifermion] };
        let names: Vec<String> = products.into_iter().filter(|&code| code != 0).map(pdg::name).collect();
        format!("{} > {}", pdg::name(self.parent), names.join(" "))
    }
}

/// A `decay` line, as its open channels.
#[derive(Clone, Debug)]
pub(super) struct OpenLine {
    pub parent: i32,
    pub group: Option<u32>,
    /// Indices into [`Channels::all`], in rising order.
    pub channels: Vec<usize>,
}

#[derive(Clone, Debug)]
pub(crate) struct Channels {
    pub all: Vec<Channel>,
    pub(super) lines: Vec<OpenLine>,
    species: Vec<i32>,
}

impl Channels {
    /// Without `lines`, every top, W and Z decays to all that is open.
    pub fn new(model: &Model, lines: &[DecayLine], measured: &[MeasuredRatio]) -> Result<Self> {
        let ratios = Ratios { w: boson_ratios(model, W, measured)?, z: boson_ratios(model, Z, measured)? };
        let mut channels = Self { all: Vec::new(), lines: Vec::new(), species: Vec::new() };
        let inclusive = pdg::PARENTS.map(|parent| DecayLine {
            parent,
            final_states: FinalState::all(parent),
            stable_w: false,
            group: None,
            origin: format!("the decay of the {}", pdg::name(parent)),
        });
        for line in if lines.is_empty() { &inclusive[..] } else { lines } {
            let with_ratio = |&state: &FinalState| Channel {
                ratio: ratios.of(model, line.parent, state),
                stable_w: line.stable_w,
                ..Channel::new(line.parent, state, model)
            };
            let is_open =
                |channel: &Channel| channel.ratio > 0.0 && channel.is_open_at(model.mass(line.parent));
            let mut indices: Vec<usize> = line
                .final_states
                .iter()
                .map(with_ratio)
                .filter(is_open)
                .map(|open| channels.place(open))
                .collect();
            if indices.is_empty() {
                let hint =
                    "is closed with these masses and this CKM matrix (`set ckm measured` mixes the quarks)";
                return Err(Error::new(
                    ErrorKind::Card,
                    format!("{}: every final state {hint}", line.origin),
                ));
            }
            indices.sort_unstable();
            channels.lines.push(OpenLine { parent: line.parent, group: line.group, channels: indices });
        }
        channels.species =
            pdg::PARENTS.into_iter().filter(|&p| channels.lines.iter().any(|l| l.parent == p)).collect();
        Ok(channels)
    }

    fn place(&mut self, channel: Channel) -> usize {
        let identity = |channel: &Channel| (channel.parent, channel.state, channel.stable_w);
        self.all.iter().position(|known| identity(known) == identity(&channel)).unwrap_or_else(|| {
            self.all.push(Channel { index: self.all.len(), ..channel });
            self.all.len() - 1
        })
    }

    /// Whether a particle has a line.
    #[inline]
    pub fn decays(&self, code: i32) -> bool {
        pdg::is_parent(code) && self.species.contains(&code)
    }
}

struct Ratios {
    w: Vec<(FinalState, f64)>,
    z: Vec<(FinalState, f64)>,
}

impl Ratios {
    fn of(&self, model: &Model, parent: i32, state: FinalState) -> f64 {
        let state = if parent < 0 { state.conjugate() } else { state };
        let pair = FinalState { quark: 0, ..state };
        let table = if parent == Z { &self.z } else { &self.w };
        let ratio = table.iter().find(|entry| entry.0 == pair).map_or(0.0, |entry| entry.1);
        if pdg::is_top(parent) { ratio * model.top_ratio_to(state.quark) } else { ratio }
    }
}

/// They add up to 1 whatever the width. The channels without a measured ratio share what the others leave.
fn boson_ratios(model: &Model, boson: i32, measured: &[MeasuredRatio]) -> Result<Vec<(FinalState, f64)>> {
    let measured: Vec<&MeasuredRatio> = measured.iter().filter(|given| given.parent == boson).collect();
    let width_of =
        |states: &[FinalState]| states.iter().map(|&state| model.boson_width_to(boson, state)).sum::<f64>();
    let covering = |state: &FinalState| measured.iter().find(|given| given.final_states.contains(state));
    let others: Vec<FinalState> =
        FinalState::all(boson).into_iter().filter(|s| covering(s).is_none()).collect();
    let mut rest = 1.0;
    for (position, given) in measured.iter().enumerate() {
        rest -= given.ratio;
        let overlaps =
            |earlier: &&MeasuredRatio| earlier.final_states.iter().any(|s| given.final_states.contains(s));
        let fault = if measured[..position].iter().any(overlaps) {
            "an earlier branching ratio covers one of these final states"
        } else if width_of(&given.final_states) <= 0.0 {
            "every final state is closed with these masses and this CKM matrix"
        } else if rest < -1e-3 {
            "the branching ratios add up to more than 1"
        } else if position + 1 == measured.len() && rest > 1e-3 && width_of(&others) <= 0.0 {
            "the branching ratios cover every channel, but add up to less than 1"
        } else {
            continue;
        };
        return Err(Error::new(ErrorKind::Card, format!("{}: {fault}", given.origin)));
    }
    let ratio_of = |state: FinalState| {
        let (share, among) =
            covering(&state).map_or((rest.max(0.0), &others), |given| (given.ratio, &given.final_states));
        let width = model.boson_width_to(boson, state);
        (state, if width > 0.0 { share * width / width_of(among) } else { 0.0 })
    };
    Ok(FinalState::all(boson).into_iter().map(ratio_of).collect())
}
