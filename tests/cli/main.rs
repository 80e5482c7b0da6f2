//! The `huff` binary, driven as people and scripts drive it. The tests need bash, tar, GNU coreutils and `/proc`.

#![cfg(target_os = "linux")]

mod attributes;
mod batches;
mod changing;
mod compare;
mod damage;
mod foreign;
mod help;
mod list;
mod live;
mod log;
mod outputs;
mod removal;
mod signals;
mod statistics;
mod streams;
mod support;
mod terminal;
mod usage;
