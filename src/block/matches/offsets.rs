//! Offsets to their codes and extra bits, and back.
//!
//! With *k* low bits, an offset is first made the number `offset - 1 + 2^k`. Its code holds that number's *k* lowest
//! bits and its *bucket*, which is how many bits lie between those and the highest one. These are the extra bits.
//!
//! Both ways take a batch through several short loops, of which the compiler makes vector code. Only packing the
//! bits is left to go step by step, two offsets at a time.

use crate::bits::low_first::{Reader, Writer};
use crate::kernels::Kernel;
use crate::lz::REPEATS;

/// The sequences in a batch.
pub const BATCH: usize = 256;

/// No window needs a greater bucket. One above it makes an offset that no window has, whatever its extra bits.
const LAST_BUCKET: u32 = 23;

/// The most extra bytes of a batch, and room to take eight at their end.
pub const EXTRA_ROOM: usize = BATCH * (LAST_BUCKET as usize + 1) / 8 + 16;

/// The offsets of a batch, after those of the [`REPEATS`] sequences before it. None is 0.
pub struct Offsets(pub(super) [u32; REPEATS + BATCH]);

impl Default for Offsets {
    fn default() -> Self {
        Self([1; _])
    }
}

impl Offsets {
    /// Makes way for the next batch, and gives the room for it.
    #[inline(always)]
    pub(super) fn next_batch(&mut self) -> &mut [u32] {
        self.0.copy_within(BATCH.., 0);
        &mut self.0[REPEATS..]
    }
}

/// Writes the `codes` of as many `offsets`, and their extra bits after the first `bit` of `extra`, which is below 8.
/// Gives the bit at which they end. Zeros follow it in its byte.
#[inline(always)]
pub fn encode(offsets: &Offsets, low_bits: u32, codes: &mut [u8], extra: &mut [u8; EXTRA_ROOM], bit: usize) -> usize {
    let (mut values, mut widths, count) = ([0u32; BATCH], [0u32; BATCH], codes.len().min(BATCH));
    for at in 0..count {
        let offset = offsets.0[REPEATS + at];
        let number = offset - 1 + (1 << low_bits);
        let high = number >> low_bits;
        // A float's exponent is the logarithm, and a vector has no other quick way to it.
        let bucket = ((high as i32 as f32).to_bits() >> 23) - 127;
        let mut code = REPEATS as u32 + (bucket << low_bits) + (number - (high << low_bits));
        for back in (0..REPEATS).rev() {
            code = if offsets.0[REPEATS + at - 1 - back] == offset { back as u32 } else { code };
        }
        codes[at] = code as u8;
        (values[at], widths[at]) = if code < REPEATS as u32 { (0, 0) } else { (high - (1 << bucket), bucket) };
    }
    let mut writer = Writer::at(extra, bit);
    for (values, widths) in values.as_chunks::<2>().0.iter().zip(widths.as_chunks::<2>().0).take(count.div_ceil(2)) {
        writer.put(u64::from(values[0]) | u64::from(values[1]) << widths[0], widths[0] + widths[1]);
    }
    writer.position()
}

/// Undoes [`encode`].
pub fn decode(
    kernel: &Kernel,
    codes: &[u8],
    low_bits: u32,
    extra: &[u8; EXTRA_ROOM],
    bit: usize,
    offsets: &mut Offsets,
) -> usize {
    kernel.compiled(
        #[inline(always)]
        move || decode_batch(codes, low_bits, extra, bit, offsets),
    )
}

#[inline(always)]
fn decode_batch(codes: &[u8], low_bits: u32, extra: &[u8; EXTRA_ROOM], bit: usize, offsets: &mut Offsets) -> usize {
    let (mut buckets, mut backs, count) = ([0u8; BATCH], [0u8; BATCH], codes.len().min(BATCH));
    for ((&code, bucket), back) in codes.iter().zip(&mut buckets).zip(&mut backs) {
        *bucket = (code.saturating_sub(REPEATS as u8) >> low_bits).min(LAST_BUCKET as u8 + 1);
        *back = REPEATS as u8 - if code < REPEATS as u8 { code + 1 } else { 0 };
    }
    let (batch, mut reader) = (offsets.next_batch(), Reader::at(extra, bit));
    let pairs = batch.as_chunks_mut::<8>().0.iter_mut().zip(buckets.as_chunks::<8>().0).take(count.div_ceil(8));
    for (words, buckets) in pairs {
        for at in [0, 2, 4, 6] {
            let word = reader.peek();
            (words[at], words[at + 1]) = (word as u32, (word >> buckets[at]) as u32);
            reader.skip(u32::from(buckets[at]) + u32::from(buckets[at + 1]));
        }
    }
    for ((offset, &code), &bucket) in batch.iter_mut().zip(codes).zip(&buckets) {
        let (ones, low) = ((1 << bucket) - 1, u32::from(code).wrapping_sub(REPEATS as u32) % (1 << low_bits));
        *offset = ((ones + (*offset & ones)) << low_bits) + low + 1;
    }
    for (at, backs) in (0..BATCH / 8).zip(backs.as_chunks::<8>().0).take(count.div_ceil(8)) {
        let near = &mut offsets.0[8 * at..][..REPEATS + 8];
        for (at, &back) in backs.iter().enumerate() {
            near[REPEATS + at] = near[at + usize::from(back) % (REPEATS + 1)];
        }
    }
    reader.position()
}
