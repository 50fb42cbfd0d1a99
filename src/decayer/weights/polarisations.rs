//! The projected over the whole spin weight, for each combination of the parents' polarisations.

use crate::amplitude::Amplitudes;
use crate::card::Settings;
use crate::error::Result;
use crate::kinematics::Vector;
use crate::model::Spin;
use crate::spin::{self, Density, Mask, Masked, Matrix};

/// The labels that a card asks for, each with its helicities.
pub(super) fn labels(settings: &Settings, spin: Spin) -> &[(String, Vec<i32>)] {
    match spin {
        Spin::Fermion => &settings.polarisation_weights[0],
        Spin::Vector => &settings.polarisation_weights[1],
        _ => &[],
    }
}

/// The entries of one kind of parent's decay matrix, among its helicities, that each sum takes.
#[derive(Default)]
struct LabelMasks {
    /// One for each label. With no label, the whole matrix.
    projected: Vec<Mask>,
    /// All but the interference between labels.
    dephased: Mask,
    whole: Mask,
}

impl LabelMasks {
    fn new(states: usize, labels: &[(String, Vec<i32>)]) -> Self {
        let helicities: Vec<i32> = spin::helicities(states).collect();
        let block = |kept: &[i32]| {
            Mask::of(states, |a, b| kept.contains(&helicities[a]) && kept.contains(&helicities[b]))
        };
        let whole = block(&helicities);
        let mut projected: Vec<Mask> = labels.iter().map(|label| block(&label.1)).collect();
        projected.extend(labels.is_empty().then_some(whole));
        let dephased = projected.iter().fold(Mask::of(states, |a, b| a == b), |all, &own| all.with(own));
        Self { projected, dephased, whole }
    }
}

pub(super) struct Polarisations {
    /// By the number of states.
    masks: [LabelMasks; 6],
    /// Among helicity states, as are the decay matrices.
    amplitudes: Amplitudes,
    decays: Vec<(usize, Matrix)>,
    density: Density,
}

impl Polarisations {
    pub fn new(settings: &Settings) -> Self {
        let masks = std::array::from_fn(|states| match states {
            2 => LabelMasks::new(2, labels(settings, Spin::Fermion)),
            3 => LabelMasks::new(3, labels(settings, Spin::Vector)),
            1 | 5 => LabelMasks::new(states, &[]),
            _ => LabelMasks::default(),
        });
        Self { masks, amplitudes: Amplitudes::default(), decays: Vec::new(), density: Density::default() }
    }

    /// Takes the production, and each parent's number of states, decay matrix and axis of helicity.
    pub fn set<'a>(
        &mut self,
        amplitudes: &Amplitudes,
        parents: impl Iterator<Item = (usize, &'a Matrix, Option<Vector>)>,
    ) -> Result<()> {
        self.amplitudes.values.clone_from(&amplitudes.values);
        self.amplitudes.dimension = amplitudes.dimension;
        self.decays.clear();
        let mut stride = amplitudes.dimension;
        for (states, matrix, axis) in parents {
            let to_helicities = spin::to_helicities(states, axis, false);
            stride /= states;
            spin::apply(&mut self.amplitudes.values, states, stride, &to_helicities);
            self.decays.push((states, spin::transformed(states, &to_helicities, matrix)));
        }
        self.density.set(&self.amplitudes)
    }

    /// Appends the weights, with the last parent's label varying fastest, and returns that of the interference.
    pub fn weigh(&mut self, weights: &mut Vec<f64>) -> f64 {
        let (mut whole, mut dephased) = (0.0, 0.0);
        self.traces(|masks| std::slice::from_ref(&masks.whole), |trace| whole = trace);
        self.traces(|masks| std::slice::from_ref(&masks.dephased), |trace| dephased = trace);
        self.traces(|masks| &masks.projected, |trace| weights.push(trace / whole));
        1.0 - dephased / whole
    }

    fn traces(&mut self, choose: impl Fn(&LabelMasks) -> &[Mask], mut take: impl FnMut(f64)) {
        let masked = self.decays.iter().map(|(states, matrix)| Masked {
            states: *states,
            matrix,
            masks: choose(&self.masks[*states]),
        });
        self.density.traces_with(masked, &mut take);
    }
}
