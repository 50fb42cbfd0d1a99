//! What a handle keeps between a host's calls, and the numbering of the events that pass through it.

use std::ffi::CString;

use libc::c_int;

use super::border::status::{Failure, Fallible, SPINDECAY_ERROR_NO_ROOM};
use super::cross_sections::CrossSections;
use super::drawn_lifetimes::DrawnLifetimes;
use super::host_random::HostRandom;
use crate::decayer::{Decayer, Outcome, Remarks};
use crate::event::{Event, Particle};

pub(super) struct HostRun {
    pub decayer: Decayer,
    /// The event in hand, kept for its memory. Its number and matching are those of the next event.
    pub event: Event,
    pub random: Option<HostRandom>,
    pub cross_sections: CrossSections,
    pub remarks: Remarks,
    /// Whether the last call that took an event succeeded.
    pub has_event: bool,
    /// The general record that the event in hand came from, if any.
    pub record: Vec<Particle>,
    /// The lifetimes that the host has stated for the rows of its next event.
    pub stated_lifetimes: Vec<f64>,
    pub drawn_lifetimes: DrawnLifetimes,
    /// The factor on the weights of the event in hand.
    pub weight_factor: f64,
    pub handed_out: HandedOut,
}

/// The texts and arrays that the host was last given pointers into.
#[derive(Default)]
pub(super) struct HandedOut {
    pub summary: CString,
    pub remarks: CString,
    pub weight_names: CString,
    pub origins: Vec<c_int>,
    pub lifetimes: Vec<f64>,
    pub polarimeters: Vec<[f64; 3]>,
    pub parent_rows: Vec<c_int>,
    pub parent_states: Vec<c_int>,
}

impl HostRun {
    pub fn new(decayer: Decayer) -> Self {
        Self {
            event: Event { number: decayer.settings().options.first_event, ..Event::default() },
            decayer,
            random: None,
            cross_sections: CrossSections::default(),
            remarks: Remarks::default(),
            has_event: false,
            record: Vec::new(),
            stated_lifetimes: Vec::new(),
            drawn_lifetimes: DrawnLifetimes::default(),
            weight_factor: 1.0,
            handed_out: HandedOut::default(),
        }
    }

    /// Decays `self.event` into at most `capacity` rows. Only a success uses up a number or the host's random
    /// numbers, so a failure has no effect on later events.
    pub fn decay(&mut self, capacity: usize) -> Fallible<Outcome> {
        self.decay_within(capacity, capacity)
    }

    /// Like `decay`, for a record that takes further rows for each decay, and so leaves `room` for fewer than `capacity`.
    pub fn decay_within(&mut self, room: usize, capacity: usize) -> Fallible<Outcome> {
        if let (Some(random), None) = (&self.random, self.event.host_key) {
            self.event.host_key = Some(random.key()?);
        }
        let outcome = self.decayer.decay_within(&mut self.event, room)?.ok_or_else(|| {
            let rows = self.event.particles.len();
            let message = format!("no room for the decay products: {rows} of {capacity} rows are in use");
            Failure::new(SPINDECAY_ERROR_NO_ROOM, message)
        })?;
        self.event.number = self.event.number.wrapping_add(1);
        self.event.host_key = None;
        self.weight_factor = outcome.weight_factor;
        Ok(outcome)
    }

    pub fn forget_results(&mut self) {
        self.has_event = false;
        self.weight_factor = 1.0;
        self.record.clear();
        self.event.particles.clear();
        self.event.weights.clear();
        self.event.input_weight_factors.clear();
        self.event.density = None;
    }

    /// Forgets what the host has said of the event in hand.
    pub fn forget_statements(&mut self) {
        self.event.matching.label = None;
        self.event.matching.g = None;
        self.event.matching.born.clear();
        self.event.group = None;
        self.stated_lifetimes.clear();
    }
}
