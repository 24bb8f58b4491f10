//! Ends the work on a file that takes too long.
//!
//! A thread cannot be stopped from outside, so long loops call [`check`], which unwinds to the file's guard.

use std::cell::Cell;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

/// What [`check`] unwinds with.
pub struct TimedOut;

thread_local! {
    static DEADLINE: Cell<Option<Instant>> = const { Cell::new(None) };
    static STEPS: Cell<u32> = const { Cell::new(0) };
}

/// When the clock was last read, and how long the process has stood still in all. `None` until it is [wound](wind).
static CLOCK: Mutex<Option<(Instant, Duration)>> = Mutex::new(None);
/// A clock that is read several times a second and skips this much has been asleep.
const GAP: Duration = Duration::from_secs(2);

/// The time that deadlines go by. It stands still while the process is stopped or the machine sleeps, as far as someone
/// keeps it [wound](wind).
pub fn now() -> Instant {
    let mut clock = CLOCK.lock().unwrap_or_else(PoisonError::into_inner);
    let now = Instant::now();
    let Some((last, paused)) = &mut *clock else { return now };
    *paused += Some(now - *last).filter(|&gap| gap > GAP).unwrap_or_default();
    *last = now;
    now - *paused
}

/// Call several times a second, for as long as there are deadlines.
pub fn wind() {
    CLOCK.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert((Instant::now(), Duration::ZERO));
    now();
}

/// How long the system may take to answer, once it has failed to `stalls` times. A server that is gone would otherwise
/// cost the whole `timeout` for each of its files.
pub fn patience(timeout: Duration, stalls: u32) -> Duration {
    let least = timeout.clamp(Duration::from_secs(1), Duration::from_secs(10));
    (timeout / (1 << stalls.min(16))).max(least)
}

/// The deadline of the work on this thread, to hand to the threads that help with it.
pub fn current() -> Option<Instant> {
    DEADLINE.get()
}

/// Runs `work` under `deadline`.
pub fn within<R>(deadline: Option<Instant>, work: impl FnOnce() -> R) -> R {
    struct Restore(Option<Instant>);
    impl Drop for Restore {
        fn drop(&mut self) {
            DEADLINE.set(self.0);
        }
    }
    let _restore = Restore(DEADLINE.replace(deadline));
    work()
}

/// Unwinds with [`TimedOut`] if the deadline has passed.
#[cold]
pub fn check() {
    if DEADLINE.get().is_some_and(|deadline| now() >= deadline) {
        std::panic::resume_unwind(Box::new(TimedOut));
    }
}

/// As [`check`], but cheap enough for an inner loop: it reads the clock only now and then.
#[inline]
pub fn tick() {
    let steps = STEPS.get().wrapping_add(1);
    STEPS.set(steps);
    if steps.is_multiple_of(1 << 14) {
        check();
    }
}
