//! A graph of sums of products, in which nothing is computed twice and nothing that vanishes appears.

use std::ops::Mul;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::program::{IMAGINARY_UNIT, Kernel, Operation, Program, Rank, Slot, ZERO};

/// Factors that differ by less are equal but for rounding.
const ROUNDING: f64 = 1e-13;

/// A node of the graph, times a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    node: u32,
    pub factor: Complex64,
}

impl Value {
    pub fn times<T>(self, factor: T) -> Self
    where
        Complex64: Mul<T, Output = Complex64>,
    {
        Self { factor: self.factor * factor, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Summand {
    kernel: Kernel,
    operands: [u32; 2],
    factor: Complex64,
}

impl Summand {
    pub fn new(kernel: Kernel, a: Value, b: Value) -> Self {
        Self { kernel, operands: [a.node, b.node], factor: a.factor * b.factor }
    }

    pub fn copy(shape: Rank, value: Value) -> Self {
        Self { kernel: Kernel::copy(shape), operands: [value.node; 2], factor: value.factor }
    }

    pub fn times<T>(self, factor: T) -> Self
    where
        Complex64: Mul<T, Output = Complex64>,
    {
        Self { factor: self.factor * factor, ..self }
    }

    fn key(&self) -> (Kernel, [u32; 2]) {
        (self.kernel, self.operands)
    }
}

enum Node {
    Input(Slot),
    /// Its factors are real, and the first is 1.
    Sum(Vec<Summand>),
}

type SumKey = Vec<((Kernel, [u32; 2]), u64)>;

pub(super) struct Expressions {
    nodes: Vec<Node>,
    sums: FxHashMap<SumKey, u32>,
    input_slots: Slot,
}

impl Default for Expressions {
    fn default() -> Self {
        Self {
            nodes: vec![Node::Input(IMAGINARY_UNIT)],
            sums: FxHashMap::default(),
            input_slots: IMAGINARY_UNIT + 1,
        }
    }
}

impl Expressions {
    /// Reserves slots that each event fills.
    pub fn reserve(&mut self, slots: usize) -> Slot {
        self.input_slots += slots as Slot;
        self.input_slots - slots as Slot
    }

    pub fn input(&mut self, slot: Slot) -> Value {
        self.nodes.push(Node::Input(slot));
        Value { node: self.nodes.len() as u32 - 1, factor: Complex64::ONE }
    }

    pub fn product(&mut self, kernel: Kernel, a: Value, b: Value) -> Value {
        let term = Summand::new(kernel, a, b);
        Value { node: self.intern(vec![Summand { factor: Complex64::ONE, ..term }]), factor: term.factor }
    }

    /// Returns `None` if the sum vanishes.
    pub fn sum(&mut self, mut terms: Vec<Summand>) -> Option<Value> {
        terms.sort_by_key(Summand::key);
        let like_terms = terms.chunk_by(|a, b| a.key() == b.key()).filter_map(|like| {
            let factor: Complex64 = like.iter().map(|term| term.factor).sum();
            (factor.l1_norm() > ROUNDING * like[0].factor.l1_norm()).then_some(Summand { factor, ..like[0] })
        });
        let mut terms = self.factorised(like_terms.collect());
        // A copy that comes first costs nothing, since the next term can take it as its addend.
        terms.sort_by_key(|term| !term.kernel.is_copy());
        let Summand { kernel, operands, factor } = *terms.first()?;
        if terms.len() == 1 && kernel.is_copy() {
            return Some(Value { node: operands[0], factor });
        }
        // An operation's factor is real, which is all that most models need. The rest is summed apart, times i.
        let mut imaginary = Vec::new();
        for term in &mut terms {
            let ratio = term.factor / factor;
            let [re, im] =
                [ratio.re, ratio.im].map(|part| part * f64::from(part.abs() > ROUNDING * ratio.l1_norm()));
            imaginary.extend((im != 0.0).then_some(Summand { factor: im.into(), ..*term }));
            term.factor = re.into();
        }
        terms.retain(|term| term.factor.re != 0.0);
        let unit = Value { node: 0, factor: Complex64::ONE };
        terms.extend(self.sum(imaginary).map(|rest| Summand::new(Kernel::scale(kernel.shape()), unit, rest)));
        Some(Value { node: self.intern(terms), factor })
    }

    /// Products with the same second operand become one, whose first is a sum that others may share.
    fn factorised(&mut self, mut terms: Vec<Summand>) -> Vec<Summand> {
        if terms.len() < 2 {
            return terms;
        }
        let shared = |term: &Summand| (term.kernel, term.operands[1]);
        terms.sort_by_key(shared);
        let merged = terms.chunk_by(|a, b| shared(a) == shared(b)).filter_map(|group| {
            let [Summand { kernel, operands, .. }, _, ..] = *group else { return Some(group[0]) };
            let first = |term: &Summand| {
                Summand::copy(kernel.first_rank(), Value { node: term.operands[0], factor: term.factor })
            };
            let sum = self.sum(group.iter().map(first).collect())?;
            Some(Summand::new(kernel, sum, Value { node: operands[1], factor: Complex64::ONE }))
        });
        merged.collect()
    }

    fn intern(&mut self, terms: Vec<Summand>) -> u32 {
        let rounded = |term: &Summand| (term.factor.re.to_bits() + 8) >> 4;
        let key = terms.iter().map(|term| (term.key(), rounded(term))).collect();
        *self.sums.entry(key).or_insert_with(|| {
            self.nodes.push(Node::Sum(terms));
            self.nodes.len() as u32 - 1
        })
    }

    /// The program that computes `outputs`, and the slot in which it leaves each, without its factor.
    pub fn compile(self, outputs: &[Value]) -> (Program, Vec<Slot>) {
        let order = self.schedule();
        let last_uses = self.last_uses(&order, outputs);
        let mut program = Program { operations: Vec::new(), slots: self.input_slots };
        let mut slots: Vec<Slot> = vec![0; self.nodes.len()];
        // Reusing slots keeps the working set in the processor's nearest cache.
        let mut free: [Vec<Slot>; Rank::Vector as usize + 1] = Default::default();
        for index in order.into_iter().filter(|&index| last_uses[index].is_some()) {
            let terms = match &self.nodes[index] {
                Node::Input(slot) => {
                    slots[index] = *slot;
                    continue;
                }
                Node::Sum(terms) => terms,
            };
            let size = terms[0].kernel.shape() as usize;
            let result = free[size].pop().unwrap_or_else(|| {
                program.slots += size as Slot;
                program.slots - size as Slot
            });
            slots[index] = result;
            let is_free = terms.len() > 1 && terms[0].kernel.is_copy();
            let mut addend = if is_free { slots[terms[0].operands[0] as usize] } else { ZERO };
            program.operations.extend(terms[usize::from(is_free)..].iter().map(|term| Operation {
                kernel: term.kernel,
                operands: term.operands.map(|operand| slots[operand as usize]),
                factor: term.factor.re,
                addend: std::mem::replace(&mut addend, result),
                result,
            }));
            let mut operands: Vec<usize> =
                terms.iter().flat_map(|t| t.operands).map(|at| at as usize).collect();
            operands.sort_unstable();
            operands.dedup();
            for operand in operands.into_iter().filter(|&operand| last_uses[operand] == Some(index)) {
                if let Node::Sum(terms) = &self.nodes[operand] {
                    free[terms[0].kernel.shape() as usize].push(slots[operand]);
                }
            }
        }
        program.slots += Rank::Vector as Slot;
        (program, outputs.iter().map(|output| slots[output.node as usize]).collect())
    }

    /// The nodes by their distance from the inputs. Neighbours are then independent and mostly alike, so the
    /// processor overlaps them and predicts their kernels.
    fn schedule(&self) -> Vec<usize> {
        let mut ranks: Vec<(u32, Option<Kernel>, usize)> = Vec::with_capacity(self.nodes.len());
        for node in &self.nodes {
            let terms = if let Node::Sum(terms) = node { &terms[..] } else { &[] };
            let depths =
                terms.iter().flat_map(|term| term.operands).map(|operand| ranks[operand as usize].0 + 1);
            ranks.push((depths.max().unwrap_or(0), terms.first().map(|term| term.kernel), terms.len()));
        }
        let mut order: Vec<usize> = (0..self.nodes.len()).collect();
        order.sort_by_key(|&index| ranks[index]);
        order
    }

    /// For each node that the outputs need, the last node in `order` that reads it.
    fn last_uses(&self, order: &[usize], outputs: &[Value]) -> Vec<Option<usize>> {
        let mut last_uses = vec![None; self.nodes.len()];
        outputs.iter().for_each(|output| last_uses[output.node as usize] = Some(usize::MAX));
        for &index in order.iter().rev() {
            if let (Node::Sum(terms), Some(_)) = (&self.nodes[index], last_uses[index]) {
                for operand in terms.iter().flat_map(|term| term.operands) {
                    last_uses[operand as usize].get_or_insert(index);
                }
            }
        }
        last_uses
    }
}
