//! A file under a temporary name, and the ways to give it its own on whatever file system it is.

use std::ffi::{OsStr, OsString};
use std::fs::File;
use std::io::{self, ErrorKind, Write};
use std::sync::{Arc, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use super::names;
use super::signals::{self, Deferral};
use crate::cli::system::{self, Directory, Status};

/// So many random names that are all taken are no chance.
const MAX_TRIES: usize = 100;

/// A temporary file's directory and name, and as much memory as its removal takes.
type Live = (Arc<Directory>, OsString, Vec<u8>);

static LIVE: Mutex<Vec<Live>> = Mutex::new(Vec::new());
const RESERVE: usize = 12 << 10;

/// Unless it got its name, the file is removed when this is dropped. Only then may signals act.
pub struct Temporary {
    pub directory: Arc<Directory>,
    name: OsString,
    is_renamed: bool,
    _deferral: Deferral,
}

impl Temporary {
    /// The file has mode 0600 and a short name of its own, so it fits wherever the final name does.
    pub fn create(directory: Directory) -> io::Result<(Self, File)> {
        let deferral = Deferral::new();
        signals::check()?;
        let (directory, mut live) = (Arc::new(directory), LIVE.lock().unwrap_or_else(PoisonError::into_inner));
        live.reserve(1);
        let reserve = Vec::with_capacity(RESERVE);
        let (name, file) = create_in(&directory, 0o600)?;
        live.push((directory.clone(), name.clone(), reserve));
        Ok((Self { directory, name, is_renamed: false, _deferral: deferral }, file))
    }

    /// The rights that a new file may have here. The umask, a default ACL or a server decides, so one is made to see.
    pub fn default_mode(&self) -> io::Result<u32> {
        let (name, file) = create_in(&self.directory, 0o777)?;
        let found = Status::of(&file);
        write_one_byte(&file);
        drop(file);
        self.directory.remove(&name)?;
        Ok(found?.mode & 0o777)
    }

    /// Fails with `AlreadyExists` if the name is taken. A way that the file system lacks leads on to the next.
    pub fn take_free_name(&mut self, to: &OsStr) -> io::Result<()> {
        let mut renamed = self.directory.rename_exclusively(&self.name, to);
        for way in [Self::link, Self::reserve] {
            if renamed
                .as_ref()
                .is_err_and(|error| system::is_unavailable(error) || error.kind() == ErrorKind::TooManyLinks)
            {
                renamed = way(self, to);
            }
        }
        renamed.inspect(|()| self.is_renamed = true)
    }

    /// Takes the name from the file that has it.
    pub fn replace(&mut self, to: &OsStr) -> io::Result<()> {
        self.rename_over(to).inspect(|()| self.is_renamed = true)
    }

    fn link(&self, to: &OsStr) -> io::Result<()> {
        // NFS may lose the answer to a link that it made, try again, and find the name taken.
        let identity = |name| self.directory.status_of_name(name).ok().and_then(|found| found.identity);
        let is_linked = || identity(to).is_some_and(|found| Some(found) == identity(&self.name));
        self.directory.link(&self.name, to).or_else(|error| if is_linked() { Ok(()) } else { Err(error) })?;
        // The output is in its place, so no other way may be tried.
        self.directory.remove(&self.name).map_err(io::Error::other)
    }

    /// An exclusive create is what every file system has. The name shows a file of one byte for a moment.
    fn reserve(&self, to: &OsStr) -> io::Result<()> {
        write_one_byte(&self.directory.create(to, 0o600)?);
        self.rename_over(to).inspect_err(|_| _ = self.directory.remove(to))
    }

    /// SFTP and some SMB servers rename nothing over a file, and Windows not over a read-only one. It then steps aside.
    fn rename_over(&self, to: &OsStr) -> io::Result<()> {
        let (directory, refusals) = (&self.directory, [ErrorKind::AlreadyExists, ErrorKind::PermissionDenied]);
        directory.rename(&self.name, to).or_else(|error| {
            let aside = names::temporary();
            if !refusals.contains(&error.kind()) || directory.rename(to, &aside).is_err() {
                return Err(error);
            }
            let renamed = directory.rename(&self.name, to);
            let tidied = if renamed.is_ok() { directory.remove(&aside) } else { directory.rename(&aside, to) };
            let left = |error| io::Error::other(format!("the old file is left as {}: {error}", aside.display()));
            tidied.map_err(left).and(renamed)
        })
    }
}

impl Drop for Temporary {
    fn drop(&mut self) {
        if !self.is_renamed {
            _ = self.directory.remove(&self.name);
        }
        LIVE.lock().unwrap_or_else(PoisonError::into_inner).retain(|(other, ..)| !Arc::ptr_eq(other, &self.directory));
    }
}

/// Removes all temporary files, as the process ends for want of memory. The list stays locked, so no more are made.
pub fn remove_all() {
    // The thread that calls may itself hold the lock.
    let live = (0..100).find_map(|_| LIVE.try_lock().inspect_err(|_| thread::sleep(Duration::from_millis(1))).ok());
    if let Some(mut live) = live {
        for (directory, name, reserve) in live.drain(..) {
            drop(reserve);
            _ = directory.remove(&name);
        }
        std::mem::forget(live);
    }
}

/// For a file that is to be closed and then removed or replaced. rclone stores one that was never written to some time
/// after the close, which would bring it back, even over a finished output.
pub fn write_one_byte(mut file: &File) {
    _ = file.write(&[0]);
}

fn create_in(directory: &Directory, mode: u32) -> io::Result<(OsString, File)> {
    let mut tries = 1;
    loop {
        let name = names::temporary();
        match directory.create(&name, mode) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists && tries < MAX_TRIES => tries += 1,
            created => return created.map(|file| (name, file)),
        }
    }
}
