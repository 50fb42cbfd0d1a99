//! A compiled process.

use std::f64::consts::PI;

use num_complex::Complex64;

use super::inputs::{EventInputs, Point};
use super::mirror::MirrorImage;
use super::program::{Program, Slot};
use crate::amplitude::colour::{Flow, StatePanel};
use crate::amplitude::layout::LANES;
use crate::amplitude::loops::Loops;

/// Where the amplitudes of one configuration of all helicities belong.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cell {
    /// The number of the summed legs' configuration.
    pub summed: u32,
    /// The number of the open legs' configuration.
    pub column: u32,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Plan {
    pub(in crate::amplitude) inputs: EventInputs,
    pub(in crate::amplitude) program: Program,
    /// For each configuration of the spelled legs, the slot and the factor of each colour vector.
    pub(in crate::amplitude) outputs: Vec<Vec<(Slot, Complex64)>>,
    pub(in crate::amplitude) passes: usize,
    /// By pass, output and lane. A lane that repeats another has none.
    pub(in crate::amplitude) cells: Vec<Option<Cell>>,
    /// 1 for each lane that has cells, and else 0.
    pub(in crate::amplitude) lane_mask: [f64; LANES],
    /// By row and column, the cell of each amplitude that does not vanish.
    pub(in crate::amplitude) row_cells: Vec<Option<u32>>,
    pub(in crate::amplitude) summed_configurations: usize,
    pub(in crate::amplitude) panels: Vec<StatePanel>,
    pub(in crate::amplitude) colour_states: usize,
    /// For a decay, the flow that each colour vector is.
    pub(in crate::amplitude) flows: Vec<Flow>,
    /// The source of the half of the rows that is not computed.
    pub(in crate::amplitude) mirror: Option<MirrorImage>,
    /// If single precision will do for a draw: the largest of the outputs' factors.
    pub(in crate::amplitude) single_precision: Option<f64>,
    /// The number of spin states of each leg.
    pub states: Vec<usize>,
    pub(in crate::amplitude) dimension: usize,
    /// The power of the strong coupling that the program leaves out.
    pub(in crate::amplitude) qcd_order: i32,
    /// The average over incoming states, with 1/n! for identical outgoing particles.
    pub(in crate::amplitude) average: f64,
    /// If there are any, they make the amplitudes from the currents that the program gives.
    pub(in crate::amplitude) loops: Option<Box<Loops>>,
}

impl Plan {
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
        let colours = self.panels.iter().map(|panel| size_of_val(&panel.components[..]) * 3 / 2);
        self.program.bytes()
            + size_of_val(&self.row_cells[..])
            + outputs.chain(colours).sum::<usize>()
            + self.loops.as_ref().map_or(0, |loops| loops.bytes())
    }
}
