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

/// A short program keeps its operations. A longer one is packed into runs.
#[derive(Clone, Debug, Default)]
pub(crate) struct Program {
    operations: Vec<Operation>,
    runs: Vec<Run>,
    sums: Vec<Sum>,
    terms: Vec<Term>,
    /// Those of the terms, in double precision.
    factors: Vec<f64>,
    /// The size of the working memory. Any slot in use has room for a vector.
    pub slots: Slot,
}

/// Sums in a row that are alike, and so make one loop.
#[derive(Clone, Copy, Debug)]
struct Run {
    kernel: Kernel,
    has_addends: bool,
    terms_each: u32,
    sums: u32,
}

/// Operations in a row with one kernel and one result, which stays in registers meanwhile.
#[derive(Clone, Copy, Debug)]
struct Sum {
    addend: Slot,
    result: Slot,
}

#[derive(Clone, Copy, Debug)]
struct Term {
    operands: [Slot; 2],
    single_factor: f32,
}

/// The processor predicts each kernel of a program below this length, whose stretches are too short for loops.
pub(crate) const SHORT_PROGRAM: usize = 64;
/// In so much memory a slot that fits a byte needs no check.
const SMALL_MEMORY: usize = u8::MAX as usize + Rank::Vector as usize;

/// Calls a method with the kernel as a constant, and with the number of its result's components.
macro_rules! for_kernel {
    ($kernel:expr, $machine:ident.$method:ident $arguments:tt) => {
        for_kernel!(@ $kernel, $machine.$method $arguments, Dot 1 Epsilon 1 Sigma 2 SigmaBar 2 Pair 4 MatrixProduct 4
            TimesAdjugate 4 ScaleScalar 1 ScaleSpinor 2 ScaleVector 4 CopyScalar 1 CopySpinor 2 CopyVector 4)
    };
    (@ $kernel:expr, $machine:ident.$method:ident $arguments:tt, $($name:ident $size:literal)*) => {
        match $kernel {
            $(Kernel::$name => $machine.$method::<$size>(Kernel::$name, $arguments),)*
        }
    };
}

impl Program {
    pub fn new(operations: Vec<Operation>, slots_in_use: Slot) -> Self {
        let slots = (slots_in_use + Rank::Vector as Slot).max(SMALL_MEMORY as Slot);
        if operations.len() < SHORT_PROGRAM && slots as usize == SMALL_MEMORY {
            return Self { operations, slots, ..Self::default() };
        }
        let mut program = Self {
            terms: Vec::from_iter(
                operations
                    .iter()
                    .map(|&Operation { operands, single_factor, .. }| Term { operands, single_factor }),
            ),
            factors: operations.iter().map(|operation| operation.factor).collect(),
            slots,
            ..Self::default()
        };
        for sum in
            operations.chunk_by(|a, b| (a.kernel, a.result, a.result) == (b.kernel, b.addend, b.result))
        {
            let Operation { kernel, addend, result, .. } = sum[0];
            let run = Run { kernel, has_addends: addend != ZERO, terms_each: sum.len() as u32, sums: 1 };
            let form = |run: &Run| (run.kernel, run.has_addends, run.terms_each);
            match program.runs.last_mut().filter(|last| form(last) == form(&run)) {
                Some(last) => last.sums += 1,
                None => program.runs.push(run),
            }
            program.sums.push(Sum { addend, result });
        }
        program
    }

    pub fn factors(&self) -> impl Iterator<Item = f64> {
        self.operations.iter().map(|operation| operation.factor).chain(self.factors.iter().copied())
    }

    /// The memory that it holds.
    pub fn bytes(&self) -> usize {
        size_of_val(&self.operations[..])
            + size_of::<Run>() * self.runs.capacity()
            + size_of::<Sum>() * self.sums.capacity()
            + (size_of::<Term>() + size_of::<f64>()) * self.terms.len()
    }

    #[inline(always)]
    pub(super) fn run<P: Precision, L: Lanes<P>>(&self, lanes: L, memory: &mut [Pack<P>]) {
        if self.runs.is_empty() {
            let mut machine = Machine { lanes, memory: &mut memory[..SMALL_MEMORY], is_small: true };
            for operation in &self.operations {
                for_kernel!(operation.kernel, machine.operate { operation });
            }
            return;
        }
        let mut machine = Machine { lanes, memory, is_small: false };
        let mut rest = Stream { sums: &self.sums, terms: &self.terms, factors: &self.factors };
        for &run in &self.runs {
            for_kernel!(run.kernel, machine.add_up(run, &mut rest));
        }
    }
}

/// What is left of a long program.
struct Stream<'a> {
    sums: &'a [Sum],
    terms: &'a [Term],
    factors: &'a [f64],
}

struct Machine<'a, P, L> {
    lanes: L,
    memory: &'a mut [Pack<P>],
    /// Every slot fits a byte.
    is_small: bool,
}

