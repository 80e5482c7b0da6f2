//! What the command needs of a system beyond `std`. Unix and Windows each supply the items that are named here, and the
//! Unix side states what they promise.

#![allow(unsafe_code)]

#[cfg_attr(unix, path = "unix/mod.rs")]
#[cfg_attr(windows, path = "windows/mod.rs")]
mod os;
mod shortage;
mod types;

pub use os::access::{Acl, set_access};
pub use os::directory::{Directory, create_directory, is_mount_point};
pub use os::error::{is_unavailable, is_unsupported};
pub use os::file::{
    allocate, close, free_descriptors, open_input, preallocation_helps, prepare_holes, set_times, sync,
};
pub use os::names::{expand_wildcards, is_system_name, path_of, stream_named};
pub use os::signals::{BROKEN_PIPE, await_signals, catch_signals, end_by};
pub use os::streams::{ATOMIC_WRITE, Sink, close_standard_output, enlarge_pipe, error_stream_has_room};

pub use shortage::before_running_out;
pub use types::{Identity, Kind, Status, Stream, directory_of, strip_suffix};
