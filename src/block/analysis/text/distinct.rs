//! Numbering distinct strings in the order in which they first come.

use std::hint::select_unpredictable as select;

use crate::block::text::indices::HELD;
use crate::block::text::value::Value;
use crate::kernels::bytes::{Bytes, first, span};
use crate::kernels::simd::SPAN;

/// After so many slots a string counts as new, so that no input makes the search long.
const MOST_PROBES: usize = 8;

/// Few slots are in use, as a second probe is a mispredicted branch.
const SLOTS_PER_STRING: usize = 8;
const FEWEST_SLOTS: usize = 4 << 10;
const MOST_SLOTS: usize = 256 << 10;

/// A string of up to so many bytes is its own key.
const SHORT: usize = 7;

/// Whether strings are short is asked for so many at a time.
const BATCH: usize = 64;

/// No string has this key.
const NO_KEY: u64 = 0;

/// Strings of one padded text. Only the first [`HELD`] are ever found again.
#[derive(Default)]
pub struct Distinct {
    pub strings: Vec<Value>,
    /// [`NO_KEY`], and then those of the strings.
    keys: Vec<u64>,
    /// A power of two of places in `keys`, and room for the probes from the last.
    slots: Vec<u16>,
    shift: u32,
}

#[inline(always)]
fn mix(a: u64, b: u64) -> u64 {
    let product = u128::from(a ^ 0x9e37_79b9_7f4a_7c15) * u128::from(b ^ 0xc2b2_ae3d_27d4_eb4f);
    product as u64 ^ (product >> 64) as u64
}

