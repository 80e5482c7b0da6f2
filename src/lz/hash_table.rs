//! The first pass of every search: a hash table that remembers the last position of each string of a fixed length, the
//! *hash length*.
//!
//! The top bits of a string's hash choose the entry. The entry is the rest of the hash, moved to the top, plus the
//! position. So one entry less the one that it replaces is the offset if their strings are the same, and almost always
//! too large to be one if they are not. The pass has no branch and looks at no old bytes, so that the processor can
//! wait for many cache lines at once.

use std::ops::{Range, RangeInclusive};

use super::window::Window;
use crate::kernels::Kernel;
use crate::kernels::simd::{LANES, Simd, dispatch};

/// The most positions that are entered and then parsed at a time. Their candidates stay in the first-level cache.
pub const PIECE: usize = 4 << 10;

/// The lengths of the strings that can be hashed.
pub const HASH_LENS: RangeInclusive<usize> = 4..=32;

/// A parser may ask for the candidates of so many positions before the piece, and so many after it. There are none.
pub const LEAD: usize = *HASH_LENS.end();
pub const OVERRUN: usize = 64;

/// Positions are hashed so many vectors before they are entered, so that this never waits for a hash.
const LAG: usize = 8;

/// Odd, and with no pattern in its bits: the golden ratio.
const SCRAMBLE: u32 = 0x9e37_79b1;

pub struct Table<'a> {
    pub hash_len: usize,
    /// A power of two of them.
    pub entries: &'a mut [u32],
    /// No candidate is further back.
    pub greatest_offset: u32,
}

impl Table<'_> {
    /// Enters each position of `piece`, and finds the last one before it that began with the same bytes.
    pub fn insert(self, kernel: &Kernel, window: Window, piece: Range<usize>, candidates: &mut Candidates) {
        assert!(piece.start < piece.end && piece.end <= window.end && piece.len() <= PIECE);
        assert!(HASH_LENS.contains(&self.hash_len) && self.entries.len().is_power_of_two() && self.entries.len() > 1);
        // SAFETY: the table contract is asserted, and a window has its read-ahead.
        unsafe { run_on(kernel, window.bytes, piece, self, candidates) }
    }
}

/// For each position of a piece, the offset of a likely match. It is never more than the position.
#[repr(C, align(64))]
pub struct Candidates {
    /// 0 where there is none.
    pub(super) offsets: [u32; LEAD + PIECE + OVERRUN],
    /// A bit for each position that has one, and for each position after the piece.
    pub(super) hits: [u8; (PIECE + OVERRUN) / 8 + 8],
    pub(super) hash_len: usize,
    piece: Range<usize>,
}

impl Default for Candidates {
    fn default() -> Self {
        Self { piece: 0..0, hash_len: 0, offsets: [0; _], hits: [0; _] }
    }
}

impl Candidates {
    pub fn piece(&self) -> Range<usize> {
        self.piece.clone()
    }
}

/// Where each position of a vector goes in the table, and what it puts there.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Hashed {
    places: [u32; LANES],
    entries: [u32; LANES],
}

/// The hashes of the strings at eight positions. The last word of a string overlaps the one before it.
#[inline(always)]
unsafe fn hashes<S: Simd>(from: *const u8, hash_len: usize) -> S {
    // SAFETY: this reads 12 bytes past the first string, which the caller has.
    unsafe {
        let shared = if hash_len <= 8 { hash_len - 4 } else { 0 };
        let mut hash = S::overlapping(from.add(hash_len - 4 - shared), shared).mul(S::splat(SCRAMBLE));
        for at in (0..hash_len - 4).step_by(4) {
            hash = hash.add(S::overlapping(from.add(at), 0)).mul(S::splat(SCRAMBLE));
        }
        hash
    }
}

