//! Little-endian numbers as they lie in memory, at any alignment.

/// A number of 1, 2, 4 or 8 bytes. Arithmetic wraps, and comparisons are signed.
pub trait Word: Copy + Eq + AsRef<[u8]> {
    const LEN: usize;
    const ZERO: Self;
    /// The whole words of `bytes`.
    fn all(bytes: &[u8]) -> &[Self];
    fn all_mut(bytes: &mut [u8]) -> &mut [Self];
    /// The low bytes of `number`.
    fn wrap(number: i64) -> Self;
    fn signed(self) -> i64;
    fn unsigned(self) -> u64;
    fn plus(self, other: Self) -> Self;
    fn minus(self, other: Self) -> Self;
    fn times(self, other: Self) -> Self;
    fn least(self, other: Self) -> Self;
    fn greatest(self, other: Self) -> Self;
    fn rotate_left(self, bits: u32) -> Self;
    fn swap_bytes(self) -> Self;
    /// Maps 0, -1, 1, -2 to 0, 1, 2, 3, so that small differences have high bytes of zero. A lone byte has no high
    /// bytes and is left as it is.
    fn zigzag(self) -> Self;
    fn unzigzag(self) -> Self;
}

/// Methods of [`Word`] that are a method of the integer type under another name.
macro_rules! operators {
    ($integer:ty: $($name:ident = $method:ident),*) => {$(
        #[inline(always)]
        fn $name(self, other: Self) -> Self {
            <$integer>::from_le_bytes(self).$method(<$integer>::from_le_bytes(other)).to_le_bytes()
        }
    )*};
}

macro_rules! words {
    ($($signed:ty, $unsigned:ty);*) => {$(
        impl Word for [u8; size_of::<$signed>()] {
            const LEN: usize = size_of::<Self>();
            const ZERO: Self = [0; _];
            #[inline(always)]
            fn all(bytes: &[u8]) -> &[Self] {
                bytes.as_chunks().0
            }
            #[inline(always)]
            fn all_mut(bytes: &mut [u8]) -> &mut [Self] {
                bytes.as_chunks_mut().0
            }
            #[inline(always)]
            fn wrap(number: i64) -> Self {
                (number as $signed).to_le_bytes()
            }
            #[inline(always)]
            fn signed(self) -> i64 {
                <$signed>::from_le_bytes(self).into()
            }
            #[inline(always)]
            fn unsigned(self) -> u64 {
                <$unsigned>::from_le_bytes(self).into()
            }
            operators!($signed: plus = wrapping_add, minus = wrapping_sub, times = wrapping_mul, least = min, greatest = max);
            #[inline(always)]
            fn rotate_left(self, bits: u32) -> Self {
                <$unsigned>::from_le_bytes(self).rotate_left(bits).to_le_bytes()
            }
            #[inline(always)]
            fn swap_bytes(self) -> Self {
                <$unsigned>::from_le_bytes(self).to_be_bytes()
            }
            #[inline(always)]
            fn zigzag(self) -> Self {
                let number = <$signed>::from_le_bytes(self);
                if Self::LEN == 1 { self } else { (number << 1 ^ number >> (<$signed>::BITS - 1)).to_le_bytes() }
            }
            #[inline(always)]
            fn unzigzag(self) -> Self {
                let number = <$unsigned>::from_le_bytes(self);
                if Self::LEN == 1 { self } else { (number >> 1 ^ (number & 1).wrapping_neg()).to_le_bytes() }
            }
        }
    )*};
}
words!(i8, u8; i16, u16; i32, u32; i64, u64);

/// Calls `$function` with the [`Word`] type of `$word` bytes.
macro_rules! with_word {
    ($word:expr, $function:ident($($argument:expr),*)) => {
        match $word {
            1 => $function::<[u8; 1]>($($argument),*),
            2 => $function::<[u8; 2]>($($argument),*),
            4 => $function::<[u8; 4]>($($argument),*),
            _ => $function::<[u8; 8]>($($argument),*),
        }
    };
}
pub(crate) use with_word;
