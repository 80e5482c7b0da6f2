//! Which copies are worth having. One that is not would cost more than the block method takes for its bytes, or spoil
//! what is left for that.
//!
//! A *run* is a copy that a hit leads to, with the near copies after it. It is kept or dropped as a whole.

use super::copies::{Copy, copied_len};
use crate::block;

/// Nearer repeats within a chunk are left to the block method.
pub const NEAREST: u64 = 16 << 10;

/// What a run must have.
#[derive(Clone, Copy)]
pub struct Least {
    /// The bytes in its first copy, without which it is not even followed.
    pub first: usize,
    /// Its bytes, and how many more for each of its copies.
    bytes: usize,
    per_copy: usize,
}

impl Least {
    pub const FAR: Self = Self { first: 0, bytes: 96, per_copy: 16 };
    /// Within a chunk, the block method may find the same.
    pub const WITHIN: Self = Self { first: 0, bytes: 256, per_copy: 32 };
    /// Rows resemble each other anyway, and the text model does better with whole ones than with what copies leave of them.
    pub const ROWS: Self = Self { first: 512, bytes: 2048, per_copy: 256 };

    pub fn is_met(self, chunk: &[u8], run: &[Copy]) -> bool {
        let least = self.bytes + self.per_copy * run.len();
        copied_len(run) >= least && has_variety(chunk, run, least / 2) && !repeats_nearby(chunk, run)
    }
}

/// Whether so many `bytes` of a `run` are not just one value or short pattern, as in a blank part of an image. That
/// costs the block method next to nothing.
fn has_variety(chunk: &[u8], run: &[Copy], bytes: usize) -> bool {
    const WORD: usize = 8;
    /// A pattern repeats after so many words if it has 1, 2, 3, 4, 6 or 8 bytes.
    const PATTERN_WORDS: usize = 3;
    let varied = run.iter().flat_map(|copy| {
        let words = chunk[copy.span()].as_chunks::<WORD>().0;
        (0..words.len()).filter(move |&at| words.get(at + PATTERN_WORDS).or(words.first()) != Some(&words[at]))
    });
    varied.take(bytes / WORD).count() == bytes / WORD
}

/// Whether a `run` of many short copies is about as like the bytes shortly before it as it is like its source. So it is in
/// a pattern with rare changes, which the block method takes in fewer bytes.
fn repeats_nearby(chunk: &[u8], run: &[Copy]) -> bool {
    const MANY: usize = 64;
    const PROBES: usize = 16;
    /// A near source is found by so many bytes, and compared in so many.
    const KEY_LEN: usize = 16;
    const COMPARED: usize = 256;
    let span = run[0].span().start..run[run.len() - 1].span().end;
    if run.len() < MANY || span.len() > COMPARED * run.len() {
        return false;
    }
    let most_differences = 2 + 2 * COMPARED * run.len() / span.len();
    let is_unlike = |&at: &usize| {
        let (floor, bytes) = (at.saturating_sub(NEAREST as usize), &chunk[at..span.end.min(at + COMPARED)]);
        let differences = |near: usize| bytes.iter().zip(&chunk[floor + near..]).filter(|(a, b)| a != b).count();
        memchr::memmem::rfind(&chunk[floor..at], &bytes[..KEY_LEN])
            .is_none_or(|near| differences(near) > most_differences)
    };
    let probes = (0..PROBES).map(|probe| span.start + probe * (span.len() / PROBES));
    probes.filter(is_unlike).nth(PROBES / 3).is_none()
}

/// Drops the short `copies` of a `chunk`, unless all together are a good part of it.
///
/// Any copy costs a second pass over the chunk both ways, has extraction keep a window, and spreads damage. Among
/// records, copies also shift the rows of an image against each other. Only noise has nothing else to shrink it.
pub fn drop_few(chunk: &[u8], copies: &mut Vec<Copy>) {
    const LONG: usize = 64 << 10;
    const PART: usize = 24;
    const PART_OF_RECORDS: usize = 3;
    let (is_long, copied) = (|copy: &Copy| copy.span().len() >= LONG, copied_len(copies));
    let longest_short = copies.iter().filter(|copy| !is_long(copy)).max_by_key(|copy| copy.len);
    let Some(longest_short) = longest_short.filter(|_| PART_OF_RECORDS * copied < chunk.len()) else { return };
    if PART * copied < chunk.len() && !block::is_noise(&chunk[longest_short.span()])
        || is_mostly(chunk, block::has_records)
    {
        copies.retain(is_long);
    }
}

/// Whether three of four places are of this `kind`.
pub fn is_mostly(chunk: &[u8], kind: fn(&[u8]) -> bool) -> bool {
    const LOOKS: usize = 4;
    let looks = (0..LOOKS).map(|look| &chunk[chunk.len() * (2 * look + 1) / (2 * LOOKS)..]);
    looks.filter(|bytes| !kind(bytes)).nth(1).is_none()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::support::noise;
    use crate::samples::words;

    #[test]
    fn a_pattern_repeats_nearby_and_records_with_new_values_do_not() {
        let run: Vec<_> = (200..900).map(|index| Copy { at: 100 * index, len: 99, distance: 1 << 20 }).collect();
        let (mut pattern, fresh) = (noise(200).repeat(500), noise(100_000));
        (0..pattern.len()).step_by(199).for_each(|at| pattern[at] ^= 1);
        assert!(repeats_nearby(&pattern, &run));
        (0..pattern.len()).step_by(200).for_each(|at| pattern[at..at + 16].copy_from_slice(&fresh[at..at + 16]));
        assert!(!repeats_nearby(&pattern, &run));
    }

    #[test]
    fn a_few_short_copies_stay_only_in_noise() {
        let kept = |chunk: &[u8], lens: &[u32]| {
            let copy = |(index, &len): (u32, &u32)| Copy { at: index * 100_000, len, distance: 1 << 20 };
            let mut copies = (0..).zip(lens).map(copy).collect();
            drop_few(chunk, &mut copies);
            copies.len()
        };
        let (prose, noise) = (words(1, 2 << 20), noise(2 << 20));
        assert_eq!([&[9000; 3][..], &[9000; 12], &[70_000, 9000]].map(|lens| kept(&prose, lens)), [0, 12, 1]);
        assert_eq!(kept(&noise, &[9000]), 1);
    }
}
