//! The phased-in codes that introduce new symbols.

use crate::bits::BitReader;

/// The fixed codes of an alphabet of 2^p + q symbols, with q < 2^p. For bytes, the code is the byte.
#[derive(Clone, Copy)]
pub struct FixedCode {
    p: u32,
    q: u64,
}

impl FixedCode {
    pub fn new(symbols: usize) -> Self {
        let p = symbols.ilog2();
        Self { p, q: symbols as u64 - (1 << p) }
    }

    /// The code of `symbol`, and its length.
    pub fn of(self, symbol: u8) -> (u64, u32) {
        let index = u64::from(symbol);
        if index < 2 * self.q { (index, self.p + 1) } else { (index - self.q, self.p) }
    }

    pub fn read(self, reader: &mut BitReader) -> u8 {
        let start = reader.take(self.p);
        (if start < self.q { 2 * start + reader.take(1) } else { start + self.q }) as u8
    }
}
