//! The `huff` binary, driven as people and scripts drive it. The tests need bash, tar, GNU coreutils, strace,
//! setfacl and `/proc`.

#![cfg(target_os = "linux")]

mod attributes;
mod batches;
mod changing;
mod closed;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod compressors;
mod damage;
mod far;
mod foreign;
mod gzip;
mod habits;
mod help;
mod holes;
mod list;
mod live;
mod log;
mod mounts;
mod output_dir;
mod outputs;
mod pipes;
mod removal;
mod signals;
mod statistics;
mod streams;
mod support;
mod terminal;
mod usage;
