//! Growing hits into copies, and following them across small differences.

use super::choice::{Least, NEAREST};
use super::copies::Copy;
use super::table::Hit;
use super::window::Lookback;
use crate::block;
use crate::container::format::reach::Reach;
use crate::error::Error;
use crate::kernels::Kernel;
use crate::kernels::bytes::{Bytes, span, with_bytes};
use crate::kernels::simd::SPAN;

/// The fewest bytes in a copy at the distance of the one before it, and at any other.
const LEAST_SAME: usize = 16;
const LEAST_OTHER: usize = 32;

/// Whether text has rows is asked once for so many bytes.
const CELL: usize = 64 << 10;

/// After a difference, the same distance is tried for so many bytes, a word at a time.
const LOOK: usize = 256;
const WORD: usize = 8;

/// Bytes that were put in or taken out are found by a probe of so many bytes, at these places after the difference.
const PROBE_LEN: usize = 16;
const PROBES: [usize; 2] = [12, 80];

pub struct Search<'s, 'w, 'a> {
    pub chunk: &'s [u8],
    pub reach: Reach,
    pub past: Lookback<'w, 'a>,
    pub copies: &'s mut Vec<Copy>,
}

impl Search<'_, '_, '_> {
    /// Appends the copies that `hits` lead to.
    pub fn run(&mut self, hits: &[Hit]) -> Result<(), Error> {
        let (mut run, mut tried) = (Vec::new(), 0);
        let mut cell = (usize::MAX, false);
        for hit in hits {
            let (at, floor) = (hit.at as usize, self.copies.last().map_or(0, |last| last.span().end));
            if at < floor.max(tried) || hit.distance <= NEAREST.min(at as u64) {
                continue;
            }
            let Some(copy) = self.grow(at, hit.distance, floor, LEAST_OTHER)? else { continue };
            if cell.0 != at / CELL {
                cell = (at / CELL, block::has_rows(&self.chunk[at / CELL * CELL..]));
            }
            // The base of a patch is likely to have these very rows.
            let least = match self.reach.source(at, hit.distance) {
                0.. if cell.1 => Least::ROWS,
                _ if hit.distance <= at as u64 => Least::WITHIN,
                _ => Least::FAR,
            };
            if copy.span().len() < least.first {
                tried = copy.span().end;
                continue;
            }
            run.clear();
            run.push(copy);
            while let Some(after) = self.after(run[run.len() - 1])? {
                run.push(after);
            }
            tried = run[run.len() - 1].span().end;
            if least.is_met(self.chunk, &run) {
                self.absorb(&mut run[0])?;
                self.copies.extend(&run);
            }
        }
        Ok(())
    }

    /// Lets `copy` take the place of the last copies, if it reaches back over them.
    fn absorb(&mut self, copy: &mut Copy) -> Result<(), Error> {
        while let Some(last) = self.copies.last().filter(|last| last.span().end == copy.span().start) {
            let last_start = last.span().start;
            let floor = self.copies.iter().nth_back(1).map_or(0, |before| before.span().end);
            let more = self.equal_before(copy.span().start, copy.distance, floor)?;
            if copy.span().start - more > last_start || (copy.span().len() + more) as u64 > copy.distance {
                break;
            }
            (copy.at, copy.len) = (copy.at - more as u32, copy.len + more as u32);
            self.copies.pop();
        }
        Ok(())
    }

    /// The near copy that starts shortly after `copy`: at its distance, or at one close to that.
    fn after(&mut self, copy: Copy) -> Result<Option<Copy>, Error> {
        let (start, distance) = (copy.span().end, copy.distance);
        let (source, sources) = (self.reach.source(start, distance), self.reach.sources(copy.span().end - 1, distance));
        let (len, mut padded) = ((sources.end - source).clamp(0, LOOK as i64) as usize, [0; _]);
        self.past.read(source, &mut padded[..len])?;
        let (old, new) = (&padded[..len], &self.chunk[start..]);
        let mut best = None;
        for (index, (old, new)) in old.as_chunks::<WORD>().0.iter().zip(new.as_chunks().0).enumerate() {
            if old == new {
                best = self.grow(start + index * WORD, distance, start, LEAST_SAME)?;
                if best.is_some() {
                    break;
                }
            }
        }
        for place in PROBES {
            if best.is_some_and(|best| best.span().start <= start + place) {
                break;
            }
            let found = new.get(place..).and_then(<[u8]>::first_chunk).and_then(|probe| find(&padded, probe));
            let Some(shifted) = found.and_then(|found| (distance + place as u64).checked_sub(found as u64)) else {
                continue;
            };
            best = self.grow(start + place, shifted, start, LEAST_OTHER)?.or(best);
        }
        Ok(best)
    }

    /// The longest copy at `distance` that has the byte `at` and none before `floor`, unless it is below `least`.
    fn grow(&mut self, at: usize, distance: u64, floor: usize, least: usize) -> Result<Option<Copy>, Error> {
        let (source, sources) = (self.reach.source(at, distance), self.reach.sources(at, distance));
        let sources =
            sources.start..if distance <= NEAREST { sources.end.min(self.reach.offset as i64) } else { sources.end };
        if !sources.contains(&source) {
            return Ok(None);
        }
        let (most, mut after) = ((sources.end - source).min((self.chunk.len() - at) as i64) as usize, 0);
        while after < most {
            let (bytes, index) = self.past.around(source + after as i64)?;
            let len = (most - after).min(bytes.len() - index);
            let equal = common_prefix(&bytes[index..][..len], &self.chunk[at + after..][..len]);
            after += equal;
            if equal < len {
                break;
            }
        }
        let before = if after > 0 { self.equal_before(at, distance, floor)? } else { 0 };
        let copy = Copy { at: (at - before) as u32, len: distance.min((before + after) as u64) as u32, distance };
        Ok((copy.span().len() >= least).then_some(copy))
    }

    fn equal_before(&mut self, at: usize, distance: u64, floor: usize) -> Result<usize, Error> {
        let (source, sources) = (self.reach.source(at, distance), self.reach.sources(at, distance));
        let (most, mut before) = ((source - sources.start).min((at - floor) as i64) as usize, 0);
        while before < most {
            let (bytes, index) = self.past.around(source - before as i64 - 1)?;
            let len = (most - before).min(index + 1);
            let equal = common_suffix(&bytes[index + 1 - len..=index], &self.chunk[at - before - len..at - before]);
            before += equal;
            if equal < len {
                break;
            }
        }
        Ok(before)
    }
}

