//! From the events' branching factors to the change in a file's cross sections.

use crate::event::GroupPlace;
use crate::formats::{Factors, Sample, Scaling, Weighted};

/// Sums over events, of the weight w and the branching factor f.
#[derive(Clone, Copy, Debug)]
struct WeightSums {
    events: f64,
    /// Σ w and Σ w f
    signed: [f64; 2],
    /// Σ |w| and Σ |w| f
    absolute: [f64; 2],
    /// Σ w² and Σ (w f)²
    squares: [f64; 2],
    /// The least and the largest |w|.
    sizes: [f64; 2],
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
            squares: [weight * weight, (weight * factor).powi(2)],
            sizes: [weight.abs(); 2],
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
            squares: add(self.squares, other.squares),
            sizes: [self.sizes[0].min(other.sizes[0]), self.sizes[1].max(other.sizes[1])],
            least_factor: self.least_factor.min(other.least_factor),
            largest_factor: self.largest_factor.max(other.largest_factor),
            largest_weight: self.largest_weight.max(other.largest_weight),
        }
    }

    /// The sums of a group, as those of one event.
    fn as_one_event(self) -> Self {
        Self { events: 1.0, squares: self.signed.map(|sum| sum * sum), ..self }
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

    /// The mean weight and its error, before the factors and after.
    fn mean_weights(&self) -> [[f64; 2]; 2] {
        [0, 1].map(|stage| {
            let mean = self.signed[stage] / self.events;
            [mean, ((self.squares[stage] / self.events - mean * mean).max(0.0) / self.events).sqrt()]
        })
    }

    /// How the weights are brought to pb, if readers would otherwise get another cross section or distribution.
    fn weighted(&self, sample: &Sample) -> Option<Weighted> {
        let is_needed = match sample.unweighted {
            true => !self.is_uniform() || (sample.needs_weights_in_pb && self.sizes[0] != self.sizes[1]),
            false => sample.needs_weights_in_pb,
        };
        let ([mean, error], cross_section) = (self.mean_weights()[0], sample.cross_section());
        // The mean of weights that are in pb already may differ from XSECUP by chance.
        let chance = if sample.needs_weights_in_pb { 0.0 } else { 4.0 * error };
        let in_pb = (mean - cross_section).abs() <= chance + 1e-4 * cross_section.abs();
        let unit = Some(cross_section / mean)
            .filter(|unit| !in_pb && unit.is_normal() && *unit > 0.0)
            .unwrap_or(1.0);
        is_needed.then_some(Weighted { unit, largest_weight: unit * self.largest_weight })
    }
}

/// A tally for each process that the head declares, and one for all other events.
#[derive(Clone, Debug, Default)]
pub(super) struct Tallies {
    processes: Vec<(Option<i32>, WeightSums)>,
    /// The process and the sums of a group that may get more members.
    open_group: Option<(Option<i32>, WeightSums)>,
    /// The last of the cross sections that HepMC3 events carry.
    pub estimate: Option<[f64; 2]>,
}

impl Tallies {
    pub fn clear(&mut self) {
        self.processes.clear();
        self.open_group = None;
        self.estimate = None;
    }

    /// A group counts as one event, of its first member's process, once it is closed.
    #[inline]
    pub fn count(
        &mut self,
        sample: &Sample,
        process: i32,
        group: Option<GroupPlace>,
        weight: f64,
        factor: f64,
    ) {
        let sums = WeightSums::of(weight, factor);
        if let (Some(GroupPlace::Later), Some((_, open))) = (group, &mut self.open_group) {
            *open = open.plus(sums);
            return;
        }
        self.close_group();
        let declared = self.position(Some(process)).is_ok()
            || sample.processes.iter().any(|known| known.id == Some(process));
        match group {
            Some(_) => self.open_group = Some((declared.then_some(process), sums)),
            None => self.add(declared.then_some(process), sums),
        }
    }

    pub fn close_group(&mut self) {
        if let Some((process, sums)) = self.open_group.take() {
            self.add(process, sums.as_one_event());
        }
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

    /// The input's mean weight and its error.
    pub fn mean_weight(&self) -> Option<[f64; 2]> {
        self.total().map(|total| total.mean_weights()[0])
    }

    /// The least and the largest factor.
    pub fn range(&self) -> [f64; 2] {
        self.total().map_or([1.0; 2], |total| [total.least_factor, total.largest_factor])
    }

    /// The scaling of a sample whose events are like these. A process without any gets the others' mean.
    pub fn scaling(&self, sample: &Sample) -> Scaling {
        let mut scaling = Scaling { estimate: self.estimate, ..Scaling::uniform(sample, self.range()[1]) };
        let Some(total) = self.total() else { return scaling };
        let sample = &sample.updated(self.estimate);
        scaling.weighted = total.weighted(sample);
        scaling.mean_weight = sample.needs_mean_weight.then(|| total.mean_weights()[1]);
        if total.is_uniform() {
            return scaling;
        }
        let tally_of =
            |id: Option<i32>| id.and(self.position(id).ok()).map_or(total, |index| self.processes[index].1);
        scaling.processes = sample.processes.iter().map(|process| tally_of(process.id).factors()).collect();
        scaling.overall = total.factors();
        // A total in the head must stay the sum of its processes.
        let declared = scaling.apply(sample).cross_section() / sample.cross_section();
        if declared.is_finite() && !sample.needs_mean_weight {
            scaling.overall.mean = declared;
        }
        scaling
    }
}

/// Every field of the tallies, exactly, for a piece's seal.
pub(super) type TallyBits = (Vec<(Option<i32>, [u64; 12])>, Option<[u64; 2]>);

impl Tallies {
    pub fn to_bits(&self) -> TallyBits {
        let bits = |&(process, sums): &(_, WeightSums)| {
            let WeightSums {
                events,
                signed: [a, b],
                absolute: [c, d],
                squares: [e, f],
                sizes: [g, h],
                least_factor,
                largest_factor,
                largest_weight,
            } = sums;
            (
                process,
                [events, a, b, c, d, e, f, g, h, least_factor, largest_factor, largest_weight]
                    .map(f64::to_bits),
            )
        };
        (self.processes.iter().map(bits).collect(), self.estimate.map(|estimate| estimate.map(f64::to_bits)))
    }

    pub fn from_bits((processes, estimate): TallyBits) -> Self {
        let sums = |(process, bits): (_, [u64; 12])| {
            let [events, a, b, c, d, e, f, g, h, least_factor, largest_factor, largest_weight] =
                bits.map(f64::from_bits);
            (
                process,
                WeightSums {
                    events,
                    signed: [a, b],
                    absolute: [c, d],
                    squares: [e, f],
                    sizes: [g, h],
                    least_factor,
                    largest_factor,
                    largest_weight,
                },
            )
        };
        Self {
            processes: processes.into_iter().map(sums).collect(),
            open_group: None,
            estimate: estimate.map(|bits| bits.map(f64::from_bits)),
        }
    }
}
