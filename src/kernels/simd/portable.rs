//! [`Simd`] on any processor.

use std::array::from_fn;

use super::{LANES, PLACES_IN_PERIOD, SPAN, Simd};

pub type Vector = [u32; LANES];

impl Simd for Vector {
    #[inline(always)]
    unsafe fn differing(a: *const u8, b: *const u8) -> u32 {
        const LOW_SEVEN: u64 = 0x7f7f_7f7f_7f7f_7f7f;
        /// Multiplying by this gathers the top bits of all bytes in the top byte.
        const GATHER: u64 = 0x0002_0408_1020_4081;
        // SAFETY: the `Simd` contract.
        let [a, b] = [a, b].map(|span| unsafe { span.cast::<[[u8; 8]; SPAN / 8]>().read() });
        u32::from_le_bytes(from_fn(|word| {
            let unlike = u64::from_le_bytes(a[word]) ^ u64::from_le_bytes(b[word]);
            let tops = (((unlike & LOW_SEVEN) + LOW_SEVEN) | unlike) & !LOW_SEVEN;
            (tops.wrapping_mul(GATHER) >> 56) as u8
        }))
    }

    #[inline(always)]
    unsafe fn repeat(from: *const u8, period: usize) -> [u8; SPAN] {
        // SAFETY: the `Simd` contract.
        let bytes = unsafe { from.cast::<[u8; 16]>().read() };
        PLACES_IN_PERIOD[period].map(|place| bytes[usize::from(place % 16)])
    }

    #[inline(always)]
    unsafe fn overlapping(from: *const u8, skip: usize) -> Self {
        // SAFETY: the `Simd` contract.
        from_fn(|lane| u32::from_le_bytes(unsafe { from.add(skip + lane).cast::<[u8; 4]>().read() }))
    }

    #[inline(always)]
    unsafe fn gather(number: impl FnMut(usize) -> u32) -> Self {
        from_fn(number)
    }

    #[inline(always)]
    unsafe fn load(from: *const u32) -> Self {
        // SAFETY: the `Simd` contract.
        unsafe { from.cast::<Self>().read() }
    }

    #[inline(always)]
    unsafe fn store(self, to: *mut u32) {
        // SAFETY: the `Simd` contract.
        unsafe { to.cast::<Self>().write(self) }
    }

    #[inline(always)]
    unsafe fn splat(number: u32) -> Self {
        [number; LANES]
    }

    #[inline(always)]
    unsafe fn add(self, other: Self) -> Self {
        from_fn(|lane| self[lane].wrapping_add(other[lane]))
    }

    #[inline(always)]
    unsafe fn sub(self, other: Self) -> Self {
        from_fn(|lane| self[lane].wrapping_sub(other[lane]))
    }

    #[inline(always)]
    unsafe fn mul(self, other: Self) -> Self {
        from_fn(|lane| self[lane].wrapping_mul(other[lane]))
    }

    #[inline(always)]
    unsafe fn least(self, other: Self) -> Self {
        from_fn(|lane| self[lane].min(other[lane]))
    }

    #[inline(always)]
    unsafe fn shift_left(self, bits: u32) -> Self {
        self.map(|number| number << bits)
    }

    #[inline(always)]
    unsafe fn shift_right(self, bits: u32) -> Self {
        self.map(|number| number >> bits)
    }

    #[inline(always)]
    unsafe fn zero_above(self, limit: Self) -> (Self, u8) {
        let kept: Self = from_fn(|lane| if self[lane] <= limit[lane] { self[lane] } else { 0 });
        (kept, (0..LANES).fold(0, |bits, lane| bits | u8::from(kept[lane] != 0) << lane))
    }
}
