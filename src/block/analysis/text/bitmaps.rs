//! Text as bitmaps, 64 bytes to a *step*: the classes of bytes, the arithmetic on them, and their bits as positions.

use crate::kernels::bytes::{Bytes, span};
use crate::kernels::simd::SPAN;

/// The most bytes that are cut at a time. They start a row.
pub const PIECE: usize = 32 << 10;

pub const STEP: usize = 64;

/// A step may look so far to either side.
const REACH: usize = 8;

/// Rising positions in a piece, up to its length.
pub struct Positions {
    all: Box<[u16; PIECE + 2 * STEP]>,
    len: usize,
}

impl Default for Positions {
    fn default() -> Self {
        Self { all: Box::new([0; _]), len: 0 }
    }
}

impl Positions {
    pub fn get(&self) -> &[u16] {
        &self.all[..self.len]
    }

    pub fn clear(&mut self) {
        self.len = 0;
    }

    /// Makes them 0, and the place after each of `ends`.
    #[inline(always)]
    pub fn follow(&mut self, ends: &Self) {
        (self.all[0], self.len) = (0, ends.len);
        self.all[1..].iter_mut().zip(ends.get()).for_each(|(start, end)| *start = end + 1);
    }

    /// Appends those of the `bits` of a step. Writing eight for each byte, whatever their number, takes no branch.
    #[inline(always)]
    pub fn push(&mut self, at: usize, bits: u64) {
        static PLACES: [[u16; 8]; 256] = {
            let (mut places, mut index) = ([[0; 8]; 256], 0);
            while index < 256 * 8 {
                let (byte, bit) = (index / 8, index % 8);
                places[byte][(byte % (1 << bit)).count_ones() as usize] = bit as u16;
                index += 1;
            }
            places
        };
        let (out, mut count) = (&mut self.all[self.len..][..STEP + 8], 0);
        let mut firsts = [at as u16; 8];
        for byte in bits.to_le_bytes() {
            let places = &PLACES[usize::from(byte)];
            out[count..count + 8]
                .copy_from_slice(&std::array::from_fn::<u16, 8, _>(|lane| firsts[lane].wrapping_add(places[lane])));
            firsts.iter_mut().for_each(|first| *first = first.wrapping_add(8));
            count += byte.count_ones() as usize;
        }
        self.len += count;
    }

    /// The same for bits that are few.
    #[inline(always)]
    pub fn push_few(&mut self, at: usize, mut bits: u64) {
        let count = bits.count_ones() as usize;
        for position in &mut self.all[self.len..][..2] {
            *position = at as u16 + bits.trailing_zeros() as u16;
            bits &= bits.wrapping_sub(1);
        }
        self.len += count.min(2);
        if bits != 0 {
            self.push(at, bits);
        }
    }
}

/// The bytes of one step, and which of them are in the piece.
#[derive(Clone, Copy)]
pub struct Step<'a, B> {
    ops: B,
    bytes: &'a [u8; STEP + 2 * REACH],
    pub inside: u64,
}

impl<'a, B: Bytes> Step<'a, B> {
    #[inline(always)]
    pub fn new(ops: B, text: &'a [u8], at: usize, end: usize) -> Self {
        let bytes = text[at - REACH..].first_chunk().expect("text is padded");
        Self { ops, bytes, inside: if end - at < STEP { (1 << (end - at)) - 1 } else { u64::MAX } }
    }

    /// The places from which `byte` is `distance` further on.
    #[inline(always)]
    pub fn has(self, distance: isize, byte: u8) -> u64 {
        self.any(distance, [byte])
    }

    #[inline(always)]
    pub fn any<const N: usize>(self, distance: isize, set: [u8; N]) -> u64 {
        let (at, ops) = (REACH.wrapping_add_signed(distance), self.ops);
        (u64::from(ops.any(span(self.bytes, at), set)) | u64::from(ops.any(span(self.bytes, at + SPAN), set)) << SPAN)
            & self.inside
    }

    #[inline(always)]
    pub fn within(self, distance: isize, low: u8, high: u8) -> u64 {
        let (at, ops) = (REACH.wrapping_add_signed(distance), self.ops);
        (u64::from(ops.within(span(self.bytes, at), low, high))
            | u64::from(ops.within(span(self.bytes, at + SPAN), low, high)) << SPAN)
            & self.inside
    }

    #[inline(always)]
    pub fn letters(self) -> u64 {
        (u64::from(self.ops.letters(span(self.bytes, REACH)))
            | u64::from(self.ops.letters(span(self.bytes, REACH + SPAN))) << SPAN)
            & self.inside
    }
}

/// A bitmap of the step before.
#[derive(Default)]
pub struct Behind(u64);

impl Behind {
    /// Takes this step's `bits`, and gives a function from a distance to the places that are so far after them.
    #[inline(always)]
    pub fn next(&mut self, bits: u64) -> impl Fn(u32) -> u64 + use<> {
        let before = std::mem::replace(&mut self.0, bits);
        move |distance| bits << distance | before >> (u64::BITS - distance)
    }
}

/// Carries the top bit of a bitmap over to the next step.
#[derive(Default)]
pub struct Carry(pub u64);

impl Carry {
    /// The places that follow those of `bits`.
    #[inline(always)]
    pub fn after(&mut self, bits: u64) -> u64 {
        bits << 1 | std::mem::replace(&mut self.0, bits >> 63)
    }

    /// From every other one of `toggles` up to the place before the next.
    #[inline(always)]
    pub fn between(&mut self, toggles: u64) -> u64 {
        let between = [1, 2, 4, 8, 16, 32].into_iter().fold(toggles ^ self.0, |bits, shift| bits ^ bits << shift);
        self.0 = between >> 63;
        between
    }

    /// The quoted bytes. A quote does not open one of them `within_word`, and a string ends at the latest at one of `stops`.
    #[inline(always)]
    pub fn quoted(&mut self, quotes: u64, within_word: u64, stops: u64) -> u64 {
        if quotes | self.0 == 0 {
            return 0;
        }
        let mut quoted = self.between(quotes);
        loop {
            let wrong = quoted & (stops | quotes & within_word);
            if wrong == 0 {
                self.0 = quoted >> 63;
                return quoted;
            }
            quoted ^= u64::MAX << wrong.trailing_zeros();
        }
    }

    /// Each of `seeds`, and the rest of its run of `runs`.
    #[inline(always)]
    pub fn onwards(&mut self, seeds: u64, runs: u64) -> u64 {
        let seeds = (seeds | self.0) & runs;
        let filled = (runs.wrapping_add(seeds) ^ runs) & runs | seeds;
        self.0 = filled >> 63;
        filled
    }

    /// The same towards the start, for steps that come in reverse.
    #[inline(always)]
    pub fn backwards(&mut self, seeds: u64, mut runs: u64) -> u64 {
        let mut filled = (seeds | self.0) & runs;
        for shift in [1, 2, 4, 8, 16, 32] {
            filled |= runs & filled >> shift;
            runs &= runs >> shift;
        }
        self.0 = filled << 63;
        filled
    }
}
