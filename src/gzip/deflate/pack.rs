//! From tokens to bits.
//!
//! A batch goes through three loops. The first looks up each token's code. The second, which is compiled to vector
//! code, adds the extra bits and joins neighbours. So the last, in which each step waits for the one before, has a
//! quarter as many steps as there are tokens.

use super::alphabet::{EXTRA_BITS, EXTRA_SHIFT, MAIN, OFFSETS, SYMBOLS, TABLE_LEN, Token, symbol_of};
use super::code::set_codes;
use crate::bits::low_first::Writer;

const BATCH: usize = 128;

/// The most that one `put` takes. Two tokens never have more: a code has 15 bits, and an offset 13 extra.
const MAX_PUT: u64 = 56;

/// For each symbol: its code in the low half, then a byte with the code's length, and one with that plus the extra bits.
pub struct Table([u32; TABLE_LEN]);

const LENGTH_SHIFT: u32 = 16;
const TOTAL_SHIFT: u32 = 24;

impl Table {
    pub fn new(lengths: &[u8; SYMBOLS]) -> Self {
        let (mut codes, mut entries) = ([0; SYMBOLS], [0; TABLE_LEN]);
        [MAIN, OFFSETS].into_iter().for_each(|part| set_codes(&lengths[part.clone()], &mut codes[part]));
        for symbol in 0..SYMBOLS {
            let (length, extra_bits) = (u32::from(lengths[symbol]), u32::from(EXTRA_BITS[symbol]));
            entries[symbol] = u32::from(codes[symbol]) | length << LENGTH_SHIFT | (length + extra_bits) << TOTAL_SHIFT;
        }
        Self(entries)
    }

    #[inline(always)]
    pub fn pack(&self, tokens: &[Token], out: &mut Writer) {
        let (batches, rest) = tokens.as_chunks::<BATCH>();
        let mut entries = [0; BATCH];
        for batch in batches {
            entries.iter_mut().zip(batch).for_each(|(entry, &token)| *entry = self.0[symbol_of(token)]);
            put_batch(batch, &entries, out);
        }
        for &token in rest {
            let (bits, len) = bits_of(token, self.0[symbol_of(token)]);
            out.put(bits.into(), len);
        }
    }
}

#[inline(always)]
fn put_batch(tokens: &[Token; BATCH], entries: &[u32; BATCH], out: &mut Writer) {
    let (mut pairs, mut lens) = ([0; BATCH / 2], [0; BATCH / 2]);
    for (index, (tokens, entries)) in tokens.as_chunks().0.iter().zip(entries.as_chunks().0).enumerate() {
        (pairs[index], lens[index]) = bits_of_pair(*tokens, *entries);
    }
    for (&[first, second], &[first_len, second_len]) in pairs.as_chunks().0.iter().zip(lens.as_chunks().0) {
        if first_len + second_len <= MAX_PUT {
            out.put(first | second << first_len, (first_len + second_len) as u32);
        } else {
            out.put(first, first_len as u32);
            out.put(second, second_len as u32);
        }
    }
}

/// As [`bits_of`], for two tokens in a row. Each pair is taken as one number, so that the vector code needs no shuffle.
#[inline(always)]
fn bits_of_pair(tokens: [Token; 2], entries: [u32; 2]) -> (u64, u64) {
    let [tokens, entries] = [tokens, entries].map(|[low, high]| u64::from(low) | u64::from(high) << 32);
    let half = |tokens: u64, entries: u64| {
        let (code, length) = (entries & 0xffff, entries >> LENGTH_SHIFT & 0x1f);
        (code | (tokens >> EXTRA_SHIFT & 0xffff) << length, entries >> TOTAL_SHIFT & 0x1f)
    };
    let ((first, first_len), (second, second_len)) = (half(tokens, entries), half(tokens >> 32, entries >> 32));
    (first | second << first_len, first_len + second_len)
}

/// A token's code with its extra bits, and their number.
#[inline(always)]
fn bits_of(token: Token, entry: u32) -> (u32, u32) {
    let (code, length) = (entry % (1 << LENGTH_SHIFT), (entry >> LENGTH_SHIFT) % 32);
    (code | (token >> EXTRA_SHIFT) << length, entry >> TOTAL_SHIFT)
}
