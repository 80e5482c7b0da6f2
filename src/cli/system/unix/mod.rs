//! Linux, macOS and the BSDs.

pub mod access;
#[cfg(target_os = "linux")]
mod allocator;
pub mod directory;
pub mod error;
pub mod file;
pub mod names;
pub mod signals;
mod status;
pub mod streams;

// Loading the shared unwinder takes a twentieth of a run on a small file. GCC ships this static one beside it.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[link(name = "gcc_eh", kind = "static", modifiers = "-bundle")]
unsafe extern "C" {}
