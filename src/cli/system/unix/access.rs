//! Who may use a file: its owner, its mode and, on Linux, its access control list.

use std::fs::{File, Permissions};
use std::io;
use std::os::unix::fs::{PermissionsExt, fchown};
use std::path::Path;

use super::error::is_unavailable;

/// A file's POSIX ACL, as Linux keeps it: a version of four bytes, and eight for each entry. It is empty if there is none.
#[derive(Default)]
pub struct Acl(Vec<u8>);

impl Acl {
    /// The mode that gives nobody more, without this ACL, than `mode` does with it. With an ACL the group's bits are
    /// only a mask, and an entry may also deny somebody what the others have.
    pub fn narrow(&self, mode: u32) -> u32 {
        const OWNER: u8 = 1;
        let Some(entries) = self.0.get(4..) else { return mode };
        // An entry starts with its tag and its rights, in two bytes each, the low one first.
        let rights = entries.as_chunks::<8>().0.iter().filter(|entry| entry[0] != OWNER).map(|entry| entry[2]);
        with_common_rights(mode, rights.fold(0o7, |common, rights| common & u32::from(rights)))
    }
}

#[cfg(target_os = "linux")]
impl Acl {
    const NAME: &str = "system.posix_acl_access";

    pub fn of(file: &File) -> io::Result<Self> {
        Self::read(|value| rustix::fs::fgetxattr(file, Self::NAME, value))
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        Self::read(|value| rustix::fs::getxattr(path, Self::NAME, value))
    }

    fn read(get: impl Fn(&mut [u8]) -> rustix::io::Result<usize>) -> io::Result<Self> {
        const USUAL_LEN: usize = 1 << 8;
        const MAX_LEN: usize = 1 << 16;
        let up_to = |len| {
            let mut value = vec![0; len];
            get(&mut value).map(|len| value[..len].to_vec())
        };
        let value = up_to(USUAL_LEN)
            .or_else(|errno| if errno == rustix::io::Errno::RANGE { up_to(MAX_LEN) } else { Err(errno) });
        Self::or_absent(value).map(Self)
    }

    fn or_absent<T: Default>(outcome: rustix::io::Result<T>) -> io::Result<T> {
        match outcome {
            Err(errno) if errno == rustix::io::Errno::NODATA || super::error::is_unsupported(&errno.into()) => {
                Ok(T::default())
            }
            outcome => Ok(outcome?),
        }
    }

    /// Gives `file` this ACL instead of the one that it has.
    fn apply(&self, file: &File) -> io::Result<()> {
        if self.0.is_empty() {
            // Where there is none to remove, the call might only be refused.
            let is_absent = Self::of(file)?.0.is_empty();
            return if is_absent { Ok(()) } else { Self::or_absent(rustix::fs::fremovexattr(file, Self::NAME)) };
        }
        Ok(rustix::fs::fsetxattr(file, Self::NAME, &self.0, rustix::fs::XattrFlags::empty())?)
    }
}

#[cfg(not(target_os = "linux"))]
impl Acl {
    pub fn of(_: &File) -> io::Result<Self> {
        Ok(Self::default())
    }

    pub fn of_path(_: &Path) -> io::Result<Self> {
        Ok(Self::default())
    }

    fn apply(&self, _: &File) -> io::Result<()> {
        Ok(())
    }
}

/// Gives `file` a mode and, as far as that is allowed, an owner. An `acl` takes the place of the one that the file got
/// from its directory. Whatever cannot be carried over, nobody gets more rights than these give.
pub fn set_access(file: &File, mode: u32, owner: Option<(u32, u32)>, acl: Option<&Acl>) -> io::Result<()> {
    let (mut mode, mut keeps_group) = (mode & 0o7777, true);
    // The owner comes first, as changing it clears the set-ID bits, and no wrong group ever has the source's rights.
    if let Some((user, group)) = owner
        && !is_done(fchown(file, Some(user), Some(group)))?
    {
        mode &= 0o777;
        keeps_group = is_done(fchown(file, None, Some(group)))? || rustix::fs::fstat(file)?.st_gid == group;
    }
    if let Some(acl) = acl
        && !(keeps_group && is_done(acl.apply(file))?)
    {
        Acl::default().apply(file)?;
        mode = acl.narrow(mode);
    }
    if !keeps_group {
        mode = with_common_rights(mode, mode >> 3 & mode & 0o7);
    }
    file.set_permissions(Permissions::from_mode(mode))
}

/// `mode` with the same `rights` for the group and the others.
fn with_common_rights(mode: u32, rights: u32) -> u32 {
    mode & !0o077 | rights << 3 | rights
}

/// False for a call that is not offered or not allowed.
fn is_done(outcome: io::Result<()>) -> io::Result<bool> {
    outcome.map(|()| true).or_else(|error| if is_unavailable(&error) { Ok(false) } else { Err(error) })
}
