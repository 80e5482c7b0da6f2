//! Windows.

pub mod directory;
pub mod file;
pub mod names;
pub mod signals;
mod status;
pub mod streams;

use std::io;

/// The outcome of a call that returns zero when it fails.
fn checked(returned: i32) -> io::Result<()> {
    if returned == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
