//! What is needed of Windows that the standard library does not offer.

use std::ffi::OsString;
use std::fs::File;
use std::os::windows::ffi::{OsStrExt, OsStringExt};
use std::os::windows::fs::{MetadataExt, OpenOptionsExt};
use std::os::windows::io::AsRawHandle;
use std::path::Path;

use windows_sys::Win32::Foundation::INVALID_HANDLE_VALUE;
use windows_sys::Win32::Globalization::{CP_ACP, CP_OEMCP, MultiByteToWideChar};
use windows_sys::Win32::Storage::FileSystem::{
    BY_HANDLE_FILE_INFORMATION, FILE_BASIC_INFO, FILE_FLAG_BACKUP_SEMANTICS, FILE_FLAG_OPEN_NO_RECALL, FileBasicInfo,
    FindClose, FindFirstFileW, GetFileInformationByHandle, GetFileInformationByHandleEx, WIN32_FIND_DATAW,
};
use windows_sys::Win32::System::Console::{GetConsoleOutputCP, GetConsoleProcessList};
use windows_sys::Win32::System::Environment::GetCommandLineW;
use windows_sys::Win32::System::Power::{ES_CONTINUOUS, ES_SYSTEM_REQUIRED, SetThreadExecutionState};
use windows_sys::Win32::System::Threading::{
    GetCurrentProcess, INFINITE, OpenProcess, PROCESS_SYNCHRONIZE, TerminateProcess, WaitForSingleObject,
};

/// As it was typed, before it was split into arguments.
pub fn command_line() -> Vec<u16> {
    // SAFETY: the text ends in a zero, and stays as it is for as long as the process lives.
    unsafe {
        let start = GetCommandLineW();
        (0..).map(|index| *start.add(index)).take_while(|&unit| unit != 0).collect()
    }
}

/// Whether the console window was opened for this process, and so closes with it.
pub fn owns_console() -> bool {
    let mut processes = [0; 2];
    // SAFETY: the list has room for as many as are asked for.
    unsafe { GetConsoleProcessList(processes.as_mut_ptr(), 2) == 1 }
}

/// Keeps the machine from going to sleep by itself while this thread lives. The screen may still go dark.
pub fn stay_awake() {
    // SAFETY: it takes no pointers.
    unsafe { SetThreadExecutionState(ES_CONTINUOUS | ES_SYSTEM_REQUIRED) };
}

/// Returns when that process has ended.
pub fn wait_for(process: u32) {
    // SAFETY: neither call takes a pointer, and the handle is waited on only if it is one.
    unsafe {
        let handle = OpenProcess(PROCESS_SYNCHRONIZE, 0, process);
        if !handle.is_null() {
            WaitForSingleObject(handle, INFINITE);
        }
    }
}

/// Ends this process without running the handlers of any library.
pub fn terminate(code: u8) -> ! {
    // SAFETY: neither call takes a pointer.
    unsafe { TerminateProcess(GetCurrentProcess(), code.into()) };
    std::process::exit(code.into())
}

/// Opens a file or folder without the right to read, which neither downloads it nor stands in another program's way.
pub fn open_to_inspect(path: &Path) -> std::io::Result<File> {
    File::options().access_mode(0).custom_flags(FILE_FLAG_BACKUP_SEMANTICS | FILE_FLAG_OPEN_NO_RECALL).open(path)
}

/// Equal for two paths to one folder.
#[derive(PartialEq, Eq)]
pub struct Identity {
    volume: u32,
    number: u64,
    created: u64,
}

impl Identity {
    /// `None` on a file system that does not number its files.
    pub fn of(path: &Path) -> Option<Self> {
        let (file, mut found) = (open_to_inspect(path).ok()?, BY_HANDLE_FILE_INFORMATION::default());
        // SAFETY: `found` is what the call fills. A failure leaves it zero.
        unsafe { GetFileInformationByHandle(file.as_raw_handle(), &mut found) };
        let number = u64::from(found.nFileIndexHigh) << 32 | u64::from(found.nFileIndexLow);
        let created = file.metadata().ok()?.creation_time();
        (number != 0 && number != u64::MAX).then_some(Self { volume: found.dwVolumeSerialNumber, number, created })
    }
}

/// Changes when a file is rewritten or replaced, even if its time of modification is set back. FAT has no time of
/// change, and there only the time of creation counts.
pub fn change_stamp(file: &File) -> i64 {
    let mut times = FILE_BASIC_INFO::default();
    // SAFETY: `times` is what this class of information fills, and its size is given. A failure leaves it zero.
    unsafe {
        let size = size_of::<FILE_BASIC_INFO>() as u32;
        GetFileInformationByHandleEx(file.as_raw_handle(), FileBasicInfo, (&raw mut times).cast(), size);
    }
    (times.ChangeTime ^ times.CreationTime.rotate_left(32)) & i64::MAX
}

/// The last part of a path as its folder lists it: in its own letter case, and in full if it is an 8.3 name.
pub fn listed_name(path: &Path) -> Option<OsString> {
    let wide: Vec<_> = path.as_os_str().encode_wide().chain([0]).collect();
    let mut found = WIN32_FIND_DATAW::default();
    // SAFETY: the path ends in a zero, `found` is what the call fills, and only a handle is closed.
    unsafe {
        let search = FindFirstFileW(wide.as_ptr(), &mut found);
        if search == INVALID_HANDLE_VALUE {
            return None;
        }
        FindClose(search);
    }
    found.cFileName.split(|&unit| unit == 0).next().map(OsString::from_wide)
}

/// The text in each code page in which a program on this machine may have written it: the console's, as `dir >` does,
/// and Notepad's "ANSI".
pub fn in_local_code_pages(bytes: &[u8]) -> impl Iterator<Item = String> {
    // SAFETY: it takes no pointers. Without a console it gives 0, which stands for the ANSI page.
    let pages = [unsafe { GetConsoleOutputCP() }, CP_OEMCP, CP_ACP];
    pages.into_iter().filter_map(move |page| {
        let (length, mut wide) = (i32::try_from(bytes.len()).ok()?, vec![0; bytes.len()]);
        // SAFETY: both lengths are those of the buffers.
        let written = unsafe { MultiByteToWideChar(page, 0, bytes.as_ptr(), length, wide.as_mut_ptr(), length) };
        (written > 0).then(|| String::from_utf16_lossy(&wide[..written as usize]))
    })
}
