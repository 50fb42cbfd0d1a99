//! The compiled plans that a run's threads and subprocesses share.

use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use rustc_hash::FxHashMap;

use crate::amplitude::{Diagrams, Ingredients, LegMap, Plan, Point, Process, Representative};
use crate::error::Result;
use crate::model::Model;

/// The memory that the plans of all threads may take together.
const MAX_BYTES: usize = 128 << 20;
/// What an entry takes beside its diagrams and its plan.
const ENTRY_BYTES: usize = 4 << 10;

struct Entry {
    diagrams: Diagrams,
    ingredients: OnceLock<Ingredients>,
    /// The first thread that needs it compiles it, and only those that need it too wait.
    plan: OnceLock<Result<Plan>>,
    bytes: AtomicUsize,
    /// By the clock of the plans.
    last_use: AtomicUsize,
    is_evicted: AtomicBool,
}

/// A shared plan, and how the legs of one process fit it.
pub(crate) struct FittedPlan {
    entry: Arc<Entry>,
    /// `None` if the plan is the process's own.
    map: Option<LegMap>,
}

impl FittedPlan {
    #[inline]
    pub fn plan(&self, plans: &SharedPlans) -> Result<&Plan> {
        // The clock seldom moves, so threads seldom write to what they share.
        let now = plans.clock.load(Relaxed);
        if self.entry.last_use.load(Relaxed) != now {
            self.entry.last_use.store(now, Relaxed);
        }
        let plan = self.entry.plan.get().unwrap_or_else(|| plans.compile(&self.entry));
        plan.as_ref().map_err(Clone::clone)
    }

    /// The point as the plan takes it, and the factor on its squared amplitudes. `memory` may hold that point.
    #[inline]
    pub fn mapped<'a>(&self, point: &'a Point, memory: &'a mut Point) -> (&'a Point, f64) {
        let Some(map) = &self.map else { return (point, 1.0) };
        map.apply(point, memory);
        (memory, map.factor)
    }

    /// Its memory is freed once every thread has let go of it.
    pub fn is_evicted(&self) -> bool {
        self.entry.is_evicted.load(Relaxed)
    }
}

type Entries = FxHashMap<String, Arc<Entry>>;

pub(crate) struct SharedPlans {
    entries: Mutex<Entries>,
    max_bytes: usize,
    bytes: AtomicUsize,
    /// It moves on whenever the entries grow.
    clock: AtomicUsize,
    evictions: AtomicUsize,
}

impl Default for SharedPlans {
    fn default() -> Self {
        Self::within(MAX_BYTES)
    }
}

impl SharedPlans {
    pub fn within(max_bytes: usize) -> Self {
        let [bytes, clock, evictions] = Default::default();
        Self { entries: Mutex::default(), max_bytes, bytes, clock, evictions }
    }

    /// The plan of the first representative that has the same diagrams, or else their own.
    #[cold]
    pub fn fit(&self, diagrams: Diagrams) -> FittedPlan {
        let fitted = Representative::candidates(&diagrams).find_map(|candidate| {
            let Representative { process, map, ingredients } = candidate;
            let entry = match self.known(&process, &diagrams.model) {
                Some(entry) => entry,
                None => self.add(Diagrams::find(process, &diagrams.model).ok()??),
            };
            let fits = *entry.ingredients.get_or_init(|| Ingredients::of(&entry.diagrams)) == ingredients;
            fits.then_some(FittedPlan { entry, map: Some(map) })
        });
        fitted.unwrap_or_else(|| FittedPlan { entry: self.add(diagrams), map: None })
    }

    /// A number that grows whenever plans are evicted, which asks every thread to let go of those.
    #[inline]
    pub fn evictions(&self) -> usize {
        self.evictions.load(Acquire)
    }

    fn known(&self, process: &Process, model: &Arc<Model>) -> Option<Arc<Entry>> {
        let key = key_of(process, model);
        self.locked().get(&key).cloned()
    }

    /// Returns an earlier entry for the same diagrams, if there is one.
    fn add(&self, diagrams: Diagrams) -> Arc<Entry> {
        let key = key_of(&diagrams.process, &diagrams.model);
        let mut entries = self.locked();
        if let Some(known) = entries.get(&key) {
            return Arc::clone(known);
        }
        let bytes = ENTRY_BYTES + diagrams.bytes();
        let entry = Arc::new(Entry {
            diagrams,
            ingredients: OnceLock::new(),
            plan: OnceLock::new(),
            bytes: AtomicUsize::new(0),
            last_use: AtomicUsize::new(0),
            is_evicted: AtomicBool::new(false),
        });
        entries.insert(key, Arc::clone(&entry));
        self.grow(&entry, bytes, &mut entries);
        entry
    }

