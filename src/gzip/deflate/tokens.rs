//! From matches to tokens. With literals, lengths and offsets in one row, counting and packing need no branch on which is which.

use super::alphabet::{Counts, SYMBOLS, TABLE_LEN, Token, length_token, offset_token, symbol_of};
use crate::lz::{Match, READ_AHEAD};

/// Literals are copied so many at a time, which is enough for most runs.
const STEP: usize = 16;
const _: () = assert!(STEP <= READ_AHEAD);

/// The room that [`tokenize`] needs beyond one token for each byte.
pub const MARGIN: usize = STEP + 2;

/// Writes the tokens for the bytes from `start` to `end` with their `matches`, and gives their number.
#[inline(always)]
pub fn tokenize(bytes: &[u8], (mut start, end): (usize, usize), matches: &[Match], out: &mut [Token]) -> usize {
    let mut len = 0;
    for one in matches {
        len += copy_literals(&bytes[start..], one.start as usize - start, &mut out[len..]);
        out[len..len + 2].copy_from_slice(&[length_token(one.len()), offset_token(one.offset)]);
        (start, len) = (one.end as usize, len + 2);
    }
    len + copy_literals(&bytes[start..], end - start, &mut out[len..])
}

#[inline(always)]
fn copy_literals(bytes: &[u8], len: usize, out: &mut [Token]) -> usize {
    let mut done = 0;
    loop {
        let step: [u8; STEP] = *bytes[done..].first_chunk().expect("a window has its read-ahead");
        out[done..done + STEP].copy_from_slice(&step.map(Token::from));
        done += STEP;
        if done >= len {
            return len;
        }
    }
}

#[inline(always)]
pub fn count(tokens: &[Token]) -> Counts {
    // With one table, a run of one symbol would wait for each of its increments.
    let mut tables = [[0; TABLE_LEN]; 4];
    let (fours, rest) = tokens.as_chunks::<4>();
    for four in fours {
        (0..4).for_each(|index| tables[index][symbol_of(four[index])] += 1);
    }
    rest.iter().for_each(|&token| tables[0][symbol_of(token)] += 1);
    let mut counts = [0; SYMBOLS];
    (0..SYMBOLS).for_each(|symbol| {
        counts[symbol] = tables[0][symbol] + tables[1][symbol] + tables[2][symbol] + tables[3][symbol]
    });
    counts
}
