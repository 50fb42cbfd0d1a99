//! Tr(ρ_production · ⊗ρ_decay): the part of an event's probability that joins the decays to the production.

use num_complex::Complex64;

use crate::error::Result;
use crate::kinematics::Vector;
use crate::production::SpinState;
use crate::spin::{self, Density, Matrix, State};

#[derive(Clone, Copy)]
pub(crate) struct DecayMatrix {
    /// The number of the parent's spin states.
    pub states: usize,
    pub entries: Matrix,
}

impl DecayMatrix {
    /// `rows` holds an amplitude for each of the parent's states, for each state of the products in turn.
    pub fn of(states: usize, rows: &[Complex64]) -> Self {
        let mut entries = Matrix::default();
        for row in rows.chunks_exact(states) {
            let state: State =
                std::array::from_fn(|index| row.get(index).copied().unwrap_or_default().conj());
            spin::add_projector(&mut entries, 1.0, &state);
        }
        Self { states, entries }
    }

    /// The squared amplitude of an unpolarised parent's decay.
    pub fn mean(&self) -> f64 {
        spin::trace(&self.entries) / self.states as f64
    }
}

#[derive(Default)]
pub(crate) struct SpinTrace {
    density: Density,
    /// Else the parents are unpolarised and independent, and `density` has no meaning.
    is_correlated: bool,
    /// One for each parent.
    pub decays: Vec<DecayMatrix>,
}

impl SpinTrace {
    /// Takes the true density matrix of a state, with a trace of 1, or unpolarised parents.
    pub fn set_state(&mut self, state: Option<&SpinState>) -> Result<()> {
        self.is_correlated = state.is_some();
        state.map_or(Ok(()), |state| state.write_density(&mut self.density))
    }

    /// The production's density matrix, without entries, to be filled.
    pub fn cleared_production(&mut self) -> &mut Density {
        self.is_correlated = true;
        self.density.entries.clear();
        &mut self.density
    }

    pub fn whole(&mut self) -> f64 {
        if self.is_correlated { self.terms().iter().sum() } else { self.isotropic() }
    }

    /// The trace for unpolarised and independent parents.
    pub fn isotropic(&self) -> f64 {
        self.decays.iter().map(DecayMatrix::mean).product()
    }

    /// The trace for independent parents, each with the polarisation that it has on its own.
    pub fn uncorrelated(&mut self) -> f64 {
        if !self.is_correlated {
            return self.isotropic();
        }
        let unit: Matrix =
            std::array::from_fn(|row| std::array::from_fn(|column| f64::from(row == column).into()));
        let alone = |kept: usize| {
            let matrices = self.decays.iter().enumerate();
            self.density.trace_with(
                matrices
                    .map(|(index, decay)| (decay.states, if index == kept { &decay.entries } else { &unit })),
            )
        };
        (0..self.decays.len()).map(alone).product()
    }

    /// Goes over to each parent's helicity states, along its axis. That changes the terms, but not their sum.
    pub fn turn_to_helicities(&mut self, axis_of: impl Fn(usize) -> Option<Vector>) {
        let operator = |index: usize, states: usize| spin::to_helicities(states, axis_of(index), false);
        let operators: Vec<(usize, Matrix)> = self
            .decays
            .iter()
            .enumerate()
            .map(|(index, decay)| (decay.states, operator(index, decay.states)))
            .collect();
        for (decay, (states, operator)) in self.decays.iter_mut().zip(&operators) {
            decay.entries = spin::transformed(*states, operator, &decay.entries);
        }
        self.density.transform(operators.into_iter());
    }

    /// The terms of a correlated trace, as [`Density::terms_with`] orders them.
    pub fn terms(&mut self) -> &[f64] {
        self.density.terms_with(self.decays.iter().map(|decay| (decay.states, &decay.entries)))
    }
}
