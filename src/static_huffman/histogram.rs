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
            let (runs, rest) = piece.as_chunks::<16>();
            histogram.add_runs(runs.iter());
            rest.iter().for_each(|&byte| histogram.counts[usize::from(byte)] += 1);
        }
        histogram
    }

    /// Counts runs of bytes, at most 2³⁰ bytes in all. `RUN` is a multiple of four.
    #[inline(always)]
    pub(crate) fn add_runs<'a, const RUN: usize>(&mut self, runs: impl Iterator<Item = &'a [u8; RUN]>) {
        let mut tables = [[0u32; 256]; TABLES];
        for run in runs {
            for word in run.as_chunks::<TABLES>().0 {
                let word = u32::from_le_bytes(*word);
                for (index, table) in tables.iter_mut().enumerate() {
                    table[usize::from((word >> (8 * index)) as u8)] += 1;
                }
            }
        }
        for (symbol, count) in self.counts.iter_mut().enumerate() {
            *count += u64::from(tables.iter().map(|table| table[symbol]).sum::<u32>());
        }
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
