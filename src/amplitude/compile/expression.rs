//! A graph of sums of products, in which nothing is computed twice and nothing that vanishes appears.

use std::ops::Mul;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use crate::amplitude::run::{IMAGINARY_UNIT, Kernel, Rank, Slot};

/// Factors that differ by less are equal but for rounding.
const ROUNDING: f64 = 1e-13;

/// A node of the graph, times a constant.
#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    node: u32,
    pub factor: Complex64,
}

impl Value {
    pub fn of(node: u32) -> Self {
        Self { node, factor: Complex64::ONE }
    }

    pub fn times<T>(self, factor: T) -> Self
    where
        Complex64: Mul<T, Output = Complex64>,
    {
        Self { factor: self.factor * factor, ..self }
    }
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Summand {
    pub kernel: Kernel,
    pub operands: [u32; 2],
    pub factor: Complex64,
}

impl Summand {
    pub fn new(kernel: Kernel, a: Value, b: Value) -> Self {
        Self { kernel, operands: [a.node, b.node], factor: a.factor * b.factor }
    }

    pub fn copy(rank: Rank, value: Value) -> Self {
        Self { kernel: Kernel::copy(rank), operands: [value.node; 2], factor: value.factor }
    }

    pub fn times<T>(self, factor: T) -> Self
    where
        Complex64: Mul<T, Output = Complex64>,
    {
        Self { factor: self.factor * factor, ..self }
    }

    pub fn key(&self) -> (Kernel, [u32; 2]) {
        (self.kernel, self.operands)
    }
}

pub(super) enum Node {
    Input(Slot),
    /// Its factors are real, and the first is 1.
    Sum(Vec<Summand>),
}

impl Node {
    pub fn terms(&self) -> &[Summand] {
        if let Self::Sum(terms) = self { terms } else { &[] }
    }
}

/// Each node's operands precede it.
pub(super) struct Graph {
    pub nodes: Vec<Node>,
    pub input_slots: Slot,
    pub outputs: Vec<u32>,
}

type SumKey = Vec<((Kernel, [u32; 2]), u64)>;

pub(super) struct Expressions {
    nodes: Vec<Node>,
    /// For each node, the number of legs whose wavefunctions it holds.
    legs: Vec<u8>,
    sums: FxHashMap<SumKey, u32>,
    input_slots: Slot,
}

impl Default for Expressions {
    fn default() -> Self {
        Self {
            nodes: vec![Node::Input(IMAGINARY_UNIT)],
            legs: vec![0],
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
        self.legs.push(0);
        Value::of(self.nodes.len() as u32 - 1)
    }

    /// An input that is part of a leg's wavefunction.
    pub fn external(&mut self, slot: Slot) -> Value {
        let value = self.input(slot);
        self.legs[value.node as usize] = 1;
        value
    }

    pub fn legs_in(&self, node: u32) -> u8 {
        self.legs[node as usize]
    }

    pub fn terms_of(&self, node: u32) -> &[Summand] {
        self.nodes[node as usize].terms()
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
        terms.extend(
            self.sum(imaginary).map(|rest| Summand::new(Kernel::scale(kernel.result_rank()), unit, rest)),
        );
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
            let [first, second] = terms[0].operands.map(|operand| self.legs[operand as usize]);
            self.legs.push(if terms[0].kernel.is_copy() { first } else { first + second });
            self.nodes.push(Node::Sum(terms));
            self.nodes.len() as u32 - 1
        })
    }

    /// The finished graph, for a program that computes `outputs` without their factors.
    pub fn into_graph(self, outputs: &[Value]) -> Graph {
        let outputs = outputs.iter().map(|output| output.node).collect();
        Graph { nodes: self.nodes, input_slots: self.input_slots, outputs }
    }
}
