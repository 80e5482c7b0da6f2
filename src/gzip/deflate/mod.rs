//! DEFLATE (RFC 1951), from a slice to blocks.
//!
//! `lz` finds the matches of one *segment* of a few KiB at a time, and `tokens` lines them up with the literals. A segment
//! joins the open block, unless the `estimate` is better for two. `block` builds the codes, and `pack` writes the tokens.

mod alphabet;
mod block;
mod code;
mod estimate;
mod header;
mod levels;
mod pack;
mod pricing;
mod tokens;

use std::array::from_fn;
use std::ops::Range;

pub use alphabet::MAX_OFFSET;
use alphabet::{Counts, MAX_LEN, Token};
pub use block::Blocks;
use estimate::block_bits;
pub use levels::Settings;
use pricing::Pricing;

use crate::kernels::Kernel;
use crate::lz::{Match, MatchFinder, cut_long};

/// A block ends once it has so many tokens. Its header is then a thousandth of it, and they are still in the cache.
const MAX_TOKENS: usize = 48 << 10;

/// Fewer bytes are expected to get the fixed codes.
const MIN_DYNAMIC_LEN: usize = 1 << 10;

pub struct Encoder {
    kernel: &'static Kernel,
    finder: MatchFinder,
    pricing: Pricing,
    last_match: Option<Match>,
    /// Those of the open block, and room for a segment's.
    tokens: Vec<Token>,
}

/// Some segments in a row.
struct Span {
    bytes: Range<usize>,
    tokens: usize,
    counts: Counts,
    estimate: u32,
}

impl Default for Encoder {
    fn default() -> Self {
        Self::new(Kernel::selected())
    }
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            kernel,
            finder: MatchFinder::new(kernel),
            pricing: Pricing::default(),
            last_match: None,
            tokens: Vec::new(),
        }
    }

    /// Makes way for another window.
    pub fn restart(&mut self) {
        self.finder.restart();
        self.last_match = None;
    }

    /// Adds the blocks for `data` of `window`, which may copy from all that is before them. `lz::READ_AHEAD` bytes follow
    /// them, which have a say in the matches that are found. Up to a restart, each call goes on where the last ended.
    /// Unless they are the last, the blocks end on a byte, and in such a way that an inflater gives out all their data.
    pub fn encode(&mut self, settings: &Settings, window: &[u8], data: Range<usize>, is_last: bool, out: &mut Blocks) {
        let room = data.len().min(MAX_TOKENS + settings.segment_len) + tokens::MARGIN;
        self.tokens.resize(self.tokens.len().max(room), 0);
        self.pricing.has_fixed_codes = data.len() < MIN_DYNAMIC_LEN;
        let empty = |at: usize| Span { bytes: at..at, tokens: 0, counts: [0; _], estimate: 0 };
        let mut open = empty(data.start);
        while open.bytes.end < data.end {
            if open.tokens >= MAX_TOKENS {
                self.write(&open, window, false, out);
                open = empty(open.bytes.end);
            }
            let [segment, joined] = self.next_segment(settings, window, &open, data.end);
            if open.tokens == 0 || joined.estimate <= open.estimate + segment.estimate {
                open = joined;
            } else {
                self.write(&open, window, false, out);
                self.tokens.copy_within(open.tokens..joined.tokens, 0);
                open = segment;
            }
        }
        self.write(&open, window, is_last, out);
        if !is_last {
            out.flush();
        }
    }

    /// Parses the segment after the `open` block, up to `end` at most. Gives it alone, and joined to the block.
    fn next_segment(&mut self, settings: &Settings, window: &[u8], open: &Span, end: usize) -> [Span; 2] {
        let (start, end) = (open.bytes.end, end.min(open.bytes.end + settings.segment_len));
        let mut run = Vec::new();
        let matches = match self.last_match {
            // A long run needs no search.
            Some(Match { end: last_end, offset, .. })
                if last_end as usize == start
                    && end - start >= MAX_LEN
                    && window[start..end] == window[start - offset as usize..end - offset as usize] =>
            {
                run.push(Match::new(start, end, offset as usize));
                cut_long(&mut run, MAX_LEN as u32);
                &run
            }
            _ => self.finder.find(&settings.search, window, start..end, &mut self.pricing),
        };
        self.last_match = matches.last().copied();
        let room = &mut self.tokens[open.tokens..];
        self.kernel.compiled(
            #[inline(always)]
            || {
                let len = tokens::tokenize(window, (start, end), matches, room);
                let counts = tokens::count(&room[..len]);
                let both = from_fn(|symbol| open.counts[symbol] + counts[symbol]);
                [
                    Span { bytes: start..end, tokens: len, counts, estimate: block_bits(&counts) },
                    Span {
                        bytes: open.bytes.start..end,
                        tokens: open.tokens + len,
                        counts: both,
                        estimate: block_bits(&both),
                    },
                ]
            },
        )
    }

    fn write(&self, block: &Span, window: &[u8], is_last: bool, out: &mut Blocks) {
        out.add(self.kernel, &window[block.bytes.clone()], &self.tokens[..block.tokens], block.counts, is_last);
    }
}
