//! From the events' branching factors to the change in a file's cross sections.

use std::ops::RangeInclusive;

use crate::event::GroupPlace;
use crate::formats::{DeclaredSample, Estimate, Factors, Scaling, Weighted};

/// Whether a sample's cross section is the sum of its weights, as with MadGraph's `event_norm = sum`, and not their mean.
pub(super) fn weights_add_up(sum: f64, events: u64, cross_section: f64) -> bool {
    (sum / cross_section - 1.0).abs() < 0.2 && events > 1 && sum != events as f64
}

/// What a decay multiplies an event's weight by. The two differ by the spin weight of an interference.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct EventFactors {
    /// The mean over all decays, which scales the cross section.
    pub mean: f64,
    pub applied: f64,
}

/// Sums of a weight over events.
#[derive(Clone, Copy, Debug)]
struct Sums {
    signed: f64,
    absolute: f64,
    squares: f64,
}

impl Sums {
    fn plus(self, other: Self) -> Self {
        Self {
            signed: self.signed + other.signed,
            absolute: self.absolute + other.absolute,
            squares: self.squares + other.squares,
        }
    }

    /// The members of a group are one entry in the variance.
    fn as_one_entry(self) -> Self {
        Self { squares: self.signed * self.signed, ..self }
    }

    fn mean(&self, events: f64) -> Estimate {
        let value = self.signed / events;
        Estimate { value, error: ((self.squares / events - value * value).max(0.0) / events).sqrt() }
    }
}

/// What some events add up to, with the weight w and the branching factor f.
#[derive(Clone, Copy, Debug)]
struct Tally {
    events: f64,
    /// The sums of w.
    before: Sums,
    /// The sums of w f.
    after: Sums,
    /// The least |w|.
    least_size: f64,
    /// The largest |w|.
    largest_size: f64,
    least_factor: f64,
    largest_factor: f64,
    /// The largest |w| f.
    largest_weight: f64,
}

impl Tally {
    fn of(weight: f64, EventFactors { mean, applied }: EventFactors) -> Self {
        let size = weight.abs();
        Self {
            events: 1.0,
            before: Sums { signed: weight, absolute: size, squares: weight * weight },
            after: Sums { signed: weight * mean, absolute: size * mean, squares: (weight * mean).powi(2) },
            least_size: size,
            largest_size: size,
            least_factor: applied,
            largest_factor: applied.abs(),
            largest_weight: size * applied.abs(),
        }
    }

    fn plus(self, other: Self) -> Self {
        Self {
            events: self.events + other.events,
            before: self.before.plus(other.before),
            after: self.after.plus(other.after),
            least_size: self.least_size.min(other.least_size),
            largest_size: self.largest_size.max(other.largest_size),
            least_factor: self.least_factor.min(other.least_factor),
            largest_factor: self.largest_factor.max(other.largest_factor),
            largest_weight: self.largest_weight.max(other.largest_weight),
        }
    }

    /// The tally of a group, as that of one event.
    fn as_one_event(self) -> Self {
        Self { events: 1.0, before: self.before.as_one_entry(), after: self.after.as_one_entry(), ..self }
    }

    /// Factors that differ by rounding alone, such as a top's and an antitop's, are one factor.
    fn is_uniform(&self) -> bool {
        // A lone event's spin weight is not the mean factor.
        let has_spin_weight =
            (self.after.absolute / (self.before.absolute * self.largest_factor) - 1.0).abs() > 1e-6;
        self.largest_factor - self.least_factor <= 1e-12 * self.largest_factor && !has_spin_weight
    }

    fn factors(&self) -> Factors {
        let largest = self.largest_factor;
        let means = [self.after.signed / self.before.signed, self.after.absolute / self.before.absolute];
        let mean = means.into_iter().find(|mean| mean.is_finite() && !self.is_uniform()).unwrap_or(largest);
        Factors { mean, largest }
    }

    /// How the weights are brought to pb, if readers would otherwise get another cross section or distribution.
    fn weighted(&self, sample: &DeclaredSample) -> Option<Weighted> {
        let is_needed = match sample.unweighted {
            true => {
                !self.is_uniform() || (sample.needs_weights_in_pb && self.least_size != self.largest_size)
            }
            false => sample.needs_weights_in_pb,
        };
        let Estimate { value: mean, error } = self.before.mean(self.events);
        let cross_section = sample.cross_section();
        // The mean of weights that are in pb already may differ from XSECUP by chance.
        let chance = if sample.needs_weights_in_pb { 0.0 } else { 4.0 * error };
        let in_pb = (mean - cross_section).abs() <= chance + 1e-4 * cross_section.abs();
        let unit = Some(cross_section / mean)
            .filter(|unit| !in_pb && unit.is_normal() && *unit > 0.0)
            .unwrap_or(1.0);
        is_needed.then_some(Weighted { unit, largest_weight: unit * self.largest_weight })
    }
}

