//! The few primitives that the block method is made of, once for each kind of processor.
//!
//! A primitive works in whole steps of up to [`STEP`] items and has no code for a remainder. It may therefore read
//! and overwrite up to [`MARGIN`] bytes after its data. The methods of [`Kernel`] assert that this room exists, which
//! is what the `unsafe` code of the back ends relies on. What lies in a margin never affects a result.

#![allow(unsafe_code)]

#[cfg(target_arch = "x86_64")]
mod avx2;
#[cfg(target_arch = "x86_64")]
mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
mod neon;
mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod running_sum;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
mod sweep;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use sweep::{MAX_WIDTH, Sweep};

/// The most items that any kernel takes in one step.
pub const STEP: usize = 64;

/// The room after any data: one step to round its length up, and one for a vector that starts at its end.
pub const MARGIN: usize = 2 * STEP;

/// One processor's primitives. A value can only be had for a processor that can run it.
#[derive(Debug)]
pub struct Kernel {
    name: &'static str,
    runs_here: fn() -> bool,
    map: unsafe fn(&[u8; 256], &[u8], &mut [u8]),
    partition: Partition,
    pack: unsafe fn(&[u8], usize, Group, &mut [u8]),
    count_ones: unsafe fn(&[u8], usize) -> usize,
    merge: unsafe fn(&Bitmap, Left, &mut [u8], usize),
    unpack: Unpack,
    running_sum: RunningSum,
    sweep: unsafe fn(Sweep),
}

type Partition = unsafe fn(&mut [u8], usize, u8, &mut [u8], Option<&mut [u8]>) -> usize;
type Unpack = unsafe fn(&[u8], usize, u32, &[u8; 128], &mut [u8]);
type RunningSum = unsafe fn(&[u8], usize, Lanes, &mut [u8]);

/// Slowest first.
const ALL: &[&Kernel] = &[
    &portable::KERNEL,
    #[cfg(target_arch = "x86_64")]
    &avx2::KERNEL,
    #[cfg(target_arch = "x86_64")]
    &avx512::KERNEL,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    &neon::KERNEL,
];

/// The 2^`bits` ranks from `first` on.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub first: u8,
    pub bits: u32,
}

/// Records of `width` bytes that are made of little-endian words of `word` bytes.
#[derive(Clone, Copy, Debug)]
pub struct Lanes {
    pub width: usize,
    pub word: usize,
}

/// A fork's bits, lowest first, with their population count.
pub struct Bitmap<'a> {
    /// Followed by the margin.
    bytes: &'a [u8],
    len: usize,
    ones: usize,
}

impl Bitmap<'_> {
    pub fn ones(&self) -> usize {
        self.ones
    }
}

/// The symbols on the left of a fork.
#[derive(Clone, Copy)]
pub enum Left<'a> {
    /// All the same, so they need no list.
    Leaf(u8),
    List(&'a [u8]),
}

/// `HUFF_KERNEL` names a kernel that does not exist, or that this processor cannot run.
#[derive(Clone, Debug, thiserror::Error)]
#[error("HUFF_KERNEL: no kernel {0:?} on this processor, which runs {names}", names = Kernel::available().map(Kernel::name).collect::<Vec<_>>().join(", "))]
pub struct UnknownKernel(String);

