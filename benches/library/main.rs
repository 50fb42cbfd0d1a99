//! Decays in memory, through the C ABI, on one thread. It ends with a table of all that was measured.
//!
//! Each event is copied into a /HEPEUP/ block and decayed there, as in a host. Times are the thread's CPU time.
#![allow(unsafe_code, reason = "it calls the library as a C program does")]

mod host;
mod memory;

use std::time::Duration;

use criterion::{Criterion, Throughput};
use host::{Handle, Sample};

const LEPTONIC: &str = "decay t > w+ b, w+ > l+ vl; decay t~ > w- b~, w- > l- vl~
                        decay w+ > l+ vl; decay w- > l- vl~; decay z > l+ l-";

const SETTINGS: [(&str, &str); 4] = [
    ("onshell", "set spinmode onshell"),
    ("default", ""),
    ("hit_and_miss", "set spinmode onshell; set method hit_and_miss"),
    ("portable", "set spinmode onshell; set simd false"),
];

/// A shared machine's speed drifts from second to second, so the table's cases take turns.
const ROUNDS: usize = 60;
const EVENTS_A_TURN: usize = 1000;

struct Case<'a> {
    name: &'a str,
    setting: &'a str,
    sample: &'a Sample,
    handle: Handle,
    /// The slowest event of a first pass, which is the first of the costliest subprocess.
    first_event: Duration,
    peak_bytes: usize,
    /// Events a second in each turn.
    rates: Vec<f64>,
}

impl<'a> Case<'a> {
    fn new(name: &'a str, setting: &'a str, sample: &'a Sample, card: &str) -> Self {
        let mut first_event = Duration::ZERO;
        let (handle, peak_bytes) = memory::peak_during(|| {
            let mut handle = Handle::new(&sample.header, card);
            sample
                .events
                .iter()
                .for_each(|event| first_event = first_event.max(cpu_time(|| handle.decay(event))));
            handle
        });
        Self { name, setting, sample, handle, first_event, peak_bytes, rates: Vec::new() }
    }

    fn time(&mut self, events: usize) -> Duration {
        cpu_time(|| self.sample.events.iter().cycle().take(events).for_each(|event| self.handle.decay(event)))
    }
}

fn cpu_time(work: impl FnOnce()) -> Duration {
    let now = || {
        let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
        // SAFETY: `time` is a valid place to write to.
        unsafe { libc::clock_gettime(libc::CLOCK_THREAD_CPUTIME_ID, &mut time) };
        Duration::new(time.tv_sec as u64, time.tv_nsec as u32)
    };
    let start = now();
    work();
    now() - start
}

fn median(values: impl Iterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values[values.len() / 2]
}

fn print_table(cases: &mut [Case<'_>]) {
    for _ in 0..ROUNDS {
        for case in cases.iter_mut() {
            let time = case.time(EVENTS_A_TURN);
            case.rates.push(EVENTS_A_TURN as f64 / time.as_secs_f64());
        }
    }
    println!(
        "| Sample | Setting | Events a second, best | Median | Time over `onshell`'s | Trials | First event | Heap |"
    );
    println!("|---|---|--:|--:|--:|--:|--:|--:|");
    for (case, on_shell) in
        cases.chunks(SETTINGS.len()).flat_map(|same| same.iter().map(|case| (case, &same[0])))
    {
        println!(
            "| {} | {} | {:.0} | {:.0} | {:.2} | {:.1} | {:.2} ms | {} kB |",
            case.name,
            case.setting,
            case.rates.iter().copied().fold(0.0, f64::max),
            median(case.rates.iter().copied()),
            median(on_shell.rates.iter().zip(&case.rates).map(|(theirs, own)| theirs / own)),
            case.handle.count(c"trials") / case.handle.count(c"events"),
            case.first_event.as_secs_f64() * 1e3,
            case.peak_bytes / 1000,
        );
    }
}

fn main() {
    let samples = [
        ("g g → t t̄", Sample::read("ttbar").only_from_gluons(), LEPTONIC),
        ("t t̄", Sample::read("ttbar"), LEPTONIC),
        ("NLO t t̄", Sample::read("ttbar_nlo"), LEPTONIC),
        ("t t̄ j", Sample::read("ttj"), LEPTONIC),
        ("W W", Sample::read("ww"), LEPTONIC),
        ("single top", Sample::read("single_top"), LEPTONIC),
        ("t t̄ W", Sample::read("ttw"), LEPTONIC),
        ("t t̄ Z", Sample::read("ttz"), LEPTONIC),
        ("τ τ", Sample::read("tau_pair"), "decay ta-; decay ta+"),
        ("four tops", Sample::read("tttt"), ""),
    ];
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();

    let mut cases = Vec::new();
    for (name, sample, decays) in &samples {
        let mut group = criterion.benchmark_group(*name);
        for (setting, card) in SETTINGS {
            let mut case = Case::new(name, setting, sample, &format!("{decays}; {card}"));
            group.throughput(Throughput::Elements(1));
            group.bench_function(setting, |bencher| bencher.iter_custom(|events| case.time(events as usize)));
            cases.push(case);
        }
    }
    // `cargo test` runs each case once, to show that it works.
    if std::env::args().any(|argument| argument == "--bench") {
        print_table(&mut cases);
    }
}
