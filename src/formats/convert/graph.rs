//! A Les Houches event's rows as HepMC3's particles and vertices.

use std::io::Write;

use crate::event::{Particle, status};
use crate::formats::hepmc3::{BEAM, Style, flight};

/// Pythia's status for an incoming parton, used where the beams have rows of their own.
const HARD_INCOMING: i32 = 21;
const DOCUMENTATION: i32 = 3;

/// Where a particle starts.
#[derive(Clone, Copy, PartialEq)]
enum Start {
    Nowhere,
    HardVertex,
    /// At the end of this row.
    Mother(usize),
}

#[derive(Default)]
pub(super) struct Graph {
    starts: Vec<Start>,
    /// The rows as they are written. Readers need each after those that it comes from.
    order: Vec<usize>,
    /// Each row's id.
    ids: Vec<i32>,
    pub vertices: i32,
    /// The id of each row's end vertex, and last that of the hard one; 0 for none.
    vertex_ids: Vec<i32>,
}

impl Graph {
    pub fn build(&mut self, rows: &[Particle]) {
        let last_incoming = rows.iter().rposition(|row| row.status == status::INCOMING);
        let start = |row: &Particle| {
            let is_parent = |&mother: &usize| match rows.get(mother).map(|mother| mother.status) {
                Some(status::BEAM) => row.status != status::BEAM,
                Some(status::DECAYED) => row.status > 0,
                _ => false,
            };
            let is_produced =
                matches!(row.status, status::OUTGOING | status::DECAYED) && last_incoming.is_some();
            row.mother()
                .filter(is_parent)
                .map_or(if is_produced { Start::HardVertex } else { Start::Nowhere }, Start::Mother)
        };
        self.starts.clear();
        self.starts.extend(rows.iter().map(start));
        self.sort(rows, last_incoming);

        self.vertex_ids.clear();
        self.vertex_ids.resize(rows.len() + 1, 0);
        self.vertices = 0;
        self.ids.resize(rows.len(), 0);
        for (&row, id) in self.order.iter().zip(1..) {
            self.ids[row] = id;
            let vertex = match self.starts[row] {
                Start::Nowhere => continue,
                Start::HardVertex => rows.len(),
                Start::Mother(mother) => mother,
            };
            if self.vertex_ids[vertex] == 0 {
                self.vertices += 1;
                self.vertex_ids[vertex] = -self.vertices;
            }
        }
    }

    /// Keeps the rows' order if it will do, so that ids are row numbers.
    fn sort(&mut self, rows: &[Particle], last_incoming: Option<usize>) {
        self.order.clear();
        self.order.extend(0..rows.len());
        let is_early = |(row, start): (usize, &Start)| match *start {
            Start::Nowhere => false,
            Start::HardVertex => last_incoming > Some(row),
            Start::Mother(mother) => mother > row,
        };
        if self.starts.iter().enumerate().any(is_early) {
            let mother =
                |&row: &usize| if let Start::Mother(mother) = self.starts[row] { Some(mother) } else { None };
            let depth = |row| std::iter::successors(Some(row), mother).take(rows.len()).count();
            self.order.sort_by_cached_key(|&row| (rows[row].status > 0, depth(row)));
        }
    }

    /// The particles' attributes, then the particles and vertices.
    pub fn write(&self, rows: &[Particle], out: &mut Vec<u8>) {
        self.order.iter().for_each(|&row| Style::PLAIN.write_attributes(self.ids[row], &rows[row], out));
        let has_beams = rows.iter().any(|row| row.status == status::BEAM);
        let mut last_vertex = 0;
        for &row in &self.order {
            let parent = match self.starts[row] {
                Start::Nowhere => 0,
                Start::HardVertex => self.vertex_ids[rows.len()],
                Start::Mother(mother) if rows[mother].lifetime > 0.0 => self.vertex_ids[mother],
                Start::Mother(mother) => self.ids[mother],
            };
            // Vertices count down in the order in which they are first needed.
            if parent < last_vertex {
                last_vertex = parent;
                match self.starts[row] {
                    Start::Mother(mother) => {
                        Style::PLAIN.write_displaced_vertex(
                            parent,
                            self.ids[mother],
                            flight(rows, mother),
                            out,
                        );
                    }
                    _ => self.write_hard_vertex(rows, out),
                }
            }
            let status = match rows[row].status {
                status::INCOMING if has_beams => HARD_INCOMING,
                status::INCOMING | status::BEAM => BEAM,
                same @ (status::OUTGOING | status::DECAYED) => same,
                _ => DOCUMENTATION,
            };
            Style::PLAIN.write_particle(self.ids[row], parent, &Particle { status, ..rows[row] }, out);
        }
    }

    fn write_hard_vertex(&self, rows: &[Particle], out: &mut Vec<u8>) {
        Style::write_numbers("V", &[self.vertex_ids[rows.len()], 0], &[], out);
        let mut separator = " [";
        for &row in self.order.iter().filter(|&&row| rows[row].status == status::INCOMING) {
            let _ = write!(out, "{}{}", std::mem::replace(&mut separator, ","), self.ids[row]);
        }
        out.extend_from_slice(b"]\n");
    }
}