impl Kernel {
    /// The kernels that this processor runs, slowest first.
    pub fn available() -> impl Iterator<Item = &'static Self> {
        ALL.iter().copied().filter(|kernel| (kernel.runs_here)())
    }

    /// The kernel that `HUFF_KERNEL` names, if it is set.
    pub fn forced() -> Result<Option<&'static Self>, UnknownKernel> {
        let Some(name) = std::env::var_os("HUFF_KERNEL").filter(|name| !name.is_empty()) else { return Ok(None) };
        let kernel = Self::available().find(|kernel| name == kernel.name);
        kernel.map(Some).ok_or_else(|| UnknownKernel(name.to_string_lossy().into_owned()))
    }

    /// The forced kernel, or else the fastest.
    pub fn selected() -> &'static Self {
        static SELECTED: LazyLock<&Kernel> = LazyLock::new(|| {
            Kernel::forced().ok().flatten().or_else(|| Kernel::available().last()).unwrap_or(&portable::KERNEL)
        });
        &SELECTED
    }

    /// The name that `HUFF_KERNEL` takes.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Sets `out[i]` to `table[bytes[i]]`. Only `out` needs a margin.
    pub(super) fn map(&self, table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
        assert!(out.len() >= bytes.len() + MARGIN);
        // SAFETY: the processor runs this kernel, and the margin is asserted.
        unsafe { (self.map)(table, bytes, out) }
    }

    /// Sorts the first `len` ranks of `list` into two sides, keeping their order, and gives the number on the right.
    /// A rank goes right if it is at least `pivot`, which is not 0; its bit in `bitmap` is then 1. The right side
    /// takes the place of the list, and the left side goes to `left` if it is wanted. The bitmap is filled with zeros.
    pub(super) fn partition(
        &self,
        list: &mut [u8],
        len: usize,
        pivot: u8,
        bitmap: &mut [u8],
        left: Option<&mut [u8]>,
    ) -> usize {
        assert!(pivot > 0 && list.len() >= len + MARGIN && bitmap.len() >= len / 8 + MARGIN);
        assert!(left.as_ref().is_none_or(|left| left.len() >= len + MARGIN));
        list[len..len + STEP].fill(0);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.partition)(list, len, pivot, bitmap, left) }
    }

    /// Writes the places within `group` of the first `len` ranks of `list`, in 1 to 7 bits each, lowest bit first.
    /// The last byte is filled with zeros.
    pub(super) fn pack(&self, list: &mut [u8], len: usize, group: Group, out: &mut [u8]) {
        assert!((1..8).contains(&group.bits) && list.len() >= len + MARGIN);
        assert!(out.len() >= len * group.bits as usize / 8 + MARGIN);
        list[len..len + STEP].fill(group.first);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.pack)(list, len, group, out) }
    }

    /// Counts the ones in the `len` bits at the start of `bytes`, and in the rest of their last byte.
    pub(super) fn bitmap<'a>(&self, bytes: &'a [u8], len: usize) -> Bitmap<'a> {
        assert!(bytes.len() >= len / 8 + MARGIN);
        // SAFETY: the processor runs this kernel, and the margin is asserted.
        Bitmap { bytes, len, ones: unsafe { (self.count_ones)(bytes, len.div_ceil(8)) } }
    }

    /// Undoes a partition. The right side is at `out[right_at..]`, no nearer than the length of the left side, so
    /// that the result never overtakes it.
    pub(super) fn merge(&self, bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
        assert!(bitmap.ones + right_at >= bitmap.len && out.len() >= right_at + bitmap.ones + MARGIN);
        assert!(!matches!(left, Left::List(list) if list.len() + bitmap.ones < bitmap.len + MARGIN));
        // SAFETY: the processor runs this kernel, and the margins are asserted. Only `Self::bitmap` makes a bitmap,
        // so its count is true, and each side advances by its length and less than a step more.
        unsafe { (self.merge)(bitmap, left, out, right_at) }
    }

    /// Reads `len` places of 1 to 7 bits from `packed`, and writes the symbols at those places of `symbols`.
    pub(super) fn unpack(&self, packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
        assert!(
            (1..8).contains(&bits) && packed.len() >= len * bits as usize / 8 + MARGIN && out.len() >= len + MARGIN
        );
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.unpack)(packed, len, bits, symbols, out) }
    }

    /// Given one record at the start of `out`, appends `len` bytes of records, each word being the one a record
    /// earlier plus the next word of `differences`.
    pub(super) fn running_sum(&self, differences: &[u8], len: usize, lanes: Lanes, out: &mut [u8]) {
        assert!(
            (1..=MAX_WIDTH).contains(&lanes.width)
                && lanes.word.is_power_of_two()
                && lanes.width.is_multiple_of(lanes.word)
        );
        assert!(differences.len() >= len + MARGIN && out.len() >= lanes.width + len + MARGIN);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.running_sum)(differences, len, lanes, out) }
    }

    /// Runs a plain loop, compiled for this kernel's vectors.
    pub(super) fn sweep(&self, sweep: Sweep) {
        // SAFETY: the processor runs this kernel, and a sweep is safe code.
        unsafe { (self.sweep)(sweep) }
    }
}

/// Calls `$function::<BITS>` with a number of bits from 1 to 7 that is only known at run time.
macro_rules! with_bits {
    ($bits:expr, $function:ident($($argument:expr),*)) => {
        match $bits {
            1 => $function::<1>($($argument),*),
            2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            5 => $function::<5>($($argument),*),
            6 => $function::<6>($($argument),*),
            _ => $function::<7>($($argument),*),
        }
    };
}
use with_bits;
