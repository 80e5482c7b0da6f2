//! An open input, and its removal.

use std::fs::File;
use std::io::{IsTerminal, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, anyhow, bail};

use super::pipes::PipeGrowth;
use super::streams;
use super::walk::Task;
use crate::cli::plan::Plan;
use crate::cli::system::{self, Acl, Directory, Kind, Status, Stream, directory_of};

pub struct Source<'a> {
    pub file: File,
    /// As it was before any of it was read.
    pub status: Status,
    /// Empty, unless an output is to inherit it.
    pub acl: Acl,
    path: Option<&'a Path>,
    /// Where standard input stood, if it is read by position.
    start: Option<u64>,
    /// The one that holds a file which `--rm` could remove.
    directory: Option<Directory>,
    pipe: PipeGrowth,
}

impl<'a> Source<'a> {
    pub fn open(task: &'a Task, plan: &Plan) -> Result<Self> {
        let (path, found) = (task.path.as_deref(), task.found.as_ref().map_err(|error| anyhow!("{error}"))?);
        let mut file = match path {
            _ if found.kind == Kind::Directory => {
                bail!("is a directory; use -r for each file in it, or tar -I huff for one archive")
            }
            None => Stream::Input.open()?,
            Some(path) => {
                streams::check_name(path, found)?;
                // A report's temporary file exists by now, so no signal could end an open that waits for a writer.
                let at_once = found.kind == Kind::Pipe && !plan.mode.converts();
                system::open_input(path, at_once, plan.args.rm && found.is_file() && task.target.path().is_some())?
            }
        };
        let status = Status::of(&file)?;
        if plan.mode.reads_archives() && !plan.args.force && !status.is_file() && file.is_terminal() {
            bail!("compressed data is not read from a terminal; name a file, or use -f");
        }
        let by_position = path.is_none() && status.is_file() && status.len > 0;
        let start = by_position.then(|| file.stream_position().ok()).flatten();
        let removable = path.filter(|path| plan.args.rm && status.is_file() && !system::is_system_name(path));
        let directory = removable.map(|path| Directory::open(directory_of(path)));
        let is_inherited = path.is_some() && status.is_file() && task.target.path().is_some();
        let acl = if is_inherited { Acl::of(&file).context("cannot read its ACL")? } else { Acl::default() };
        Ok(Self { file, acl, pipe: PipeGrowth::new(status.kind), status, path, start, directory })
    }

    /// The attributes that an output inherits, if this is a regular file that was named.
    pub fn attributes(&self) -> Option<&Status> {
        (self.path.is_some() && self.status.is_file()).then_some(&self.status)
    }

    /// Whether `--rm` was given, and there is a file that it could remove.
    pub fn is_removable(&self) -> bool {
        self.directory.is_some()
    }

    /// Hears of bytes as they are read.
    pub fn advance(&self, bytes: u64) {
        self.pipe.add(&self.file, bytes);
    }

    /// Moves standard input past what was read by position, for whichever program reads it next.
    pub fn mark_as_read(&self, len: u64) {
        if let Some(start) = self.start {
            _ = (&self.file).seek(SeekFrom::Start(start + len));
        }
    }

    /// Removes the file, if its name still leads to the file that was opened and exactly `read` bytes are in it.
    pub fn remove(self, read: u64) -> Result<()> {
        let (Some(directory), Some(name)) = (self.directory, self.path.and_then(Path::file_name)) else {
            return Ok(());
        };
        let (before, now) = (self.status, directory.status(name).context("not removed")?);
        let contents = |status: &Status| (status.identity, status.len, status.modified);
        // The change time shows a write that restored the modification time, but removing another link moves it too.
        let touched = now.links == before.links && now.changed != before.changed;
        if contents(&now) != contents(&before) || touched || now.len != read {
            bail!("not removed, because it changed while it was being read");
        }
        // SMB refuses to remove a file that is open, and NFS and FUSE only rename it.
        drop(self.file);
        directory.remove(name).context("not removed")
    }
}
