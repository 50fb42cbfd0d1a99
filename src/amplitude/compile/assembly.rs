//! Assembles a plan from a process's expansion.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::expansion::{self, Expansion, OpenExpansion, States};
use super::expression::Value;
use super::schedule;
use super::shortcuts;
use crate::amplitude::diagrams::Diagrams;
use crate::amplitude::layout::{LANES, LegLayout};
use crate::amplitude::loops::{Attachment, Field, Loops};
use crate::amplitude::run::{Cell, MirrorImage, Plan, ZERO};
use crate::error::Result;

impl Plan {
    pub fn compile(diagrams: &Diagrams) -> Result<Self> {
        if diagrams.loops.is_empty() { Self::of_trees(diagrams) } else { Self::of_loops(diagrams) }
    }

    /// The program gives each field of the attached currents, in its first lane, and has no outputs.
    fn of_loops(diagrams: &Diagrams) -> Result<Self> {
        let layout = LegLayout::spelled(&diagrams.process, &diagrams.model);
        let OpenExpansion { graph, inputs, currents } = expansion::expand_currents(diagrams, &layout)?;
        let states: Vec<usize> = layout.legs.iter().map(|leg| leg.kind.states()).collect();
        let legs_that_are =
            |open: bool| (0..states.len()).filter(move |&leg| diagrams.process.legs[leg].open == open);
        let place = |spelled: States| {
            let legs = legs_that_are(false).chain(legs_that_are(true));
            legs.fold(0, |place, leg| place * states[leg] + (spelled >> (4 * leg) & 15) as usize)
        };
        let mut values = Vec::new();
        let mut attachments = Vec::new();
        for (current, expanded) in
            currents.into_iter().enumerate().filter(|&(index, _)| diagrams.is_on_a_loop(index))
        {
            for (index, colour) in expanded.tensors.into_iter().enumerate() {
                let fields = expanded.configurations.iter().filter_map(|configuration| {
                    let value = configuration.by_colour.get(index)?[0]?;
                    values.push(value);
                    Some(Field { slot: ZERO, factor: value.factor, place: place(configuration.states) })
                });
                attachments.push(Attachment { current, colour, fields: fields.collect() });
            }
        }
        let (program, slots) = schedule::compile(graph.into_graph(&values));
        let fields = attachments.iter_mut().flat_map(|attachment| &mut attachment.fields);
        fields.zip(slots).for_each(|(field, slot)| field.slot = slot);
        let loops = Loops::new(diagrams, &attachments)?;
        Ok(Self {
            inputs,
            program,
            passes: 1,
            summed_configurations: legs_that_are(false).map(|leg| states[leg]).product(),
            dimension: legs_that_are(true).map(|leg| states[leg]).product(),
            colour_states: loops.colour_states,
            qcd_order: loops.qcd_order,
            average: diagrams.process.average(&diagrams.model),
            loops: Some(Box::new(loops)),
            states,
            ..Self::default()
        })
    }

    fn of_trees(diagrams: &Diagrams) -> Result<Self> {
        let process = &diagrams.process;
        let shortcuts = shortcuts::allowed_by(diagrams);
        let layout = LegLayout::new(process, &diagrams.model, shortcuts);
        let Expansion { graph, inputs, colours, amplitudes, qcd_order } =
            expansion::expand_trees(diagrams, &layout)?;
        // Colour vectors that begin with the same flow are made of the same flows.
        let mut places = Vec::from_iter(amplitudes.iter().enumerate().flat_map(|(output, amplitude)| {
            let by_colour = amplitude.by_colour.iter().enumerate();
            by_colour.filter_map(move |(vector, &value)| Some((output, vector, value?)))
        }));
        places.sort_by_key(|&(_, vector, _)| colours.vectors[vector][0].0);
        let values: Vec<Value> = places.iter().map(|&(.., value)| value).collect();
        let (program, slots) = schedule::compile(graph.into_graph(&values));
        let mut outputs = vec![vec![(ZERO, Complex64::ZERO); colours.vectors.len()]; amplitudes.len()];
        for ((output, vector, value), slot) in places.into_iter().zip(slots) {
            outputs[output][vector] = (slot, value.factor);
        }
        let (cells, summed_configurations) =
            cells(diagrams, &layout, amplitudes.iter().map(|amplitude| amplitude.states));
        let open = || {
            process
                .legs
                .iter()
                .zip(&layout.legs)
                .filter(|(leg, _)| leg.open)
                .map(|(_, placement)| placement.kind)
        };
        let is_single =
            shortcuts.has_single_precision && layout.passes > 1 && shortcuts::has_moderate_factors(&program);
        let dimension = open().map(|kind| kind.states()).product();
        let mut row_cells = vec![None; summed_configurations * dimension];
        for (index, cell) in (0..).zip(&cells).filter_map(|(index, cell)| Some((index, (*cell)?))) {
            row_cells[cell.summed as usize * dimension + cell.column as usize] = Some(index);
        }
        Ok(Self {
            outputs,
            passes: layout.passes,
            colour_states: colours.count(),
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
            average: diagrams.process.average(&diagrams.model),
            inputs,
            program,
            cells,
            summed_configurations,
            qcd_order,
            loops: None,
        })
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
        let mut summed = 0;
        let mut open = 0;
        for (index, (leg, placement)) in diagrams.process.legs.iter().zip(&layout.legs).enumerate() {
            let state = placement.state(pass, lane).unwrap_or((spelled >> (4 * index) & 15) as usize);
            let number = if leg.open { &mut open } else { &mut summed };
            *number = *number * placement.kind.states() + state;
        }
        let next = numbers.len() as u32;
        Cell { summed: *numbers.entry(summed).or_insert(next), column: open as u32 }
    };
    let mut cells = Vec::new();
    for (pass, spelled) in
        (0..layout.passes).flat_map(|pass| outputs.clone().map(move |states| (pass, states)))
    {
        cells.extend((0..LANES).map(|lane| (lane < layout.used_lanes).then(|| cell(pass, spelled, lane))));
    }
    (cells, numbers.len())
}
