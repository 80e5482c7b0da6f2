//! The greedy and the lazy parser, which step from one candidate to the next.
//!
//! A greedy step looks for a match at the last offset first, if the format has a code for that, and then takes the next
//! candidate. A lazy step also tries a *rival*: the candidate of the hashed string that ends just past the match. If there
//! is a longer match, it has that string. The idea is from the LZ4 library's high-compression mode.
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

/// How a step chooses.
#[derive(Clone, Copy)]
pub struct Style {
    pub rivals: Rivals,
    pub has_repeats: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rivals {
    None,
    One,
    /// That one, and before and after it one from the last table.
    Three,
}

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

    /// Appends matches for the piece of the `candidates`, which come from one table or from two. The last may reach past the piece.
    pub fn parse(
        &mut self,
        kernel: &Kernel,
        window: Window,
        candidates: &[Candidates],
        style: Style,
        out: &mut Vec<Match>,
    ) {
        let piece = candidates[0].piece();
        assert!(piece.end <= window.end && candidates.iter().all(|one| one.piece() == piece));
        // SAFETY: the piece lies in the window.
        unsafe { run_on(kernel, window, candidates, style, self, out) }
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
    /// The offsets of the table of longer strings, and how many bytes of such a string follow its first.
    long_offsets: *const u32,
    long_rest: usize,
}

/// A match that is being looked at. It lies within the span at `from`.
#[derive(Clone, Copy)]
struct Attempt {
    from: usize,
    /// Where it starts and ends in the span.
    skipped: usize,
    reach: usize,
    offset: usize,
}

impl Attempt {
    /// The candidate of the string that ends just past this match.
    ///
    /// # Safety
    /// *The attempt contract:* `from` is less than a span past the piece, and not less than the offset.
    #[inline(always)]
    unsafe fn short_rival(self, candidates: Lookup) -> usize {
        const { assert!(2 * SPAN <= OVERRUN) };
        // SAFETY: the attempt contract.
        unsafe { candidates.ending.wrapping_add(self.from + self.reach).read() as usize }
    }

    /// The same for a longer string, unless that would begin before the span. Then it is the one that begins with it.
    ///
    /// # Safety
    /// The attempt contract.
    #[inline(always)]
    unsafe fn long_rival(self, candidates: Lookup) -> usize {
        let at = self.from + self.reach.saturating_sub(candidates.long_rest);
        // SAFETY: the attempt contract.
        unsafe { candidates.long_offsets.wrapping_add(at).read() as usize }
    }

    /// This match, or the one at the `rival` offset around its end if that saves more. `free` is an offset that costs nothing.
    ///
    /// # Safety
    /// The attempt contract.
    #[inline(always)]
    unsafe fn or<S: Simd>(self, window: Window, rival: usize, free: usize) -> Self {
        let Self { from, reach, .. } = self;
        if reach == SPAN {
            return self;
        }
        let offset = select(rival.wrapping_sub(1) < from, rival, self.offset);
        // SAFETY: the attempt contract, and the offset is checked.
        let differing = unsafe { window.differing::<S>(from, offset) };
        let skipped = SPAN - (differing & !(u32::MAX << reach)).leading_zeros() as usize;
        let gained = ((u64::from(differing) | 1 << SPAN) >> reach).trailing_zeros() as usize;
        // In rough bits: a byte more of a match saves four, and one more literal costs seven.
        let nearness = |offset: usize| (offset as u32).leading_zeros() as usize;
        let is_wider = 4 * gained + nearness(offset) + 7 * self.skipped
            > 7 * skipped + nearness(select(self.offset == free, 0, self.offset));
        Self {
            from,
            skipped: select(is_wider, skipped, self.skipped),
            reach: reach + select(is_wider, gained, 0),
            offset: select(is_wider, offset, self.offset),
        }
    }
}

impl Lane {
    /// The next match, or a place up to which none starts. It meets the attempt contract, as a hit follows the piece.
    #[inline(always)]
    unsafe fn next<S: Simd>(&self, window: Window, candidates: Lookup, has_repeats: bool) -> Attempt {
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
            let repeats = has_repeats && repeat <= hit + REPEAT_LEEWAY;
            let (from, offset) = (select(repeats, repeat, hit), select(repeats, self.offset, offset));
            Attempt { from, skipped: 0, reach: window.differing::<S>(from, offset).trailing_zeros() as usize, offset }
        }
    }

