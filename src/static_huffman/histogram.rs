//! Counting bytes.

/// How often each byte value occurs.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Histogram {
    pub(crate) counts: [u64; 256],
}

/// Neighbouring bytes are counted in different tables, so that a run of one value does not wait on one counter.
const TABLES: usize = 4;

/// So many bytes cannot overflow a table's 32-bit counter.
const MOST_AT_ONCE: usize = 1 << 30;

impl Default for Histogram {
    fn default() -> Self {
        Self { counts: [0; 256] }
    }
}

impl Histogram {
    /// Counts all of `bytes`.
    pub fn of(bytes: &[u8]) -> Self {
        let mut histogram = Self::default();
        for piece in bytes.chunks(MOST_AT_ONCE) {
            let mut tables = [[0u32; 256]; TABLES];
            let (words, rest) = piece.as_chunks::<8>();
            for word in words {
                let word = u64::from_le_bytes(*word);
                (0..8).for_each(|index| tables[index % TABLES][usize::from((word >> (8 * index)) as u8)] += 1);
            }
            rest.iter().for_each(|&byte| tables[0][usize::from(byte)] += 1);
            for (symbol, count) in histogram.counts.iter_mut().enumerate() {
                *count += u64::from(tables.iter().map(|table| table[symbol]).sum::<u32>());
            }
        }
        histogram
    }

    /// Adds the counts of `other`.
    pub(crate) fn add(&mut self, other: &Self) {
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
    }

    /// The number of bytes counted.
    pub(crate) fn total(&self) -> u64 {
        self.counts.iter().sum()
    }

    /// The number of distinct byte values.
    pub fn symbols(&self) -> usize {
        self.counts.iter().filter(|&&count| count > 0).count()
    }
}
