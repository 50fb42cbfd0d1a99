//! Puts a graph of sums into the order in which a program computes them, and gives each its slot.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::expression::{Graph, Node, Summand};
use crate::amplitude::run::{Kernel, Operation, Program, Rank, Slot, ZERO};

impl Node {
    fn terms(&self) -> &[Summand] {
        if let Self::Sum(terms) = self { terms } else { &[] }
    }

    fn operands(&self) -> impl Iterator<Item = usize> {
        self.terms().iter().flat_map(|term| term.operands).map(|operand| operand as usize)
    }
}

/// The sums whose terms take turns, so that none waits for its own last term.
const INTERLEAVED: usize = 16;

/// The program, and the slot in which it leaves each output.
pub(super) fn compile(Graph { mut nodes, input_slots, outputs }: Graph) -> (Program, Vec<Slot>) {
    let outputs = &outputs[..];
    share_products(&mut nodes, outputs);
    let (mut order, depths) = by_depth(&nodes);
    let last_uses = last_uses(&nodes, order.iter().copied(), outputs);
    order.retain(|&index| last_uses[index].is_some() && depths[index] > 0);
    let mut program = Vec::new();
    let mut in_use = input_slots;
    let mut slots: Vec<Slot> =
        nodes.iter().map(|node| if let Node::Input(slot) = node { *slot } else { ZERO }).collect();
    // Reusing slots keeps the working set in the processor's nearest cache.
    let mut free: [Vec<Slot>; Rank::Vector as usize + 1] = Default::default();
    let size = |index: usize| nodes[index].terms()[0].kernel.result_rank() as usize;
    for group in order.chunk_by(|&a, &b| depths[a] == depths[b]).flat_map(|level| level.chunks(INTERLEAVED)) {
        let mut operations = Vec::new();
        let mut spent = Vec::new();
        for &index in group {
            slots[index] = free[size(index)].pop().unwrap_or_else(|| {
                in_use += size(index) as Slot;
                in_use - size(index) as Slot
            });
            operations.extend(operations_of(nodes[index].terms(), &slots, slots[index]).enumerate());
            spent
                .extend(nodes[index].operands().filter(|&at| last_uses[at] == Some(index) && depths[at] > 0));
        }
        operations.sort_by_key(|(turn, operation)| (*turn, operation.kernel, operation.addend != ZERO));
        program.extend(operations.into_iter().map(|(_, operation)| operation));
        spent.sort_unstable();
        spent.dedup();
        spent.into_iter().for_each(|operand| free[size(operand)].push(slots[operand]));
    }
    (Program::new(program, in_use), outputs.iter().map(|&output| slots[output as usize]).collect())
}

fn operations_of(terms: &[Summand], slots: &[Slot], result: Slot) -> impl Iterator<Item = Operation> {
    let is_free = terms.len() > 1 && terms[0].kernel.is_copy();
    let mut addend = if is_free { slots[terms[0].operands[0] as usize] } else { ZERO };
    terms[usize::from(is_free)..].iter().map(move |term| Operation {
        kernel: term.kernel,
        operands: term.operands.map(|operand| slots[operand as usize]),
        factor: term.factor.re,
        single_factor: term.factor.re as f32,
        addend: std::mem::replace(&mut addend, result),
        result,
    })
}

/// A product that several sums hold gets a node of its own, which they copy. Scaling costs no more than that.
fn share_products(nodes: &mut Vec<Node>, outputs: &[u32]) {
    let last_uses = last_uses(nodes, 0..nodes.len(), outputs);
    let needed = || (0..last_uses.len()).filter(|&index| last_uses[index].is_some());
    let mut uses: FxHashMap<(Kernel, [u32; 2]), (u32, Option<u32>)> = FxHashMap::default();
    for index in needed() {
        let terms = nodes[index].terms();
        for term in
            terms.iter().filter(|term| !term.kernel.is_copy() && term.kernel.first_rank() != Rank::Scalar)
        {
            let (count, node) = uses.entry(term.key()).or_default();
            (*count, *node) = (*count + 1, node.or((terms.len() == 1).then_some(index as u32)));
        }
    }
    let mut added = Vec::new();
    for index in needed() {
        let Node::Sum(terms) = &mut nodes[index] else { continue };
        for term in terms.iter_mut() {
            let Some((2.., node)) = uses.get_mut(&term.key()) else { continue };
            let node = *node.get_or_insert_with(|| {
                added.push(Node::Sum(vec![Summand { factor: Complex64::ONE, ..*term }]));
                (last_uses.len() + added.len() - 1) as u32
            });
            if node != index as u32 {
                (term.kernel, term.operands) = (Kernel::copy(term.kernel.result_rank()), [node; 2]);
            }
        }
        if let Some(free) = terms.iter().position(|term| term.kernel.is_copy() && term.factor.re == 1.0) {
            terms.swap(0, free);
        }
    }
    nodes.extend(added);
}

/// The nodes by their distance from the inputs, and those distances. Neighbours are then independent and mostly alike, so the
/// processor overlaps them and predicts their kernels.
fn by_depth(nodes: &[Node]) -> (Vec<usize>, Vec<u32>) {
    let mut depths: Vec<u32> = Vec::with_capacity(nodes.len());
    for node in nodes {
        // Only a shared product can come later, and its own operands do not.
        let of_product = |at: usize| nodes[at].operands().map(|operand| depths[operand] + 1).max();
        let of_operands = node.operands().filter_map(|at| depths.get(at).copied().or_else(|| of_product(at)));
        depths.push(of_operands.max().map_or(0, |deepest| deepest + 1));
    }
    let mut order: Vec<usize> = (0..nodes.len()).collect();
    order.sort_by_cached_key(|&index| {
        let terms = nodes[index].terms();
        (
            depths[index],
            terms.first().map(|term| term.kernel),
            terms.len() as u32,
            terms.last().map(|term| term.kernel),
        )
    });
    (order, depths)
}

/// For each node that the outputs need, the last node in `order` that reads it.
fn last_uses(
    nodes: &[Node],
    order: impl DoubleEndedIterator<Item = usize>,
    outputs: &[u32],
) -> Vec<Option<usize>> {
    let mut last_uses = vec![None; nodes.len()];
    outputs.iter().for_each(|&output| last_uses[output as usize] = Some(usize::MAX));
    for index in order.rev() {
        if last_uses[index].is_some() {
            for operand in nodes[index].operands() {
                last_uses[operand].get_or_insert(index);
            }
        }
    }
    last_uses
}
