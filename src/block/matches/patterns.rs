//! A second parse for a pattern that repeats with rare changes.
//!
//! A match at the period ends twice for each change: where it is, and a period later, where it is in the source. The
//! parsers go on at the same offset after a literal. Taking turns between one period and two needs no literal the
//! second time, and every offset is still a repeat.

use crate::block::entropy::sample;
use crate::lz::{LEAST_MATCH, Match};

/// So many sequences are looked at. Fewer do not pay for a second parse.
const SAMPLE: usize = 64;

/// Of those, one in so many must have a literal that only undoes a change in its source.
const UNDOING: usize = 4;

/// A shorter match is not worth its sequence.
const LEAST_MEAN_LEN: usize = 32;

/// After so many literals, the first parse takes over.
const MOST_LITERALS: usize = 8;

/// The period of `text`, if its `matches` are those of such a pattern.
pub fn period(text: &[u8], matches: &[Match]) -> Option<usize> {
    let len = matches.last()?.end - matches[0].start;
    if matches.len() <= SAMPLE || (len as usize) < LEAST_MEAN_LEN * matches.len() {
        return None;
    }
    let undoes = |first: usize| {
        let (last, next) = (matches[first], matches[first + 1]);
        let (at, offset) = (last.end as usize, last.offset as usize);
        let is_resumed = next.start == last.end + 1 && next.offset == last.offset;
        (is_resumed && text[at] == text[at.checked_sub(2 * offset)?]).then_some(offset)
    };
    let offsets: Vec<usize> = sample::starts(matches.len() - 1, SAMPLE, 1).filter_map(undoes).collect();
    offsets.iter().copied().min().filter(|_| UNDOING * offsets.len() >= SAMPLE)
}

/// Matches for the bytes of the `first` parse, which take turns between one `period` and two where they can.
pub fn parse(text: &[u8], mut first: &[Match], period: usize) -> Vec<Match> {
    let (mut at, end) = (first[0].start as usize, first[first.len() - 1].end as usize);
    let (mut matches, mut offsets) = (Vec::with_capacity(first.len()), [period, 2 * period]);
    let match_at = |start: usize, offset: usize| {
        let source = &text[start.checked_sub(offset)?..];
        let len = text[start..end].iter().zip(source).take_while(|(a, b)| a == b).count();
        (len >= LEAST_MATCH).then(|| Match::new(start, start + len, offset))
    };
    while let Some((next, rest)) = first.split_first() {
        if (next.end as usize) < at + LEAST_MATCH {
            first = rest;
            continue;
        }
        let periodic =
            (at..end.min(at + MOST_LITERALS)).find_map(|at| offsets.iter().find_map(|&one| match_at(at, one)));
        let taken = periodic.unwrap_or(Match { start: next.start.max(at as u32), ..*next });
        if taken.offset as usize == offsets[0] {
            offsets.reverse();
        }
        matches.push(taken);
        at = taken.end as usize;
    }
    matches
}
