//! The ladder of levels. Whatever differs from one level to the next is a column of [`LEVELS`].

use super::analysis::{self, records};
use super::entropy::{self, Sorting};
use super::{matches, plane, text};
use crate::lz::Parser::{Greedy, Lazy, Lazy2, Optimal};
use crate::lz::{self, Hash, Limits};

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
    /// How many MiB back far copies are looked for.
    pub far: u64,
    /// Whether the calls in machine code are made to name their targets.
    pub filters_calls: bool,
    pub analysis: analysis::Settings,
    /// How the chunk is searched for matches, if it is.
    pub matches: Option<&'static matches::Settings>,
    pub planes: plane::Settings,
    /// For those of records in a short chunk, such as a small file, which takes little time anyway.
    pub short_records: plane::Settings,
    /// How text is cut into templates and columns, if it is.
    pub text: Option<analysis::text::Settings>,
}

const KIB: usize = 1 << 10;

const PLAIN: analysis::Settings =
    analysis::Settings { transforms: false, joins_plain: false, plans_again: false, records: None };
const TRANSFORMS: analysis::Settings = analysis::Settings { transforms: true, ..PLAIN };
const ARRAYS: analysis::Settings = analysis::Settings { records: Some(records::Settings::QUICK), ..TRANSFORMS };
const JOINED: analysis::Settings = analysis::Settings { joins_plain: true, ..ARRAYS };
const EARLIER: analysis::Settings = analysis::Settings {
    records: Some(records::Settings { has_decimals: false, ..records::Settings::QUICK }),
    ..JOINED
};
const THOROUGH: analysis::Settings =
    analysis::Settings { plans_again: true, records: Some(records::Settings::FULL), ..TRANSFORMS };

/// Of bytes that were not searched, every so manyth is entered, so that a later copy of them is still found.
const HISTORY_STRIDE: usize = 61;

/// A search with its parser, its least saving, and a table for each `hash length: bits`.
macro_rules! search {
    ($parser:expr, $least_saving:literal, $($len:literal: $bits:literal),+) => {
        matches::Settings {
            lz: lz::Settings {
                hashes: &[$(Hash { len: $len, bits: $bits }),+],
                parser: $parser,
                limits: Limits::NONE,
                history_stride: HISTORY_STRIDE,
            },
            least_saving: $least_saving,
            trusts_long_matches: true,
        }
    };
}

const HASTY: plane::Settings = plane::Settings {
    entropy: entropy::Settings { sample: Some(12), may_be_sparse: false, sorting: None },
    matches: None,
    doubts_matches: false,
};
const SAMPLED: plane::Settings =
    plane::Settings { entropy: entropy::Settings { sample: Some(48), may_be_sparse: true, sorting: None }, ..HASTY };
const SEARCHED: plane::Settings = plane::Settings {
    matches: Some(&matches::Settings { trusts_long_matches: false, ..search!(Lazy, 8, 7: 14) }),
    ..SAMPLED
};
const SORTED: plane::Settings = plane::Settings {
    entropy: entropy::Settings {
        sorting: Some(Sorting { classes: 4, rounds: 1, sampled_runs: 256, least_gain: 100 }),
        ..SAMPLED.entropy
    },
    doubts_matches: true,
    ..SEARCHED
};
const COUNTED: plane::Settings = plane::Settings {
    entropy: entropy::Settings {
        sample: None,
        may_be_sparse: true,
        sorting: Some(Sorting { classes: 8, rounds: 2, sampled_runs: 1024, least_gain: 200 }),
    },
    matches: Some(&search!(Optimal, 32, 6: 16)),
    doubts_matches: true,
};

