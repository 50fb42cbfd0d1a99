//! A compiled process.

use std::f64::consts::PI;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::colour::Flow;
use super::colour_states::StatePanel;
use super::diagrams::Diagrams;
use super::expansion::{self, Expansion, MAX_COLOURS, MAX_TERMS, States};
use super::expression::Value;
use super::inputs::{EventInputs, Point};
use super::lanes::LANES;
use super::layout::LegLayout;
use super::program::{Program, Slot, ZERO};
use super::shortcuts::{self, MirrorImage};
use crate::error::{Error, ErrorKind, Result};

/// Where the amplitudes of one configuration of all helicities belong.
#[derive(Clone, Copy, Debug)]
pub(super) struct Cell {
    /// The number of the summed legs' configuration.
    pub summed: u32,
    /// That of the open legs'.
    pub column: u32,
}

#[derive(Clone, Debug)]
pub(crate) struct Plan {
    pub(super) inputs: EventInputs,
    pub(super) program: Program,
    /// For each configuration of the spelled legs, the slot and the factor of each colour vector.
    pub(super) outputs: Vec<Vec<(Slot, Complex64)>>,
    pub(super) passes: usize,
    /// By pass, output and lane. A lane that repeats another has none.
    pub(super) cells: Vec<Option<Cell>>,
    /// 1 for each lane that has cells, and else 0.
    pub(super) lane_mask: [f64; LANES],
    /// By row and column, the cell of each amplitude that does not vanish.
    pub(super) row_cells: Vec<Option<u32>>,
    pub(super) summed_configurations: usize,
    pub(super) panels: Vec<StatePanel>,
    pub(super) colour_states: usize,
    /// For a decay, the flow that each colour vector is.
    flows: Vec<Flow>,
    /// It gives the half of the rows that is not computed.
    pub(super) mirror: Option<MirrorImage>,
    /// If single precision will do for a draw: the largest of the outputs' factors.
    pub(super) single_precision: Option<f64>,
    /// The number of spin states of each leg.
    pub states: Vec<usize>,
    pub(super) dimension: usize,
    qcd_order: i32,
    /// The average over incoming states, with 1/n! for identical outgoing particles.
    pub(super) average: f64,
}

impl Plan {
    pub fn compile(diagrams: &Diagrams) -> Result<Self> {
        let (process, shortcuts) = (&diagrams.process, shortcuts::allowed_by(diagrams));
        let layout = LegLayout::new(process, &diagrams.model, shortcuts);
        let Expansion { graph, inputs, colours, amplitudes, qcd_order } =
            expansion::expand(diagrams, &layout).map_err(|_| {
                let limits = format!("{MAX_TERMS} terms and {MAX_COLOURS} colour structures");
                Error::new(ErrorKind::Limit, format!("its amplitude exceeds the limits of {limits}"))
            })?;
        let values: Vec<Value> =
            amplitudes.iter().flat_map(|(_, values)| values).flatten().copied().collect();
        let (program, slots) = graph.compile(&values);
        let mut slots = slots.into_iter();
        let mut locate = |value: &Option<Value>| match value {
            Some(Value { factor, .. }) => (slots.next().unwrap_or_default(), *factor),
            None => (ZERO, Complex64::ZERO),
        };
        let (cells, summed_configurations) = cells(diagrams, &layout, amplitudes.iter().map(|own| own.0));
        let open = || process.legs.iter().zip(&layout.legs).filter(|own| own.0.open).map(|own| own.1.kind);
        let is_single =
            shortcuts.has_single_precision && layout.passes > 1 && shortcuts::has_moderate_factors(&program);
        let dimension = open().map(|kind| kind.states()).product();
        let mut row_cells = vec![None; summed_configurations * dimension];
        for (index, cell) in (0..).zip(&cells).filter_map(|(index, cell)| Some((index, (*cell)?))) {
            row_cells[cell.summed as usize * dimension + cell.column as usize] = Some(index);
        }
        Ok(Self {
            outputs: amplitudes.iter().map(|(_, values)| values.iter().map(&mut locate).collect()).collect(),
            passes: layout.passes,
            colour_states: colours.panels.iter().map(|panel| panel.states).sum(),
            panels: colours.panels,
            flows: if process.is_collision() { Vec::new() } else { colours.flows },
            mirror: layout.is_mirrored().then(|| MirrorImage::new(open())),
            single_precision: values
                .iter()
                .map(|value| value.factor.norm())
                .reduce(f64::max)
                .filter(|_| is_single),
            states: layout.legs.iter().map(|leg| leg.kind.states()).collect(),
            lane_mask: std::array::from_fn(|lane| f64::from(lane < layout.used_lanes)),
            dimension,
            row_cells,
            average: average(diagrams, &layout),
            inputs,
            program,
            cells,
            summed_configurations,
            qcd_order,
        })
    }

