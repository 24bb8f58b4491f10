//! Files that another program holds. On Windows those cannot be renamed or removed.

use std::io;
use std::path::Path;
use std::time::{Duration, Instant};

/// A virus scanner or an indexer lets go well within this. A spreadsheet does not.
const PATIENCE: Duration = Duration::from_secs(10);

/// Windows also denies access to a file whose removal is still pending.
pub fn is_held(error: &io::Error) -> bool {
    const ACCESS_DENIED: i32 = 5;
    const SHARING_VIOLATION: i32 = 32;
    const LOCK_VIOLATION: i32 = 33;
    cfg!(windows) && matches!(error.raw_os_error(), Some(ACCESS_DENIED | SHARING_VIOLATION | LOCK_VIOLATION))
}

/// Tries again for a while if the file is held.
pub fn patiently<R>(mut work: impl FnMut() -> io::Result<R>) -> io::Result<R> {
    let started = Instant::now();
    loop {
        match work() {
            Err(error) if is_held(&error) && started.elapsed() < PATIENCE => {
                std::thread::sleep(Duration::from_millis(50))
            }
            result => return result,
        }
    }
}

/// Fails if the file is there and could not be renamed now.
pub fn expect_free(path: &Path) -> io::Result<()> {
    #[cfg(windows)]
    let opened = {
        use std::os::windows::fs::OpenOptionsExt;
        std::fs::File::options().access_mode(windows_sys::Win32::Storage::FileSystem::DELETE).open(path)
    };
    #[cfg(not(windows))]
    let opened = path.symlink_metadata();
    match opened {
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => Ok(()),
    }
}
