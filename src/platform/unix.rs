//! Linux, macOS and the BSDs.

use std::fs::File;
use std::io;
use std::os::unix::fs::FileExt;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::process::{Resource, getrlimit};

pub fn read_at(file: &File, position: u64, buffer: &mut [u8]) -> io::Result<usize> {
    file.read_at(buffer, position)
}

pub fn write_all_at(file: &File, position: u64, bytes: &[u8]) -> io::Result<()> {
    file.write_all_at(bytes, position)
}

pub fn regular_len(file: &File) -> io::Result<Option<u64>> {
    file.metadata().map(|metadata| metadata.is_file().then_some(metadata.len()))
}

pub fn wait_for_input(file: &File, time: Duration) -> io::Result<Option<bool>> {
    let time = Timespec::try_from(time).map_err(io::Error::other)?;
    let mut polled = [PollFd::new(file, PollFlags::IN)];
    match poll(&mut polled, Some(&time)) {
        Ok(0) | Err(rustix::io::Errno::INTR) => Ok(Some(false)),
        // macOS cannot poll a terminal, and calls its descriptor invalid.
        Ok(_) => Ok(polled[0].revents().intersects(PollFlags::IN | PollFlags::HUP | PollFlags::ERR).then_some(true)),
        Err(errno) => Err(errno.into()),
    }
}

pub fn address_space() -> Option<u64> {
    #[cfg(not(target_os = "openbsd"))]
    let resource = Resource::As;
    // OpenBSD has no RLIMIT_AS, and counts anonymous mappings as data.
    #[cfg(target_os = "openbsd")]
    let resource = Resource::Data;
    getrlimit(resource).current
}

pub fn data_limit() -> Option<u64> {
    getrlimit(Resource::Data).current
}

pub fn temporary_file() -> io::Result<File> {
    tempfile::tempfile()
}
