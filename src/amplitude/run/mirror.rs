//! P T on the open legs' spins: conjugation, and i σ_y for each fermion.

use num_complex::Complex64;

use crate::amplitude::layout::LegKind;

/// Where the amplitude of a column goes, and the signs of its real and imaginary parts there.
#[derive(Clone, Copy, Debug)]
struct Move {
    place: usize,
    signs: [f64; 2],
}

#[derive(Clone, Debug)]
pub(crate) struct MirrorImage {
    /// For each column, the move that leaves it as it is, and the one that mirrors it.
    moves: Vec<[Move; 2]>,
}

impl MirrorImage {
    pub fn new(open: impl Iterator<Item = LegKind>) -> Self {
        let images = open.fold(vec![(0, 1.0)], |earlier, kind| {
            let with = |(column, sign): (usize, f64), state: usize| match kind {
                LegKind::MassiveFermion => (2 * column + 1 - state, if state == 0 { sign } else { -sign }),
                _ => (column * kind.states() + state, sign),
            };
            earlier
                .into_iter()
                .flat_map(|image| (0..kind.states()).map(move |state| with(image, state)))
                .collect()
        });
        let moves = images.into_iter().enumerate().map(|(column, (image, sign))| {
            [Move { place: column, signs: [1.0; 2] }, Move { place: image, signs: [sign, -sign] }]
        });
        Self { moves: moves.collect() }
    }

    /// Where an amplitude goes and what it becomes, if it is mirrored at all. That choice needs no branch.
    #[inline(always)]
    pub fn of(&self, column: usize, value: Complex64, is_mirrored: bool) -> (usize, Complex64) {
        let Move { place, signs: [re, im] } = self.moves[column][usize::from(is_mirrored)];
        (place, Complex64::new(re * value.re, im * value.im))
    }
}
