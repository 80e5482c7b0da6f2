//! Which failures may be passed over.

use std::io;

use rustix::io::Errno;

/// Whether `error` says that the system or the file system does not offer the call. Any other error may be about data
/// that was written earlier, as on NFS, and must be reported.
pub fn is_unsupported(error: &io::Error) -> bool {
    const UNSUPPORTED: [Errno; 6] =
        [Errno::INVAL, Errno::NOSYS, Errno::NOTSUP, Errno::OPNOTSUPP, Errno::NOTTY, Errno::SPIPE];
    error.kind() == io::ErrorKind::Unsupported
        || Errno::from_io_error(error).is_some_and(|errno| UNSUPPORTED.contains(&errno))
}

/// As [`is_unsupported`], or the call is not offered to us. FAT and sandboxes answer so for what they lack.
pub fn is_unavailable(error: &io::Error) -> bool {
    is_unsupported(error) || error.kind() == io::ErrorKind::PermissionDenied
}
