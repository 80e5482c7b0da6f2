//! A few vector operations, over which an algorithm is written once. [`dispatch!`] compiles it for each processor.

#[cfg(target_arch = "x86_64")]
pub mod avx2;
#[cfg(all(target_arch = "aarch64", target_endian = "little"))]
pub mod neon;
pub mod portable;

/// Which [`Simd`] a kernel has.
#[derive(Clone, Copy, Debug)]
pub enum Instructions {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
    Neon,
}

/// `dispatch!(fn name = generic(arguments) -> result)` defines `unsafe fn name(kernel, arguments)`, which runs
/// `generic::<S>` with the kernel's [`Simd`] and instructions. `generic` and all that it calls are `#[inline(always)]`.
///
/// That meets the first half of the [`Simd`] contract. What `generic` asks beyond it, `name` asks of its caller.
macro_rules! dispatch {
    (fn $name:ident = $generic:ident($($argument:ident: $type:ty),* $(,)?) $(-> $result:ty)?) => {
        #[allow(unused_unsafe)]
        unsafe fn $name(kernel: &$crate::kernels::Kernel, $($argument: $type),*) $(-> $result)? {
            use $crate::kernels::simd::{self, Instructions};
            #[cfg(target_arch = "x86_64")]
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            unsafe fn avx2($($argument: $type),*) $(-> $result)? {
                // SAFETY: the contract of the generic function, which is this one's.
                unsafe { $generic::<simd::avx2::Vector>($($argument),*) }
            }
            // SAFETY: a `Kernel` exists only where its instructions run, and the rest is this function's contract.
            unsafe {
                match kernel.instructions() {
                    Instructions::Portable => $generic::<simd::portable::Vector>($($argument),*),
                    #[cfg(target_arch = "x86_64")]
                    Instructions::Avx2 => avx2($($argument),*),
                    #[cfg(all(target_arch = "aarch64", target_endian = "little"))]
                    Instructions::Neon => $generic::<simd::neon::Vector>($($argument),*),
                }
            }
        }
    };
}
pub(crate) use dispatch;

/// So many bytes are compared at a time.
pub const SPAN: usize = 32;

/// The numbers in a vector.
pub const LANES: usize = 8;

/// A vector of [`LANES`] numbers of 32 bits, and some operations on bytes.
///
/// # Safety
/// *The `Simd` contract:* the processor has the instructions of this type, and each pointer is valid for the bytes that
/// its method reads or writes, which are a [`SPAN`] unless it says otherwise.
pub trait Simd: Copy {
    /// Bit *i* is set if byte *i* differs, of the [`SPAN`] bytes at each pointer.
    unsafe fn differing(a: *const u8, b: *const u8) -> u32;
    /// Writes [`SPAN`] bytes that repeat the first `period` at `from`, for a period below 16. Reads 16 bytes.
    unsafe fn repeat(from: *const u8, period: usize) -> [u8; SPAN];
    /// The little-endian numbers that start at eight bytes in a row, after `skip`, which is at most 4. Reads 16 bytes.
    unsafe fn overlapping(from: *const u8, skip: usize) -> Self;
    /// Asks for the number of each lane, in order.
    unsafe fn gather(number: impl FnMut(usize) -> u32) -> Self;
    unsafe fn load(from: *const u32) -> Self;
    unsafe fn store(self, to: *mut u32);
    unsafe fn splat(number: u32) -> Self;
    unsafe fn add(self, other: Self) -> Self;
    unsafe fn sub(self, other: Self) -> Self;
    unsafe fn mul(self, other: Self) -> Self;
    unsafe fn least(self, other: Self) -> Self;
    unsafe fn shift_left(self, bits: u32) -> Self;
    unsafe fn shift_right(self, bits: u32) -> Self;
    /// Puts 0 for each number that is above its `limit`, and gives a bit for each that is then not 0.
    unsafe fn zero_above(self, limit: Self) -> (Self, u8);
}

/// For each period below 16, the place in it of each byte of a span.
pub static PLACES_IN_PERIOD: [[u8; SPAN]; 16] = {
    let mut places = [[0; SPAN]; 16];
    let mut at = SPAN;
    while at < 16 * SPAN {
        places[at / SPAN][at % SPAN] = (at % SPAN % (at / SPAN)) as u8;
        at += 1;
    }
    places
};

/// The shuffles for [`Simd::overlapping`], by the bytes that it skips.
#[cfg(any(target_arch = "x86_64", all(target_arch = "aarch64", target_endian = "little")))]
pub const OVERLAPPING: [[u8; SPAN]; 5] = {
    let mut places = [[0; SPAN]; _];
    let mut at = 0;
    while at < places.len() * SPAN {
        places[at / SPAN][at % SPAN] = (at / SPAN + at % SPAN / 4 + at % 4) as u8;
        at += 1;
    }
    places
};

/// Reads a span, and then writes it.
///
/// # Safety
/// Both pointers are valid for a span.
#[inline(always)]
pub unsafe fn copy_span(from: *const u8, to: *mut u8) {
    // SAFETY: this function's contract.
    unsafe { to.cast::<[u8; SPAN]>().write(from.cast::<[u8; SPAN]>().read()) }
}
