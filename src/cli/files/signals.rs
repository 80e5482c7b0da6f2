//! Ending by a signal without leaving temporary files behind.
//!
//! While there is no temporary file, a signal ends the process at once. While there are some, it is only noted: reads
//! and writes then fail, each file is removed on the way out, and the removal of the last one raises the signal. So no
//! thread is needed, and no signal handler touches a file.

use std::io;
use std::sync::atomic::{AtomicI32, AtomicUsize, Ordering::SeqCst};

use crate::cli::system;

static PENDING: AtomicI32 = AtomicI32::new(0);
static DEFERRALS: AtomicUsize = AtomicUsize::new(0);

pub fn install() {
    system::catch_signals(arrive);
}

fn arrive(signal: i32) {
    // In this order, either this sees that the last file is gone or its remover sees the signal.
    PENDING.store(signal, SeqCst);
    if DEFERRALS.load(SeqCst) == 0 {
        system::end_by(signal);
    }
}

/// Whether the process is on its way out.
pub fn is_pending() -> bool {
    PENDING.load(SeqCst) != 0
}

/// Fails once a signal has come.
pub fn check() -> io::Result<()> {
    if is_pending() { Err(io::Error::other("interrupted by a signal")) } else { Ok(()) }
}

/// Treats a closed pipe as SIGPIPE, which Rust's runtime ignores.
pub fn notice(error: &io::Error) {
    if error.kind() == io::ErrorKind::BrokenPipe {
        arrive(system::BROKEN_PIPE);
    }
}

/// Holds signals back while it lives. It must outlive a temporary file, which is made only if [`check`] then passes.
pub struct Deferral(());

impl Deferral {
    pub fn new() -> Self {
        DEFERRALS.fetch_add(1, SeqCst);
        Self(())
    }
}

impl Drop for Deferral {
    fn drop(&mut self) {
        if DEFERRALS.fetch_sub(1, SeqCst) == 1 && is_pending() {
            system::end_by(PENDING.load(SeqCst));
        }
    }
}
