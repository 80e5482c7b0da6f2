//! The primitives that find matches and copy them.
//!
//! Each is written once, over the few operations of a [`Machine`](machine::Machine). A processor supplies those, and
//! `primitives!` compiles everything for it.

/// The [`Primitives`] of a machine, each with the attribute that enables its instructions.
macro_rules! primitives {
    ($machine:ty $(, #[$enable:meta])?) => {{
        use super::*;
        $(#[$enable])?
        unsafe fn index(text: &[u8], stretch: Range<usize>, table: Table, found: &mut Candidates) {
            // SAFETY: the caller's.
            unsafe { index::run::<$machine>(text, stretch, table, found) }
        }
        $(#[$enable])?
        unsafe fn hop(text: Text, found: &Candidates, habits: Habits, hopper: &mut Hopper, out: &mut Vec<Match>) {
            // SAFETY: the caller's.
            unsafe { greedy::run::<$machine>(text, found, habits, hopper, out) }
        }
        $(#[$enable])?
        unsafe fn weigh(text: Text, found: &[Candidates], prices: &Prices, graph: &mut Graph, out: &mut Vec<Match>) {
            // SAFETY: the caller's.
            unsafe { priced::run::<$machine>(text, found, prices, graph, out) }
        }
        $(#[$enable])?
        unsafe fn deal(text: &[u8], block: Range<usize>, matches: &[Match], low_bits: u32, parts: &mut Dealt) {
            deal::run(text, block, matches, low_bits, parts)
        }
        $(#[$enable])?
        unsafe fn offsets(codes: &[u8], low_bits: u32, extra: &[u8; EXTRA_ROOM], bit: usize, to: &mut Offsets) -> usize {
            offsets::decode(codes, low_bits, extra, bit, to)
        }
        $(#[$enable])?
        unsafe fn copy(
            literals: &[u8],
            lengths: [&[u8]; 2],
            offsets: &Offsets,
            window: &mut [u8],
            end: usize,
            progress: &mut Progress,
        ) -> Result<(), Damage> {
            // SAFETY: the caller's.
            unsafe { replay::copy::<$machine>(literals, lengths, offsets, window, end, progress) }
        }
        Primitives { index, hop, weigh, deal, offsets, copy }
    }};
}

#[cfg(target_arch = "x86_64")]
pub mod avx2;
mod deal;
mod greedy;
mod index;
mod machine;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub mod neon;
mod offsets;
pub mod portable;
mod priced;
mod replay;
mod sequence;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub use deal::Dealt;
pub use greedy::{Habits, Hopper};
pub use index::{Candidates, GRAMS, STRETCH, Table, index_one};
pub use priced::{Graph, PRICE_OF_BIT, Prices};
pub use sequence::{LEAST_MATCH, LONG, MOST_LOW_BITS, Match, Parts, REPEATS};

use self::offsets::{EXTRA_ROOM, Offsets};
use self::replay::Progress;
use super::{Kernel, MARGIN};
use crate::error::Damage;

/// A search reads so far past the last byte that it may match.
pub const READ_AHEAD: usize = 64;

#[derive(Debug)]
pub struct Primitives {
    index: unsafe fn(&[u8], Range<usize>, Table, &mut Candidates),
    hop: unsafe fn(Text, &Candidates, Habits, &mut Hopper, &mut Vec<Match>),
    weigh: unsafe fn(Text, &[Candidates], &Prices, &mut Graph, &mut Vec<Match>),
    deal: unsafe fn(&[u8], Range<usize>, &[Match], u32, &mut Dealt),
    offsets: unsafe fn(&[u8], u32, &[u8; EXTRA_ROOM], usize, &mut Offsets) -> usize,
    copy: CopyBatch,
}

type CopyBatch = unsafe fn(&[u8], [&[u8]; 2], &Offsets, &mut [u8], usize, &mut Progress) -> Result<(), Damage>;

/// The bytes that a search may look at. No match goes past `end`, and [`READ_AHEAD`] bytes follow that.
#[derive(Clone, Copy)]
pub struct Text<'a> {
    bytes: &'a [u8],
    end: usize,
}

impl<'a> Text<'a> {
    pub fn new(bytes: &'a [u8], end: usize) -> Self {
        assert!(end + READ_AHEAD <= bytes.len() && bytes.len() < 1 << 24);
        Self { bytes, end }
    }
}

impl Kernel {
    /// Enters each position of `stretch` in `table`, and finds the last one before it that began with the same bytes.
    pub(crate) fn index(&self, text: Text, stretch: Range<usize>, table: Table, found: &mut Candidates) {
        assert!(stretch.start < stretch.end && stretch.end <= text.end && stretch.len() <= STRETCH);
        assert!(GRAMS.contains(&table.gram) && table.entries.len().is_power_of_two() && table.entries.len() > 1);
        // SAFETY: the processor runs this kernel, and the rest is asserted.
        unsafe { (self.matches.index)(text.bytes, stretch, table, found) }
    }

    /// Appends matches for the stretch of the candidates, taking each as it comes. The last may reach past the
    /// stretch.
    pub(crate) fn hop(
        &self,
        text: Text,
        found: &Candidates,
        habits: Habits,
        hopper: &mut Hopper,
        out: &mut Vec<Match>,
    ) {
        assert!(found.stretch().end <= text.end);
        // SAFETY: the processor runs this kernel, and the stretch lies in the text.
        unsafe { (self.matches.hop)(text, found, habits, hopper, out) }
    }

    /// As [`hop`](Self::hop), but takes the matches that are cheapest together.
    pub(crate) fn weigh(
        &self,
        text: Text,
        found: &[Candidates],
        prices: &Prices,
        graph: &mut Graph,
        out: &mut Vec<Match>,
    ) {
        assert!(found[0].stretch().end <= text.end && found.iter().all(|one| one.stretch() == found[0].stretch()));
        // SAFETY: the processor runs this kernel, and the stretch lies in the text.
        unsafe { (self.matches.weigh)(text, found, prices, graph, out) }
    }

    /// Deals out `block` of `text`, which has these `matches`, to the parts that are coded.
    pub(crate) fn deal(&self, text: &[u8], block: Range<usize>, matches: &[Match], low_bits: u32, parts: &mut Dealt) {
        assert!(low_bits <= MOST_LOW_BITS);
        // SAFETY: the processor runs this kernel.
        unsafe { (self.matches.deal)(text, block, matches, low_bits, parts) }
    }

    /// Fills `block` of `out` from the parts, and gives the number of extra bits that were read. Matches may copy
    /// from all that is before them in `out`. The literals have room for as many bytes as the block, and a margin.
    pub(crate) fn replay(&self, parts: Parts, out: &mut [u8], block: Range<usize>) -> Result<usize, Damage> {
        assert!(block.start <= block.end && out.len() >= block.end + MARGIN);
        assert!(parts.literals.len() >= block.len() + MARGIN && parts.low_bits <= MOST_LOW_BITS);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { replay::run(&self.matches, parts, out, block) }
    }
}
