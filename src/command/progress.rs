//! The progress bar, which shows only where standard error is a terminal.

use std::io::IsTerminal;
use std::time::Instant;

use indicatif::{HumanCount, ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

use super::Done;
use super::watcher::{self, FileProgress};

pub(super) struct Progress {
    bar: Option<ProgressBar>,
    start: Instant,
    activity: &'static str,
    length: Option<u64>,
    events: u64,
}

impl Progress {
    /// `length` is that of the input as it is stored. A pipe has none, and so no time left.
    pub fn new(activity: Option<&'static str>, length: Option<u64>) -> Self {
        let bar =
            activity.filter(|_| std::io::stderr().is_terminal() && !watcher::is_watched()).map(|activity| {
                let template = match length {
                    Some(_) => "{prefix} [{wide_bar}] {percent:>3}%  {msg}, {eta} left",
                    None => "{prefix}: {msg}",
                };
                let style = ProgressStyle::with_template(template).expect("the template is valid");
                ProgressBar::with_draw_target(length, ProgressDrawTarget::stderr_with_hz(5))
                    .with_style(style.progress_chars("=> "))
                    .with_prefix(activity)
                    .with_finish(ProgressFinish::AndClear)
            });
        Self { bar, start: Instant::now(), activity: activity.unwrap_or_default(), length, events: 0 }
    }

    /// Says nothing unless there are new events.
    pub fn reach(&mut self, events: u64, position: u64) -> Done<()> {
        if std::mem::replace(&mut self.events, events) == events {
            return Ok(());
        }
        if let Some(bar) = &self.bar {
            let rate = events as f64 / self.start.elapsed().as_secs_f64();
            bar.set_message(format!("{} events, {} a second", HumanCount(events), HumanCount(rate as u64)));
            bar.set_position(position);
        }
        let fraction = self.length.map(|length| position as f64 / length as f64);
        watcher::report(FileProgress { activity: self.activity, events, fraction })
    }
}
