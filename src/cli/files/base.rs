//! The older file of `--patch-from`.

use std::path::Path;

use anyhow::{Context, Result, bail};
use huffpack::internals::Base;

use super::names;
use crate::cli::system::{self, Kind, Status};

pub struct OldFile {
    pub base: Base,
    /// As it was before any of it was read.
    pub status: Status,
    file: std::fs::File,
    name: String,
}

impl OldFile {
    pub fn open(path: &Path) -> Result<Self> {
        let name = names::shown(path);
        let open = || {
            let file = system::open_input(path, false, false)?;
            let status = Status::of(&file)?;
            if status.kind == Kind::Directory {
                bail!("is a directory");
            }
            Ok(Self { base: Base::new(file.try_clone()?)?, status, file, name: name.clone() })
        };
        open().with_context(|| format!("--patch-from {name}"))
    }

    /// A patch against bytes that have changed since their checksum was taken would fit no file.
    pub fn check_unchanged(&self) -> Result<()> {
        let now = Status::of(&self.file)?;
        if self.status.is_file() && (now.len, now.modified) != (self.status.len, self.status.modified) {
            bail!("{} changed while the patch was being made", self.name);
        }
        Ok(())
    }
}