/// Where `probe` first starts among the first [`LOOK`] of `bytes`. A general search takes longer to set itself up.
fn find(bytes: &[u8; LOOK + PROBE_LEN], probe: &[u8; PROBE_LEN]) -> Option<usize> {
    #[inline(always)]
    fn run(ops: impl Bytes, bytes: &[u8; LOOK + PROBE_LEN], probe: &[u8; PROBE_LEN]) -> Option<usize> {
        for first in (0..LOOK).step_by(SPAN) {
            let mut places = u32::MAX;
            for at in [0, PROBE_LEN / 3, 2 * PROBE_LEN / 3, PROBE_LEN - 1] {
                places &= ops.equal(span(bytes, first + at), probe[at]);
            }
            while places != 0 {
                let at = first + places.trailing_zeros() as usize;
                if bytes[at..].starts_with(probe) {
                    return Some(at);
                }
                places &= places - 1;
            }
        }
        None
    }
    with_bytes!(Kernel::selected(), |ops| run(ops, bytes, probe))
}

/// Both have the same length.
#[inline]
fn common_prefix(a: &[u8], b: &[u8]) -> usize {
    let equal = |a: &[[u8; 32]], b: &[[u8; 32]]| 32 * a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let mut len = equal(a.as_chunks().0, b.as_chunks().0);
    for (a, b) in a[len..].as_chunks().0.iter().zip(b[len..].as_chunks().0) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => len += WORD,
            differing => return len + differing.trailing_zeros() as usize / 8,
        }
    }
    len + a[len..].iter().zip(&b[len..]).take_while(|(a, b)| a == b).count()
}

/// Both have the same length.
#[inline]
fn common_suffix(a: &[u8], b: &[u8]) -> usize {
    let mut len = 0;
    for (a, b) in a.as_rchunks().1.iter().rev().zip(b.as_rchunks().1.iter().rev()) {
        match u64::from_le_bytes(*a) ^ u64::from_le_bytes(*b) {
            0 => len += WORD,
            differing => return len + differing.leading_zeros() as usize / 8,
        }
    }
    len + a.iter().rev().zip(b.iter().rev()).skip(len).take_while(|(a, b)| a == b).count()
}
