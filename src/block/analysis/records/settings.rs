//! How hard a level looks for arrays.

use crate::block::entropy::cost;

/// How hard to look, and which of the slower stages to use.
#[derive(Clone, Copy)]
pub struct Settings {
    /// The widest record, in bytes.
    pub widest: usize,
    /// The records that predictors are tried on, if they are narrow.
    pub sample: usize,
    /// A field may draw on so many fields before it.
    pub reach: usize,
    /// The coefficients of a linear filter.
    pub order: usize,
    /// A slower stage must save this much on each number, or a multiple of that, in units of [`cost::BIT`].
    pub penalty: u64,
    /// Whether floats may be coded as decimals, which release 1.1 does not read.
    pub has_decimals: bool,
    /// Whether to try what seldom pays, such as text as a table with lines of one length, references between any
    /// bytes, and matches among the residuals of an image.
    pub is_exhaustive: bool,
}

impl Settings {
    pub const QUICK: Self = Self {
        widest: 256,
        sample: 1024,
        reach: 2,
        order: 12,
        penalty: cost::BIT / 40,
        has_decimals: true,
        is_exhaustive: false,
    };
    pub const FULL: Self = Self {
        widest: 1024,
        sample: 4096,
        reach: 12,
        order: 32,
        penalty: cost::BIT / 400,
        has_decimals: true,
        is_exhaustive: true,
    };
}
