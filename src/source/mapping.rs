//! Memory maps that survive their file being cut short.
//!
//! On Unix, touching a mapped page that has lost its file raises SIGBUS, which would end the run. The handler here
//! puts zeros in the page's place and marks the map, whose results are then thrown away. On Windows only our own
//! temporary files are mapped.

use std::fs::File;
use std::io;

use memmap2::Mmap;

pub struct Mapping {
    // Declared first, so that the range is forgotten before it is unmapped.
    #[cfg(unix)]
    watch: guard::Watch,
    map: Mmap,
}

impl Mapping {
    pub fn new(file: &File) -> io::Result<Self> {
        // SAFETY: another process can change the bytes under the map. They are only ever read as bytes, with bounds
        // that do not change, and the caller discards whatever came of a file that changed.
        let map = unsafe { Mmap::map(file) }?;
        Ok(Self {
            #[cfg(unix)]
            watch: guard::Watch::new(&map),
            map,
        })
    }

    pub fn bytes(&self) -> &[u8] {
        &self.map
    }

    /// Whether part of the file could not be read, and was replaced by zeros.
    pub fn has_faulted(&self) -> bool {
        #[cfg(unix)]
        return self.watch.has_faulted();
        #[cfg(not(unix))]
        false
    }
}

#[cfg(unix)]
mod guard {
    use std::ffi::{c_int, c_void};
    use std::sync::OnceLock;
    use std::sync::atomic::Ordering::SeqCst;
    use std::sync::atomic::{AtomicBool, AtomicUsize};

    /// A signal handler may take no lock, so the mapped ranges stand in a fixed table of atomics.
    struct Slot {
        start: AtomicUsize,
        end: AtomicUsize,
        faulted: AtomicBool,
    }

    static SLOTS: [Slot; 4096] =
        [const { Slot { start: AtomicUsize::new(0), end: AtomicUsize::new(0), faulted: AtomicBool::new(false) } };
            4096];
    /// The handler before ours, and the size of a page.
    static INSTALLED: OnceLock<(libc::sigaction, usize)> = OnceLock::new();

    pub struct Watch(&'static Slot);

    impl Watch {
        pub fn new(bytes: &[u8]) -> Self {
            INSTALLED.get_or_init(install);
            let start = bytes.as_ptr() as usize;
            loop {
                if let Some(slot) =
                    SLOTS.iter().find(|slot| slot.start.compare_exchange(0, start, SeqCst, SeqCst).is_ok())
                {
                    slot.faulted.store(false, SeqCst);
                    slot.end.store(start + bytes.len(), SeqCst);
                    return Self(slot);
                }
                std::thread::yield_now();
            }
        }

        pub fn has_faulted(&self) -> bool {
            self.0.faulted.load(SeqCst)
        }
    }

    impl Drop for Watch {
        fn drop(&mut self) {
            self.0.end.store(0, SeqCst);
            self.0.start.store(0, SeqCst);
        }
    }

    fn install() -> (libc::sigaction, usize) {
        // SAFETY: all zeros is a valid `sigaction`, and `handle` has the signature that SA_SIGINFO calls for.
        unsafe {
            let (mut action, mut previous): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
            action.sa_sigaction = handle as *const () as usize;
            action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
            libc::sigaction(libc::SIGBUS, &action, &mut previous);
            (previous, libc::sysconf(libc::_SC_PAGESIZE) as usize)
        }
    }

    extern "C" fn handle(signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
        let Some((previous, page)) = INSTALLED.get() else { return };
        // SAFETY: the kernel passes a valid `info`. The new pages replace only pages of a map that this process
        // still holds, and both calls are plain system calls.
        unsafe {
            let address = (*info).si_addr() as usize;
            if let Some(slot) =
                SLOTS.iter().find(|slot| (slot.start.load(SeqCst).max(1)..slot.end.load(SeqCst)).contains(&address))
            {
                slot.faulted.store(true, SeqCst);
                let from = address / page * page;
                let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
                if libc::mmap(from as *mut c_void, slot.end.load(SeqCst) - from, libc::PROT_READ, flags, -1, 0)
                    != libc::MAP_FAILED
                {
                    return;
                }
            }
            // The fault is not ours. It recurs on return, and goes to the earlier handler.
            libc::sigaction(signal, previous, std::ptr::null_mut());
        }
    }

    #[test]
    fn a_file_cut_short_while_mapped_reads_as_zeros() {
        use std::io::Write;
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&vec![7; 1 << 20]).unwrap();
        let mapping = super::Mapping::new(&file).unwrap();
        assert_eq!((mapping.bytes()[0], mapping.has_faulted()), (7, false));
        file.set_len(100).unwrap();
        let last = std::hint::black_box(mapping.bytes())[(1 << 20) - 1];
        assert_eq!((std::hint::black_box(last), mapping.has_faulted()), (0, true));
    }
}