#[inline(always)]
fn word(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

/// A short string with a one above it. Any other has its length, which is below 2¹⁶, and a hash with the top bit set.
#[inline(always)]
fn key<const IS_SHORT: bool>(text: &[u8], string: Value) -> u64 {
    let (len, bytes) = (string.len(), span(text, string.start()));
    let end = 1 << (8 * len % 64);
    let short = word(bytes, 0) & (end - 1) | end;
    if IS_SHORT {
        return short;
    }
    let mut hash = 0u64;
    if len > SPAN {
        for pair in string.of(text)[SPAN - 16..].as_chunks::<16>().0 {
            hash = hash.rotate_left(23).wrapping_add(mix(word(pair, 0), word(pair, 8)));
        }
        hash ^= mix(word(string.of(text), len - 16), word(string.of(text), len - 8));
    }
    // Up to a span, the words overlap.
    let last = len.clamp(8, SPAN) - 8;
    let firsts = word(bytes, 0) ^ word(bytes, last.min(16)).rotate_left(29);
    hash ^= mix(firsts, word(bytes, last) ^ word(bytes, last.min(8)).rotate_left(13));
    select(len <= SHORT, short, 1 << 63 | hash << 16 | len as u64)
}

/// Whether `a` and `b` start with the same `len` bytes. A span follows those.
#[inline(always)]
pub fn are_equal(ops: impl Bytes, a: &[u8], b: &[u8], len: usize) -> bool {
    let mut at = 0;
    while at + SPAN < len {
        if ops.differing(span(a, at), span(b, at)) != 0 {
            return false;
        }
        at += SPAN;
    }
    ops.differing(span(a, at), span(b, at)) & first(len - at) == 0
}

#[inline(always)]
fn home(key: u64, shift: u32) -> usize {
    (key.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (shift % u64::BITS)) as usize
}

impl Distinct {
    /// Makes way for at most so many strings.
    pub fn clear(&mut self, most: usize) {
        self.strings.clear();
        self.keys.clear();
        self.keys.push(NO_KEY);
        self.reset((SLOTS_PER_STRING * most).next_power_of_two().min(FEWEST_SLOTS));
    }

    fn reset(&mut self, slots: usize) {
        self.slots.clear();
        self.slots.resize(slots + MOST_PROBES, 0);
        self.shift = u64::BITS - slots.ilog2();
    }

    /// The number of `string`.
    #[inline(always)]
    pub fn index(&mut self, ops: impl Bytes, text: &[u8], string: Value) -> u32 {
        self.find::<false>(ops, text, string, key::<false>(text, string))
    }

    /// Starts `indices` with the numbers of as many `strings`.
    #[inline(always)]
    pub fn index_all(&mut self, ops: impl Bytes, text: &[u8], strings: &[Value], indices: &mut [u32]) {
        for (at, indices) in (0..).step_by(BATCH).zip(indices.chunks_mut(BATCH)) {
            match strings[at..][..indices.len()].iter().fold(0, |lens, string| lens | string.len()) {
                ..=SHORT => self.index_batch::<true>(ops, text, &strings[at..], indices),
                _ => self.index_batch::<false>(ops, text, &strings[at..], indices),
            }
        }
    }

    #[inline(always)]
    fn index_batch<const IS_SHORT: bool>(
        &mut self,
        ops: impl Bytes,
        text: &[u8],
        strings: &[Value],
        indices: &mut [u32],
    ) {
        // The strings of a column lie far apart. This loop has no branch, so the processor waits for many at once.
        let (mut keys, coming) = ([0; BATCH], strings.get(BATCH..2 * BATCH).unwrap_or(strings));
        for ((made, &string), coming) in keys[..indices.len()].iter_mut().zip(strings).zip(coming) {
            ops.prefetch(text.as_ptr().wrapping_add(coming.start()));
            *made = key::<IS_SHORT>(text, string);
        }
        let (keys, strings, mut at) = (&keys[..indices.len()], &strings[..indices.len()], 0);
        while at < indices.len() {
            // Most are found at the first probe, by a loop that changes nothing and so keeps all in registers.
            let (slots, known, earlier, shift) = (&self.slots[..], &self.keys[..], &self.strings[..], self.shift);
            while at < indices.len() {
                let place = usize::from(slots[home(keys[at], shift)]);
                if known[place] != keys[at] || !IS_SHORT && !is_same(ops, text, strings[at], earlier[place - 1]) {
                    indices[at] = self.find::<IS_SHORT>(ops, text, strings[at], keys[at]);
                    at += 1;
                    break;
                }
                indices[at] = place as u32 - 1;
                at += 1;
            }
        }
    }

    #[inline(always)]
    fn find<const IS_SHORT: bool>(&mut self, ops: impl Bytes, text: &[u8], string: Value, key: u64) -> u32 {
        let (home, index) = (home(key, self.shift), self.strings.len());
        for slot in &mut self.slots[home..home + MOST_PROBES] {
            let Some(earlier) = usize::from(*slot).checked_sub(1) else {
                *slot = if index < HELD { index as u16 + 1 } else { 0 };
                break;
            };
            if self.keys[earlier + 1] == key && (IS_SHORT || is_same(ops, text, string, self.strings[earlier])) {
                return earlier as u32;
            }
        }
        self.strings.push(string);
        if index < HELD {
            self.keys.push(key);
            if SLOTS_PER_STRING * index > self.slots.len() && self.slots.len() < MOST_SLOTS {
                self.grow();
            }
        }
        index as u32
    }

    #[cold]
    fn grow(&mut self) {
        self.reset(MOST_SLOTS.min(4 * (self.slots.len() - MOST_PROBES)));
        for (place, &key) in (1..).zip(&self.keys[1..]) {
            let slots = &mut self.slots[home(key, self.shift)..][..MOST_PROBES];
            if let Some(slot) = slots.iter_mut().find(|slot| **slot == 0) {
                *slot = place;
            }
        }
    }
}

/// For strings of one length.
#[inline(always)]
fn is_same(ops: impl Bytes, text: &[u8], a: Value, b: Value) -> bool {
    are_equal(ops, &text[a.start()..], &text[b.start()..], a.len())
}
