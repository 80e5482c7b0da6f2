//! Deciding whether matches pay, and writing them.

use std::ops::Range;

use super::finder::{Finder, Search};
use super::probe::Probe;
use super::{MODE, SLOTS};
use crate::bits::varint;
use crate::block::entropy::cost::{self, BIT, Estimate};
use crate::block::entropy::{self, Care, Slot};
use crate::kernels::Kernel;
use crate::kernels::matches::{Dealt, MOST_LOW_BITS, Match, Parts, READ_AHEAD};

/// A window up to this size is searched in a padded copy. Of a longer one, the last bytes stay literals.
const LONGEST_PADDED: usize = 32 << 10;

/// A shorter plane cannot pay for the four planes and the sizes.
const LEAST_LEN: usize = 32;

/// The mode bytes, the sizes and the fill.
const OVERHEAD: u64 = 12 * 8 * BIT;

/// Matches take longer both ways, and must save one part in so many.
const LEAST_GAIN: u64 = 64;

/// If they save one part in so many, no closer look is needed.
const CLEAR_GAIN: u64 = 4;

/// A search that is content with one part in so many does not pass over long matches, whatever they seem to save.
const HOPEFUL: u64 = 16;

/// Searches the blocks of one window, in order.
pub struct Encoder {
    kernel: &'static Kernel,
    probe: Probe,
    finder: Finder,
    padded: Vec<u8>,
    sample: Vec<u8>,
    /// The block that was last searched, and its length.
    dealt: Dealt,
    len: usize,
    is_close: bool,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (probe, finder) = (Probe::new(kernel), Finder::new(kernel));
        Self {
            kernel,
            probe,
            finder,
            padded: Vec::new(),
            sample: Vec::new(),
            dealt: Dealt::default(),
            len: 0,
            is_close: false,
        }
    }

    pub fn start_window(&mut self, window: &[u8]) {
        self.probe.restart();
        self.finder.restart();
        self.padded.clear();
        if window.len() <= LONGEST_PADDED {
            self.padded.extend_from_slice(window);
            self.padded.resize(window.len() + READ_AHEAD, 0);
        }
    }

    /// Whether `block` takes less with matches than as it is, and than a `rival` cost. It can then be
    /// [written](Self::write).
    pub fn pays(&mut self, search: &Search, window: &[u8], block: Range<usize>, rival: impl FnOnce() -> u64) -> bool {
        let text = if self.padded.is_empty() { window } else { &self.padded };
        let searched = block.start..block.end.min(text.len() - READ_AHEAD);
        if searched.len() < LEAST_LEN {
            return false;
        }
        let Some(findings) = self.probe.run(text, searched.clone()) else { return false };
        let plain = Estimate::of(&window[block.clone()], &mut self.sample);
        let is_sure = search.least_hope >= HOPEFUL && findings.are_long();
        let hope = if is_sure { 0 } else { findings.hope(text, block.len(), &plain) };
        let less = |cost: u64, part: u64| cost - cost / part;
        if OVERHEAD + hope >= less(plain.cost, search.least_hope) {
            return false;
        }
        let best = plain.cost.min(rival());
        if hope >= best {
            return false;
        }
        self.len = block.len();
        let matches = self.finder.find(search, text, searched);
        self.kernel.deal(text, block, matches, low_bits(matches), &mut self.dealt);

        let parts = self.dealt.parts();
        let raw = OVERHEAD + (parts.long_lengths.len() + parts.extra_bits.len()) as u64 * 8 * BIT;
        let mut cost = raw + planes(&parts).iter().map(|plane| plane.len() as u64 * 8 * BIT).sum::<u64>();
        if cost >= less(best, CLEAR_GAIN) {
            cost = raw + planes(&parts).iter().map(|plane| Estimate::of(plane, &mut self.sample).cost).sum::<u64>();
        }
        self.is_close = cost >= less(plain.cost, CLEAR_GAIN);
        cost < less(best, LEAST_GAIN)
    }

    /// Whether the block that was last found to pay might do as well with several codes instead.
    pub fn is_close(&self) -> bool {
        self.is_close
    }

    /// The literals of the block that was last found to pay.
    pub fn literal_count(&self) -> usize {
        self.dealt.parts().literal_count
    }

    /// Writes the block that was last found to pay, and gives the number of bytes. Gives `None` if, against the
    /// estimate, they might be more than a stored plane has. `out` has the [room](entropy::coded_room) for the block.
    pub fn write(&self, encoder: &mut entropy::Encoder, slot: Slot, care: Care, out: &mut [u8]) -> Option<usize> {
        let parts = self.dealt.parts();
        out[0] = MODE;
        let mut written = 1;
        for number in [parts.offset_codes.len(), parts.literal_count, parts.low_bits as usize] {
            written += varint::write(number as u64, &mut out[written..]);
        }
        let mut size = [0; varint::MAX_LEN];
        let size_len = varint::write(parts.long_lengths.len() as u64, &mut size);
        let raw = [&size[..size_len], parts.long_lengths, parts.extra_bits];
        let room = self.len.checked_sub(raw.iter().map(|bytes| bytes.len()).sum())?;
        written =
            encoder.encode_parts([slot].into_iter().chain(SLOTS).zip(planes(&parts)), care, written, room, out)?;
        for bytes in raw {
            out[written..][..bytes.len()].copy_from_slice(bytes);
            written += bytes.len();
        }
        Some(written)
    }
}

fn planes<'a>(parts: &Parts<'a>) -> [&'a [u8]; 4] {
    [parts.literals, parts.literal_lengths, parts.match_lengths, parts.offset_codes]
}

/// How many low bits of the offsets are skewed enough to pay for the larger table of a code that holds them.
fn low_bits(matches: &[Match]) -> u32 {
    /// The table has about so many bits for each value of the low bits.
    const TABLE: u64 = 64;
    const SAMPLED_OFFSETS: usize = 1024;
    let (step, mut counts) = (matches.len().div_ceil(SAMPLED_OFFSETS).max(1), [0u64; 1 << MOST_LOW_BITS]);
    for pair in matches.windows(2).step_by(step) {
        counts[pair[1].offset as usize % counts.len()] += u64::from(pair[0].offset != pair[1].offset);
    }
    let total: u64 = counts.iter().sum();
    let cost = |&bits: &u32| {
        let classes = (0..1 << bits).map(|class| counts[class..].iter().step_by(1 << bits).sum::<u64>());
        let coded = cost::n_log_n(total).saturating_sub(classes.map(cost::n_log_n).sum());
        // A sample looks skewed by about a bit for each class.
        (coded + (u64::from(MOST_LOW_BITS - bits) * total + (2 << bits)) * cost::BIT) * step as u64
            + (TABLE << bits) * cost::BIT
    };
    (0..=MOST_LOW_BITS).min_by_key(cost).unwrap_or(0)
}
