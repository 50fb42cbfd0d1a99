//! The progress bar, which shows only where standard error is a terminal.

use std::io::IsTerminal;
use std::ops::ControlFlow;
use std::time::Instant;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use crate::files::{FileProgress, Watcher};

/// The bar's length in its own units.
const STEPS: u64 = 1_000_000;

/// Runs `work` with a watcher that draws a bar for each of its passes. The last bar is gone when this returns.
pub(super) fn with_bar<T>(work: impl FnOnce(Watcher) -> T) -> T {
    let is_shown = std::io::stderr().is_terminal();
    let mut bar: Option<Bar> = None;
    let mut last_told = Instant::now();
    work(&mut |progress| {
        if is_shown {
            bar.take_if(|bar| bar.activity != progress.activity);
            bar.get_or_insert_with(|| Bar::new(&progress, last_told)).show(&progress);
            last_told = Instant::now();
        }
        ControlFlow::Continue(())
    })
}

/// The bar of one pass.
struct Bar {
    drawn: ProgressBar,
    activity: &'static str,
    start: Instant,
}

impl Bar {
    fn new(progress: &FileProgress, start: Instant) -> Self {
        // A pipe has no length, and so no time left.
        let template = match progress.fraction {
            Some(_) => "{prefix} [{wide_bar}] {percent:>3}%  {msg}, {eta} left",
            None => "{prefix}: {msg}",
        };
        let style = ProgressStyle::with_template(template).expect("the template is valid");
        let drawn = ProgressBar::with_draw_target(Some(STEPS), ProgressDrawTarget::stderr_with_hz(5))
            .with_style(style.progress_chars("=> "))
            .with_prefix(progress.activity)
            .with_finish(ProgressFinish::AndClear);
        Self { drawn, activity: progress.activity, start }
    }

    fn show(&self, &FileProgress { events, fraction, .. }: &FileProgress) {
        let rate = events as f64 / self.start.elapsed().as_secs_f64();
        self.drawn.set_message(format!(
            "{} events, {} a second",
            HumanCount(events),
            HumanCount(rate as u64)
        ));
        self.drawn.set_position((fraction.unwrap_or(0.0) * STEPS as f64) as u64);
    }
}