#[derive(Clone, Copy, Debug)]
struct ProcessTally {
    /// `None` stands for the events of all processes that the head does not declare.
    process: Option<i32>,
    tally: Tally,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Tallies {
    /// Sorted by process.
    processes: Vec<ProcessTally>,
    /// A group that may get more members.
    open_group: Option<ProcessTally>,
    /// The last of the cross sections that HepMC3 events carry.
    pub estimate: Option<Estimate>,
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
        sample: &DeclaredSample,
        process: i32,
        group: Option<GroupPlace>,
        weight: f64,
        factors: EventFactors,
    ) {
        let tally = Tally::of(weight, factors);
        if let (Some(GroupPlace::Later), Some(open)) = (group, &mut self.open_group) {
            open.tally = open.tally.plus(tally);
            return;
        }
        self.close_group();
        let declared = self.position(Some(process)).is_ok()
            || sample.processes.iter().any(|known| known.id == Some(process));
        let entry = ProcessTally { process: declared.then_some(process), tally };
        match group {
            Some(_) => self.open_group = Some(entry),
            None => self.add(entry),
        }
    }

    pub fn close_group(&mut self) {
        if let Some(group) = self.open_group.take() {
            self.add(ProcessTally { tally: group.tally.as_one_event(), ..group });
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other.processes.iter().for_each(|&entry| self.add(entry));
        self.estimate = other.estimate.or(self.estimate);
    }

    fn position(&self, process: Option<i32>) -> Result<usize, usize> {
        self.processes.binary_search_by_key(&process, |entry| entry.process)
    }

    fn add(&mut self, entry: ProcessTally) {
        match self.position(entry.process) {
            Ok(index) => self.processes[index].tally = self.processes[index].tally.plus(entry.tally),
            Err(index) => self.processes.insert(index, entry),
        }
    }

    fn total(&self) -> Option<Tally> {
        self.processes.iter().map(|entry| entry.tally).reduce(Tally::plus)
    }

    /// Whether all the events have one factor.
    pub fn is_uniform(&self) -> bool {
        self.total().is_none_or(|total| total.is_uniform())
    }

    /// Whether each of the sample's processes has an event here.
    pub fn covers(&self, sample: &DeclaredSample) -> bool {
        sample.processes.iter().all(|process| process.id.is_some() && self.position(process.id).is_ok())
    }

    /// The input's mean weight.
    pub fn mean_weight(&self) -> Option<Estimate> {
        self.total().map(|total| total.before.mean(total.events))
    }

    /// The least and the largest factor.
    pub fn range(&self) -> RangeInclusive<f64> {
        self.total().map_or(1.0..=1.0, |total| total.least_factor..=total.largest_factor)
    }

    /// The scaling of a sample whose events are like these. A process without any gets the others' mean.
    pub fn scaling(&self, sample: &DeclaredSample) -> Scaling {
        let mut scaling =
            Scaling { estimate: self.estimate, ..Scaling::uniform(sample, *self.range().end()) };
        let Some(total) = self.total() else { return scaling };
        let sample = &sample.updated(self.estimate);
        scaling.weighted = total.weighted(sample);
        scaling.changes_signs = total.least_factor < 0.0;
        scaling.mean_weight = sample.needs_mean_weight.then(|| total.after.mean(total.events));
        if total.is_uniform() {
            return scaling;
        }
        let tally_of = |id: Option<i32>| {
            id.and(self.position(id).ok()).map_or(total, |index| self.processes[index].tally)
        };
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

impl Tally {
    /// The order is that of the seals which released versions wrote.
    fn numbers(&mut self) -> [&mut f64; 12] {
        [
            &mut self.events,
            &mut self.before.signed,
            &mut self.after.signed,
            &mut self.before.absolute,
            &mut self.after.absolute,
            &mut self.before.squares,
            &mut self.after.squares,
            &mut self.least_size,
            &mut self.largest_size,
            &mut self.least_factor,
            &mut self.largest_factor,
            &mut self.largest_weight,
        ]
    }
}

impl Tallies {
    pub fn to_bits(&self) -> TallyBits {
        let bits =
            |&ProcessTally { process, mut tally }| (process, tally.numbers().map(|number| number.to_bits()));
        let estimate = self.estimate.map(|Estimate { value, error }| [value, error].map(f64::to_bits));
        (self.processes.iter().map(bits).collect(), estimate)
    }

    pub fn from_bits(bits: TallyBits) -> Self {
        let (processes, estimate) = bits;
        let processes = processes.into_iter().map(|(process, bits)| {
            let mut tally = Tally::of(0.0, EventFactors::default());
            tally.numbers().into_iter().zip(bits).for_each(|(number, bits)| *number = f64::from_bits(bits));
            ProcessTally { process, tally }
        });
        let estimate =
            estimate.map(|bits| bits.map(f64::from_bits)).map(|[value, error]| Estimate { value, error });
        Self { processes: processes.collect(), open_group: None, estimate }
    }
}
