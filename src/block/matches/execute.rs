//! Executing sequences: from the parts back to the bytes.
//!
//! The offsets of a batch are worked out first, so that the copy loop has little else to do. It copies a span of
//! literals and a span of the match without looking at their lengths, and branches only for long or near ones.

#![allow(unsafe_code)]

use std::ops::Range;

use super::offsets::{self, BATCH, EXTRA_ROOM, Offsets};
use super::parts::{LONG, MOST_LOW_BITS, Parts};
use crate::bits::varint;
use crate::error::Damage;
use crate::kernels::simd::{SPAN, Simd, copy_span, dispatch};
use crate::kernels::{Kernel, MARGIN};
use crate::lz::{LEAST_MATCH, REPEATS};

/// No window is as long as this.
const TOO_LONG: u64 = 1 << 24;

/// How far a block has been filled.
struct Progress<'a> {
    /// The place in the window, which is within the block.
    at: usize,
    /// The literals that were taken, which are no more than the bytes that were filled.
    taken: usize,
    long_lengths: &'a [u8],
}

#[cold]
fn long_length(long_lengths: &mut &[u8]) -> Result<usize, Damage> {
    let (rest, len) = varint::read(long_lengths).ok_or(Damage::MatchLengths)?;
    *long_lengths = &long_lengths[len..];
    Ok(rest.min(TOO_LONG) as usize)
}

/// Copies whole spans in order until `len` bytes are done, and up to two spans more.
///
/// # Safety
/// Both pointers are valid for as many.
#[inline(always)]
unsafe fn copy_spans(from: *const u8, to: *mut u8, len: usize) {
    let mut at = 0;
    while at < len {
        // SAFETY: this function's contract.
        unsafe { [at, at + SPAN].into_iter().for_each(|at| copy_span(from.add(at), to.add(at))) };
        at += 2 * SPAN;
    }
}

/// Copies a match whose offset is less than a span. It writes up to a span past it.
///
/// # Safety
/// The `offset` bytes before `to`, the match and a span after it are valid.
#[inline(always)]
unsafe fn copy_near<S: Simd>(to: *mut u8, offset: usize, len: usize) {
    /// For each offset, its greatest multiple in a span.
    const STEPS: [u8; 16] = [0, 32, 32, 30, 32, 30, 30, 28, 32, 27, 30, 22, 24, 26, 28, 30];
    // SAFETY: this function's contract.
    unsafe {
        let (pattern, step) = match STEPS.get(offset) {
            Some(&step) => (S::repeat(to.sub(offset), offset), usize::from(step)),
            None => (to.sub(offset).cast::<[u8; SPAN]>().read(), offset),
        };
        let mut at = 0;
        while at < len {
            to.add(at).cast::<[u8; SPAN]>().write(pattern);
            at += step;
        }
    }
}

/// Copies a batch of sequences into `window`, up to `end`.
///
/// # Safety
/// Four spans follow `end`. The literals have room for the block's length and as many spans.
#[inline(always)]
unsafe fn copy<S: Simd>(
    literals: &[u8],
    [runs, lens]: [&[u8]; 2],
    offsets: &Offsets,
    window: &mut [u8],
    end: usize,
    progress: &mut Progress,
) -> Result<(), Damage> {
    // SAFETY: `to` is within the block between sequences, and no more literals were taken than bytes written. So two
    // spans can be copied unchecked. Anything longer is checked first, and so is each offset.
    unsafe {
        let window = window.as_mut_ptr();
        let (mut next, mut to, end) = (literals.as_ptr().add(progress.taken), window.add(progress.at), window.add(end));
        let fits =
            |to: *mut u8, len: usize| (len as isize <= end.offset_from(to)).then_some(()).ok_or(Damage::MatchLengths);
        for ((&run, &len), &offset) in runs.iter().zip(lens).zip(&offsets.0[REPEATS..]) {
            let (mut run, mut len, offset) = (usize::from(run), usize::from(len) + LEAST_MATCH, offset as usize);
            copy_span(next, to);
            if run > SPAN {
                run += if run == usize::from(LONG) { long_length(&mut progress.long_lengths)? } else { 0 };
                fits(to, run)?;
                copy_spans(next.add(SPAN), to.add(SPAN), run - SPAN);
            }
            (next, to) = (next.add(run), to.add(run));
            if offset > to.offset_from_unsigned(window) {
                return Err(Damage::MatchOffset);
            }
            copy_span(to.sub(offset), to);
            if len > SPAN || offset < len {
                len +=
                    if len == usize::from(LONG) + LEAST_MATCH { long_length(&mut progress.long_lengths)? } else { 0 };
                fits(to, len)?;
                if offset < SPAN {
                    copy_near::<S>(to, offset, len);
                } else {
                    copy_spans(to.sub(offset).add(SPAN), to.add(SPAN), len - SPAN);
                }
            }
            to = to.add(len);
            if to > end {
                return Err(Damage::MatchLengths);
            }
        }
        (progress.at, progress.taken) = (to.offset_from_unsigned(window), next.offset_from_unsigned(literals.as_ptr()));
    }
    Ok(())
}

dispatch!(fn copy_on = copy(
    literals: &[u8], lengths: [&[u8]; 2], offsets: &Offsets, window: &mut [u8], end: usize, progress: &mut Progress,
) -> Result<(), Damage>);

/// Fills `block` of `out` from the parts, and gives the number of extra bits that were read. Matches may copy from all
/// that is before them in `out`. The literals have room for as many bytes as the block, and a margin.
pub fn execute(kernel: &Kernel, parts: Parts, out: &mut [u8], block: Range<usize>) -> Result<usize, Damage> {
    assert!(block.start <= block.end && out.len() >= block.end + MARGIN);
    assert!(parts.literals.len() >= block.len() + MARGIN && parts.low_bits <= MOST_LOW_BITS);
    let (mut offsets, mut bit, mut padded) = (Offsets::default(), 0, [0; EXTRA_ROOM]);
    let mut progress = Progress { at: block.start, taken: 0, long_lengths: parts.long_lengths };
    let lengths = parts.literal_lengths.chunks(BATCH).zip(parts.match_lengths.chunks(BATCH));
    for ((runs, lens), codes) in lengths.zip(parts.offset_codes.chunks(BATCH)) {
        let rest = &parts.extra_bits[bit / 8..];
        let extra = rest.first_chunk().unwrap_or_else(|| {
            padded[..rest.len()].copy_from_slice(rest);
            &padded
        });
        bit = bit / 8 * 8 + offsets::decode(kernel, codes, parts.low_bits, extra, bit % 8, &mut offsets);
        if bit > 8 * parts.extra_bits.len() {
            return Err(Damage::CodesCutShort);
        }
        // SAFETY: both margins are asserted, and are four spans.
        unsafe { copy_on(kernel, parts.literals, [runs, lens], &offsets, out, block.end, &mut progress) }?;
    }
    let Progress { at, taken, long_lengths } = progress;
    if taken + (block.end - at) != parts.literal_count || !long_lengths.is_empty() {
        return Err(Damage::MatchLengths);
    }
    out[at..block.end].copy_from_slice(&parts.literals[taken..parts.literal_count]);
    Ok(bit)
}
