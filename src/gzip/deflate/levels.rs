//! What differs from one level to the next.

use super::alphabet::{MAX_LEN, MAX_OFFSET};
use crate::block::Level;
use crate::lz::Parser::{Greedy, Lazy, Lazy2, Optimal};
use crate::lz::{self, Hash, Limits};

#[derive(Clone, Copy)]
pub struct Settings {
    pub search: lz::Settings,
    /// A block can end after each so many bytes.
    pub segment_len: usize,
}

/// A row from its parser, the KiB of a segment, and a table for each `hash length: bits`.
macro_rules! level {
    ($parser:ident, $kib:literal, $($len:literal: $bits:literal),+) => {
        Settings {
            search: lz::Settings {
                hashes: &[$(Hash { len: $len, bits: $bits }),+],
                parser: $parser,
                limits: Limits { greatest_offset: MAX_OFFSET as u32, greatest_len: MAX_LEN as u32, has_repeats: false },
                // A greedy parse is no larger for a sparse history.
                history_stride: if matches!($parser, Greedy) { 8 } else { 1 },
            },
            segment_len: $kib << 10,
        }
    };
}

/// From level 1 on.
static LEVELS: [Settings; 9] = [
    level!(Greedy, 32, 6: 14),
    level!(Greedy, 32, 6: 15),
    level!(Lazy, 32, 5: 14),
    level!(Lazy, 8, 5: 15),
    level!(Lazy2, 8, 5: 15),
    level!(Lazy2, 8, 5: 15, 8: 15),
    level!(Optimal, 8, 5: 15),
    level!(Optimal, 8, 4: 15, 7: 15),
    level!(Optimal, 4, 4: 15, 6: 15, 12: 15),
];

impl Settings {
    pub fn of(level: Level) -> &'static Self {
        &LEVELS[level.number() - 1]
    }
}
