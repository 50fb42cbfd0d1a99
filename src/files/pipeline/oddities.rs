//! Warnings about single events. Each is given once, with the first event that it holds for.

/// A damaged file could have another one in each event.
const MOST_KINDS: usize = 10;

struct Oddity {
    what: String,
    /// With the place of its first event.
    message: String,
    count: u64,
}

#[derive(Default)]
pub(in crate::files) struct Oddities {
    kinds: Vec<Oddity>,
}

impl Oddities {
    /// `locate` gives the message, and is only called for a new kind.
    pub fn add(&mut self, what: String, locate: impl FnOnce(&str) -> String) {
        self.add_many(what, 1, locate);
    }

    /// Adds those of later events.
    pub fn merge(&mut self, later: &Self) {
        later
            .kinds
            .iter()
            .for_each(|kind| self.add_many(kind.what.clone(), kind.count, |_| kind.message.clone()));
    }

    fn add_many(&mut self, what: String, count: u64, locate: impl FnOnce(&str) -> String) {
        if let Some(known) = self.kinds.iter_mut().find(|kind| kind.what == what) {
            known.count += count;
        } else if self.kinds.len() < MOST_KINDS {
            self.kinds.push(Oddity { message: locate(&what), what, count });
        }
    }

    /// Each message with its number of events.
    pub fn into_warnings(self) -> impl Iterator<Item = (String, u64)> {
        self.kinds.into_iter().map(|kind| (kind.message, kind.count))
    }
}
