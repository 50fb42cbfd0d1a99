//! The flat list of operations that an event runs.
//!
//! A vector V has the components V⁰ + V³, V⁰ − V³, V¹ + iV² and V¹ − iV², which are the entries of V·σ̄.

use std::ops::Range;

use super::lanes::{Lanes, Pack, Precision, Wide};

/// The number of complex components.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Rank {
    Scalar = 1,
    /// A Weyl spinor.
    Spinor = 2,
    /// A four-vector in light-cone components.
    Vector = 4,
}

/// An index into the working memory.
pub(crate) type Slot = u32;

/// The first slot always holds zero.
pub(crate) const ZERO: Slot = 0;
/// The second slot always holds i.
pub(crate) const IMAGINARY_UNIT: Slot = 1;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) enum Kernel {
    /// Twice the Minkowski product.
    Dot,
    /// a₁ b₂ − a₂ b₁ of two spinors.
    Epsilon,
    /// (a·σ) b
    Sigma,
    /// (a·σ̄) b
    SigmaBar,
    /// The vector J with 2 J·V = aᵀ ε (V·σ̄) b.
    Pair,
    /// a b, for two vectors as 2 × 2 matrices.
    MatrixProduct,
    /// a times the adjugate of b, for two vectors as 2 × 2 matrices.
    TimesAdjugate,
    /// The scalar a times b.
    ScaleScalar,
    ScaleSpinor,
    ScaleVector,
    CopyScalar,
    CopySpinor,
    CopyVector,
}

impl Kernel {
    pub fn copy(rank: Rank) -> Self {
        match rank {
            Rank::Scalar => Self::CopyScalar,
            Rank::Spinor => Self::CopySpinor,
            Rank::Vector => Self::CopyVector,
        }
    }

    pub fn is_copy(self) -> bool {
        self == Self::copy(self.result_rank())
    }

    pub fn scale(rank: Rank) -> Self {
        match rank {
            Rank::Scalar => Self::ScaleScalar,
            Rank::Spinor => Self::ScaleSpinor,
            Rank::Vector => Self::ScaleVector,
        }
    }

    pub fn first_rank(self) -> Rank {
        match self {
            Self::ScaleScalar | Self::ScaleSpinor | Self::ScaleVector | Self::CopyScalar => Rank::Scalar,
            Self::Epsilon | Self::Pair | Self::CopySpinor => Rank::Spinor,
            _ => Rank::Vector,
        }
    }

    pub fn result_rank(self) -> Rank {
        match self {
            Self::Dot | Self::Epsilon | Self::ScaleScalar | Self::CopyScalar => Rank::Scalar,
            Self::Sigma | Self::SigmaBar | Self::ScaleSpinor | Self::CopySpinor => Rank::Spinor,
            _ => Rank::Vector,
        }
    }
}

/// result = addend + factor × kernel(operands). Without an addend, the factor is 1.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Operation {
    pub kernel: Kernel,
    pub operands: [Slot; 2],
    pub factor: f64,
    pub single_factor: f32,
    pub addend: Slot,
    pub result: Slot,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    pub operations: Vec<Operation>,
    /// The lengths of the stretches that have one kernel.
    runs: Vec<u32>,
    /// The size of the working memory. Any slot in use has room for a vector.
    pub slots: Slot,
}

/// The processor predicts each kernel of a program below this length, whose stretches are too short for loops.
const SHORT_PROGRAM: usize = 64;
/// In so much memory a slot that fits a byte needs no check.
const SMALL_MEMORY: usize = u8::MAX as usize + Rank::Vector as usize;

impl Program {
    pub fn new(operations: Vec<Operation>, slots_in_use: Slot) -> Self {
        let runs = operations.chunk_by(|a, b| a.kernel == b.kernel).map(|run| run.len() as u32).collect();
        Self { operations, runs, slots: (slots_in_use + Rank::Vector as Slot).max(SMALL_MEMORY as Slot) }
    }

    #[inline(always)]
    pub(super) fn run<P: Precision, L: Lanes<P>>(&self, lanes: L, memory: &mut [Pack<P>]) {
        if self.operations.len() < SHORT_PROGRAM && self.slots as usize == SMALL_MEMORY {
            let memory = &mut memory[..SMALL_MEMORY];
            for operation in &self.operations {
                Instruction { lanes, memory: &mut *memory, last: None, operation }.execute(operation.kernel);
            }
            return;
        }
        let last = Some(memory.len().checked_sub(Rank::Vector as usize).expect("memory for the program"));
        let mut rest = &self.operations[..];
        for &length in &self.runs {
            let (run, later) = rest.split_at(length as usize);
            rest = later;
            // With the kernel as a constant, each gets a loop of its own.
            macro_rules! loops {
                ($($kernel:ident)*) => {
                    match run[0].kernel {
                        $(Kernel::$kernel => for operation in run {
                            Instruction { lanes, memory: &mut *memory, last, operation }.execute(Kernel::$kernel);
                        })*
                    }
                };
            }
            loops!(Dot Epsilon Sigma SigmaBar Pair MatrixProduct TimesAdjugate ScaleScalar ScaleSpinor ScaleVector
                CopyScalar CopySpinor CopyVector);
        }
    }
}

