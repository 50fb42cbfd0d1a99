//! Weighted means and histograms, in constant memory. Weights may be negative.

use super::results::{Axis, Chart, ChartKind, Estimate, Number, Support};

/// Σ w x / Σ w, with the error of that ratio.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Mean {
    support: Support,
    wx: f64,
    ww: f64,
    wwx: f64,
    wwxx: f64,
}

impl Mean {
    pub fn add(&mut self, x: f64, weight: f64) {
        self.support.entries += 1;
        self.support.weight += weight;
        self.wx += weight * x;
        self.ww += weight * weight;
        self.wwx += weight * weight * x;
        self.wwxx += (weight * x).powi(2);
    }

    pub fn support(&self) -> Support {
        self.support
    }

    /// The number of unweighted events that would give the same errors.
    pub fn effective_entries(&self) -> f64 {
        self.support.weight.powi(2) / self.ww
    }

    /// A single entry has no spread to take an error from.
    pub fn estimate(&self) -> Option<Estimate> {
        let mean = self.wx / self.support.weight;
        let spread = (self.wwxx - 2.0 * mean * self.wwx + mean * mean * self.ww).max(0.0);
        Estimate::new(mean, spread.sqrt() / self.support.weight.abs()).filter(|_| self.support.entries > 1)
    }

    pub fn number(&self, id: impl Into<String>, label: impl Into<String>) -> Number {
        Number {
            id: id.into(),
            label: label.into(),
            estimate: self.estimate(),
            sum: self.wx,
            support: self.support,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Sums {
    w: f64,
    ww: f64,
}

impl Sums {
    fn add(&mut self, weight: f64) {
        self.w += weight;
        self.ww += weight * weight;
    }
}

#[derive(Clone)]
pub(super) struct Histogram {
    axis: Axis,
    kind: ChartKind,
    bins: Vec<Sums>,
    /// With the entries beyond the axis.
    total: Sums,
    entries: u64,
}

impl Histogram {
    pub fn new(axis: Axis, kind: ChartKind) -> Self {
        Self { axis, kind, bins: vec![Sums::default(); axis.bins], total: Sums::default(), entries: 0 }
    }

    pub fn add(&mut self, x: f64, weight: f64) {
        self.entries += 1;
        self.total.add(weight);
        if let Some(bin) = self.axis.bin(x) {
            self.bins[bin].add(weight);
        }
    }

    /// The bin that holds the most weight, unless the axis holds none.
    pub fn peak(&self) -> Option<usize> {
        let filled = self.bins.iter().enumerate().filter(|(_, bin)| bin.ww > 0.0);
        filled.max_by(|(_, a), (_, b)| a.w.abs().total_cmp(&b.w.abs())).map(|(index, _)| index)
    }

    /// Only the bins from `first` to `last`, with the same total.
    pub fn cropped(&self, first: usize, last: usize) -> Self {
        let bins = self.bins[first..=last].to_vec();
        let axis = Axis {
            low: self.axis.edge(first),
            high: self.axis.edge(last + 1),
            bins: bins.len(),
            ..self.axis
        };
        Self { axis, bins, ..*self }
    }

    /// Normalised to the total, of which each bin is a part: the errors are binomial.
    pub fn chart(&self, id: impl Into<String>, title: impl Into<String>) -> Chart {
        let density = |bin: &Sums| {
            let share = bin.w / self.total.w;
            let spread = bin.ww * (1.0 - share).powi(2) + (self.total.ww - bin.ww).max(0.0) * share.powi(2);
            Estimate::new(share, spread.sqrt() / self.total.w.abs())
                .map(|share| share.times(1.0 / self.axis.width()))
        };
        Chart {
            id: id.into(),
            title: title.into(),
            kind: self.kind,
            axis: self.axis,
            bins: self.bins.iter().map(density).collect(),
            sums: self.bins.iter().map(|bin| bin.w).collect(),
            support: Support { entries: self.entries, weight: self.total.w },
        }
    }
}

/// The mean of a quantity in bins of another.
pub(super) struct Profile {
    axis: Axis,
    kind: ChartKind,
    bins: Vec<Mean>,
}

impl Profile {
    /// With fewer, the spread of a bin says little about its error.
    const FEWEST_EFFECTIVE_ENTRIES: f64 = 10.0;

    pub fn new(axis: Axis, symbol: &'static str, mark: f64) -> Self {
        Self { axis, kind: ChartKind::Profile { symbol, mark }, bins: vec![Mean::default(); axis.bins] }
    }

    pub fn add(&mut self, x: f64, y: f64, weight: f64) {
        if let Some(bin) = self.axis.bin(x) {
            self.bins[bin].add(y, weight);
        }
    }

    pub fn chart(&self, id: &str, title: &str) -> Chart {
        let estimate =
            |bin: &Mean| bin.estimate().filter(|_| bin.effective_entries() >= Self::FEWEST_EFFECTIVE_ENTRIES);
        let support = Support {
            entries: self.bins.iter().map(|bin| bin.support.entries).sum(),
            weight: self.bins.iter().map(|bin| bin.support.weight).sum(),
        };
        let bins = self.bins.iter().map(estimate).collect();
        let sums = self.bins.iter().map(|bin| bin.wx).collect();
        Chart { id: id.into(), title: title.into(), kind: self.kind, axis: self.axis, bins, sums, support }
    }
}
