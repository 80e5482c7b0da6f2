//! From matches to the parts that are coded.

#![allow(unsafe_code)]

use std::ops::Range;

use super::offsets::{self, BATCH, EXTRA_ROOM, Offsets};
use super::parts::{LONG, MOST_LOW_BITS, Parts};
use crate::bits::varint;
use crate::buffer::Buffer;
use crate::kernels::Kernel;
use crate::kernels::simd::{SPAN, Simd, copy_span, dispatch};
use crate::lz::{LEAST_MATCH, Match};

/// The owner of [`Parts`].
#[derive(Default)]
pub struct Splitter {
    literals: Buffer,
    literal_count: usize,
    /// The three parts with a byte for each sequence, one after the other.
    bytes: Buffer,
    count: usize,
    low_bits: u32,
    long_lengths: Vec<u8>,
    extra_bits: Buffer,
    extra_len: usize,
}

impl Splitter {
    /// The parts of `block` of `text`. The `matches` are in order and in the block, and a span of `text` follows them.
    pub fn split(
        &mut self,
        kernel: &Kernel,
        text: &[u8],
        block: Range<usize>,
        matches: &[Match],
        low_bits: u32,
    ) -> Parts<'_> {
        assert!(low_bits <= MOST_LOW_BITS);
        // SAFETY: `run` is a safe function.
        unsafe { run_on(kernel, text, block, matches, low_bits, self) };
        let part = |number: usize| &self.bytes[number * self.count..][..self.count];
        Parts {
            literals: &self.literals[..self.literal_count],
            literal_count: self.literal_count,
            literal_lengths: part(0),
            match_lengths: part(1),
            offset_codes: part(2),
            low_bits: self.low_bits,
            long_lengths: &self.long_lengths,
            extra_bits: &self.extra_bits[..self.extra_len],
        }
    }
}

#[cold]
fn length_byte(len: usize, long_lengths: &mut Vec<u8>) -> u8 {
    if let Some(rest) = len.checked_sub(LONG.into()) {
        varint::push(rest as u64, long_lengths);
    }
    len.min(LONG.into()) as u8
}

dispatch!(fn run_on = run(text: &[u8], block: Range<usize>, matches: &[Match], low_bits: u32, splitter: &mut Splitter));

#[inline(always)]
fn run<S: Simd>(text: &[u8], block: Range<usize>, matches: &[Match], low_bits: u32, splitter: &mut Splitter) {
    let count = matches.len();
    let limit = matches.last().map_or(0, |last| last.end as usize).min(block.end);
    assert!(matches.is_empty() || (block.start <= limit && limit + SPAN <= text.len()));
    let literals = splitter.literals.room(block.len() + SPAN);
    let (runs, bytes) = splitter.bytes.room(3 * count).split_at_mut(count);
    let (lens, codes) = bytes[..2 * count].split_at_mut(count);
    let extra = splitter.extra_bits.room(3 * count + EXTRA_ROOM);
    let (mut at, mut taken, mut offsets, mut bit) = (block.start, 0, Offsets::default(), 0);
    splitter.long_lengths.clear();
    extra[0] = 0;
    let batches = matches.chunks(BATCH).zip(runs.chunks_mut(BATCH)).zip(lens.chunks_mut(BATCH));
    for (((matches, runs), lens), codes) in batches.zip(codes.chunks_mut(BATCH)) {
        for (((one, run_byte), len_byte), offset) in matches.iter().zip(runs).zip(lens).zip(offsets.next_batch()) {
            let (start, end) = (one.start as usize, one.end as usize);
            let (run, len) = (start.wrapping_sub(at), end.wrapping_sub(start + LEAST_MATCH));
            // SAFETY: `at` is at most the limit, and no more literals were taken than the block has bytes before `at`.
            unsafe { copy_span(text.as_ptr().add(at), literals.as_mut_ptr().add(taken)) };
            (*run_byte, *len_byte, *offset) = (run as u8, len as u8, one.offset);
            if run > SPAN || len >= LONG.into() {
                literals[taken..][..run].copy_from_slice(&text[at..start]);
                *run_byte = length_byte(run, &mut splitter.long_lengths);
                *len_byte = length_byte(text[start + LEAST_MATCH..end].len(), &mut splitter.long_lengths);
            }
            assert!(end <= limit);
            (at, taken) = (end, taken + run);
        }
        let room = extra[bit / 8..].first_chunk_mut().expect("an offset has at most three extra bytes");
        bit = bit / 8 * 8 + offsets::encode(&offsets, low_bits, codes, room, bit % 8);
    }
    literals[taken..][..block.end - at].copy_from_slice(&text[at..block.end]);
    (splitter.count, splitter.literal_count) = (count, taken + block.end - at);
    (splitter.low_bits, splitter.extra_len) = (low_bits, bit.div_ceil(8));
}
