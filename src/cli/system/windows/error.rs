//! The errors of Win32 calls.

use std::io;

/// The outcome of a call that returns zero when it fails.
pub fn checked(returned: i32) -> io::Result<()> {
    if returned == 0 { Err(io::Error::last_os_error()) } else { Ok(()) }
}
