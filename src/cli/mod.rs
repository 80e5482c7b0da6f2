pub mod args;
pub mod explain;
