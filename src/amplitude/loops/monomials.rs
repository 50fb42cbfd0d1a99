//! The components of symmetric tensors, as monomials in the four components of the loop momentum.

use std::sync::LazyLock;

use crate::amplitude::diagrams::MAX_RING;

/// The number of monomials up to each rank, which is at most the number of lines. They are numbered by rising rank.
pub(super) const UP_TO_RANK: [usize; MAX_RING + 1] = [1, 5, 15, 35, 70, 126];

/// One factor of a monomial, and the monomial without it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Factor {
    pub axis: usize,
    pub rest: usize,
}

pub(super) struct Monomials {
    /// Every factor of each monomial, with repetitions.
    pub factors: Vec<Vec<Factor>>,
    /// The monomial for each choice of one factor from each line, as digits in base 5: 0 for none, or 1 + its axis.
    pub of_choice: Vec<u8>,
}

pub(super) static MONOMIALS: LazyLock<Monomials> = LazyLock::new(|| {
    let axes_of = |choice: usize| {
        let digits = (0..MAX_RING as u32).map(|line| choice / 5usize.pow(line) % 5);
        let mut axes: Vec<usize> = digits.filter_map(|digit| digit.checked_sub(1)).collect();
        axes.sort_unstable();
        (axes.len(), axes)
    };
    let choices: Vec<_> = (0..5usize.pow(MAX_RING as u32)).map(axes_of).collect();
    let mut distinct = choices.clone();
    distinct.sort_unstable();
    distinct.dedup();
    let number = |monomial: &(usize, Vec<usize>)| distinct.partition_point(|earlier| earlier < monomial);
    let factors = distinct.iter().map(|(rank, axes)| {
        let without = |at: usize| number(&(rank - 1, [&axes[..at], &axes[at + 1..]].concat()));
        (0..*rank).map(|at| Factor { axis: axes[at], rest: without(at) }).collect()
    });
    Monomials {
        factors: factors.collect(),
        of_choice: choices.iter().map(|choice| number(choice) as u8).collect(),
    }
});
