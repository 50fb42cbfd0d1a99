//! Sorts each event's parents and pairs into their kinds, and sums them.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use super::blocks::{BLOCKS, Blocks};
use super::findings::{ParentFindings, Quantities, SpinFindings};
use super::pair::{PairEntry, PairGrid};
use super::parent;
use crate::card::{Frame, Settings};
use crate::decayer::MeasuredSpin;
use crate::event::GroupPlace;
use crate::model::Model;

/// In the order in which a pair is named: t before W before Z, and a particle before its antiparticle.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct ParentKind {
    states: usize,
    species: Reverse<u32>,
    pdg: Reverse<i32>,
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
        let with_spin = spin.density.parents.iter().enumerate().filter(|(_, own)| own.states > 1);
        let kinds = with_spin.map(|(index, own)| {
            (
                index,
                ParentKind {
                    states: own.states,
                    species: Reverse(own.pdg.unsigned_abs()),
                    pdg: Reverse(own.pdg),
                },
            )
        });
        let parents = kinds.clone().map(|(index, kind)| (kind, parent::entry(spin, index))).collect();
        // Identical parents come in both orders, since that of their rows means nothing.
        let ordered = kinds.clone().flat_map(|a| kinds.clone().map(move |b| (a, b)));
        let pairs = ordered.filter(|(a, b)| a.0 != b.0 && a.1 <= b.1);
        let pairs = pairs.map(|(a, b)| ([a.1, b.1], PairEntry::new(spin, [a.0, b.0]))).collect();
        Self { weight, group, is_correlated: spin.density.is_correlated, parents, pairs }
    }
}

pub(crate) struct SpinSample<'a> {
    model: &'a Model,
    mass_cuts: &'a [f64],
    events: u64,
    without_spin: u64,
    uncorrelated: u64,
    /// Events and whole groups so far, the sum of their weights and squares, and the last one's weight.
    units: usize,
    sums: [f64; 2],
    last_weight: f64,
    parents: BTreeMap<ParentKind, Blocks>,
    pairs: BTreeMap<[ParentKind; 2], PairGrid>,
}

impl<'a> SpinSample<'a> {
    pub fn new(model: &'a Model, mass_cuts: &'a [f64]) -> Self {
        let (events, without_spin, uncorrelated, units, sums, last_weight, parents, pairs) =
            Default::default();
        Self {
            model,
            mass_cuts,
            events,
            without_spin,
            uncorrelated,
            units,
            sums,
            last_weight,
            parents,
            pairs,
        }
    }

    /// In the file's order.
    pub fn add(&mut self, entries: &SpinEntries) {
        if entries.parents.is_empty() {
            return self.without_spin += 1;
        }
        if entries.group != Some(GroupPlace::Later) {
            (self.units, self.last_weight) = (self.units + 1, 0.0);
        }
        let (block, weight) = (self.units % BLOCKS, entries.weight);
        self.events += 1;
        self.uncorrelated += u64::from(!entries.is_correlated);
        self.sums = [self.sums[0] + weight, self.sums[1] + weight * (weight + 2.0 * self.last_weight)];
        self.last_weight += weight;
        for (kind, values) in &entries.parents {
            self.parents.entry(*kind).or_default().add(block, values, weight);
        }
        for (kinds, entry) in &entries.pairs {
            let threshold = || kinds.iter().map(|kind| self.model.mass(kind.pdg.0)).sum();
            let new = || PairGrid::new(kinds.map(|kind| kind.states), threshold(), self.mass_cuts);
            self.pairs.entry(*kinds).or_insert_with(new).add(block, entry, weight);
        }
    }

    pub fn findings(&self, file: &str, settings: &Settings) -> Result<SpinFindings, String> {
        let effective_events = self.sums[0].powi(2) / self.sums[1];
        if self.events == 0 {
            return Err(format!(
                "none of the {} events of {file} has an undecayed parent with spin; `decay` lines choose parents other than \
                 t, W and Z, and `--set redecay=true` looks past decays",
                self.without_spin
            ));
        } else if !effective_events.is_normal() {
            return Err(format!(
                "the weights of {file} add up to zero, or are too large or small to be squared"
            ));
        }
        let name = |kind: ParentKind| self.model.name(kind.pdg.0);
        let parent = |(kind, blocks): (&ParentKind, &Blocks)| ParentFindings {
            name: name(*kind),
            pdg: kind.pdg.0,
            overall: blocks.quantities(parent::derive),
        };
        let mut parents: Vec<_> = self.parents.iter().map(parent).collect();
        let mut pairs: Vec<_> = self
            .pairs
            .iter()
            .map(|(kinds, grid)| grid.findings(kinds.map(name), kinds.map(|own| own.pdg.0)))
            .collect();
        // A particle with its antiparticle comes first.
        pairs.sort_by_key(|pair| pair.pdg[0] != -pair.pdg[1]);
        if self.units == 1 {
            let all = parents.iter_mut().map(|own| &mut own.overall);
            all.chain(pairs.iter_mut().map(|own| &mut own.overall)).for_each(make_exact);
        }
        let (frame, warnings) = (self.frame(settings), self.warnings());
        Ok(SpinFindings {
            file: file.into(),
            events: self.events,
            effective_events,
            frame,
            parents,
            pairs,
            warnings,
        })
    }

    fn frame(&self, settings: &Settings) -> String {
        match settings.weight_frame.as_ref().unwrap_or(&settings.sample_frame) {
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
        counted.iter().filter(|own| own.0 > 0).map(|(count, text)| format!("{count} {text}")).collect()
    }
}

/// A file of one event is a point, and no sample.
fn make_exact(quantities: &mut Quantities) {
    quantities.values.iter_mut().for_each(|(_, estimate)| estimate.error = 0.0);
}
