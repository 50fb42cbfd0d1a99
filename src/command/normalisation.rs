//! From the events' branching factors to the change in a file's cross sections.

use crate::formats::{Factors, Sample, Scaling, Weighted};

/// Sums over events, of the weight w and the branching factor f.
#[derive(Clone, Copy, Debug)]
struct WeightSums {
    events: f64,
    /// Σ w and Σ w f
    signed: [f64; 2],
    /// Σ |w| and Σ |w| f
    absolute: [f64; 2],
    /// Σ w²
    squares: f64,
    least_factor: f64,
    largest_factor: f64,
    /// Of |w| f.
    largest_weight: f64,
}

impl WeightSums {
    fn of(weight: f64, factor: f64) -> Self {
        Self {
            events: 1.0,
            signed: [weight, weight * factor],
            absolute: [weight.abs(), weight.abs() * factor],
            squares: weight * weight,
            least_factor: factor,
            largest_factor: factor,
            largest_weight: weight.abs() * factor,
        }
    }

    fn plus(self, other: Self) -> Self {
        let add = |ours: [f64; 2], theirs: [f64; 2]| [ours[0] + theirs[0], ours[1] + theirs[1]];
        Self {
            events: self.events + other.events,
            signed: add(self.signed, other.signed),
            absolute: add(self.absolute, other.absolute),
            squares: self.squares + other.squares,
            least_factor: self.least_factor.min(other.least_factor),
            largest_factor: self.largest_factor.max(other.largest_factor),
            largest_weight: self.largest_weight.max(other.largest_weight),
        }
    }

    /// Factors that differ by rounding alone, such as a top's and an antitop's, are one factor.
    fn is_uniform(&self) -> bool {
        self.largest_factor - self.least_factor <= 1e-12 * self.largest_factor
    }

    fn factors(&self) -> Factors {
        let largest = self.largest_factor;
        let mut means = [self.signed, self.absolute].into_iter().map(|[before, after]| after / before);
        let mean = means.find(|mean| mean.is_finite() && !self.is_uniform()).unwrap_or(largest);
        Factors { mean, largest }
    }

    /// The pb that a weight of 1 stands for. It is 1 if the weights' mean is the cross section already.
    fn weight_unit(&self, cross_section: f64) -> f64 {
        let mean = self.signed[0] / self.events;
        let error = ((self.squares / self.events - mean * mean).max(0.0) / self.events).sqrt();
        let unit = cross_section / mean;
        let in_pb = (mean - cross_section).abs() <= 4.0 * error + 1e-4 * cross_section.abs();
        if in_pb || !unit.is_normal() || unit < 0.0 { 1.0 } else { unit }
    }
}

/// A tally for each process that the head declares, and one for all other events.
#[derive(Clone, Debug, Default)]
pub(super) struct Tallies {
    processes: Vec<(Option<i32>, WeightSums)>,
    /// The last of the cross sections that HepMC3 events carry.
    pub estimate: Option<[f64; 2]>,
}

impl Tallies {
    pub fn clear(&mut self) {
        self.processes.clear();
        self.estimate = None;
    }

    #[inline]
    pub fn count(&mut self, sample: &Sample, process: i32, weight: f64, factor: f64) {
        let declared = self.position(Some(process)).is_ok()
            || sample.processes.iter().any(|known| known.id == Some(process));
        self.add(declared.then_some(process), WeightSums::of(weight, factor));
    }

    pub fn merge(&mut self, other: &Self) {
        other.processes.iter().for_each(|&(process, tally)| self.add(process, tally));
        self.estimate = other.estimate.or(self.estimate);
    }

    fn position(&self, process: Option<i32>) -> Result<usize, usize> {
        self.processes.binary_search_by_key(&process, |entry| entry.0)
    }

    fn add(&mut self, process: Option<i32>, tally: WeightSums) {
        match self.position(process) {
            Ok(index) => self.processes[index].1 = self.processes[index].1.plus(tally),
            Err(index) => self.processes.insert(index, (process, tally)),
        }
    }

    fn total(&self) -> Option<WeightSums> {
        self.processes.iter().map(|entry| entry.1).reduce(WeightSums::plus)
    }

    /// Whether all the events have one factor.
    pub fn is_uniform(&self) -> bool {
        self.total().is_none_or(|total| total.is_uniform())
    }

    /// Whether each of the sample's processes has an event here.
    pub fn covers(&self, sample: &Sample) -> bool {
        sample.processes.iter().all(|process| process.id.is_some() && self.position(process.id).is_ok())
    }

    /// The least and the largest factor.
    pub fn range(&self) -> [f64; 2] {
        self.total().map_or([1.0; 2], |total| [total.least_factor, total.largest_factor])
    }

    /// The scaling of a sample whose events are like these. A process without any gets the others' mean.
    pub fn scaling(&self, sample: &Sample) -> Scaling {
        let Some(total) = self.total().filter(|total| !total.is_uniform()) else {
            return Scaling { estimate: self.estimate, ..Scaling::uniform(sample, self.range()[1]) };
        };
        let tally_of =
            |id: Option<i32>| id.and(self.position(id).ok()).map_or(total, |index| self.processes[index].1);
        let sample = &sample.updated(self.estimate);
        let processes = sample.processes.iter().map(|process| tally_of(process.id).factors()).collect();
        let weighted = sample.unweighted.then(|| {
            let unit = total.weight_unit(sample.cross_section());
            Weighted { unit, largest_weight: unit * total.largest_weight }
        });
        let mut scaling = Scaling { overall: total.factors(), processes, weighted, estimate: self.estimate };
        // A total in the head must stay the sum of its processes.
        let declared = scaling.apply(sample).cross_section() / sample.cross_section();
        if declared.is_finite() {
            scaling.overall.mean = declared;
        }
        scaling
    }
}

/// Every field of the tallies, exactly, for a piece's seal.
pub(super) type TallyBits = (Vec<(Option<i32>, [u64; 9])>, Option<[u64; 2]>);

impl Tallies {
    pub fn to_bits(&self) -> TallyBits {
        let bits = |&(process, sums): &(_, WeightSums)| {
            let WeightSums {
                events,
                signed: [a, b],
                absolute: [c, d],
                squares,
                least_factor,
                largest_factor,
                largest_weight,
            } = sums;
            (
                process,
                [events, a, b, c, d, squares, least_factor, largest_factor, largest_weight].map(f64::to_bits),
            )
        };
        (self.processes.iter().map(bits).collect(), self.estimate.map(|estimate| estimate.map(f64::to_bits)))
    }

    pub fn from_bits((processes, estimate): TallyBits) -> Self {
        let sums = |(process, bits): (_, [u64; 9])| {
            let [events, a, b, c, d, squares, least_factor, largest_factor, largest_weight] =
                bits.map(f64::from_bits);
            (
                process,
                WeightSums {
                    events,
                    signed: [a, b],
                    absolute: [c, d],
                    squares,
                    least_factor,
                    largest_factor,
                    largest_weight,
                },
            )
        };
        Self {
            processes: processes.into_iter().map(sums).collect(),
            estimate: estimate.map(|bits| bits.map(f64::from_bits)),
        }
    }
}
