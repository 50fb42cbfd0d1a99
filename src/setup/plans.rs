//! The compiled plans that a run's threads share.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, Mutex, PoisonError, Weak};

use rustc_hash::FxHashMap;

use crate::amplitude::{Diagrams, Plan};
use crate::error::Result;

/// The memory that the plans of all threads may take together.
const MAX_PLAN_BYTES: usize = 128 << 20;

/// A plan lives as long as some thread holds it.
#[derive(Default)]
pub(crate) struct SharedPlans {
    plans: Mutex<FxHashMap<String, Weak<Plan>>>,
    generation: AtomicUsize,
}

impl SharedPlans {
    /// One thread compiles a plan, and the others wait for it.
    pub(super) fn get(&self, key: String, diagrams: &Diagrams) -> Result<Arc<Plan>> {
        let mut plans = self.plans.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(plan) = plans.get(&key).and_then(Weak::upgrade) {
            return Ok(plan);
        }
        plans.retain(|_, plan| plan.strong_count() > 0);
        let plan = Arc::new(Plan::compile(diagrams)?);
        if plans.values().filter_map(Weak::upgrade).map(|plan| plan.bytes()).sum::<usize>() > MAX_PLAN_BYTES {
            self.generation.fetch_add(1, Ordering::Relaxed);
        }
        plans.insert(key, Arc::downgrade(&plan));
        Ok(plan)
    }

    /// A number that grows whenever the plans take too much memory, which asks every thread to let go of those it holds.
    pub fn generation(&self) -> usize {
        self.generation.load(Ordering::Relaxed)
    }
}
