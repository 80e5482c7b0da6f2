//! Holds `docs/format.md`, the library and the files in `tests/golden` to one another.

mod agreement;
#[path = "../common/mod.rs"]
mod common;
mod example;
mod golden;
mod library;
mod mutations;
mod reference;
mod samples;
mod shapes;
#[path = "../common/texts.rs"]
mod texts;
