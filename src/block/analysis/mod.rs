//! Where blocks end and which model each gets. Only the encoder comes here.

mod detect;
mod halving;
mod merging;
mod planner;
pub mod records;
pub mod text;

pub use merging::CELL;
pub use planner::{Model, Planner, Settings};
