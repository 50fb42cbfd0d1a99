//! What a file gives, ready to be shown. Every file gives the same sections, charts and tables in the same order,
//! with no entries where an observable does not apply.

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Estimate {
    pub value: f64,
    /// One standard deviation.
    pub error: f64,
}

impl Estimate {
    /// `None` unless both are finite, as when the weights cancel.
    pub fn new(value: f64, error: f64) -> Option<Self> {
        (value.is_finite() && error.is_finite()).then_some(Self { value, error })
    }

    pub fn times(self, factor: f64) -> Self {
        Self { value: self.value * factor, error: self.error * factor.abs() }
    }
}

/// What went into a result.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Support {
    pub entries: u64,
    pub weight: f64,
}

pub(super) struct Section {
    pub title: &'static str,
    pub introduction: &'static str,
    pub charts: Vec<Chart>,
    pub tables: Vec<Table>,
}

/// Equal bins.
#[derive(Clone, Copy, Debug)]
pub(super) struct Axis {
    pub symbol: &'static str,
    /// Empty for a pure number.
    pub unit: &'static str,
    pub low: f64,
    pub high: f64,
    pub bins: usize,
}

impl Axis {
    pub fn width(&self) -> f64 {
        (self.high - self.low) / self.bins as f64
    }

    pub fn edge(&self, index: usize) -> f64 {
        self.low + (self.high - self.low) * index as f64 / self.bins as f64
    }

    /// The last bin includes its upper edge.
    pub fn bin(&self, x: f64) -> Option<usize> {
        (self.low..=self.high)
            .contains(&x)
            .then(|| (((x - self.low) / self.width()) as usize).min(self.bins - 1))
    }
}

pub(super) struct Chart {
    /// Its key in the JSON.
    pub id: String,
    pub title: String,
    pub kind: ChartKind,
    pub axis: Axis,
    pub bins: Vec<Option<Estimate>>,
    /// Each bin before it is normalised, so that it can be added to another file's.
    pub sums: Vec<f64>,
    pub support: Support,
}

#[derive(Clone, Copy)]
pub(super) enum ChartKind {
    /// 1/σ dσ/dx
    Density,
    /// A density that is flat for unpolarised, uncorrelated parents.
    Angle,
    /// A quantity as a function of x, and a value to mark.
    Profile { symbol: &'static str, mark: f64 },
}

impl Chart {
    pub fn x_label(&self) -> String {
        let Axis { symbol, unit, .. } = self.axis;
        if unit.is_empty() { symbol.into() } else { format!("{symbol} [{unit}]") }
    }

    pub fn y_label(&self) -> String {
        match (self.kind, self.axis) {
            (ChartKind::Profile { symbol, .. }, _) => symbol.into(),
            (_, Axis { symbol, unit: "", .. }) => format!("1/σ dσ/d {symbol}"),
            (_, Axis { symbol, unit, .. }) => format!("1/σ dσ/d{symbol} [1/{unit}]"),
        }
    }

    /// The height of the dashed line.
    pub fn mark(&self) -> Option<f64> {
        match self.kind {
            ChartKind::Density => None,
            ChartKind::Angle => Some(1.0 / (self.axis.high - self.axis.low)),
            ChartKind::Profile { mark, .. } => Some(mark),
        }
    }
}

pub(super) struct Table {
    pub title: String,
    pub note: &'static str,
    /// Set if the numbers are a square matrix, row by row, with these rows and columns.
    pub matrix: Option<[&'static str; 3]>,
    pub numbers: Vec<Number>,
}

impl Table {
    pub fn list(title: impl Into<String>, note: &'static str, numbers: Vec<Number>) -> Self {
        Self { title: title.into(), note, matrix: None, numbers }
    }
}

pub(super) struct Number {
    /// Its key in the JSON.
    pub id: String,
    pub label: String,
    pub estimate: Option<Estimate>,
    /// The value before it is divided by the weights.
    pub sum: f64,
    pub support: Support,
}
