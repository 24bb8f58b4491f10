//! The binary's allocator: mimalloc for small blocks, and the system's maps for large ones.
//!
//! Rows are many small strings, on which the system's allocator spends a sixth of a header scan. But mimalloc grows
//! a large table by copying and keeps the old pages for a while, which doubles the heap of a large model.

use std::alloc::{GlobalAlloc, Layout, System};

use mimalloc::MiMalloc;

const LARGE: usize = 4 << 20;

struct BySize;

#[global_allocator]
static ALLOCATOR: BySize = BySize;

/// Asks for huge pages, as mimalloc does for its own blocks. They spare a large model most of its page faults.
fn in_huge_pages(block: *mut u8) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if !block.is_null() {
        // The advice covers the block's whole map, since one that is split could no longer grow without a copy.
        let slack = block as usize % 4096;
        // SAFETY: the block is from `malloc`. The advice changes no content, and is refused where it does not fit.
        unsafe {
            let size = slack + libc::malloc_usable_size(block.cast());
            libc::madvise(block.wrapping_sub(slack).cast(), size, libc::MADV_HUGEPAGE);
        }
    }
    block
}

/// A refusal would become an abort, which does not say why.
#[inline]
fn granted(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        ifc_audit::out_of_memory();
    }
    block
}

/// Ends the process without letting mimalloc give its pages back one by one, which takes milliseconds.
pub fn exit(code: u8) -> ! {
    #[cfg(unix)]
    // A build that is in training writes its profile on the usual way out.
    if std::env::var_os("LLVM_PROFILE_FILE").is_none() {
        // SAFETY: it takes no pointers, and all output has been flushed.
        unsafe { libc::_exit(code.into()) }
    }
    std::process::exit(code.into())
}

// SAFETY: a block's size alone decides which allocator owns it, and callers pass that size back with the block.
unsafe impl GlobalAlloc for BySize {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on unchanged.
        granted(unsafe {
            if layout.size() < LARGE { MiMalloc.alloc(layout) } else { in_huge_pages(System.alloc(layout)) }
        })
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are passed on unchanged.
        granted(unsafe {
            if layout.size() < LARGE {
                MiMalloc.alloc_zeroed(layout)
            } else {
                in_huge_pages(System.alloc_zeroed(layout))
            }
        })
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the block goes back to the allocator that its size was given to.
        unsafe { if layout.size() < LARGE { MiMalloc.dealloc(block, layout) } else { System.dealloc(block, layout) } }
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller promises that `size` is valid for this alignment. A block that changes sides is copied
        // into a new one, as far as both reach.
        unsafe {
            match (layout.size() < LARGE, size < LARGE) {
                (true, true) => granted(MiMalloc.realloc(block, layout, size)),
                (false, false) => granted(in_huge_pages(System.realloc(block, layout, size))),
                _ => {
                    let moved = self.alloc(Layout::from_size_align_unchecked(size, layout.align()));
                    moved.copy_from_nonoverlapping(block, size.min(layout.size()));
                    self.dealloc(block, layout);
                    moved
                }
            }
        }
    }
}
