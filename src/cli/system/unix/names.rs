//! Names that are not those of ordinary files.

use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

use crate::cli::system::types::{Kind, Status, Stream, directory_of};

/// No system follows more symbolic links in a row.
const MAX_LINKS: usize = 40;

/// Replaces each operand that has wildcards by the paths that match it. On Unix the shell has done so.
pub fn expand_wildcards(operands: Vec<PathBuf>) -> Vec<PathBuf> {
    operands
}

/// Whether `path` stands for an open descriptor or a device, as `/dev/fd/63` and `/dev/mapper/root` do. Such a name is
/// never replaced or removed, and no other is derived from it.
pub fn is_system_name(path: &Path) -> bool {
    let is_device = || Status::of_path(path).is_ok_and(|found| matches!(found.kind, Kind::Disk | Kind::Device));
    Status::of_name(path).is_ok_and(|found| !found.is_file())
        && directory_of(path).canonicalize().is_ok_and(|directory| {
            // Further down in /dev there are also ordinary directories, such as /dev/shm.
            ["/dev", "/dev/fd"].map(Path::new).contains(&directory.as_path())
                || directory.starts_with("/proc")
                || directory.starts_with("/dev") && is_device()
        })
}

/// The standard stream that `path` leads to, as `/dev/stdout` and `/proc/self/fd/1` do.
pub fn stream_named(path: &Path) -> Option<Stream> {
    let descriptors = ["/dev/fd", "/proc/self/fd"].map(|directory| Path::new(directory).canonicalize().ok());
    let follow = |link: &PathBuf| Some(directory_of(link).join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_owned()), follow).take(MAX_LINKS).find_map(|path| {
        let directory = directory_of(&path).canonicalize().ok()?;
        let names = match directory == Path::new("/dev") {
            true => ["stdin", "stdout", "stderr"],
            false => descriptors.contains(&Some(directory)).then_some(["0", "1", "2"])?,
        };
        let number = names.into_iter().position(|name| path.ends_with(name))?;
        Some([Stream::Input, Stream::Output, Stream::Error][number])
    })
}

/// A path of the open `file`, where the system tells. It is good for showing and for its last part.
#[cfg(not(target_vendor = "apple"))]
pub fn path_of(file: &impl AsFd) -> Option<PathBuf> {
    std::fs::read_link(format!("/proc/self/fd/{}", std::os::fd::AsRawFd::as_raw_fd(&file.as_fd()))).ok()
}

#[cfg(target_vendor = "apple")]
pub fn path_of(file: &impl AsFd) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStringExt;
    Some(std::ffi::OsString::from_vec(rustix::fs::getpath(file).ok()?.into_bytes()).into())
}
