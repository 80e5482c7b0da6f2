//! The first pass of every search: a hash table that remembers the last position of each *gram*, a string of a fixed
//! length.
//!
//! The top bits of a gram's hash choose the entry. The entry is the rest of the hash, moved to the top, plus the
//! position. So one entry less the one that it replaces is the offset if their grams are the same, and almost always
//! too large to be one if they are not. The pass has no branch and looks at no old bytes, so that the processor can
//! wait for many cache lines at once.

use std::ops::{Range, RangeInclusive};

use super::machine::{LANES, Machine};

/// The most positions that are indexed and then parsed at a time. Their candidates stay in the first-level cache.
pub const STRETCH: usize = 4 << 10;

/// The lengths that a gram can have.
pub const GRAMS: RangeInclusive<usize> = 4..=32;

/// A parser may ask for the candidates of so many positions before the stretch, and so many after it. There are none.
pub const LEAD: usize = *GRAMS.end();
pub const OVERRUN: usize = 64;

/// Positions are hashed so many vectors before they are entered, so that this never waits for a hash.
const LAG: usize = 8;

/// Odd, and with no pattern in its bits: the golden ratio.
const SCRAMBLE: u32 = 0x9e37_79b1;

pub struct Table<'a> {
    pub gram: usize,
    /// A power of two of them.
    pub entries: &'a mut [u32],
}

/// For each position of a stretch, the offset of a likely match. It is never more than the position.
#[repr(C, align(64))]
pub struct Candidates {
    /// 0 where there is none.
    pub(super) offsets: [u32; LEAD + STRETCH + OVERRUN],
    /// A bit for each position that has one, and for each position after the stretch.
    pub(super) hits: [u8; (STRETCH + OVERRUN) / 8 + 8],
    pub(super) gram: usize,
    stretch: Range<usize>,
}

impl Default for Candidates {
    fn default() -> Self {
        Self { stretch: 0..0, gram: 0, offsets: [0; _], hits: [0; _] }
    }
}

impl Candidates {
    pub fn stretch(&self) -> Range<usize> {
        self.stretch.clone()
    }
}

/// Where each position of a vector goes in the table, and what it puts there.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Hashed {
    places: [u32; LANES],
    entries: [u32; LANES],
}

/// The hashes of the grams at eight positions. The last word of a gram overlaps the one before it.
#[inline(always)]
unsafe fn hashes<M: Machine>(from: *const u8, gram: usize) -> M {
    // SAFETY: the caller's; this reads 12 bytes past the first gram.
    unsafe {
        let shared = if gram <= 8 { gram - 4 } else { 0 };
        let mut hash = M::overlapping(from.add(gram - 4 - shared), shared).mul(M::splat(SCRAMBLE));
        for at in (0..gram - 4).step_by(4) {
            hash = hash.add(M::overlapping(from.add(at), 0)).mul(M::splat(SCRAMBLE));
        }
        hash
    }
}

/// Enters a single position, as [`run`] would.
#[inline(always)]
pub fn index_one(text: &[u8], at: usize, table: &mut Table) {
    let (gram, bits) = (&text[at..at + table.gram], table.entries.len().ilog2());
    let word = |at: usize| gram[at..].first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
    let places = [table.gram - 4].into_iter().chain((0..table.gram - 4).step_by(4));
    let hash = places.fold(0, |hash: u32, at| hash.wrapping_add(word(at)).wrapping_mul(SCRAMBLE));
    table.entries[(hash >> (32 - bits)) as usize] = (hash << bits).wrapping_add(at as u32);
}

#[inline(always)]
unsafe fn pass<M: Machine>(text: &[u8], stretch: Range<usize>, gram: usize, table: &mut [u32], found: &mut Candidates) {
    let (vectors, bits) = (stretch.len().div_ceil(LANES), table.len().ilog2());
    let mut ring = [Hashed::default(); 2 * LAG];
    // SAFETY: the last vector reads 7 + 12 bytes and a gram past the stretch, and the candidates have room for it.
    // A place has as many bits as the table's size.
    unsafe {
        let (from, offsets) = (text.as_ptr().add(stretch.start), found.offsets.as_mut_ptr().add(LEAD));
        let mut hashed = M::load([0, 1, 2, 3, 4, 5, 6, 7].as_ptr()).add(M::splat(stretch.start as u32));
        let mut finished = hashed;
        macro_rules! steps {
            ($now:expr, $is_due:expr) => {
                if $is_due($now) {
                    let (hash, to) = (hashes::<M>(from.add($now * LANES), gram), &mut ring[$now % (2 * LAG)]);
                    hash.shift_right(32 - bits).store(to.places.as_mut_ptr());
                    hash.shift_left(bits).add(hashed).store(to.entries.as_mut_ptr());
                    hashed = hashed.add(M::splat(LANES as u32));
                }
                let vector = $now.wrapping_sub(LAG);
                if $is_due(vector) {
                    let Hashed { places, entries } = &ring[vector % (2 * LAG)];
                    let olds = M::gather(
                        #[inline(always)]
                        |lane| std::mem::replace(table.get_unchecked_mut(places[lane] as usize), entries[lane]),
                    );
                    let (found_offsets, hits) = M::load(entries.as_ptr()).sub(olds).zero_above(finished);
                    found_offsets.store(offsets.add(vector * LANES));
                    *found.hits.get_unchecked_mut(vector) = hits;
                    finished = finished.add(M::splat(LANES as u32));
                }
            };
        }
        let mut now = 0;
        while now < vectors + LAG {
            while (LAG..vectors).contains(&now) {
                steps!(now, |_| true);
                now += 1;
            }
            steps!(now, |vector| vector < vectors);
            now += 1;
        }
    }
}

/// # Safety
/// The stretch has 1 to [`STRETCH`] positions, and 64 bytes of `text` follow it. The gram is one of [`GRAMS`].
#[inline(always)]
pub unsafe fn run<M: Machine>(text: &[u8], stretch: Range<usize>, table: Table, found: &mut Candidates) {
    let len = stretch.len();
    // SAFETY: the caller's.
    unsafe {
        // The usual grams get loops of their own.
        match table.gram {
            6 => pass::<M>(text, stretch.clone(), 6, table.entries, found),
            7 => pass::<M>(text, stretch.clone(), 7, table.entries, found),
            gram => pass::<M>(text, stretch.clone(), gram, table.entries, found),
        }
    }
    found.offsets[LEAD + len..][..OVERRUN].fill(0);
    found.hits[len / 8] |= 0xff << (len % 8);
    found.hits[len / 8 + 1..][..OVERRUN / 8].fill(0xff);
    (found.stretch, found.gram) = (stretch, table.gram);
}
