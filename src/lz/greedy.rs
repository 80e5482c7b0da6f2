//! The greedy and the lazy parser, which step from one candidate to the next.
//!
//! A greedy step looks for a match at the last offset first, and then takes the next candidate. A lazy step also tries
//! the candidate of the hashed string that ends just past the match. If there is a longer match, it has that string.
//! The idea is from the LZ4 library's high-compression mode.
//!
//! A step has no branch but for a very long match, so its time is the wait for its loads. Several lanes therefore
//! take turns, each on its share of the piece.

use std::array::from_fn;
use std::hint::select_unpredictable as select;

use super::hash_table::{Candidates, LEAD, OVERRUN, PIECE};
use super::window::{LEAST_MATCH, Match, Window};
use crate::kernels::Kernel;
use crate::kernels::simd::{SPAN, Simd, dispatch};

/// No shorter match is taken.
const LEAST_TAKEN: usize = 4;

/// The last offset is preferred even if it starts to match so many bytes after a candidate does.
const REPEAT_LEEWAY: usize = 2;

/// Two are nearly as fast, and with more the processor has too few registers.
const LANES: usize = 3;

/// The room for the matches of a lane.
const MOST_MATCHES: usize = PIECE.div_ceil(LANES) / LEAST_TAKEN + 2;

/// What is kept from one piece to the next.
pub struct Parser {
    offset: usize,
    /// Room for the matches of all lanes.
    room: Vec<Match>,
}

impl Default for Parser {
    fn default() -> Self {
        Self { offset: 1, room: Vec::with_capacity(LANES * MOST_MATCHES) }
    }
}

impl Parser {
    pub fn restart(&mut self) {
        self.offset = 1;
    }

    /// Appends matches for the piece of the `candidates`. The last may reach past the piece.
    pub fn parse(
        &mut self,
        kernel: &Kernel,
        window: Window,
        candidates: &Candidates,
        is_lazy: bool,
        out: &mut Vec<Match>,
    ) {
        assert!(candidates.piece().end <= window.end);
        // SAFETY: the piece lies in the window.
        unsafe { run_on(kernel, window, candidates, is_lazy, self, out) }
    }
}

struct Lane {
    at: usize,
    end: usize,
    /// At least 1, and at most `at`.
    offset: usize,
    out: *mut Match,
}

/// The candidates, by position in the window.
#[derive(Clone, Copy)]
struct Lookup {
    first: usize,
    hits: *const u8,
    offsets: *const u32,
    /// By the position where the string ends. It has a string's room before the piece.
    ending: *const u32,
}

/// A match that is being looked at.
#[derive(Clone, Copy)]
struct Attempt {
    start: usize,
    offset: usize,
    /// Of the span at the start.
    differing: u32,
}

impl Attempt {
    /// # Safety
    /// As for [`Window::differing`].
    #[inline(always)]
    unsafe fn new<S: Simd>(window: Window, start: usize, offset: usize) -> Self {
        // SAFETY: this function's contract is that of `differing`.
        Self { start, offset, differing: unsafe { window.differing::<S>(start, offset) } }
    }

    /// At most a span.
    #[inline(always)]
    fn len(self) -> usize {
        self.differing.trailing_zeros() as usize
    }

    /// The candidate of the string that ends just past this match, from the same start. If there is none, this one.
    #[inline(always)]
    unsafe fn rival<S: Simd>(self, window: Window, candidates: Lookup) -> Self {
        const { assert!(2 * SPAN <= OVERRUN) };
        // SAFETY: the start is less than a span past the piece. The offset is checked.
        unsafe {
            let offset = candidates.ending.wrapping_add(self.start + self.len()).read() as usize;
            Self::new::<S>(window, self.start, select(offset.wrapping_sub(1) < self.start, offset, self.offset))
        }
    }
}

impl Lane {
    /// The next match, or a place up to which none starts. It is less than a span past the piece, as a hit follows
    /// that. No offset is more than the position where it is compared.
    #[inline(always)]
    unsafe fn next<S: Simd>(&self, window: Window, candidates: Lookup) -> Attempt {
        /// The most bits that are left of eight bytes after a shift.
        const LONGEST_STEP: u64 = 56;
        // SAFETY: the lane is in the piece.
        unsafe {
            let place = self.at - candidates.first;
            let hits = u64::from_le_bytes(candidates.hits.add(place / 8).cast::<[u8; 8]>().read()) >> (place % 8);
            let hit = self.at + (hits | 1 << LONGEST_STEP).trailing_zeros() as usize;
            let offset = candidates.offsets.wrapping_add(hit).read() as usize;
            let same = !window.differing::<S>(self.at, self.offset);
            let pairs = same & same >> 1;
            let repeat = self.at + u64::from(pairs & pairs >> 2).trailing_zeros() as usize;
            let repeats = repeat <= hit + REPEAT_LEEWAY;
            Attempt::new::<S>(window, select(repeats, repeat, hit), select(repeats, self.offset, offset))
        }
    }

