//! The spin state of an undecayed sample. Each event's density matrix gives `parent` and `pair` their entries, which
//! `blocks` averages; the `findings` are written as JSON, text or a page.

mod blocks;
mod change;
mod entanglement;
mod findings;
mod json;
mod page;
mod pair;
mod parent;
mod sample;
mod state;
mod text;

pub(crate) use change::StateChange;
pub(crate) use findings::SpinFindings;
pub(crate) use json::spin_json;
pub(crate) use page::spin_page;
pub(crate) use sample::{SpinEntries, SpinSample};
pub(crate) use text::spin_text;
