//! The library: round trips, the adapters, numeric data, damage, recovery and limits.

mod adapters;
mod arrays;
#[path = "../common/mod.rs"]
mod common;
mod copying;
mod damage;
mod extractor;
mod far;
mod faults;
mod limits;
mod numeric;
mod recovery;
mod round_trip;
mod seeking;
mod support;
mod wide;
