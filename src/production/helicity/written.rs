//! The helicities that were drawn for undecayed rows of the hard process.

/// One bit for each of an event's first rows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct WrittenHelicities {
    drawn: u64,
    positive: u64,
}

impl WrittenHelicities {
    pub const NONE: Self = Self { drawn: 0, positive: 0 };
    /// No later row can have a helicity drawn.
    pub const MOST_ROWS: usize = u64::BITS as usize;

    /// With ±1 for a row that has none yet.
    pub fn with(self, row: usize, helicity: i32) -> Self {
        Self { drawn: self.drawn | 1 << row, positive: self.positive | u64::from(helicity > 0) << row }
    }

    pub fn of(self, row: usize) -> Option<i32> {
        (row < Self::MOST_ROWS && self.drawn >> row & 1 == 1)
            .then(|| if self.positive >> row & 1 == 1 { 1 } else { -1 })
    }
}