    /// Takes the `first` match or its `rival`, or moves on if that is none.
    #[inline(always)]
    unsafe fn take<S: Simd>(&mut self, window: Window, first: Attempt, rival: Option<Attempt>) {
        let (Attempt { mut start, mut offset, .. }, len) = (first, first.len());
        let (mut end, unseen) = (start + len, start + SPAN);
        if let Some(rival) = rival.filter(|_| len < SPAN) {
            let skipped = SPAN - (rival.differing & !(u32::MAX << len)).leading_zeros() as usize;
            let gained = ((u64::from(rival.differing) | 1 << SPAN) >> len).trailing_zeros() as usize;
            // In rough bits: a byte more of a match saves four, and one more literal costs seven.
            let nearness = (select(offset == self.offset, 0, offset) as u32).leading_zeros() as usize;
            let wider = 4 * gained + (rival.offset as u32).leading_zeros() as usize > 7 * skipped + nearness;
            offset = select(wider, rival.offset, offset);
            (start, end) = (start + select(wider, skipped, 0), end + select(wider, gained, 0));
        }
        if end == unseen || end < start + LEAST_TAKEN {
            // SAFETY: the offset is at most the start.
            end = if offset == 0 { start } else { unsafe { window.match_end::<S>(end, offset, window.end) } };
            if end < start + LEAST_TAKEN {
                self.at = start + 1;
                return;
            }
        }
        // SAFETY: a lane moves on by `LEAST_TAKEN` for each match, so it has room for this one.
        unsafe { self.out.write(Match::new(start, end, offset)) };
        (self.at, self.offset, self.out) = (end, offset, self.out.wrapping_add(1));
    }

    #[inline(always)]
    fn is_done(&self) -> bool {
        self.at >= self.end
    }
}

#[inline(always)]
unsafe fn steps<S: Simd>([a, b, c]: &mut [Lane; LANES], window: Window, candidates: Lookup, is_lazy: bool) {
    // Each part of a step is done for all lanes before the next, so that the processor waits for their loads at once.
    macro_rules! together {
        ($($lane:ident $first:ident $rival:ident),+) => {
            while $(!$lane.is_done())&&+ {
                // SAFETY: the lanes are in the piece.
                unsafe {
                    $(let $first = $lane.next::<S>(window, candidates);)+
                    $(let $rival = if is_lazy { Some($first.rival::<S>(window, candidates)) } else { None };)+
                    $($lane.take::<S>(window, $first, $rival);)+
                }
            }
        };
    }
    together!(a first_a rival_a, b first_b rival_b, c first_c rival_c);
    let (a, b) = if a.is_done() { (b, c) } else { (a, if b.is_done() { c } else { b }) };
    together!(a first_a rival_a, b first_b rival_b);
    let last = if a.is_done() { b } else { a };
    together!(last first rival);
}

dispatch!(fn run_on = run(window: Window, candidates: &Candidates, is_lazy: bool, parser: &mut Parser, out: &mut Vec<Match>));

/// # Safety
/// The piece of the candidates lies in the window.
#[inline(always)]
unsafe fn run<S: Simd>(
    window: Window,
    candidates: &Candidates,
    is_lazy: bool,
    parser: &mut Parser,
    out: &mut Vec<Match>,
) {
    let (piece, room) = (candidates.piece(), parser.room.as_mut_ptr());
    let border = |number: usize| (piece.start + piece.len() * number / LANES).max(1);
    let firsts: [*mut Match; LANES] = from_fn(|number| room.wrapping_add(number * MOST_MATCHES));
    let offset = parser.offset.min(border(0));
    let mut lanes = from_fn(|number| Lane { at: border(number), end: border(number + 1), offset, out: firsts[number] });
    let lookup = Lookup {
        first: piece.start,
        hits: candidates.hits.as_ptr(),
        offsets: candidates.offsets.as_ptr().wrapping_add(LEAD).wrapping_sub(piece.start),
        ending: candidates.offsets.as_ptr().wrapping_add(LEAD + 1 - candidates.hash_len).wrapping_sub(piece.start),
    };
    // SAFETY: the lanes share out the piece, which lies in the window.
    unsafe {
        match is_lazy {
            false => steps::<S>(&mut lanes, window, lookup, false),
            true => steps::<S>(&mut lanes, window, lookup, true),
        }
    }

    // A lane's last match may reach into those of the next, and past the end of the window.
    let kept = out.len();
    for (lane, first) in lanes.into_iter().zip(firsts) {
        // SAFETY: the lane has written these.
        let matches = unsafe { std::slice::from_raw_parts_mut(first, lane.out.offset_from_unsigned(first)) };
        let covered = out.last().map_or(0, |last| last.end);
        let swallowed = matches.iter().take_while(|one| one.end < covered + LEAST_MATCH as u32).count();
        if let Some(next) = matches.get_mut(swallowed) {
            next.start = next.start.max(covered);
        }
        out.extend_from_slice(&matches[swallowed..]);
    }
    while out[kept..].last().is_some_and(|last| last.start as usize + LEAST_MATCH > window.end) {
        out.pop();
    }
    if let Some(last) = out[kept..].last_mut() {
        last.end = last.end.min(window.end as u32);
        parser.offset = last.offset as usize;
    }
}