struct Instruction<'a, P, L> {
    lanes: L,
    memory: &'a mut [Pack<P>],
    /// The last slot that has room for a vector, unless every slot fits a byte.
    last: Option<usize>,
    operation: &'a Operation,
}

// Plain loops, since a closure would not inherit the caller's instruction set.
impl<P: Precision, L: Lanes<P>> Instruction<'_, P, L> {
    #[inline(always)]
    fn execute(&mut self, kernel: Kernel) {
        let [a, b] = self.operation.operands;
        match kernel {
            Kernel::Dot => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                self.write([v[0].times(w[1]).plus(v[1], w[0]).minus(v[2], w[3]).minus(v[3], w[2])]);
            }
            Kernel::Epsilon => {
                let (s, t) = (self.read::<2>(a), self.read::<2>(b));
                self.write([s[0].times(t[1]).minus(s[1], t[0])]);
            }
            Kernel::Sigma => {
                let (v, s) = (self.read::<4>(a), self.read::<2>(b));
                self.write([v[1].times(s[0]).minus(v[3], s[1]), v[0].times(s[1]).minus(v[2], s[0])]);
            }
            Kernel::SigmaBar => {
                let (v, s) = (self.read::<4>(a), self.read::<2>(b));
                self.write([v[0].times(s[0]).plus(v[3], s[1]), v[1].times(s[1]).plus(v[2], s[0])]);
            }
            Kernel::Pair => {
                let (s, t) = (self.read::<2>(a), self.read::<2>(b));
                let zero = Wide::load(self.lanes, &Pack::default());
                self.write([
                    s[0].times(t[1]),
                    zero.minus(s[1], t[0]),
                    s[1].times(t[1]),
                    zero.minus(s[0], t[0]),
                ]);
            }
            Kernel::MatrixProduct => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                let diagonal = [v[0].times(w[0]).plus(v[3], w[2]), v[1].times(w[1]).plus(v[2], w[3])];
                let others = [v[2].times(w[0]).plus(v[1], w[2]), v[0].times(w[3]).plus(v[3], w[1])];
                self.write([diagonal[0], diagonal[1], others[0], others[1]]);
            }
            Kernel::TimesAdjugate => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                let diagonal = [v[0].times(w[1]).minus(v[3], w[2]), v[1].times(w[0]).minus(v[2], w[3])];
                let others = [v[2].times(w[1]).minus(v[1], w[2]), v[3].times(w[0]).minus(v[0], w[3])];
                self.write([diagonal[0], diagonal[1], others[0], others[1]]);
            }
            Kernel::ScaleScalar => self.scale::<1>(a, b),
            Kernel::ScaleSpinor => self.scale::<2>(a, b),
            Kernel::ScaleVector => self.scale::<4>(a, b),
            Kernel::CopyScalar => self.write(self.read::<1>(a)),
            Kernel::CopySpinor => self.write(self.read::<2>(a)),
            Kernel::CopyVector => self.write(self.read::<4>(a)),
        }
    }

    /// The slots of a value. Its one comparison lets the compiler drop those of slicing.
    #[inline(always)]
    fn range<const N: usize>(&self, slot: Slot) -> Range<usize> {
        let start = if self.last.is_some() { slot as usize } else { usize::from(slot as u8) };
        assert!(self.last.is_none_or(|last| start <= last));
        start..start + N
    }

    #[inline(always)]
    fn read<const N: usize>(&self, slot: Slot) -> [Wide<P, L>; N] {
        let packs = &self.memory[self.range::<N>(slot)];
        let mut values = [Wide::load(self.lanes, &packs[0]); N];
        for (value, pack) in values.iter_mut().zip(packs) {
            *value = Wide::load(self.lanes, pack);
        }
        values
    }

    #[inline(always)]
    fn write<const N: usize>(&mut self, mut values: [Wide<P, L>; N]) {
        let Operation { addend, result, factor, single_factor, .. } = *self.operation;
        if addend != ZERO {
            let factor = self.lanes.load(P::splat_either(factor, single_factor));
            let addend = self.read::<N>(addend);
            for index in 0..N {
                values[index] = addend[index].plus_weighted(factor, values[index]);
            }
        }
        let range = self.range::<N>(result);
        for (index, pack) in self.memory[range].iter_mut().enumerate() {
            *pack = values[index].store();
        }
    }

    #[inline(always)]
    fn scale<const N: usize>(&mut self, scalar: Slot, other: Slot) {
        let ([scalar], mut values) = (self.read::<1>(scalar), self.read::<N>(other));
        for value in &mut values {
            *value = scalar.times(*value);
        }
        self.write(values);
    }
}
