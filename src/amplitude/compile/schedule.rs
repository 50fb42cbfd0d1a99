//! Puts a graph of sums into the order in which a program computes them, and gives each its slot.

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::expression::{Graph, Node, Summand};
use crate::amplitude::run::{Kernel, Operation, Program, Rank, SHORT_PROGRAM, Slot, ZERO};

impl Node {
    fn operands(&self) -> impl Iterator<Item = usize> {
        self.terms().iter().flat_map(|term| term.operands).map(|operand| operand as usize)
    }
}

/// The sums that are computed side by side, so that none waits for its own last term.
const SIDE_BY_SIDE: usize = 16;
/// So many outputs are finished at a time, which keeps their operands in the processor's caches.
const OUTPUTS_AT_A_TIME: usize = 256;

/// The program, and the slot in which it leaves each output. Outputs that share operands should be neighbours.
pub(super) fn compile(Graph { mut nodes, input_slots, outputs }: Graph) -> (Program, Vec<Slot>) {
    let outputs = &outputs[..];
    share_products(&mut nodes, outputs);
    let levels = levels(&nodes, outputs);
    let last_uses = last_uses(&nodes, levels.iter().flatten().copied(), outputs);
    let is_short =
        levels.iter().flatten().map(|&index| nodes[index].terms().len()).sum::<usize>() < SHORT_PROGRAM;
    let mut program = Vec::new();
    let mut in_use = input_slots;
    let mut slots: Vec<Slot> =
        nodes.iter().map(|node| if let Node::Input(slot) = node { *slot } else { ZERO }).collect();
    // Reusing slots keeps the working set in the processor's nearest cache.
    let mut free: [Vec<Slot>; Rank::Vector as usize + 1] = Default::default();
    let size = |index: usize| nodes[index].terms()[0].kernel.result_rank() as usize;
    for group in levels.iter().flat_map(|level| level.chunks(SIDE_BY_SIDE)) {
        let mut operations = Vec::new();
        let mut spent = Vec::new();
        for &index in group {
            slots[index] = free[size(index)].pop().unwrap_or_else(|| {
                in_use += size(index) as Slot;
                in_use - size(index) as Slot
            });
            let own = Vec::from_iter(operations_of(nodes[index].terms(), &slots, slots[index]));
            // A long program adds up terms with one kernel in registers, so those take one turn together.
            for (turn, stretch) in own.chunk_by(|a, b| !is_short && a.kernel == b.kernel).enumerate() {
                let key = (turn, stretch[0].kernel, stretch[0].addend != ZERO, stretch.len());
                operations.extend(stretch.iter().map(|&operation| (key, operation)));
            }
            let is_spent = |&at: &usize| last_uses[at] == Some(index) && !nodes[at].terms().is_empty();
            spent.extend(nodes[index].operands().filter(is_spent));
        }
        operations.sort_by_key(|&(key, _)| key);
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
        if let [first, rest @ ..] = &mut terms[..] {
            rest.sort_by_key(|term| (term.kernel != first.kernel, term.kernel));
        }
    }
    nodes.extend(added);
}

/// The sums that the outputs need, in levels of which each needs only earlier ones. Neighbours are then independent and
/// mostly alike, so the processor overlaps them and predicts their kernels.
fn levels(nodes: &[Node], outputs: &[u32]) -> Vec<Vec<usize>> {
    /// Places a sum after its operands, but not before the `first` level, and returns the level after it.
    fn place(
        index: usize,
        first: usize,
        nodes: &[Node],
        next: &mut [usize],
        levels: &mut Vec<Vec<usize>>,
    ) -> usize {
        if next[index] == 0 && !nodes[index].terms().is_empty() {
            let level = nodes[index]
                .operands()
                .fold(first, |level, at| level.max(place(at, first, nodes, next, levels)));
            levels.resize_with(levels.len().max(level + 1), Vec::new);
            levels[level].push(index);
            next[index] = level + 1;
        }
        next[index]
    }
    let (mut levels, mut next) = (Vec::new(), vec![0; nodes.len()]);
    for some in outputs.chunks(OUTPUTS_AT_A_TIME) {
        let first = levels.len();
        for &output in some {
            place(output as usize, first, nodes, &mut next, &mut levels);
        }
    }
    for level in &mut levels {
        level.sort_by_cached_key(|&index| {
            let terms = nodes[index].terms();
            let alike = terms.iter().take_while(|term| term.kernel == terms[0].kernel).count();
            (terms[0].kernel, terms.len(), alike, terms[terms.len() - 1].kernel)
        });
    }
    levels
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
