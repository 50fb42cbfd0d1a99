//! Sorts each event's parents and pairs into their kinds, and sums them.

use std::cmp::{Ordering, Reverse};
use std::collections::BTreeMap;

use super::blocks::{BLOCKS, Blocks};
use super::findings::{ParentFindings, Quantities, SpinFindings};
use super::pair::{PairEntry, PairGrid};
use super::parent;
use crate::decayer::MeasuredSpin;
use crate::error::{Error, ErrorKind, Result};
use crate::event::{GroupPlace, SpinParent};
use crate::model::Model;
use crate::settings::{Frame, Settings};

#[derive(Clone, Copy, PartialEq, Eq)]
struct ParentKind {
    states: usize,
    pdg: i32,
}

/// The order in which a pair is named: t before W before Z, and a particle before its antiparticle.
impl Ord for ParentKind {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |kind: &Self| (kind.states, Reverse(kind.pdg.unsigned_abs()), Reverse(kind.pdg));
        key(self).cmp(&key(other))
    }
}

impl PartialOrd for ParentKind {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// What one event adds, which any thread can work out.
pub(crate) struct SpinEntries {
    weight: f64,
    group: Option<GroupPlace>,
    is_correlated: bool,
    parents: Vec<(ParentKind, Vec<f64>)>,
    pairs: Vec<([ParentKind; 2], PairEntry)>,
}

impl SpinEntries {
    pub fn new(spin: &MeasuredSpin, weight: f64, group: Option<GroupPlace>) -> Self {
        let kind_of = |parent: &SpinParent| ParentKind { states: parent.states, pdg: parent.pdg };
        let kinds = spin.density.parents.iter().map(kind_of).enumerate().filter(|(_, kind)| kind.states > 1);
        let parents = kinds.clone().map(|(index, kind)| (kind, parent::entry(spin, index))).collect();
        let mut pairs = Vec::new();
        for (first, first_kind) in kinds.clone() {
            // Identical parents come in both orders, since that of their rows means nothing.
            for (second, second_kind) in
                kinds.clone().filter(|&(index, kind)| index != first && first_kind <= kind)
            {
                pairs.push(([first_kind, second_kind], PairEntry::new(spin, [first, second])));
            }
        }
        Self { weight, group, is_correlated: spin.density.is_correlated, parents, pairs }
    }
}

pub(crate) struct SpinSample<'a> {
    model: &'a Model,
    mass_cuts: &'a [f64],
    events: u64,
    without_spin: u64,
    uncorrelated: u64,
    /// The independent units so far: lone events and whole groups.
    units: usize,
    sum_of_weights: f64,
    /// The sum of each unit's squared weight.
    sum_of_squares: f64,
    last_units_weight: f64,
    parents: BTreeMap<ParentKind, Blocks>,
    pairs: BTreeMap<[ParentKind; 2], PairGrid>,
}

impl<'a> SpinSample<'a> {
    pub fn new(model: &'a Model, mass_cuts: &'a [f64]) -> Self {
        Self {
            model,
            mass_cuts,
            events: 0,
            without_spin: 0,
            uncorrelated: 0,
            units: 0,
            sum_of_weights: 0.0,
            sum_of_squares: 0.0,
            last_units_weight: 0.0,
            parents: BTreeMap::new(),
            pairs: BTreeMap::new(),
        }
    }

    /// Takes the events in the file's order, so that a group's members are adjacent.
    pub fn add(&mut self, entries: &SpinEntries) {
        if entries.parents.is_empty() {
            return self.without_spin += 1;
        }
        if entries.group != Some(GroupPlace::Later) {
            self.units += 1;
            self.last_units_weight = 0.0;
        }
        let block = self.units % BLOCKS;
        let weight = entries.weight;
        self.events += 1;
        self.uncorrelated += u64::from(!entries.is_correlated);
        self.sum_of_weights += weight;
        self.sum_of_squares += weight * (weight + 2.0 * self.last_units_weight);
        self.last_units_weight += weight;
        for (kind, values) in &entries.parents {
            self.parents.entry(*kind).or_default().add(block, values, weight);
        }
        for (kinds, entry) in &entries.pairs {
            let threshold = || kinds.iter().map(|kind| self.model.mass(kind.pdg)).sum();
            let new = || PairGrid::new(kinds.map(|kind| kind.states), threshold(), self.mass_cuts);
            self.pairs.entry(*kinds).or_insert_with(new).add(block, entry, weight);
        }
    }

    pub fn findings(&self, file: &str, settings: &Settings) -> Result<SpinFindings> {
        let effective_events = self.sum_of_weights.powi(2) / self.sum_of_squares;
        if self.events == 0 {
            let message = format!(
                "none of the {} events of {file} has a parent with spin; `decay` lines choose parents other than t, W and Z",
                self.without_spin
            );
            return Err(Error::new(ErrorKind::Options, message));
        }
        if !effective_events.is_normal() {
            let message =
                format!("the weights of {file} add up to zero, or are too large or small to be squared");
            return Err(Error::new(ErrorKind::Options, message));
        }
        let name = |kind: ParentKind| self.model.name(kind.pdg);
        let parent = |(kind, blocks): (&ParentKind, &Blocks)| ParentFindings {
            name: name(*kind),
            pdg: kind.pdg,
            overall: blocks.quantities(parent::derive),
        };
        let mut parents: Vec<_> = self.parents.iter().map(parent).collect();
        let mut pairs: Vec<_> = self
            .pairs
            .iter()
            .map(|(kinds, grid)| grid.findings(kinds.map(name), kinds.map(|kind| kind.pdg)))
            .collect();
        // A particle with its antiparticle comes first.
        pairs.sort_by_key(|pair| pair.pdg[0] != -pair.pdg[1]);
        if self.units == 1 {
            let all = parents.iter_mut().map(|parent| &mut parent.overall);
            all.chain(pairs.iter_mut().map(|pair| &mut pair.overall)).for_each(make_exact);
        }
        Ok(SpinFindings {
            file: file.into(),
            events: self.events,
            effective_events,
            frame: self.frame(settings),
            parents,
            pairs,
            warnings: self.warnings(),
        })
    }

    fn frame(&self, settings: &Settings) -> String {
        match settings.options.weight_frame.as_ref().unwrap_or(&settings.sample.frame) {
            Frame::Partonic => "the partonic frame".into(),
            Frame::Laboratory => "the laboratory frame".into(),
            Frame::Legs(bits) => format!("the frame with frame_id {bits}"),
            Frame::Species(codes) => format!("the rest frame of {}", self.model.names(codes.iter().copied())),
        }
    }

    fn warnings(&self) -> Vec<String> {
        let counted = [
            (self.without_spin, "events have no undecayed parent with spin, and are left out"),
            (self.uncorrelated, "events count without their amplitudes, as a setting asked"),
        ];
        counted
            .iter()
            .filter(|(count, _)| *count > 0)
            .map(|(count, text)| format!("{count} {text}"))
            .collect()
    }
}

/// A file of one event is a point, and no sample.
fn make_exact(quantities: &mut Quantities) {
    quantities.values.iter_mut().for_each(|(_, estimate)| estimate.error = 0.0);
}
