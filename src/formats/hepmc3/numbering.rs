//! The ids of an event's particles and vertices once old decays have been stripped from it.

use super::parse::{HepmcParsed, Line, vertex_index};
use crate::event::Particle;

/// New ids by old ones, with `None` for what is gone. Both lists are empty if nothing is.
#[derive(Default)]
pub(super) struct Numbering {
    particles: Vec<Option<i32>>,
    vertices: Vec<Option<i32>>,
}

impl Numbering {
    /// `kept` are the rows of the parsed record that are left.
    pub fn new(parsed: &HepmcParsed, kept: &[Particle]) -> Self {
        if kept.len() == parsed.record.len() {
            return Self::default();
        }
        let mut particles = vec![None; parsed.record.len()];
        kept.iter().zip(1..).for_each(|(row, id)| particles[row.origin as usize - 1] = Some(id));
        // A vertex goes with the particles that leave it.
        let mut is_gone = vec![false; parsed.vertex_count.value as usize];
        for (vertex, new_id) in production_vertices(parsed).into_iter().zip(&particles) {
            vertex.inspect(|&vertex| is_gone[vertex] |= new_id.is_none());
        }
        let mut ids = (1..).map(|count: i32| -count);
        Self {
            particles,
            vertices: is_gone.iter().map(|&gone| if gone { None } else { ids.next() }).collect(),
        }
    }

    /// For a particle, or a vertex if negative. 0 stays.
    pub fn new_id(&self, old: i32) -> Option<i32> {
        match old {
            _ if self.particles.is_empty() => Some(old),
            ..0 => self.vertices[vertex_index(old)],
            0 => Some(0),
            1.. => self.particles[old as usize - 1],
        }
    }

    pub fn lost_vertices(&self) -> i32 {
        self.vertices.iter().filter(|id| id.is_none()).count() as i32
    }
}

/// The index of the vertex that each particle leaves. Vertices without a line take, in their order, the ids that the others leave.
fn production_vertices(parsed: &HepmcParsed) -> Vec<Option<usize>> {
    let mut has_line = vec![false; parsed.vertex_count.value as usize];
    let mut end_vertices = vec![None; parsed.record.len()];
    for (_, line) in &parsed.lines {
        if let Line::Vertex { id, incoming } = line {
            has_line[vertex_index(id.value)] = true;
            for particle in &parsed.incoming[incoming.clone()] {
                end_vertices[particle.value as usize - 1] = Some(vertex_index(id.value));
            }
        }
    }
    let mut free = (0..has_line.len()).filter(|&index| !has_line[index]);
    let parents = parsed.lines.iter().filter_map(|(_, line)| match line {
        Line::Particle { parent, .. } => Some(parent.value),
        _ => None,
    });
    let vertex_of = |parent: i32| match parent {
        ..0 => Some(vertex_index(parent)),
        0 => None,
        1.. => {
            let vertex = &mut end_vertices[parent as usize - 1];
            *vertex = vertex.or_else(|| free.next());
            *vertex
        }
    };
    parents.map(vertex_of).collect()
}
