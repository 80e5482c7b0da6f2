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
        for batch in batches {
            self.pack_batch(batch, out);
        }
        for &token in rest {
            let (bits, len) = bits_of(token, self.0[symbol_of(token)]);
            out.put(bits.into(), len);
        }
    }

    #[inline(always)]
    fn pack_batch(&self, tokens: &[Token; BATCH], out: &mut Writer) {
        let (mut bits, mut lens) = ([0; BATCH], [0; BATCH]);
        for index in 0..BATCH {
            lens[index] = self.0[symbol_of(tokens[index])];
        }
        for index in 0..BATCH {
            (bits[index], lens[index]) = bits_of(tokens[index], lens[index]);
        }
        let (mut pairs, mut pair_lens) = ([0; BATCH / 2], [0; BATCH / 2]);
        for index in 0..BATCH / 2 {
            let [first, second] = [2 * index, 2 * index + 1];
            pairs[index] = u64::from(bits[first]) | u64::from(bits[second]) << (lens[first] % 64);
            pair_lens[index] = u64::from(lens[first]) + u64::from(lens[second]);
        }
        for (&[first, second], &[first_len, second_len]) in pairs.as_chunks().0.iter().zip(pair_lens.as_chunks().0) {
            if first_len + second_len <= MAX_PUT {
                out.put(first | second << first_len, (first_len + second_len) as u32);
            } else {
                out.put(first, first_len as u32);
                out.put(second, second_len as u32);
            }
        }
    }
}

/// A token's code with its extra bits, and their number.
#[inline(always)]
fn bits_of(token: Token, entry: u32) -> (u32, u32) {
    let (code, length) = (entry % (1 << LENGTH_SHIFT), (entry >> LENGTH_SHIFT) % 32);
    (code | (token >> EXTRA_SHIFT) << length, entry >> TOTAL_SHIFT)
}
