//! Progress on standard error: a bar on a terminal, and otherwise a line now and then.

use std::io::{IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use indicatif::{DecimalBytes, HumanDuration, ProgressBar, ProgressStyle};

const LOG_INTERVAL: Duration = Duration::from_secs(30);

pub struct Gauge {
    started: Instant,
    lines: AtomicU64,
    bar: Option<ProgressBar>,
}

impl Gauge {
    fn new(template: &str) -> Self {
        let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
        let bar = std::io::stderr().is_terminal().then(|| ProgressBar::new(1000).with_style(style));
        Self { started: Instant::now(), lines: AtomicU64::new(0), bar }
    }

    /// For work whose end is not known.
    pub fn spinner() -> Self {
        Self::new("{spinner} {msg}")
    }

    pub fn show(&self, share: f64, text: String) {
        if let Some(bar) = &self.bar {
            bar.set_position((share * 1000.0) as u64);
            bar.set_message(text);
        } else if self.started.elapsed().as_secs() / LOG_INTERVAL.as_secs() > self.lines.load(Relaxed) {
            self.lines.fetch_add(1, Relaxed);
            // A log that has gone away must not end the run.
            _ = writeln!(std::io::stderr(), "ifc-audit: {text}");
        }
    }
}

impl Drop for Gauge {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

pub struct Progress {
    files: u64,
    bytes: u64,
    /// Work follows the bytes, except at `header` depth, where it follows the files.
    by_bytes: bool,
    files_done: AtomicU64,
    bytes_done: AtomicU64,
    gauge: Gauge,
}

impl Progress {
    pub fn new(files: u64, bytes: u64, by_bytes: bool) -> Self {
        let (files_done, bytes_done) = Default::default();
        Self { files, bytes, by_bytes, files_done, bytes_done, gauge: Gauge::new("{wide_bar} {msg}") }
    }

    pub fn add(&self, bytes: u64) {
        self.files_done.fetch_add(1, Relaxed);
        self.bytes_done.fetch_add(bytes, Relaxed);
    }

    /// Call a few times a second.
    pub fn show(&self) {
        let (files, bytes, elapsed) =
            (self.files_done.load(Relaxed), self.bytes_done.load(Relaxed), self.gauge.started.elapsed());
        let share = if self.by_bytes {
            bytes as f64 / self.bytes.max(1) as f64
        } else {
            files as f64 / self.files.max(1) as f64
        };
        let left = Duration::try_from_secs_f64(elapsed.as_secs_f64() * (1.0 - share) / share)
            .map(|left| format!(", {} left", HumanDuration(left)));
        let text = format!(
            "{files}/{} files, {}/{}{}",
            self.files,
            DecimalBytes(bytes),
            DecimalBytes(self.bytes),
            left.unwrap_or_default()
        );
        self.gauge.show(share, text);
    }
}
