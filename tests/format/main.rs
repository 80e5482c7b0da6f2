//! Holds `docs/format.md`, the library and the files in `tests/golden` to one another.

mod agreement;
mod golden;
mod library;
mod mutations;
mod reference;
mod samples;
