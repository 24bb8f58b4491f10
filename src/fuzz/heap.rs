//! Counts what each thread of the tests allocates.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};

static HELD: [AtomicIsize; 4096] = [const { AtomicIsize::new(0) }; 4096];
static THREADS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static ACCOUNT: usize = THREADS.fetch_add(1, Relaxed) % HELD.len();
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

/// A block with its account behind it, since another thread may free it, and where the account stands.
fn with_account(layout: Layout) -> (Layout, usize) {
    layout.extend(Layout::new::<usize>()).unwrap_or_else(|_| std::process::abort())
}

// SAFETY: each block is the start of one from the system's allocator that is at least as large and as aligned.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        let ((whole, offset), account) = (with_account(layout), ACCOUNT.with(|&account| account));
        PEAK.set(PEAK.get().max(HELD[account].fetch_add(layout.size() as isize, Relaxed) + layout.size() as isize));
        // SAFETY: `whole` has room for an account at `offset`.
        unsafe {
            let block = System.alloc(whole);
            if !block.is_null() {
                block.add(offset).cast::<usize>().write(account);
            }
            block
        }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        let (whole, offset) = with_account(layout);
        // SAFETY: `alloc` made the block with the same layout, and wrote its account.
        unsafe {
            HELD[block.add(offset).cast::<usize>().read()].fetch_sub(layout.size() as isize, Relaxed);
            System.dealloc(block, whole);
        }
    }
}

/// Bytes that this thread has allocated and none has freed.
pub fn held() -> isize {
    HELD[ACCOUNT.with(|&account| account)].load(Relaxed)
}

/// The most bytes that `work` holds at a time on this thread.
pub fn peak_of(work: impl FnOnce()) -> isize {
    let before = held();
    PEAK.set(before);
    work();
    PEAK.get() - before
}

#[test]
fn the_peak_is_seen_after_it_has_passed() {
    let before = held();
    assert_eq!((peak_of(|| drop(std::hint::black_box(vec![1u8; 5000]))), held()), (5000, before));
}

#[test]
fn a_block_that_another_thread_frees_is_no_longer_held() {
    let block = std::hint::black_box(vec![1u8; 1 << 20]);
    let before = held();
    std::thread::spawn(|| drop(block)).join().unwrap();
    assert!(held() < before - 1_000_000);
}
