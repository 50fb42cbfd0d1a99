//! The pure spin state of all particles that are still to decay.

use num_complex::Complex64;

use super::random::Random;
use super::trials::{Effort, until_hit};
use crate::amplitude::squared_norm;
use crate::error::Result;
use crate::kinematics::Vector;
use crate::spin::{self, Polarisation, Rotation, State};

#[derive(Debug, Default)]
pub(crate) struct JointState {
    /// The index of the next particle to decay varies slowest. The norm is arbitrary.
    amplitudes: Vec<Complex64>,
    turned: Vec<Complex64>,
    next: Vec<Complex64>,
}

impl JointState {
    #[inline]
    pub fn set(&mut self, amplitudes: &[Complex64]) {
        self.amplitudes.clear();
        self.amplitudes.extend_from_slice(amplitudes);
    }

    /// A particle that is entangled with a twin is unpolarised, and the twin remembers its decay amplitudes.
    pub fn entangle_with_twin(&mut self, states: usize) {
        let diagonal =
            (0..states * states).map(|index| Complex64::from(f64::from(index % (states + 1) == 0)));
        self.amplitudes.clear();
        self.amplitudes.extend(diagonal);
    }

    /// Once only the twin is left: the spin state that feeds the decay, with the helicities that it drew.
    pub fn analyser(&self) -> State {
        let norm = squared_norm(&self.amplitudes).sqrt();
        std::array::from_fn(|index| {
            self.amplitudes.get(index).map_or(Complex64::ZERO, |value| value.conj() / norm)
        })
    }

    /// The density matrix of the first particle, which has `N` states.
    #[inline(always)]
    pub fn reduced<const N: usize>(&self) -> [[Complex64; N]; N] {
        let rest = self.amplitudes.len() / N;
        let parts: [&[Complex64]; N] = std::array::from_fn(|a| &self.amplitudes[a * rest..][..rest]);
        let mut reduced = [[Complex64::ZERO; N]; N];
        for index in 0..rest {
            let column = parts.map(|part| part[index]);
            for (row, left) in reduced.iter_mut().zip(column) {
                row.iter_mut().zip(column).for_each(|(entry, right)| *entry += left * right.conj());
            }
        }
        reduced
    }

    /// Leaves the state of the others, given the state in which the first particle was found.
    #[inline(always)]
    pub fn contract<const N: usize>(&mut self, found: impl FnOnce() -> State) {
        let rest = self.amplitudes.len() / N;
        if rest == 1 {
            self.amplitudes[0] = Complex64::ONE;
        } else {
            let found = found();
            let (kept, later) = self.amplitudes.split_at_mut(rest);
            for (index, amplitude) in kept.iter_mut().enumerate() {
                *amplitude = (1..N).fold(found[0].conj() * *amplitude, |sum, a| {
                    sum + found[a].conj() * later[(a - 1) * rest + index]
                });
            }
        }
        self.amplitudes.truncate(rest);
    }

    /// Measures the spin of the first particle, a fermion, along an axis, and leaves the state of the others.
    pub fn measure_helicity(&mut self, axis: Vector, random: &mut Random) -> f64 {
        let helicity = Polarisation::of(self.reduced()).measure(axis, random.symmetric());
        self.contract::<2>(|| spin::fermion_state(axis * helicity));
        helicity
    }

    /// Draws an orientation for a decay of the first particle, and puts its products in its place. `decay` has the
    /// amplitudes for each of its `states` in turn. The state is turned the other way, so that they stay as they are.
    pub fn orient_decay(
        &mut self,
        decay: &[Complex64],
        states: usize,
        random: &mut Random,
        effort: &mut Effort,
    ) -> Result<Rotation> {
        // No orientation gives more than all of them together: this is the bound 2s + 1.
        let bound = squared_norm(decay) * squared_norm(&self.amplitudes);
        let rotation = until_hit(|| {
            effort.trials += 1;
            let rotation = random.rotation();
            let weight = self.try_decay(decay, states, rotation);
            Ok((random.uniform() * bound < weight).then_some(rotation))
        })?;
        self.keep_decay();
        Ok(rotation)
    }

    /// The same for a particle to which all orientations are alike.
    pub fn apply_decay(&mut self, decay: &[Complex64], states: usize) {
        self.try_decay(decay, states, Rotation::NONE);
        self.keep_decay();
    }

    /// Returns the squared norm of the state that the decay would leave.
    fn try_decay(&mut self, decay: &[Complex64], states: usize, rotation: Rotation) -> f64 {
        let rest = self.amplitudes.len() / states;
        let open = decay.len() / states;
        let backwards = Rotation { axis: -rotation.axis, ..rotation };
        self.turned.clone_from(&self.amplitudes);
        spin::apply(&mut self.turned, states, rest, &backwards.operator(states));
        let contracted = |at: usize| {
            (0..states)
                .map(|a| decay[a * open + at / rest] * self.turned[a * rest + at % rest])
                .sum::<Complex64>()
        };
        self.next.clear();
        self.next.extend((0..open * rest).map(contracted));
        squared_norm(&self.next)
    }

    fn keep_decay(&mut self) {
        let norm = squared_norm(&self.next).sqrt();
        self.amplitudes.clear();
        self.amplitudes.extend(self.next.iter().map(|value| value / norm));
    }
}
