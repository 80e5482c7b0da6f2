//! Standard streams that are closed, or fail when they are closed.

use std::fs::File;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};

use anyhow::{Context, Result};

use crate::cli::system::{self, Kind, Status, Stream};

static OUTPUT_IS_USED: AtomicBool = AtomicBool::new(false);

/// Standard output, to be written to.
pub fn output() -> io::Result<File> {
    OUTPUT_IS_USED.store(true, Ordering::Relaxed);
    Stream::Output.open()
}

/// The name of the file that standard output is redirected to, where the system tells.
pub fn output_path() -> Option<PathBuf> {
    system::path_of(&io::stdout())
}

/// Ends a run that has succeeded so far.
pub fn close_output() -> Result<()> {
    let is_used = OUTPUT_IS_USED.load(Ordering::Relaxed);
    if is_used { system::close_standard_output().context("cannot write standard output") } else { Ok(()) }
}

/// Fails for a name such as `/dev/stdin` if that stream is closed. It would lead to the null device.
pub fn check_name(path: &Path, found: &Status) -> io::Result<()> {
    let stream = (found.kind == Kind::Device).then(|| system::stream_named(path)).flatten();
    stream.map_or(Ok(()), |stream| stream.open().map(drop))
}
