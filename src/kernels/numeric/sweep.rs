//! Loops in which no byte depends on another result. They are written once, as plain Rust that the compiler turns
//! into vector code, and each kernel compiles them for its own instructions. They need no margin.

use super::word::{Word, with_word};

/// The widest record.
pub const MAX_WIDTH: usize = 8;

/// One pass over some bytes.
pub enum Sweep<'a, 'p> {
    /// Splits `records` into as many `planes` as a record has bytes: 2, 3, 4, 6 or 8.
    Split { records: &'a [u8], planes: &'a mut [&'p mut [u8]] },
    /// Undoes `Split`.
    Join { planes: &'a [&'p [u8]], records: &'a mut [u8] },
    /// Moves `bytes`, taken as one little-endian number, up by one bit. The top bit of `before` comes in.
    RotateLeft { before: u8, bytes: &'a [u8], out: &'a mut [u8] },
    /// Moves them down again. The lowest bit of `after` comes in.
    RotateRight { bytes: &'a [u8], after: u8, out: &'a mut [u8] },
    /// Subtracts each word of `earlier` from that of `later`, with zigzag if a word is wider than a byte.
    Difference { word: usize, later: &'a [u8], earlier: &'a [u8], out: &'a mut [u8] },
    /// Undoes the zigzag of `Difference`.
    Unzigzag { word: usize, bytes: &'a mut [u8] },
    /// Subtracts each byte of `green` from that of `plane`.
    Subtract { green: &'a [u8], plane: &'a mut [u8] },
    /// Sets `out` to the sums of the bytes of `green` and `plane`.
    Add { green: &'a [u8], plane: &'a [u8], out: &'a mut [u8] },
    /// Sets `sum` to the sum of the distances between `a[i]` and `b[i]`, modulo 256 and capped at `cap`.
    Distance { a: &'a [u8], b: &'a [u8], cap: u8, sum: &'a mut u32 },
}

macro_rules! with_width {
    ($width:expr, $function:ident($($argument:expr),*)) => {
        match $width {
            2 => $function::<2>($($argument),*),
            3 => $function::<3>($($argument),*),
            4 => $function::<4>($($argument),*),
            6 => $function::<6>($($argument),*),
            _ => $function::<8>($($argument),*),
        }
    };
}

impl Sweep<'_, '_> {
    #[inline(always)]
    pub(super) fn run(self) {
        match self {
            Self::Split { records, planes } => with_width!(planes.len(), split(records, planes)),
            Self::Join { planes, records } => with_width!(planes.len(), join(planes, records)),
            Self::RotateLeft { before, bytes, out } => {
                if let Some(first) = bytes.first() {
                    out[0] = first << 1 | before >> 7;
                    pairs(bytes, &mut out[1..], |low, high| high << 1 | low >> 7);
                }
            }
            Self::RotateRight { bytes, after, out } => {
                if let Some(last) = bytes.last() {
                    pairs(bytes, out, |low, high| low >> 1 | high << 7);
                    out[bytes.len() - 1] = last >> 1 | after << 7;
                }
            }
            Self::Difference { word, later, earlier, out } => with_word!(word, difference(later, earlier, out)),
            Self::Unzigzag { word, bytes } => with_word!(word, unzigzag(bytes)),
            Self::Subtract { green, plane } => {
                plane.iter_mut().zip(green).for_each(|(byte, &green)| *byte = byte.wrapping_sub(green));
            }
            Self::Add { green, plane, out } => {
                out.iter_mut()
                    .zip(plane.iter().zip(green))
                    .for_each(|(out, (byte, &green))| *out = byte.wrapping_add(green));
            }
            Self::Distance { a, b, cap, sum } => {
                let distance = |(&a, &b): (&u8, &u8)| a.wrapping_sub(b).min(b.wrapping_sub(a)).min(cap);
                *sum = a.iter().zip(b).map(distance).map(u32::from).sum();
            }
        }
    }
}

#[inline(always)]
fn split<const WIDTH: usize>(records: &[u8], planes: &mut [&mut [u8]]) {
    let records = records.as_chunks::<WIDTH>().0;
    let mut planes = planes.iter_mut();
    let mut planes: [&mut [u8]; WIDTH] =
        std::array::from_fn(|_| &mut planes.next().expect("a plane for each byte")[..records.len()]);
    for index in 0..records.len() {
        // Taking the record by value would load three bytes as one number, which defeats the vectoriser.
        for (plane, &byte) in planes.iter_mut().zip(&records[index]) {
            plane[index] = byte;
        }
    }
}

#[inline(always)]
fn join<const WIDTH: usize>(planes: &[&[u8]], records: &mut [u8]) {
    let records = records.as_chunks_mut::<WIDTH>().0;
    let planes: [&[u8]; WIDTH] = std::array::from_fn(|plane| &planes[plane][..records.len()]);
    for index in 0..records.len() {
        for (byte, plane) in records[index].iter_mut().zip(planes) {
            *byte = plane[index];
        }
    }
}

#[inline(always)]
fn pairs(bytes: &[u8], out: &mut [u8], combine: impl Fn(u8, u8) -> u8) {
    for ((out, &low), &high) in out.iter_mut().zip(bytes).zip(&bytes[1..]) {
        *out = combine(low, high);
    }
}

#[inline(always)]
fn difference<W: Word>(later: &[u8], earlier: &[u8], out: &mut [u8]) {
    for (out, (later, &earlier)) in W::all_mut(out).iter_mut().zip(W::all(later).iter().zip(W::all(earlier))) {
        *out = later.minus(earlier).zigzag();
    }
}

#[inline(always)]
fn unzigzag<W: Word>(bytes: &mut [u8]) {
    W::all_mut(bytes).iter_mut().for_each(|word| *word = word.unzigzag());
}