// Plain loops, since a closure would not inherit the caller's instruction set.
impl<P: Precision, L: Lanes<P>> Machine<'_, P, L> {
    #[inline(always)]
    fn operate<const N: usize>(&mut self, kernel: Kernel, operation: &Operation) {
        let Operation { operands, factor, single_factor, addend, result, .. } = *operation;
        let values = match addend {
            ZERO => self.product::<N>(kernel, operands),
            _ => self.added(self.read(addend), P::splat_either(factor, single_factor), kernel, operands),
        };
        self.write(result, values);
    }

    #[inline(always)]
    fn add_up<const N: usize>(&mut self, kernel: Kernel, (run, rest): (Run, &mut Stream<'_>)) {
        let (sums, later) = rest.sums.split_at(run.sums as usize);
        let count = run.terms_each as usize;
        let (terms, later_terms) = rest.terms.split_at(count * sums.len());
        let (factors, later_factors) = rest.factors.split_at(terms.len());
        *rest = Stream { sums: later, terms: later_terms, factors: later_factors };
        if count == 1 && !run.has_addends {
            for (sum, term) in sums.iter().zip(terms) {
                self.write::<N>(sum.result, self.product(kernel, term.operands));
            }
            return;
        }
        let mut terms = terms.iter().zip(factors);
        for &Sum { addend, result } in sums {
            let mut values = if run.has_addends {
                self.read::<N>(addend)
            } else {
                let Some((first, _)) = terms.next() else { return };
                self.product(kernel, first.operands)
            };
            for _ in usize::from(!run.has_addends)..count {
                let Some((term, &factor)) = terms.next() else { return };
                values =
                    self.added(values, P::splat_either(factor, term.single_factor), kernel, term.operands);
            }
            self.write(result, values);
        }
    }

    /// `N` must be the number of the result's components.
    #[inline(always)]
    fn product<const N: usize>(&self, kernel: Kernel, [a, b]: [Slot; 2]) -> [Wide<P, L>; N] {
        match kernel {
            Kernel::Dot => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                // Two halves, so that fewer steps wait for one another.
                sized([v[0].times(w[1]).plus(v[1], w[0]).less(v[2].times(w[3]).plus(v[3], w[2]))])
            }
            Kernel::Epsilon => {
                let (s, t) = (self.read::<2>(a), self.read::<2>(b));
                sized([s[0].times(t[1]).minus(s[1], t[0])])
            }
            Kernel::Sigma => {
                let (v, s) = (self.read::<4>(a), self.read::<2>(b));
                sized([v[1].times(s[0]).minus(v[3], s[1]), v[0].times(s[1]).minus(v[2], s[0])])
            }
            Kernel::SigmaBar => {
                let (v, s) = (self.read::<4>(a), self.read::<2>(b));
                sized([v[0].times(s[0]).plus(v[3], s[1]), v[1].times(s[1]).plus(v[2], s[0])])
            }
            Kernel::Pair => {
                let (s, t) = (self.read::<2>(a), self.read::<2>(b));
                let zero = Wide::load(self.lanes, &Pack::default());
                sized([s[0].times(t[1]), zero.minus(s[1], t[0]), s[1].times(t[1]), zero.minus(s[0], t[0])])
            }
            Kernel::MatrixProduct => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                let diagonal = [v[0].times(w[0]).plus(v[3], w[2]), v[1].times(w[1]).plus(v[2], w[3])];
                let others = [v[2].times(w[0]).plus(v[1], w[2]), v[0].times(w[3]).plus(v[3], w[1])];
                sized([diagonal[0], diagonal[1], others[0], others[1]])
            }
            Kernel::TimesAdjugate => {
                let (v, w) = (self.read::<4>(a), self.read::<4>(b));
                let diagonal = [v[0].times(w[1]).minus(v[3], w[2]), v[1].times(w[0]).minus(v[2], w[3])];
                let others = [v[2].times(w[1]).minus(v[1], w[2]), v[3].times(w[0]).minus(v[0], w[3])];
                sized([diagonal[0], diagonal[1], others[0], others[1]])
            }
            Kernel::ScaleScalar | Kernel::ScaleSpinor | Kernel::ScaleVector => {
                let ([scalar], mut values) = (self.read::<1>(a), self.read::<N>(b));
                for value in &mut values {
                    *value = scalar.times(*value);
                }
                values
            }
            Kernel::CopyScalar | Kernel::CopySpinor | Kernel::CopyVector => self.read(a),
        }
    }

    /// sum + factor × product
    #[inline(always)]
    fn added<const N: usize>(
        &self,
        mut sum: [Wide<P, L>; N],
        factor: P,
        kernel: Kernel,
        [a, b]: [Slot; 2],
    ) -> [Wide<P, L>; N] {
        let factor = self.lanes.load(factor);
        if matches!(kernel, Kernel::ScaleSpinor | Kernel::ScaleVector) {
            let (scalar, other) = (self.read::<1>(a)[0].weighted(factor), self.read::<N>(b));
            for index in 0..N {
                sum[index] = sum[index].plus(scalar, other[index]);
            }
        } else {
            let product = self.product::<N>(kernel, [a, b]);
            for index in 0..N {
                sum[index] = sum[index].plus_weighted(factor, product[index]);
            }
        }
        sum
    }

    /// The slots of a value.
    #[inline(always)]
    fn range<const N: usize>(&self, slot: Slot) -> Range<usize> {
        let start = if self.is_small { usize::from(slot as u8) } else { slot as usize };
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
    fn write<const N: usize>(&mut self, slot: Slot, values: [Wide<P, L>; N]) {
        let range = self.range::<N>(slot);
        for (index, pack) in self.memory[range].iter_mut().enumerate() {
            *pack = values[index].store();
        }
    }
}

/// The same array, where the two lengths are known to be equal.
#[inline(always)]
fn sized<T: Copy, const M: usize, const N: usize>(values: [T; M]) -> [T; N] {
    *values.first_chunk().expect("a kernel's own rank")
}
