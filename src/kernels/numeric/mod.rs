//! The primitives of the numeric models.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
mod filter;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod lanes;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub mod neon;
pub mod portable;
mod rows;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod running_sum;
mod serial;
mod sweep;
#[cfg(test)]
mod tests;
mod word;

pub use filter::{COEFFICIENT_BITS, Filters, MAX_ORDER, PREDICTION_UNIT, SEGMENT_UNIT, Short, remembered};
pub use rows::{Rows, WEIGHT_BITS};
pub use serial::{LEAD, Serial};
pub use sweep::{MAX_WIDTH, Sweep};
pub use word::Word;
pub(crate) use word::with_word;

use super::{Kernel, MARGIN};

#[derive(Debug)]
pub struct Primitives {
    running_sum: RunningSum,
    sweep: unsafe fn(Sweep),
    serial: unsafe fn(Serial),
}

type RunningSum = unsafe fn(&[u8], usize, Lanes, &mut [u8]);

/// Records of `width` bytes that are made of little-endian words of `word` bytes.
#[derive(Clone, Copy, Debug)]
pub struct Lanes {
    pub width: usize,
    pub word: usize,
}

impl Kernel {
    /// Given one record at the start of `out`, appends `len` bytes of records, each word being the one a record
    /// earlier plus the next word of `differences`.
    pub(crate) fn running_sum(&self, differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
        assert!(
            (1..=MAX_WIDTH).contains(&lanes.width)
                && lanes.word.is_power_of_two()
                && lanes.width.is_multiple_of(lanes.word)
        );
        assert!(differences.len() >= len + MARGIN && out.len() >= lanes.width + len + MARGIN);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.numeric.running_sum)(differences, len, lanes, out) }
    }

    /// Runs a plain loop, compiled for this kernel's vectors.
    pub(crate) fn sweep(&self, sweep: Sweep) {
        // SAFETY: the processor runs this kernel, and a sweep is safe code.
        unsafe { (self.numeric.sweep)(sweep) }
    }

    /// Runs a pass in this kernel's lanes.
    pub(crate) fn serial(&self, serial: Serial) {
        assert!(serial.is_sound());
        // SAFETY: the processor runs this kernel, and the sizes are asserted.
        unsafe { (self.numeric.serial)(serial) }
    }
}
