//! A sample's cross sections, and how the decays change them.

/// A cross section or a mean weight, with its statistical error.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Estimate {
    pub value: f64,
    pub error: f64,
}

/// A process as a file's head declares it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct DeclaredProcess {
    /// `None` stands for all the events.
    pub id: Option<i32>,
    /// In pb, like its error.
    pub cross_section: f64,
    pub error: f64,
}

/// What a file's head says about its beams and normalisation.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct DeclaredSample {
    /// PDG codes; 0 if unknown.
    pub beams: [i32; 2],
    /// In GeV.
    pub beam_energies: [f64; 2],
    /// Empty if the head declares none.
    pub processes: Vec<DeclaredProcess>,
    /// Readers take every event to weigh the same (IDWTUP = ±3).
    pub unweighted: bool,
    /// The output's readers take the mean weight for the cross section, and the input's did not.
    pub needs_weights_in_pb: bool,
    /// The output must state the cross section, and the input has it only as its mean weight.
    pub needs_mean_weight: bool,
}

impl DeclaredSample {
    pub fn cross_section(&self) -> f64 {
        self.processes.iter().map(|process| process.cross_section).sum()
    }

    /// The same sample with this total cross section, if one is given, in place of its processes'.
    pub fn updated(&self, estimate: Option<Estimate>) -> Self {
        let total = estimate
            .map(|Estimate { value, error }| vec![DeclaredProcess { id: None, cross_section: value, error }]);
        Self { processes: total.unwrap_or_else(|| self.processes.clone()), ..*self }
    }
}

/// The branching factors of a set of events.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Factors {
    /// The mean by weight, which scales the cross section.
    pub mean: f64,
    /// The largest factor, which scales the largest weight.
    pub largest: f64,
}

/// How a file's cross sections change.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Scaling {
    pub overall: Factors,
    /// In the order of [`DeclaredSample::processes`].
    pub processes: Vec<Factors>,
    /// Set if the weights are brought to pb, as when an unweighted sample becomes a weighted one.
    pub weighted: Option<Weighted>,
    /// Some factors are negative.
    pub changes_signs: bool,
    /// The input's last estimate of its cross section and error, if its events have any.
    pub estimate: Option<Estimate>,
    /// The mean of the weights written and its error, if the sample needs it.
    pub mean_weight: Option<Estimate>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Weighted {
    /// The pb that a weight of 1 stands for. The factor given to a codec includes it.
    pub unit: f64,
    /// The largest weight written, in pb.
    pub largest_weight: f64,
}

impl Scaling {
    /// For a sample whose events all have this factor.
    pub fn uniform(sample: &DeclaredSample, factor: f64) -> Self {
        let overall = Factors { mean: factor, largest: factor };
        Self {
            overall,
            processes: vec![overall; sample.processes.len()],
            weighted: None,
            changes_signs: false,
            estimate: None,
            mean_weight: None,
        }
    }

    /// For a sample whose weights all grow by a further factor, at the same cross section.
    pub fn with_larger_weights(mut self, factor: f64) -> Self {
        self.processes.iter_mut().chain([&mut self.overall]).for_each(|factors| factors.largest *= factor);
        self
    }

    /// What is left to do to a file that was written with the scaling `done`.
    pub fn after(&self, done: &Self) -> Self {
        let ratio = |wanted: f64, done: f64| if done == 0.0 { 1.0 } else { wanted / done };
        let rest = |wanted: &Factors, done: &Factors| Factors {
            mean: ratio(wanted.mean, done.mean),
            largest: ratio(wanted.largest, done.largest),
        };
        let unit = self.weight_unit() / done.weight_unit();
        Self {
            overall: rest(&self.overall, &done.overall),
            processes: self
                .processes
                .iter()
                .zip(&done.processes)
                .map(|(wanted, done)| rest(wanted, done))
                .collect(),
            weighted: self.weighted.or(done.weighted).map(|weighted| Weighted { unit, ..weighted }),
            changes_signs: self.changes_signs,
            estimate: None,
            mean_weight: self.mean_weight,
        }
    }

    /// Whether the two differ by no more than the rounding of their sums.
    pub fn agrees_with(&self, other: &Self) -> bool {
        let numbers = |scaling: &Self| -> Vec<f64> {
            let factors = scaling.processes.iter().chain([&scaling.overall]);
            factors
                .flat_map(|factors| [factors.mean, factors.largest])
                .chain([scaling.weight_unit(), scaling.mean_weight.map_or(0.0, |mean| mean.value)])
                .collect()
        };
        let mut pairs = numbers(self).into_iter().zip(numbers(other));
        self.weighted.is_some() == other.weighted.is_some()
            && self.changes_signs == other.changes_signs
            && pairs.all(|(a, b)| (a - b).abs() <= 1e-11 * a.abs())
    }

    pub fn weight_unit(&self) -> f64 {
        self.weighted.map_or(1.0, |weighted| weighted.unit)
    }

    /// The sample as the decays leave it.
    pub fn apply(&self, sample: &DeclaredSample) -> DeclaredSample {
        if self.mean_weight.is_some() {
            return sample.updated(self.mean_weight);
        }
        let mut sample = sample.updated(self.estimate);
        for (process, factors) in
            sample.processes.iter_mut().zip(self.processes.iter().chain([&self.overall]))
        {
            process.cross_section *= factors.mean;
            process.error *= factors.mean.abs();
        }
        sample
    }
}