    /// For each leg's two colour slots, a number that linked slots share. Those of the first leg are 0 and 1.
    pub fn colour_lines(&self, flow: usize) -> Vec<[u8; 2]> {
        let mut lines: Vec<[u8; 2]> =
            (0..self.states.len() as u8).map(|leg| [2 * leg, 2 * leg + 1]).collect();
        for &[first, second] in self.flows.get(flow).map_or(&[][..], |flow| &flow.links) {
            lines[usize::from(second / 2)][usize::from(second % 2)] = first;
        }
        lines
    }

    /// 2 if half of the rows are mirror images.
    pub(super) fn halves(&self) -> usize {
        1 + usize::from(self.mirror.is_some())
    }

    /// The powers of the strong coupling that the program leaves out of the squared amplitude.
    #[inline]
    pub(super) fn strong_factor(&self, point: &Point) -> f64 {
        (4.0 * PI * point.alpha_s).powi(self.qcd_order)
    }

    pub fn flows(&self) -> usize {
        self.flows.len()
    }

    /// Roughly the memory that it holds.
    pub fn bytes(&self) -> usize {
        let outputs = self.outputs.iter().map(|output| size_of_val(&output[..]));
        let colours = self.panels.iter().map(|panel| size_of_val(&panel.components[..]));
        size_of_val(&self.program.operations[..])
            + size_of_val(&self.row_cells[..])
            + outputs.chain(colours).sum::<usize>()
    }
}

/// Numbers the summed legs' configurations as they occur, and returns their count too.
fn cells(
    diagrams: &Diagrams,
    layout: &LegLayout,
    outputs: impl Iterator<Item = States> + Clone,
) -> (Vec<Option<Cell>>, usize) {
    let mut numbers: FxHashMap<usize, u32> = FxHashMap::default();
    let mut cell = |pass: usize, spelled: States, lane: usize| {
        let (mut summed, mut open) = (0, 0);
        for (index, (leg, placement)) in diagrams.process.legs.iter().zip(&layout.legs).enumerate() {
            let state = placement.state(pass, lane).unwrap_or((spelled >> (4 * index) & 15) as usize);
            let number = if leg.open { &mut open } else { &mut summed };
            *number = *number * placement.kind.states() + state;
        }
        let next = numbers.len() as u32;
        Cell { summed: *numbers.entry(summed).or_insert(next), column: open as u32 }
    };
    let mut cells = Vec::new();
    for (pass, spelled) in (0..layout.passes).flat_map(|pass| outputs.clone().map(move |own| (pass, own))) {
        cells.extend((0..LANES).map(|lane| (lane < layout.used_lanes).then(|| cell(pass, spelled, lane))));
    }
    (cells, numbers.len())
}

fn average(diagrams: &Diagrams, layout: &LegLayout) -> f64 {
    let legs = &diagrams.process.legs;
    let factors = legs.iter().zip(&layout.legs).enumerate().map(|(index, (leg, placement))| {
        if leg.incoming {
            placement.kind.states() as f64 * f64::from(diagrams.model.colour(leg.pdg).abs())
        } else {
            let step = |index: usize| diagrams.process.step_around(1 << index).0;
            let is_twin = |&other: &usize| {
                !legs[other].incoming && legs[other].pdg == leg.pdg && step(other) == step(index)
            };
            (0..=index).filter(is_twin).count() as f64
        }
    });
    // Identical resonances with decays of their own are identical products too.
    let steps: Vec<_> = diagrams.process.resonances.iter().filter(|own| own.rules.is_some()).collect();
    let is_outermost = |products| steps.iter().filter(|other| products & !other.products == 0).count() == 1;
    let twins = steps.iter().enumerate().filter(|(_, own)| is_outermost(own.products)).map(|(index, own)| {
        steps[..=index].iter().filter(|other| other.pdg == own.pdg && is_outermost(other.products)).count()
            as f64
    });
    1.0 / factors.chain(twins).product::<f64>()
}
