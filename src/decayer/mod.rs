//! Takes an event through the library. `way` has its three stages on one page: `prepare`, `evaluate`, and `draw`
//! with `write`.

mod density;
mod draw;
pub(crate) mod earlier;
mod evaluate;
mod helicities;
mod measure;
mod prepare;
mod queries;
mod recorded;
mod redecay;
mod remarks;
mod smearing;
mod stray_taus;
mod tally;
mod way;
mod write;

#[cfg(test)]
mod tests;

pub use self::recorded::Weights;
pub use self::remarks::Remarks;
pub use self::way::{Decayer, Outcome};
#[cfg(feature = "cli")]
pub(crate) use self::{measure::MeasuredSpin, recorded::Factors};
pub use crate::summary::RunSummary;
