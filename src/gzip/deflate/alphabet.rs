//! DEFLATE's two alphabets (RFC 1951, 3.2.5) as one row of symbols, and the tokens that a block is made of.

use std::ops::Range;

/// Literals, the end of a block, and lengths. The last two exist only in the fixed code.
pub const MAIN: Range<usize> = 0..288;
pub const END_OF_BLOCK: usize = 256;
pub const FIRST_LENGTH: usize = 257;
/// The last two exist only in the fixed code.
pub const OFFSETS: Range<usize> = 288..320;
pub const SYMBOLS: usize = OFFSETS.end;

pub const MIN_LEN: usize = 3;
pub const MAX_LEN: usize = 258;
pub const MAX_OFFSET: usize = 32 << 10;

/// How often each symbol occurs.
pub type Counts = [u32; SYMBOLS];

/// A symbol in the low half, and the value of its extra bits in the high half. A literal is its own token.
pub type Token = u32;
pub const EXTRA_SHIFT: u32 = 16;

/// A table of this length needs no check of [`symbol_of`].
pub const TABLE_LEN: usize = SYMBOLS.next_power_of_two();

#[inline(always)]
pub fn symbol_of(token: Token) -> usize {
    token as usize % TABLE_LEN
}

/// Lengths and offsets are coded like floats: the symbol has the exponent and the `precision` bits after the leading one.
#[inline(always)]
const fn token(first_symbol: usize, value: u32, precision: u32) -> Token {
    let extra_bits = (value | 1 << precision).ilog2() - precision;
    let symbol = first_symbol as u32 + (extra_bits << precision) + (value >> extra_bits);
    symbol | (value & ((1 << extra_bits) - 1)) << EXTRA_SHIFT
}

#[inline(always)]
pub fn offset_token(offset: u32) -> Token {
    token(OFFSETS.start, offset - 1, 1)
}

#[inline(always)]
pub fn length_token(len: usize) -> Token {
    static TOKENS: [Token; 256] = {
        // The greatest length has a symbol of its own.
        let (mut tokens, mut value) = ([LAST_LENGTH as Token; _], 0);
        while value < MAX_LEN - MIN_LEN {
            tokens[value] = token(FIRST_LENGTH, value as u32, 2);
            value += 1;
        }
        tokens
    };
    TOKENS[(len - MIN_LEN) % TOKENS.len()]
}

const LAST_LENGTH: usize = 285;

/// How many extra bits follow each symbol.
pub static EXTRA_BITS: [u8; SYMBOLS] = {
    let (mut bits, mut symbol) = ([0; _], FIRST_LENGTH);
    while symbol < SYMBOLS {
        bits[symbol] = match symbol {
            ..LAST_LENGTH => ((symbol - FIRST_LENGTH) / 4).saturating_sub(1),
            _ => (symbol.saturating_sub(OFFSETS.start) / 2).saturating_sub(1),
        } as u8;
        symbol += 1;
    }
    bits
};

/// The lengths of the fixed codes (RFC 1951, 3.2.6).
pub static FIXED_LENGTHS: [u8; SYMBOLS] = {
    let (mut lengths, mut symbol) = ([0; _], 0);
    while symbol < SYMBOLS {
        lengths[symbol] = match symbol {
            0..144 | 280..288 => 8,
            144..256 => 9,
            256..280 => 7,
            _ => 5,
        };
        symbol += 1;
    }
    lengths
};