    #[cold]
    fn compile<'a>(&self, entry: &'a Entry) -> &'a Result<Plan> {
        entry.plan.get_or_init(|| {
            let plan = Plan::compile(&entry.diagrams)?;
            self.grow(entry, plan.bytes(), &mut self.locked());
            Ok(plan)
        })
    }

    /// Books more memory for an entry. If that makes too much, those that were used longest ago go, until a quarter is free.
    fn grow(&self, grown: &Entry, bytes: usize, entries: &mut Entries) {
        if grown.is_evicted.load(Relaxed) {
            return;
        }
        grown.last_use.store(self.clock.fetch_add(1, Relaxed) + 1, Relaxed);
        grown.bytes.fetch_add(bytes, Relaxed);
        if self.bytes.fetch_add(bytes, Relaxed) + bytes <= self.max_bytes {
            return;
        }
        let mut others = Vec::from_iter(entries.values().filter(|&entry| !std::ptr::eq(&**entry, grown)));
        others.sort_by_cached_key(|entry| entry.last_use.load(Relaxed));
        for entry in others.into_iter().take_while(|_| self.bytes.load(Relaxed) > self.max_bytes / 4 * 3) {
            entry.is_evicted.store(true, Relaxed);
            self.bytes.fetch_sub(entry.bytes.load(Relaxed), Relaxed);
        }
        entries.retain(|_, entry| !entry.is_evicted.load(Relaxed));
        self.evictions.fetch_add(1, Release);
    }

    fn locked(&self) -> MutexGuard<'_, Entries> {
        self.entries.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The same process may also have diagrams in the model with quark mixing. An entry keeps its model's address in use.
fn key_of(process: &Process, model: &Arc<Model>) -> String {
    format!("{:p} {process:?}", Arc::as_ptr(model))
}

#[cfg(test)]
mod tests {
    use num_complex::Complex64;

    use super::*;
    use crate::amplitude::{Amplitudes, Evaluator, External, Leg, Rules};
    use crate::setup::Setup;
    use crate::test_events::{self, Dice, TOP_MASS};

    /// The heavy particles are open.
    fn case(name: &str, model: &Arc<Model>) -> (Diagrams, Point) {
        let rows = test_events::event(name, 1100.0, &mut Dice::new(1)).particles;
        let legs =
            rows.iter().map(|row| Leg { pdg: row.pdg, incoming: row.status < 0, open: row.mass > 50.0 });
        let process = Process {
            legs: legs.collect(),
            floating: vec![6],
            massless: vec![4, 5],
            rules: Rules { is_lowest_order: true, ..Rules::default() },
            has_opposite_beams: true,
            ..Process::default()
        };
        let legs = rows.iter().map(|row| External { momentum: row.momentum, mass: row.mass }).collect();
        let point = Point { legs, masses: vec![TOP_MASS], alpha_s: 0.118, ..Point::default() };
        (Diagrams::find(process, model).unwrap().expect(name), point)
    }

    fn density(plan: &Plan, point: &Point, factor: f64) -> Vec<Complex64> {
        let mut amplitudes = Amplitudes::default();
        Evaluator::new(true).evaluate(plan, point, &mut amplitudes);
        let size = amplitudes.dimension;
        let entry = |at: usize| {
            amplitudes.rows().map(|row| row[at / size] * row[at % size].conj()).sum::<Complex64>()
        };
        (0..size * size).map(|at| entry(at) * amplitudes.normalisation * factor).collect()
    }

    fn model() -> Arc<Model> {
        Setup::new(&test_events::settings("")).unwrap().model
    }

    #[test]
    fn alike_processes_share_a_plan_that_gives_each_its_own_density_matrix() {
        let families: [&[&str]; 9] = [
            &["u u~ > t t~ g g", "g s > t g t~ s", "g g > c~ t t~ c", "d~ g > t t~ d~ g"],
            &["u d > t t~ d u", "s~ c > t t~ s~ c", "u u~ > t t~ d~ d"],
            &["u u > t t~ u u", "s s~ > t t~ s~ s"],
            &["u u > t~ t u u"],
            &["u g > t t~ u d d~", "s c > t t~ g c s"],
            &["u u~ > z g g g", "g c > g z g c"],
            &["d d~ > z g g g", "g g > g z s s~"],
            &["u d~ > w+ g g g", "g c > g w+ g s"],
            &["u d~ > w+ z g g", "s~ c > g w+ z g"],
        ];
        let (model, plans) = (model(), SharedPlans::default());
        let mut entries: Vec<Arc<Entry>> = Vec::new();
        for family in families {
            for (index, name) in family.iter().enumerate() {
                let (diagrams, point) = case(name, &model);
                let own = density(&Plan::compile(&diagrams).unwrap(), &point, 1.0);
                let (fitted, mut memory) = (plans.fit(diagrams), Point::default());
                let (mapped, factor) = fitted.mapped(&point, &mut memory);
                let shared = density(fitted.plan(&plans).unwrap(), mapped, factor);
                let largest = own.iter().map(|entry| entry.norm()).fold(0.0, f64::max);
                assert!(own.iter().zip(&shared).all(|(a, b)| (a - b).norm() < 1e-11 * largest), "{name}");
                let known = entries.iter().position(|entry| Arc::ptr_eq(entry, &fitted.entry));
                assert_eq!(known, entries.len().checked_sub(1).filter(|_| index > 0), "{name}");
                entries.extend(known.is_none().then_some(fitted.entry));
            }
        }
    }

    #[test]
    fn the_plan_that_was_used_longest_ago_is_evicted_first() {
        let (model, plans) = (model(), SharedPlans::within(10 * ENTRY_BYTES));
        let fit = |name: String| plans.fit(case(&name, &model).0);
        let [busy, idle] = ["u", "d"].map(|quark| fit(format!("{quark} {quark}~ > t t~")));
        for outgoing in ["g g", "a a", "z z", "z a", "w+ w-", "z h", "z g", "a g", "d d~", "s s~"] {
            busy.plan(&plans).unwrap();
            fit(format!("u u~ > {outgoing}"));
            assert!(plans.bytes.load(Relaxed) <= plans.max_bytes);
        }
        assert!(plans.evictions() > 0 && idle.is_evicted() && !busy.is_evicted());
    }
}
