//! The optimal parser, which finds the cheapest path through a piece.
//!
//! A *survey* measures the candidates of each position, and hands the longest match on to the positions before it.
//! Then each position in turn gets the cheapest way to arrive there, and *offers* its matches to the positions where
//! they end. An offer is one number: the cost of the path, then which match it is, and then the length. So the cheapest
//! offer is the least, and choosing it takes no branch.
//!
//! A match is offered at its whole length only. The one after it may start anywhere, so little is lost by that.

use std::array::from_fn;
use std::hint::select_unpredictable as select;
use std::ops::Range;

use super::hash_table::{Candidates, LEAD, PIECE};
use super::prices::{MOST_PRICE, Prices, REPEATS};
use super::window::{LEAST_MATCH, Match, Window};
use crate::kernels::Kernel;
use crate::kernels::simd::{SPAN, Simd, dispatch};

/// A match of this length is taken at once.
const NICE: usize = 255;

/// The matches that the survey keeps for a position: the candidate of the shortest hash, and the longest.
const KEPT: usize = 2;
const LONGEST: usize = KEPT - 1;

/// So many of the last offsets are tried at each position.
const TRIED_REPEATS: usize = 2;

/// The fields of an offer.
const WHICH: u32 = 8;
const COST: u32 = WHICH + 3;

const NO_OFFER: u32 = u32::MAX;

// The cheapest path costs no more than one of literals, and an offer adds a few prices to it.
const _: () = assert!((PIECE as u32 + 8) * MOST_PRICE < NO_OFFER >> COST);

#[derive(Clone, Copy, Default)]
#[repr(align(32))]
struct Node {
    /// Those that the survey kept, and then the last offsets on the way here.
    offsets: [u32; KEPT + REPEATS],
    /// The offers of the kept matches, but for the cost of the way here.
    offers: [u32; KEPT],
    /// The offer that was taken, or 0 for a literal.
    arrival: u32,
}

/// The positions of a piece, and the offsets with which the last piece ended.
pub struct Graph {
    nodes: Box<[Node; PIECE + 1]>,
    offers: Box<[u32; PIECE + 1 + NICE]>,
    recent: [u32; REPEATS],
}

impl Default for Graph {
    fn default() -> Self {
        Self { nodes: Box::new([Node::default(); _]), offers: Box::new([NO_OFFER; _]), recent: [1; REPEATS] }
    }
}

impl Graph {
    pub fn restart(&mut self) {
        self.recent = [1; REPEATS];
    }

    /// Appends the matches that are cheapest together for the piece of the `candidates`, which come from one table
    /// each. The last may reach past the piece.
    pub fn parse(
        &mut self,
        kernel: &Kernel,
        window: Window,
        candidates: &[Candidates],
        prices: &Prices,
        has_repeats: bool,
        out: &mut Vec<Match>,
    ) {
        let piece = candidates[0].piece();
        assert!(piece.end <= window.end && candidates.iter().all(|one| one.piece() == piece));
        assert!(prices.greatest() <= MOST_PRICE);
        // SAFETY: the piece contract is asserted.
        unsafe { run_on(kernel, window, candidates, prices, has_repeats, self, out) }
    }
}

/// A rough measure of what a match saves.
#[inline(always)]
fn worth(len: usize, offset: usize) -> usize {
    4 * len + (offset as u32).leading_zeros() as usize
}

/// Fills in the kept matches of the piece, from its end to its start. `lengths` are their part of an offer.
#[inline(always)]
unsafe fn survey<S: Simd>(
    window: Window,
    candidates: &[Candidates],
    prices: &Prices,
    lengths: &[u32; 256],
    nodes: &mut [Node],
) {
    let piece = candidates[0].piece();
    let offer = |which: usize, len: usize, offset: usize| {
        let price = prices.buckets[(offset as u32).leading_zeros() as usize] + prices.low_bits[offset % 8];
        (price << COST | (which as u32) << WHICH) + lengths[len % 256]
    };
    let (mut best_offset, mut best_len) = (1, 0);
    for (place, node) in nodes[..piece.len()].iter_mut().enumerate().rev() {
        let at = piece.start + place;
        // SAFETY: the position is in the piece, and no offset that is used there is more than it.
        unsafe {
            best_offset = select(best_offset <= at, best_offset, 0);
            let extends = window.bytes.get_unchecked(at) == window.bytes.get_unchecked(at - best_offset);
            best_len = select(extends & (best_offset > 0), NICE.min(best_len + 1), 0);
            let mut best_worth = select(best_len >= LEAST_MATCH, worth(best_len, best_offset), 0);
            for (number, of_table) in candidates.iter().enumerate() {
                let offset = *of_table.offsets.get_unchecked(LEAD + place) as usize;
                let mut len = select(offset > 0, window.differing::<S>(at, offset).trailing_zeros() as usize, 0);
                if number == 0 {
                    (node.offsets[0], node.offers[0]) = (offset as u32, offer(0, len, offset));
                }
                if len + usize::from(offset != best_offset) > SPAN && best_len < NICE {
                    len = window.match_end::<S>(at + SPAN, offset, window.end.min(at + NICE)) - at;
                }
                let worth = select(offset > 0, worth(len, offset), 0);
                let better = worth > best_worth;
                (best_offset, best_len) = (select(better, offset, best_offset), select(better, len, best_len));
                best_worth = best_worth.max(worth);
            }
        }
        (node.offsets[LONGEST], node.offers[LONGEST]) = (best_offset as u32, offer(LONGEST, best_len, best_offset));
    }
}

