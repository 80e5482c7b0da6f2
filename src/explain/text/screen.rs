//! The measures of the terminal.

/// Drawings and tables are laid out for a terminal of so many columns.
pub const COLUMNS: usize = 80;

/// What stands before each line under a heading.
pub const INDENT: &str = "  ";
