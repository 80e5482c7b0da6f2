//! How hard a level looks at text.

use crate::block::text;

#[derive(Clone, Copy)]
pub struct Settings {
    /// The indices of a column are tried with so many columns before it as keys.
    pub reach: usize,
    /// That is done on one value in so many.
    pub sampled: usize,
    /// Whether to try text that promises little, and to look for values that come up again even where the first thousands
    /// are all different.
    pub is_exhaustive: bool,
    /// Where text takes more than so many percent of what a sample promises for matches, both are written.
    pub doubt: u64,
    pub pool: text::Settings,
}
