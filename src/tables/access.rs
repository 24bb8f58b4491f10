//! Who may use a file or folder, handed on to the one that replaces it.

use std::fs;
use std::io;
use std::path::Path;

/// Gives `to` the owner, group, permissions and access control lists of `from`. It does as much as this process may,
/// and fails if that is not all.
pub fn copy_access(from: &Path, to: &Path) -> io::Result<()> {
    // On Windows a new file inherits the lists of its folder, and "permissions" would only make it read-only.
    if cfg!(windows) {
        return Ok(());
    }
    let metadata = from.metadata()?;
    // A change of owner can clear bits of the mode, so it comes first.
    let owners = copy_owners(&metadata, to);
    let lists = copy_lists(from, to);
    fs::set_permissions(to, metadata.permissions()).and(owners).and(lists)
}

#[cfg(unix)]
fn copy_owners(from: &fs::Metadata, to: &Path) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, chown};
    let now = to.metadata()?;
    let differing = |wanted: u32, found: u32| (wanted != found).then_some(wanted);
    // Anyone may choose among their groups, and only root an owner.
    let group = differing(from.gid(), now.gid()).map_or(Ok(()), |group| chown(to, None, Some(group)));
    differing(from.uid(), now.uid()).map_or(Ok(()), |owner| chown(to, Some(owner), None)).and(group)
}

#[cfg(not(unix))]
fn copy_owners(_: &fs::Metadata, _: &Path) -> io::Result<()> {
    Ok(())
}

#[cfg(target_os = "linux")]
fn copy_lists(from: &Path, to: &Path) -> io::Result<()> {
    use rustix::fs::{XattrFlags, getxattr, removexattr, setxattr};
    use rustix::io::Errno;
    let mut value = vec![0; 64 << 10];
    for name in ["system.posix_acl_access", "system.posix_acl_default", "system.nfs4_acl"] {
        match getxattr(from, name, &mut value[..]) {
            Ok(length) => setxattr(to, name, &value[..length], XattrFlags::empty())?,
            // `to` may have inherited a list, which would let in more people. Mostly it has none to remove.
            Err(Errno::NODATA) => _ = removexattr(to, name),
            Err(Errno::NOTSUP) => {}
            Err(error) => return Err(error.into()),
        }
    }
    Ok(())
}

#[cfg(not(target_os = "linux"))]
fn copy_lists(_: &Path, _: &Path) -> io::Result<()> {
    Ok(())
}
