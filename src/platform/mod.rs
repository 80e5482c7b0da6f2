//! What the library needs of a system beyond `std`. The binary has its own needs in `cli/system/`.
//!
//! Each system's module has these functions:
//!
//! - `read_at` reads a regular file by position, from any thread.
//! - `regular_len` gives the length of a regular file, and `None` for a stream or a device.
//! - `wait_for_input` waits at most so long for a read to become possible, and says whether it has. It gives `None`
//!   where there is no telling.
//! - `address_space` gives the most bytes that the process may map, if there is a limit.
//! - `data_limit` gives the most of them that it may write to, if there is a limit.
//! - `write_all_at` writes to a regular file by position, while other threads read it.
//! - `temporary_file` makes a file that has no name.

mod hints;
#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
#[cfg_attr(not(any(unix, windows)), path = "other.rs")]
mod system;

pub use hints::{Core, reserved, zeros};
pub use system::{address_space, data_limit, read_at, regular_len, temporary_file, wait_for_input, write_all_at};
