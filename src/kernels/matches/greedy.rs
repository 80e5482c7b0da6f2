//! The quick parser, which hops from one candidate to the next.
//!
//! A step has no branch but for a very long match, so its time is the wait for its loads. Several lanes therefore
//! take turns, each on its share of the stretch.

use std::array::from_fn;
use std::hint::select_unpredictable as select;

use super::index::{Candidates, LEAD, OVERRUN, STRETCH};
use super::machine::{Machine, SPAN};
use super::{LEAST_MATCH, Match, Text};

/// No shorter match is taken.
const LEAST_TAKEN: usize = 4;

/// The last offset is preferred even if it starts to match so many bytes after a candidate does.
const REPEAT_LEEWAY: usize = 2;

/// What a step does.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Habits {
    /// It looks for a match at the last offset first, and then takes the next candidate.
    Repeat,
    /// It also tries the candidate of the gram that ends just past the match. If there is a longer match, it has that
    /// gram. The idea is from the LZ4 library's high-compression mode.
    Widen,
}

/// Two are nearly as fast, and with more the processor has too few registers.
const LANES: usize = 3;

/// The room for the matches of a lane.
const MOST_MATCHES: usize = STRETCH.div_ceil(LANES) / LEAST_TAKEN + 2;

/// What is kept from one stretch to the next.
pub struct Hopper {
    offset: usize,
    /// Room for the matches of all lanes.
    room: Vec<Match>,
}

impl Default for Hopper {
    fn default() -> Self {
        Self { offset: 1, room: Vec::with_capacity(LANES * MOST_MATCHES) }
    }
}

impl Hopper {
    pub fn restart(&mut self) {
        self.offset = 1;
    }
}

struct Lane {
    at: usize,
    end: usize,
    /// At least 1, and at most `at`.
    offset: usize,
    out: *mut Match,
}

/// The candidates, by position in the text.
#[derive(Clone, Copy)]
struct Lookup {
    first: usize,
    hits: *const u8,
    offsets: *const u32,
    /// By the position where the gram ends. It has a gram's room before the stretch.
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
    #[inline(always)]
    unsafe fn new<M: Machine>(text: Text, start: usize, offset: usize) -> Self {
        // SAFETY: the caller's.
        Self { start, offset, differing: unsafe { text.differing::<M>(start, offset) } }
    }

    /// At most a span.
    #[inline(always)]
    fn len(self) -> usize {
        self.differing.trailing_zeros() as usize
    }

    /// The candidate of the gram that ends just past this match, from the same start. If there is none, this one.
    #[inline(always)]
    unsafe fn rival<M: Machine>(self, text: Text, found: Lookup) -> Self {
        const { assert!(2 * SPAN <= OVERRUN) };
        // SAFETY: the start is less than a span past the stretch. The offset is checked.
        unsafe {
            let offset = found.ending.wrapping_add(self.start + self.len()).read() as usize;
            Self::new::<M>(text, self.start, select(offset.wrapping_sub(1) < self.start, offset, self.offset))
        }
    }
}

impl Lane {
    /// The next match, or a place up to which none starts. It is less than a span past the stretch, as a hit follows
    /// that. No offset is more than the position where it is compared.
    #[inline(always)]
    unsafe fn next<M: Machine>(&self, text: Text, found: Lookup) -> Attempt {
        /// The most bits that are left of eight bytes after a shift.
        const LONGEST_HOP: u64 = 56;
        // SAFETY: the lane is in the stretch.
        unsafe {
            let place = self.at - found.first;
            let hits = u64::from_le_bytes(found.hits.add(place / 8).cast::<[u8; 8]>().read()) >> (place % 8);
            let hit = self.at + (hits | 1 << LONGEST_HOP).trailing_zeros() as usize;
            let offset = found.offsets.wrapping_add(hit).read() as usize;
            let same = !text.differing::<M>(self.at, self.offset);
            let pairs = same & same >> 1;
            let repeat = self.at + u64::from(pairs & pairs >> 2).trailing_zeros() as usize;
            let repeats = repeat <= hit + REPEAT_LEEWAY;
            Attempt::new::<M>(text, select(repeats, repeat, hit), select(repeats, self.offset, offset))
        }
    }

    /// Takes the `first` match or its `rival`, or moves on if that is none.
    #[inline(always)]
    unsafe fn take<M: Machine>(&mut self, text: Text, first: Attempt, rival: Option<Attempt>) {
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
            end = if offset == 0 { start } else { unsafe { text.match_end::<M>(end, offset, text.end) } };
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
unsafe fn hop<M: Machine>([a, b, c]: &mut [Lane; LANES], text: Text, found: Lookup, habits: Habits) {
    // Each part of a step is done for all lanes before the next, so that the processor waits for their loads at once.
    macro_rules! together {
        ($($lane:ident $first:ident $rival:ident),+) => {
            while $(!$lane.is_done())&&+ {
                // SAFETY: the lanes are in the stretch.
                unsafe {
                    $(let $first = $lane.next::<M>(text, found);)+
                    $(let $rival = if habits == Habits::Widen { Some($first.rival::<M>(text, found)) } else { None };)+
                    $($lane.take::<M>(text, $first, $rival);)+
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

/// # Safety
/// The stretch of the candidates lies in the text.
#[inline(always)]
pub unsafe fn run<M: Machine>(
    text: Text,
    found: &Candidates,
    habits: Habits,
    hopper: &mut Hopper,
    out: &mut Vec<Match>,
) {
    let (stretch, room) = (found.stretch(), hopper.room.as_mut_ptr());
    let border = |number: usize| (stretch.start + stretch.len() * number / LANES).max(1);
    let firsts: [*mut Match; LANES] = from_fn(|number| room.wrapping_add(number * MOST_MATCHES));
    let offset = hopper.offset.min(border(0));
    let mut lanes = from_fn(|number| Lane { at: border(number), end: border(number + 1), offset, out: firsts[number] });
    let lookup = Lookup {
        first: stretch.start,
        hits: found.hits.as_ptr(),
        offsets: found.offsets.as_ptr().wrapping_add(LEAD).wrapping_sub(stretch.start),
        ending: found.offsets.as_ptr().wrapping_add(LEAD + 1 - found.gram).wrapping_sub(stretch.start),
    };
    // SAFETY: the caller's.
    unsafe {
        match habits {
            Habits::Repeat => hop::<M>(&mut lanes, text, lookup, Habits::Repeat),
            Habits::Widen => hop::<M>(&mut lanes, text, lookup, Habits::Widen),
        }
    }

    // A lane's last match may reach into those of the next, and past the end of the text.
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
    while out[kept..].last().is_some_and(|last| last.start as usize + LEAST_MATCH > text.end) {
        out.pop();
    }
    if let Some(last) = out[kept..].last_mut() {
        last.end = last.end.min(text.end as u32);
        hopper.offset = last.offset as usize;
    }
}
