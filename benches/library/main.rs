//! Decays in memory, through the C ABI, on one thread. It ends with a table of all that was measured.
//!
//! Each event is copied into a /HEPEUP/ block and decayed there, as in a host. Times are the thread's CPU time.
#![allow(unsafe_code, reason = "it calls the library as a C program does")]

mod host;
mod memory;

use std::fmt::Write;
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

struct Measurement {
    seconds_an_event: f64,
    trials_an_event: f64,
    first_event: Duration,
    peak_bytes: usize,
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

/// Returns `None` if the command line's filter leaves it out.
fn measure(
    criterion: &mut Criterion,
    [name, variant]: [&str; 2],
    sample: &Sample,
    card: &str,
) -> Option<Measurement> {
    // The slowest event of a first pass is the first of the costliest subprocess.
    let mut handle = None;
    let (mut first_event, mut events) = (Duration::ZERO, sample.events.iter().cycle());
    let peak_bytes = memory::peak_during(|| {
        let handle = handle.insert(Handle::new(&sample.header, card));
        sample
            .events
            .iter()
            .for_each(|event| first_event = first_event.max(cpu_time(|| handle.decay(event))));
    });
    let (mut handle, mut times) = (handle?, Vec::new());
    criterion.benchmark_group(name).throughput(Throughput::Elements(1)).bench_function(variant, |bencher| {
        bencher.iter_custom(|count| {
            let time =
                cpu_time(|| events.by_ref().take(count as usize).for_each(|event| handle.decay(event)));
            times.extend((count as usize >= sample.events.len()).then(|| time.as_secs_f64() / count as f64));
            time
        });
    });
    times.sort_by(f64::total_cmp);
    let trials_an_event = handle.count(c"trials") / handle.count(c"events");
    Some(Measurement {
        seconds_an_event: *times.get(times.len() / 2)?,
        trials_an_event,
        first_event,
        peak_bytes,
    })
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
        ("four tops", Sample::read("tttt"), ""),
    ];
    let mut criterion = Criterion::default()
        .sample_size(10)
        .warm_up_time(Duration::from_millis(200))
        .measurement_time(Duration::from_secs(1))
        .configure_from_args();

    let mut table = String::from(
        "| Sample | Setting | Events a second | Time against `onshell` | Trials an event | First event | Peak heap |\n\
         |---|---|--:|--:|--:|--:|--:|\n",
    );
    for (name, sample, decays) in &samples {
        let mut on_shell = None;
        for (variant, settings) in SETTINGS {
            let card = format!("{decays}; {settings}");
            let Some(found) = measure(&mut criterion, [name, variant], sample, &card) else { continue };
            let reference = *on_shell.get_or_insert(found.seconds_an_event);
            let _ = writeln!(
                table,
                "| {name} | {variant} | {:.0} | {:.2} | {:.1} | {:.2} ms | {} kB |",
                1.0 / found.seconds_an_event,
                found.seconds_an_event / reference,
                found.trials_an_event,
                found.first_event.as_secs_f64() * 1e3,
                found.peak_bytes / 1000,
            );
        }
    }
    println!("{table}");
}
