//! Makes large models wait their turn.

use std::collections::VecDeque;
use std::sync::{LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use crate::tables::Depth;

/// Models that need less than this are not worth a turn.
const SMALL: u64 = 8 << 20;
/// The budget where the system does not say what is free.
const FALLBACK: u64 = 2 << 30;

/// Three quarters of what the machine, or the container, has free.
static AVAILABLE: LazyLock<u64> = LazyLock::new(|| {
    let Ok(mut system) = sysinfo::System::new() else { return FALLBACK };
    system.refresh_memory();
    // A container's use includes the page cache, which gives way, so only its limit and resident memory count.
    let container = system.cgroup_limits().map_or(u64::MAX, |limits| limits.total_memory.saturating_sub(limits.rss));
    Some(system.available_memory().min(container) / 4 * 3).filter(|&bytes| bytes > 0).unwrap_or(FALLBACK)
});

#[derive(Default)]
struct Ledger {
    used: u64,
    /// First come, first served, or a stream of small models would starve a large one.
    queue: VecDeque<u64>,
    tickets: u64,
}

pub struct Budget {
    limit: Option<u64>,
    ledger: Mutex<Ledger>,
}

/// Holds a share of the budget until dropped.
pub struct Turn<'a>(&'a Budget, u64);

impl Budget {
    pub fn new(limit: Option<u64>) -> Self {
        Self { limit, ledger: Mutex::default() }
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Waits until a model of `size` bytes fits. One that exceeds the whole budget runs alone.
    ///
    /// Callers that may have to wait must not be tasks that rayon can steal, or one could wait on top of the work that
    /// it waits for.
    pub fn admit(&self, size: u64, depth: Depth) -> Turn<'_> {
        let need = if depth >= Depth::Schema { size } else { size / 4 };
        if need < self.limit.map_or(SMALL, |limit| SMALL.min(limit / 64)) {
            return Turn(self, 0);
        }
        let limit = self.limit.unwrap_or_else(|| *AVAILABLE);
        let mut ledger = self.ledger();
        ledger.tickets += 1;
        let ticket = ledger.tickets;
        ledger.queue.push_back(ticket);
        while ledger.queue.front() != Some(&ticket) || ledger.used > 0 && ledger.used.saturating_add(need) > limit {
            drop(ledger);
            // A waiting thread helps with the model that it waits for.
            if rayon::yield_now() != Some(rayon::Yield::Executed) {
                std::thread::sleep(Duration::from_millis(1));
            }
            ledger = self.ledger();
        }
        ledger.queue.pop_front();
        ledger.used += need;
        Turn(self, need)
    }
}

impl Drop for Turn<'_> {
    fn drop(&mut self) {
        if self.1 > 0 {
            self.0.ledger().used -= self.1;
        }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::atomic::{AtomicU64, Ordering::SeqCst};

    use super::*;

    #[test]
    fn without_a_limit_a_thread_can_take_a_turn_while_it_holds_one() {
        let budget = Budget::new(Some(u64::MAX));
        let _turns = [1 << 50, 1 << 50].map(|size| budget.admit(size, Depth::Full));
        assert!(budget.ledger().queue.is_empty());
    }

    #[test]
    fn models_together_stay_within_the_budget_and_a_huge_one_runs_alone() {
        let (budget, running) = (Budget::new(Some(100)), AtomicU64::new(0));
        std::thread::scope(|scope| {
            for size in [60, 60, 30, 500, 60, 30] {
                let (budget, running) = (&budget, &running);
                scope.spawn(move || {
                    let _turn = budget.admit(size, Depth::Full);
                    let total = running.fetch_add(size, SeqCst) + size;
                    assert!(total <= 100 || total == size, "{total}");
                    std::thread::sleep(Duration::from_millis(5));
                    running.fetch_sub(size, SeqCst);
                });
            }
        });
    }
}
