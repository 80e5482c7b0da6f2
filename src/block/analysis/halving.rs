//! The sizes of blocks at the default effort. A block is halved where its bytes change their kind, as from one member
//! of a tar to the next, and blocks of wide records are joined.

use std::ops::Range;

use super::detect::{Depth, Detector};
use crate::block::entropy::cost;
use crate::block::entropy::sample;
use crate::block::numeric::transform::Choice;
use crate::kernels::MAX_WIDTH;
use crate::static_huffman::Histogram;

/// The size that a block starts with.
pub const BLOCK: usize = 128 << 10;

/// Blocks with planes shorter than this are joined, as making each plane's code would take much of the time.
const SHORT_PLANE: usize = 64 << 10;

/// Plain blocks are joined up to this size.
const LONGEST_JOINED: usize = 4 * BLOCK;

/// No shorter block is halved.
const LEAST_HALVED: usize = 64 << 10;

/// Each half is judged by so many runs of so many bytes. Before each run comes what a difference looks back at.
const RUNS: usize = 32;
const RUN: usize = 16;

/// Codes of their own must save the halves one part in so many of their original size. Less is not worth their time.
const LEAST_GAIN: u64 = 32;

/// Appends `block` of `chunk` to `blocks` with its transform, or joins it to the last, or plans its halves.
pub fn plan(chunk: &[u8], block: Range<usize>, detector: &mut Detector, blocks: &mut Vec<(Range<usize>, Choice)>) {
    let choice = detector.choose(&chunk[block.clone()], block.start, Depth::Quick);
    if block.len() >= LEAST_HALVED && halves_differ(&chunk[block.clone()], choice.transform.reach()) {
        let middle = block.start + block.len() / 2;
        plan(chunk, block.start..middle, detector, blocks);
        plan(chunk, middle..block.end, detector, blocks);
    } else if let Some((last, earlier)) = blocks.last_mut()
        && last.len().min(block.len()) >= BLOCK
        && last.len() < choice.transform.width * SHORT_PLANE
        && earlier.advanced(last.len()) == choice
    {
        last.end = block.end;
    } else {
        blocks.push((block, choice));
    }
}

/// Joins whole plain blocks that do not differ.
pub fn join_plain(chunk: &[u8], blocks: &mut Vec<(Range<usize>, Choice)>) {
    let is_whole = |(block, choice): &(Range<usize>, Choice)| block.len() >= BLOCK && *choice == Choice::PLAIN;
    blocks.dedup_by(|next, last| {
        let may_join = is_whole(last) && is_whole(next) && next.0.end - last.0.start <= LONGEST_JOINED;
        let joins = may_join && !halves_differ(&chunk[next.0.start - BLOCK..next.0.end], 0);
        last.0.end += if joins { next.0.len() } else { 0 };
        joins
    });
}

/// Compares the halves by their bytes, or by the differences of bytes that are `lag` apart.
fn halves_differ(block: &[u8], lag: usize) -> bool {
    let mut runs = Vec::new();
    sample::take::<{ MAX_WIDTH + RUN }, 1>(block, 2 * RUNS, &mut runs);
    let mut bytes = [[0; RUN]; 2 * RUNS];
    for (out, run) in bytes.iter_mut().zip(runs.as_chunks::<{ MAX_WIDTH + RUN }>().0) {
        let earlier = if lag == 0 { &[0; RUN] } else { &run[MAX_WIDTH - lag..][..RUN] };
        *out = std::array::from_fn(|index| run[MAX_WIDTH + index].wrapping_sub(earlier[index]));
    }
    let [mut first, second] = [&bytes[..RUNS], &bytes[RUNS..]].map(|half| Histogram::of(half.as_flattened()));
    let apart = cost::of_sample(&first) + cost::of_sample(&second);
    first.add(&second);
    apart + first.total() * 8 * cost::BIT / LEAST_GAIN < cost::of_sample(&first)
}