/// Finds the cheapest way to each position from `start` on, after `run` literals. It stops at the end of the piece
/// or at a nice match, and gives that position.
#[inline(always)]
unsafe fn advance<S: Simd, const HAS_REPEATS: bool>(
    window: Window,
    piece: &Range<usize>,
    start: usize,
    mut run: usize,
    (prices, lengths): (&Prices, &[u32; 256]),
    graph: &mut Graph,
) -> usize {
    let (nodes, offers) = (&mut *graph.nodes, &mut *graph.offers);
    let (mut cost, mut recent) = (prices.literal_lengths[run.min(255)], graph.recent);
    // The offers for the next positions. They are final, and waiting for them in memory would take long. Matches that
    // are too short are thus offered when it is too late.
    let mut coming = [NO_OFFER; LEAST_MATCH];
    let mut place = start - piece.start;
    offers[place..=place + NICE].fill(NO_OFFER);
    loop {
        // SAFETY: an offer comes from a place before this one, and names one of its offsets. No offset is more than
        // its position. The offers have room for a nice match from the last place.
        unsafe {
            let matched = coming[0] >> COST < cost;
            let arrival = select(matched, coming[0], 0);
            let from = nodes.get_unchecked(place - arrival as u8 as usize);
            let offset = *from.offsets.get_unchecked((arrival >> WHICH) as usize % 8);
            let after: [u32; REPEATS] = from_fn(|back| if back == 0 { offset } else { from.offsets[KEPT + back - 1] });
            // Without repeats, only the offset of the match that arrives is of use.
            recent = if HAS_REPEATS { from_fn(|back| select(matched, after[back], recent[back])) } else { [offset; _] };
            (cost, run) = (cost.min(coming[0] >> COST), select(matched, 0, run));
            let (node, at) = (nodes.get_unchecked_mut(place), piece.start + place);
            node.offsets[KEPT..].copy_from_slice(&recent);
            node.arrival = arrival;
            if at == piece.end || node.offers[LONGEST] as u8 == NICE as u8 {
                graph.recent = recent;
                return at;
            }

            *offers.get_unchecked_mut(place + NICE) = NO_OFFER;
            let mut make = |offer: u32| {
                let best = offers.get_unchecked_mut(place + offer as u8 as usize);
                *best = (*best).min(offer + (cost << COST));
            };
            node.offers.into_iter().for_each(&mut make);
            for (back, &offset) in recent[..if HAS_REPEATS { TRIED_REPEATS } else { 0 }].iter().enumerate() {
                let mut len = window.differing::<S>(at, offset as usize).trailing_zeros() as usize;
                if len == SPAN {
                    len = window.match_end::<S>(at + SPAN, offset as usize, window.end.min(at + NICE)) - at;
                }
                make((prices.repeats[back] << COST | ((KEPT + back) as u32) << WHICH) + lengths[len % 256]);
            }
            coming = from_fn(|ahead| *coming.get(ahead + 1).unwrap_or(offers.get_unchecked(place + LEAST_MATCH)));

            let literal = prices.literals[usize::from(*window.bytes.get_unchecked(at))];
            cost = cost + literal + prices.literal_lengths[(run + 1).min(255)] - prices.literal_lengths[run.min(255)];
            (place, run) = (place + 1, run + 1);
        }
    }
}

/// Appends a match, or lengthens the last one if this goes on with it.
#[inline(always)]
fn push(out: &mut Vec<Match>, next: Match) {
    match out.last_mut() {
        Some(last) if (last.end, last.offset) == (next.start, next.offset) => last.end = next.end,
        _ => out.push(next),
    }
}

dispatch!(fn run_on = run(window: Window, candidates: &[Candidates], prices: &Prices, has_repeats: bool, graph: &mut Graph, out: &mut Vec<Match>));

/// # Safety
/// *The piece contract:* all candidates are of one piece, which lies in the window, and no price is above [`MOST_PRICE`].
#[inline(always)]
unsafe fn run<S: Simd>(
    window: Window,
    candidates: &[Candidates],
    prices: &Prices,
    has_repeats: bool,
    graph: &mut Graph,
    out: &mut Vec<Match>,
) {
    let piece = candidates[0].piece();
    let (mut start, mut path) = (piece.start.max(1), Vec::new());
    // A match also pays for the length of the literals after it, as if there were none.
    let lengths = from_fn(|len| (prices.match_lengths[len] + prices.literal_lengths[0]) << COST | len as u32);
    graph.recent = graph.recent.map(|offset| offset.min(start as u32));
    // SAFETY: the piece contract.
    unsafe { survey::<S>(window, candidates, prices, &lengths, &mut *graph.nodes) };
    while start < piece.end {
        let run = start - out.last().map_or(piece.start, |last| last.end as usize);
        // SAFETY: the piece contract, and the piece is surveyed.
        let end = unsafe {
            match has_repeats {
                false => advance::<S, false>(window, &piece, start, run, (prices, &lengths), graph),
                true => advance::<S, true>(window, &piece, start, run, (prices, &lengths), graph),
            }
        };
        let mut at = end;
        while at > start {
            let node = &graph.nodes[at - piece.start];
            let len = usize::from(node.arrival as u8);
            if len > 0 {
                path.push(Match::new(at - len, at, node.offsets[KEPT] as usize));
            }
            at -= len.max(1);
        }
        path.drain(..).rev().for_each(|one| push(out, one));
        start = end;
        if end < piece.end {
            let offset = graph.nodes[end - piece.start].offsets[LONGEST];
            // SAFETY: the survey found this match here.
            start = unsafe { window.match_end::<S>(end, offset as usize, window.end) };
            push(out, Match::new(end, start, offset as usize));
            graph.recent.rotate_right(1);
            graph.recent[0] = offset;
        }
    }
}