/// Enters a single position, as [`Table::insert`] would.
#[inline(always)]
pub fn insert_one(window: &[u8], at: usize, table: &mut Table) {
    let (string, bits) = (&window[at..at + table.hash_len], table.entries.len().ilog2());
    let word = |at: usize| string[at..].first_chunk().map_or(0, |&word| u32::from_le_bytes(word));
    let places = [table.hash_len - 4].into_iter().chain((0..table.hash_len - 4).step_by(4));
    let hash = places.fold(0, |hash: u32, at| hash.wrapping_add(word(at)).wrapping_mul(SCRAMBLE));
    table.entries[(hash >> (32 - bits)) as usize] = (hash << bits).wrapping_add(at as u32);
}

#[inline(always)]
unsafe fn pass<S: Simd>(
    window: &[u8],
    piece: Range<usize>,
    hash_len: usize,
    table: Table,
    candidates: &mut Candidates,
) {
    let Table { entries: table, greatest_offset, .. } = table;
    let (vectors, bits) = (piece.len().div_ceil(LANES), table.len().ilog2());
    let mut ring = [Hashed::default(); 2 * LAG];
    // SAFETY: the last vector reads 7 + 12 bytes and a string past the piece, and the candidates have room for it.
    // A place has as many bits as the table's size.
    unsafe {
        let (from, offsets) = (window.as_ptr().add(piece.start), candidates.offsets.as_mut_ptr().add(LEAD));
        let mut hashed = S::load([0, 1, 2, 3, 4, 5, 6, 7].as_ptr()).add(S::splat(piece.start as u32));
        let mut finished = hashed;
        macro_rules! steps {
            ($now:expr, $is_due:expr) => {
                if $is_due($now) {
                    let (hash, to) = (hashes::<S>(from.add($now * LANES), hash_len), &mut ring[$now % (2 * LAG)]);
                    hash.shift_right(32 - bits).store(to.places.as_mut_ptr());
                    hash.shift_left(bits).add(hashed).store(to.entries.as_mut_ptr());
                    hashed = hashed.add(S::splat(LANES as u32));
                }
                let vector = $now.wrapping_sub(LAG);
                if $is_due(vector) {
                    let Hashed { places, entries } = &ring[vector % (2 * LAG)];
                    let olds = S::gather(
                        #[inline(always)]
                        |lane| std::mem::replace(table.get_unchecked_mut(places[lane] as usize), entries[lane]),
                    );
                    let (differences, hits) =
                        S::load(entries.as_ptr()).sub(olds).zero_above(finished.least(S::splat(greatest_offset)));
                    differences.store(offsets.add(vector * LANES));
                    *candidates.hits.get_unchecked_mut(vector) = hits;
                    finished = finished.add(S::splat(LANES as u32));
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

dispatch!(fn run_on = run(window: &[u8], piece: Range<usize>, table: Table, candidates: &mut Candidates));

/// # Safety
/// *The table contract:* the piece has 1 to [`PIECE`] positions, and 64 bytes of `window` follow it.
/// The hash length is one of [`HASH_LENS`], and the entries are a power of two.
#[inline(always)]
unsafe fn run<S: Simd>(window: &[u8], piece: Range<usize>, table: Table, candidates: &mut Candidates) {
    let (len, hash_len) = (piece.len(), table.hash_len);
    // SAFETY: the table contract.
    unsafe {
        // The usual lengths get loops of their own.
        match hash_len {
            6 => pass::<S>(window, piece.clone(), 6, table, candidates),
            7 => pass::<S>(window, piece.clone(), 7, table, candidates),
            _ => pass::<S>(window, piece.clone(), hash_len, table, candidates),
        }
    }
    candidates.offsets[LEAD + len..][..OVERRUN].fill(0);
    candidates.hits[len / 8] |= 0xff << (len % 8);
    candidates.hits[len / 8 + 1..][..OVERRUN / 8].fill(0xff);
    (candidates.piece, candidates.hash_len) = (piece, hash_len);
}
