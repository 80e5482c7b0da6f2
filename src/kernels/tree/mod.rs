//! The primitives that walk a code's tree.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(target_arch = "x86_64")]
pub mod avx512;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub mod neon;
pub mod portable;
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
mod shuffles;
#[cfg(test)]
mod tests;

use super::{Kernel, MARGIN, STEP};

#[derive(Debug)]
pub struct Primitives {
    map: unsafe fn(&[u8; 256], &[u8], &mut [u8]),
    partition: Partition,
    pack: unsafe fn(&[u8], usize, Group, &mut [u8]),
    count_ones: unsafe fn(&[u8], usize) -> usize,
    merge: unsafe fn(&Bitmap, Left, &mut [u8], usize),
    unpack: Unpack,
}

type Partition = unsafe fn(&mut [u8], usize, u8, &mut [u8], Option<&mut [u8]>) -> usize;
type Unpack = unsafe fn(&[u8], usize, u32, &[u8; 128], &mut [u8]);

/// The 2^`bits` ranks from `first` on.
#[derive(Clone, Copy, Debug)]
pub struct Group {
    pub first: u8,
    pub bits: u32,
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

impl Kernel {
    /// Sets `out[i]` to `table[bytes[i]]`. Only `out` needs a margin.
    pub(crate) fn map(&self, table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
        assert!(out.len() >= bytes.len() + MARGIN);
        // SAFETY: the processor runs this kernel, and the margin is asserted.
        unsafe { (self.tree.map)(table, bytes, out) }
    }

    /// Sorts the first `len` ranks of `list` into two sides, keeping their order, and gives the number on the right.
    /// A rank goes right if it is at least `pivot`, which is not 0; its bit in `bitmap` is then 1. The right side
    /// takes the place of the list, and the left side goes to `left` if it is wanted. The bitmap is filled with zeros.
    pub(crate) fn partition(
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
        unsafe { (self.tree.partition)(list, len, pivot, bitmap, left) }
    }

    /// Writes the places within `group` of the first `len` ranks of `list`, in 1 to 7 bits each, lowest bit first.
    /// The last byte is filled with zeros.
    pub(crate) fn pack(&self, list: &mut [u8], len: usize, group: Group, out: &mut [u8]) {
        assert!((1..8).contains(&group.bits) && list.len() >= len + MARGIN);
        assert!(out.len() >= len * group.bits as usize / 8 + MARGIN);
        list[len..len + STEP].fill(group.first);
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.tree.pack)(list, len, group, out) }
    }

    /// Counts the ones in the `len` bits at the start of `bytes`, and in the rest of their last byte.
    pub(crate) fn bitmap<'a>(&self, bytes: &'a [u8], len: usize) -> Bitmap<'a> {
        assert!(bytes.len() >= len / 8 + MARGIN);
        // SAFETY: the processor runs this kernel, and the margin is asserted.
        Bitmap { bytes, len, ones: unsafe { (self.tree.count_ones)(bytes, len.div_ceil(8)) } }
    }

    /// Undoes a partition. The right side is at `out[right_at..]`, no nearer than the length of the left side, so
    /// that the result never overtakes it.
    pub(crate) fn merge(&self, bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
        assert!(bitmap.ones + right_at >= bitmap.len && out.len() >= right_at + bitmap.ones + MARGIN);
        assert!(!matches!(left, Left::List(list) if list.len() + bitmap.ones < bitmap.len + MARGIN));
        // SAFETY: the processor runs this kernel, and the margins are asserted. Only `Self::bitmap` makes a bitmap,
        // so its count is true, and each side advances by its length and less than a step more.
        unsafe { (self.tree.merge)(bitmap, left, out, right_at) }
    }

    /// Reads `len` places of 1 to 7 bits from `packed`, and writes the symbols at those places of `symbols`.
    pub(crate) fn unpack(&self, packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
        assert!(
            (1..8).contains(&bits) && packed.len() >= len * bits as usize / 8 + MARGIN && out.len() >= len + MARGIN
        );
        // SAFETY: the processor runs this kernel, and the margins are asserted.
        unsafe { (self.tree.unpack)(packed, len, bits, symbols, out) }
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