    /// Takes the match, or moves on if it is none.
    #[inline(always)]
    unsafe fn take<S: Simd>(&mut self, window: Window, Attempt { from, skipped, reach, offset }: Attempt) {
        let (start, mut end) = (from + skipped, from + reach);
        if reach == SPAN || end < start + LEAST_TAKEN {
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
unsafe fn steps<S: Simd>([a, b, c]: &mut [Lane; LANES], window: Window, candidates: Lookup, style: Style) {
    // Each part of a step is done for all lanes before the next, so that the processor waits for their loads at once.
    macro_rules! together {
        ($($lane:ident $best:ident),+) => {
            while $(!$lane.is_done())&&+ {
                // SAFETY: the lanes are in the piece.
                unsafe {
                    $(let mut $best = $lane.next::<S>(window, candidates, style.has_repeats);)+
                    let free = |lane: &Lane| if style.has_repeats { lane.offset } else { 0 };
                    if style.rivals == Rivals::Three {
                        $($best = $best.or::<S>(window, $best.long_rival(candidates), free($lane));)+
                    }
                    if style.rivals != Rivals::None {
                        $($best = $best.or::<S>(window, $best.short_rival(candidates), free($lane));)+
                    }
                    if style.rivals == Rivals::Three {
                        $($best = $best.or::<S>(window, $best.long_rival(candidates), free($lane));)+
                    }
                    $($lane.take::<S>(window, $best);)+
                }
            }
        };
    }
    together!(a best_a, b best_b, c best_c);
    let (a, b) = if a.is_done() { (b, c) } else { (a, if b.is_done() { c } else { b }) };
    together!(a best_a, b best_b);
    let last = if a.is_done() { b } else { a };
    together!(last best);
}

dispatch!(fn run_on = run(window: Window, candidates: &[Candidates], style: Style, parser: &mut Parser, out: &mut Vec<Match>));

/// # Safety
/// The piece of the candidates lies in the window.
#[inline(always)]
unsafe fn run<S: Simd>(
    window: Window,
    candidates: &[Candidates],
    style: Style,
    parser: &mut Parser,
    out: &mut Vec<Match>,
) {
    let (long, candidates) = (&candidates[candidates.len() - 1], &candidates[0]);
    let (piece, room) = (candidates.piece(), parser.room.as_mut_ptr());
    let border = |number: usize| (piece.start + piece.len() * number / LANES).max(1);
    let firsts: [*mut Match; LANES] = from_fn(|number| room.wrapping_add(number * MOST_MATCHES));
    let offset = parser.offset.min(border(0));
    let mut lanes = from_fn(|number| Lane { at: border(number), end: border(number + 1), offset, out: firsts[number] });
    let lookup = Lookup {
        first: piece.start,
        hits: candidates.hits.as_ptr(),
        offsets: candidates.offsets.as_ptr().wrapping_add(LEAD).wrapping_sub(piece.start),
        long_offsets: long.offsets.as_ptr().wrapping_add(LEAD).wrapping_sub(piece.start),
        long_rest: long.hash_len - 1,
        ending: candidates.offsets.as_ptr().wrapping_add(LEAD + 1 - candidates.hash_len).wrapping_sub(piece.start),
    };
    // Each style gets a loop of its own.
    macro_rules! steps_for {
        ($(($rivals:ident, $has_repeats:literal)),+) => {
            match style {
                $(Style { rivals: Rivals::$rivals, has_repeats: $has_repeats } => {
                    let style = Style { rivals: Rivals::$rivals, has_repeats: $has_repeats };
                    // SAFETY: the lanes share out the piece, which lies in the window.
                    unsafe { steps::<S>(&mut lanes, window, lookup, style) }
                })+
            }
        };
    }
    steps_for!((None, false), (None, true), (One, false), (One, true), (Three, false), (Three, true));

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