const QUICK: analysis::text::Settings = analysis::text::Settings {
    reach: 3,
    sampled: 64,
    is_exhaustive: false,
    doubt: 85,
    pool: text::Settings {
        shortest_plane: 8 * KIB,
        strings: &search!(Lazy, 16, 7: 14),
        numbers: &matches::Settings { trusts_long_matches: false, ..search!(Greedy, 3, 7: 13) },
    },
};
const CLOSE: analysis::text::Settings = analysis::text::Settings {
    reach: 6,
    sampled: 8,
    pool: text::Settings {
        shortest_plane: 2 * KIB,
        strings: &search!(Lazy, 64, 5: 16),
        numbers: &search!(Lazy, 16, 6: 15),
    },
    ..QUICK
};
const CLOSER: analysis::text::Settings = analysis::text::Settings {
    reach: 12,
    sampled: 2,
    pool: text::Settings {
        shortest_plane: KIB,
        strings: &search!(Lazy2, 128, 5: 17, 12: 17),
        numbers: &search!(Lazy2, 64, 6: 16, 16: 16),
    },
    ..QUICK
};
const FULL: analysis::text::Settings = analysis::text::Settings {
    reach: 16,
    sampled: 1,
    is_exhaustive: true,
    doubt: 70,
    pool: text::Settings {
        shortest_plane: KIB,
        strings: &search!(Optimal, 128, 4: 16, 8: 20),
        numbers: &search!(Optimal, 64, 4: 16, 8: 18),
    },
};

/// Levels 1 to 3 write only what release 1.0 reads, and level 4 what 1.1 does.
/// A chunk of 512 KiB and its payload fit a second-level cache.
#[rustfmt::skip]
static LEVELS: [Settings; 9] = [
    Settings { chunk_len:  512 * KIB, far:   0, filters_calls: false, analysis: PLAIN,      planes: HASTY,
               short_records: HASTY,    text: None,         matches: None },
    Settings { chunk_len:  512 * KIB, far:   0, filters_calls: false, analysis: TRANSFORMS, planes: HASTY,
               short_records: HASTY,    text: None,         matches: None },
    Settings { chunk_len:  512 * KIB, far:   0, filters_calls: false, analysis: TRANSFORMS, planes: SAMPLED,
               short_records: SAMPLED,  text: None,         matches: None },
    Settings { chunk_len: 1024 * KIB, far:   0, filters_calls: false, analysis: EARLIER,    planes: SEARCHED,
               short_records: SEARCHED, text: None,         matches: Some(&search!(Greedy, 24, 7: 14)) },
    Settings { chunk_len: 2048 * KIB, far:  32, filters_calls: false, analysis: JOINED,     planes: SEARCHED,
               short_records: SORTED,   text: Some(QUICK),  matches: Some(&search!(Lazy, 32, 7: 15)) },
    Settings { chunk_len: 4096 * KIB, far:  32, filters_calls: true,  analysis: JOINED,     planes: SEARCHED,
               short_records: SORTED,   text: Some(QUICK),  matches: Some(&search!(Lazy, 64, 6: 16)) },
    Settings { chunk_len: 4096 * KIB, far: 128, filters_calls: true,  analysis: ARRAYS,     planes: SORTED,
               short_records: SORTED,   text: Some(CLOSE),  matches: Some(&search!(Lazy, 64, 6: 17)) },
    Settings { chunk_len: 8192 * KIB, far: 128, filters_calls: true,  analysis: THOROUGH,   planes: COUNTED,
               short_records: COUNTED,  text: Some(CLOSER), matches: Some(&search!(Lazy2, 128, 5: 17, 10: 19)) },
    Settings { chunk_len: 8192 * KIB, far: 128, filters_calls: true,  analysis: THOROUGH,   planes: COUNTED,
               short_records: COUNTED,  text: Some(FULL),   matches: Some(&search!(Optimal, 128, 4: 16, 8: 20)) },
];

impl Level {
    /// As zstd reads its numbers, 0 is the default and anything above the last level is the last.
    pub fn new(number: u32) -> Self {
        if number == 0 { Self::default() } else { Self(number.min(LEVELS.len() as u32) as u8) }
    }

    /// From 1 to 9.
    pub fn number(self) -> usize {
        self.0.into()
    }

    /// The bytes in a chunk.
    pub fn chunk_len(self) -> usize {
        self.settings().chunk_len
    }

    /// How many bytes back far copies are looked for, or 0.
    pub fn window(self) -> u64 {
        self.settings().far << 20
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
