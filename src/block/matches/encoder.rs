//! Deciding whether matches pay, and writing them.

use std::ops::Range;

use super::noise::Noise;
use super::parts::{MODE, MOST_LOW_BITS, Parts, SLOTS};
use super::patterns;
use super::probe::{LEAST_PROBED, Probe};
use super::split::Splitter;
use super::statistics::Statistics;
use crate::bits::varint;
use crate::block::entropy::cost::{self, BIT, Estimate};
use crate::block::entropy::{self, Slot};
use crate::kernels::Kernel;
use crate::lz::{self, Match, MatchFinder, READ_AHEAD};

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

/// A block of noise is searched if one part in so many is a copy.
const NOISE_GAIN: usize = 256;

/// How a level searches.
pub struct Settings {
    pub lz: lz::Settings,
    /// There is no search unless the probe promises to save one part in so many.
    pub least_saving: u64,
    /// Whether long matches are always worth a search, whatever they seem to save.
    pub trusts_long_matches: bool,
}

/// The sequences of a block whose matches pay.
pub struct Parse<'a> {
    parts: Parts<'a>,
    len: usize,
    /// Whether the block might do as well with several codes instead.
    pub is_close: bool,
}

/// Searches the blocks of one window, in order.
pub struct Encoder {
    kernel: &'static Kernel,
    probe: Probe,
    noise: Noise,
    finder: MatchFinder,
    statistics: Statistics,
    splitter: Splitter,
    padded: Vec<u8>,
    sample: Vec<u8>,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        let (statistics, splitter, padded, sample) = Default::default();
        Self {
            kernel,
            probe: Probe::new(kernel),
            noise: Noise::default(),
            finder: MatchFinder::new(kernel),
            statistics,
            splitter,
            padded,
            sample,
        }
    }

    pub fn start_window(&mut self, window: &[u8]) {
        self.probe.restart();
        self.noise.restart();
        self.finder.restart();
        self.padded.clear();
        if window.len() <= LONGEST_PADDED {
            self.padded.extend_from_slice(window);
            self.padded.resize(window.len() + READ_AHEAD, 0);
        }
    }

    /// The parse of `block`, if it takes less than the bytes as they are, and than a `rival` cost.
    pub fn parse(
        &mut self,
        settings: &Settings,
        window: &[u8],
        block: Range<usize>,
        rival: impl FnOnce() -> u64,
    ) -> Option<Parse<'_>> {
        let text = if self.padded.is_empty() { window } else { &self.padded };
        let searched = block.start..block.end.min(text.len() - READ_AHEAD);
        if searched.len() < LEAST_LEN {
            return None;
        }
        let findings = self.probe.run(text, searched.clone());
        let minds_noise = settings.trusts_long_matches && searched.len() >= LEAST_PROBED;
        if findings.is_none() && !minds_noise {
            return None;
        }
        let plain = Estimate::of(&window[block.clone()], &mut self.sample);
        let less = |cost: u64, part: u64| cost - cost / part;
        let is_noise = minds_noise && plain.is_noise(block.len());
        self.noise.copies.clear();
        let has_copies = is_noise && self.noise.enter(self.kernel, text, searched.clone()) >= block.len() / NOISE_GAIN;
        let is_sure = has_copies || settings.trusts_long_matches && findings.as_ref()?.are_long();
        let estimate = if is_sure { 0 } else { findings.as_ref()?.estimated_cost(text, block.len(), &plain) };
        if OVERHEAD + estimate >= less(plain.cost, settings.least_saving) {
            return None;
        }
        let best = plain.cost.min(rival());
        if estimate >= best {
            return None;
        }
        match findings.filter(|_| !has_copies) {
            Some(findings) => self.finder.expect(findings.unfinished()),
            None => self.finder.expect(self.noise.copies.drain(..)),
        }
        let (len, matches) = (block.len(), self.finder.find(&settings.lz, text, searched, &mut self.statistics));
        let mut cost_of = |matches: &[Match]| {
            let parts = self.splitter.split(self.kernel, text, block.clone(), matches, low_bits(matches));
            estimated_cost(&parts, &mut self.sample)
        };
        let second = patterns::period(text, matches).map(|period| patterns::parse(text, matches, period));
        let matches = second.as_deref().filter(|second| cost_of(second) < cost_of(matches)).unwrap_or(matches);
        let parts = self.splitter.split(self.kernel, text, block, matches, low_bits(matches));
        let mut cost = raw_cost(&parts) + planes(&parts).iter().map(|plane| plane.len() as u64 * 8 * BIT).sum::<u64>();
        if cost >= less(best, CLEAR_GAIN) {
            cost = estimated_cost(&parts, &mut self.sample);
        }
        (cost < less(best, if has_copies { NOISE_GAIN as u64 } else { LEAST_GAIN })).then_some(Parse {
            parts,
            len,
            is_close: cost >= less(plain.cost, CLEAR_GAIN),
        })
    }
}

impl Parse<'_> {
    /// About what it takes.
    pub fn cost(&self) -> u64 {
        estimated_cost(&self.parts, &mut Vec::new())
    }

    pub fn literal_count(&self) -> usize {
        self.parts.literal_count
    }

    /// Writes the plane, and gives the number of bytes. Gives `None` if, against the estimate, they might be more than a
    /// stored plane has. `out` has the [room](entropy::coded_room) for the block.
    pub fn write(
        &self,
        encoder: &mut entropy::Encoder,
        slot: Slot,
        settings: entropy::Settings,
        out: &mut [u8],
    ) -> Option<usize> {
        let parts = self.parts;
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
            encoder.encode_parts([slot].into_iter().chain(SLOTS).zip(planes(&parts)), settings, written, room, out)?;
        for bytes in raw {
            out[written..][..bytes.len()].copy_from_slice(bytes);
            written += bytes.len();
        }
        Some(written)
    }
}

/// Of all but the planes.
fn raw_cost(parts: &Parts) -> u64 {
    OVERHEAD + (parts.long_lengths.len() + parts.extra_bits.len()) as u64 * 8 * BIT
}

fn estimated_cost(parts: &Parts, sample: &mut Vec<u8>) -> u64 {
    raw_cost(parts) + planes(parts).iter().map(|plane| Estimate::of(plane, sample).cost).sum::<u64>()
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
