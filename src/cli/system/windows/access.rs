//! Who may use a file.

use std::fs::File;
use std::io;
use std::path::Path;

/// None is read or carried over here.
#[derive(Default)]
pub struct Acl(());

impl Acl {
    pub fn of(_: &File) -> io::Result<Self> {
        Ok(Self(()))
    }

    pub fn of_path(_: &Path) -> io::Result<Self> {
        Ok(Self(()))
    }

    pub fn narrow(&self, mode: u32) -> u32 {
        mode
    }
}

/// All that a mode can say here is that a file is read-only. Its ACL comes from its directory.
pub fn set_access(file: &File, mode: u32, _owner: Option<(u32, u32)>, _: Option<&Acl>) -> io::Result<()> {
    if mode & 0o200 != 0 {
        return Ok(());
    }
    let mut permissions = file.metadata()?.permissions();
    permissions.set_readonly(true);
    file.set_permissions(permissions)
}
