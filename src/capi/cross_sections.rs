//! The sums from which a host's cross sections are scaled.

use libc::c_int;

use super::border::pointers::{Column, CommonBlock, Variable, checked_capacity, checked_count};
use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_LAYOUT};

#[derive(Clone, Copy)]
pub(super) struct RunBlock {
    idwtup: Variable<c_int>,
    nprup: Variable<c_int>,
    xsecup: Column<f64>,
    xerrup: Column<f64>,
    lprup: Column<c_int>,
}

// SAFETY: it is only used on the thread on which the host calls us.
unsafe impl Send for RunBlock {}

impl RunBlock {
    pub fn new(mut block: CommonBlock, maxpup: c_int) -> Fallible<Self> {
        let capacity = checked_capacity(maxpup, "MAXPUP")?;
        let _beams = (block.array::<c_int>(2), block.array::<f64>(2), block.array::<c_int>(4));
        let [idwtup, nprup] = [(); 2].map(|()| block.variable());
        // XMAXUP stays: it is still a bound, and hosts have copied it before the first event.
        let [xsecup, xerrup, _xmaxup] = [(); 3].map(|()| block.array(capacity));
        Ok(Self { idwtup, nprup, xsecup, xerrup, lprup: block.array(capacity) })
    }
}

/// A value of the host's that we scale in place, and that the host may renew at any time.
#[derive(Clone, Copy, Default)]
struct Scaled {
    unscaled: f64,
    written: f64,
}

impl Scaled {
    fn update(&mut self, column: Column<f64>, index: usize, factor: f64) {
        if column.get(index) != self.written {
            self.unscaled = column.get(index);
        }
        self.written = self.unscaled * factor;
        column.set(index, self.written);
    }
}

#[derive(Clone, Copy, Default)]
struct ProcessSums {
    weights: f64,
    scaled_weights: f64,
    cross_section: Scaled,
    error: Scaled,
}

/// The host's block, if any, and the sums from which its cross sections are scaled.
#[derive(Default)]
pub(super) struct CrossSections {
    pub block: Option<RunBlock>,
    processes: Vec<ProcessSums>,
    first_factor: Option<f64>,
}

impl CrossSections {
    /// The place of a process in the block. Drivers with a single process often leave LPRUP unset.
    pub fn find(&self, process_id: c_int) -> Fallible<Option<usize>> {
        let Some(block) = self.block else { return Ok(None) };
        let count = checked_count(block.nprup.get(), "NPRUP", block.lprup.len())?;
        Ok((0..count).find(|&index| count == 1 || block.lprup.get(index) == process_id))
    }

    /// Whether a smaller XWGTUP would only make the host throw more events away.
    pub fn is_weight_relative(&self) -> bool {
        self.block.is_some_and(|block| block.idwtup.get().unsigned_abs() == 2)
    }

    /// Refuses an event that has a spin weight if the host would ignore it.
    #[inline]
    pub fn admit_spin_weight(&self, has_one: impl FnOnce() -> Fallible<bool>) -> Fallible {
        let Some(strategy) = self.strategy_without_weights() else { return Ok(()) };
        if !has_one()? {
            return Ok(());
        }
        let message = format!(
            "the members of a group and the events of an interference need weights, which IDWTUP = {strategy} cannot express"
        );
        Err(Failure::new(SPINDECAY_ERROR_LAYOUT, message))
    }

    /// IDWTUP, if it says that the host's events come out unweighted, at the processes' stated cross sections.
    fn strategy_without_weights(&self) -> Option<c_int> {
        Some(self.block?.idwtup.get()).filter(|strategy| matches!(strategy.unsigned_abs(), 2 | 3))
    }

    /// Refuses an event whose factor the host would ignore.
    pub fn admit(&self, factor: impl FnOnce() -> Fallible<f64>) -> Fallible {
        let (Some(strategy), Some(first)) = (self.strategy_without_weights(), self.first_factor) else {
            return Ok(());
        };
        let factor = factor()?;
        if (factor - first).abs() <= 1e-9 * first {
            return Ok(());
        }
        let message = format!(
            "the event's branching factor is {factor} and the first one's was {first}, which IDWTUP = {strategy} \
             cannot express; use IDWTUP = -4, or `set scale_weights false` and apply the factors yourself"
        );
        Err(Failure::new(SPINDECAY_ERROR_LAYOUT, message))
    }

    /// Adds an event, with its weight before the decay, to the process that `find` gave.
    pub fn add(&mut self, index: usize, weight: f64, factor: f64) {
        let Some(block) = self.block else { return };
        self.first_factor.get_or_insert(factor);
        if self.processes.len() <= index {
            self.processes.resize(index + 1, ProcessSums::default());
        }
        let process = &mut self.processes[index];
        if weight.is_finite() {
            process.weights += weight;
            process.scaled_weights += weight * factor;
        }
        // Weights of both signs can cancel, exactly or but for rounding.
        let cancelled = process.weights.abs() <= 1e-6 * weight.abs() || process.weights == 0.0;
        let mean = if cancelled { factor } else { process.scaled_weights / process.weights };
        process.cross_section.update(block.xsecup, index, mean);
        process.error.update(block.xerrup, index, mean);
    }
}
