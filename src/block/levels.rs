//! The ladder of levels. Whatever differs from one level to the next is a column of [`LEVELS`].

use super::analysis::Planning::{self, Joined, Plain, Quick, Thorough};
use super::analysis::records::Thoroughness;
use super::entropy::{self, Sorting};
use super::matches::{Gram, Parser, Search};
use super::plane::Care;
use crate::kernels::matches::Habits;

/// How hard the block method works. Extraction takes about as long whichever made the archive.
///
/// These are three of the nine levels of [`Options::level`](crate::Options::level).
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Effort {
    /// Level 1, the least work per byte: Huffman coding alone, with codes from a small sample.
    Fast,
    /// Level 5: a quick search for repeated strings, and models for numbers that are chosen from samples.
    #[default]
    Default,
    /// Level 9, the smallest: the deepest search in the widest window, and all models that pay.
    Best,
}

/// A level from 1 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Level(u8);

/// One row of the table.
pub struct Settings {
    /// The bytes in a chunk, which is also the window of matches.
    pub chunk_len: usize,
    pub planning: Planning,
    /// How arrays are looked for, if they are.
    pub records: Option<Thoroughness>,
    /// How the chunk is searched for matches, if it is.
    pub search: Option<&'static Search>,
    pub care: Care,
}

const KIB: usize = 1 << 10;

const GLANCE: Option<Thoroughness> = Some(Thoroughness::QUICK);
const STUDY: Option<Thoroughness> = Some(Thoroughness::FULL);

/// A [`Search`] with its parser, its least hope, and a table for each `gram length: bits`.
macro_rules! search {
    ($parser:expr, $least_hope:literal, $($len:literal: $bits:literal),+) => {
        Some(&Search { parser: $parser, least_hope: $least_hope, grams: &[$(Gram { len: $len, bits: $bits }),+] })
    };
}
const REPEAT: Parser = Parser::Greedy(Habits::Repeat);
const WIDEN: Parser = Parser::Greedy(Habits::Widen);
const PRICED: Parser = Parser::Priced;

const HASTY: Care =
    Care { coding: entropy::Care { sample: Some(12), may_be_sparse: false, sorting: None }, search: None };
const SAMPLED: Care =
    Care { coding: entropy::Care { sample: Some(48), may_be_sparse: true, sorting: None }, search: None };
const SEARCHED: Care = Care { search: search!(WIDEN, 8, 7: 14), ..SAMPLED };
const SORTED: Care = Care {
    coding: entropy::Care {
        sorting: Some(Sorting { classes: 4, rounds: 1, sampled_runs: 256, least_gain: 100 }),
        ..SAMPLED.coding
    },
    ..SEARCHED
};
const COUNTED: Care = Care {
    coding: entropy::Care {
        sample: None,
        may_be_sparse: true,
        sorting: Some(Sorting { classes: 8, rounds: 2, sampled_runs: 1024, least_gain: 200 }),
    },
    search: search!(PRICED, 32, 6: 16),
};

/// Levels 1 to 3 write only what release 1.0 reads. A chunk of 512 KiB and its payload fit a second-level cache.
#[rustfmt::skip]
static LEVELS: [Settings; 9] = [
    Settings { chunk_len:  512 * KIB, planning: Plain,    records: None,   care: HASTY,    search: None },
    Settings { chunk_len:  512 * KIB, planning: Quick,    records: None,   care: SAMPLED,  search: None },
    Settings { chunk_len:  512 * KIB, planning: Quick,    records: None,   care: SAMPLED,  search: None },
    Settings { chunk_len: 1024 * KIB, planning: Joined,   records: GLANCE, care: SEARCHED, search: search!(REPEAT, 24, 7: 14) },
    Settings { chunk_len: 1024 * KIB, planning: Joined,   records: GLANCE, care: SEARCHED, search: search!(WIDEN, 32, 7: 15) },
    Settings { chunk_len: 1024 * KIB, planning: Joined,   records: GLANCE, care: SEARCHED, search: search!(WIDEN, 64, 6: 16) },
    Settings { chunk_len: 4096 * KIB, planning: Quick,    records: GLANCE, care: SORTED,   search: search!(WIDEN, 64, 6: 17) },
    Settings { chunk_len: 8192 * KIB, planning: Thorough, records: STUDY,  care: COUNTED,  search: search!(PRICED, 128, 6: 20) },
    Settings { chunk_len: 8192 * KIB, planning: Thorough, records: STUDY,  care: COUNTED,  search: search!(PRICED, 128, 4: 16, 8: 20) },
];

impl Level {
    /// As zstd reads its numbers, 0 is the default and anything above the last level is the last.
    pub fn new(number: u32) -> Self {
        if number == 0 { Self::default() } else { Self(number.min(LEVELS.len() as u32) as u8) }
    }

    /// The bytes in a chunk.
    pub fn chunk_len(self) -> usize {
        self.settings().chunk_len
    }

    pub(super) fn settings(self) -> &'static Settings {
        &LEVELS[usize::from(self.0) - 1]
    }
}

impl Default for Level {
    fn default() -> Self {
        Effort::Default.into()
    }
}

impl From<Effort> for Level {
    fn from(effort: Effort) -> Self {
        match effort {
            Effort::Fast => Self(1),
            Effort::Default => Self(5),
            Effort::Best => Self(9),
        }
    }
}
