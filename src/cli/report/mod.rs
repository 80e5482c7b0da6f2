//! What a run says about itself: messages and progress, statistics, and the log.

pub mod console;
pub mod log;
pub mod outcome;
pub mod statistics;
