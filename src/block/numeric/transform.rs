//! Reversible transforms for numeric data: a filter on records of a fixed width, and then a plane for each of a
//! record's bytes.

use std::fmt;

use crate::buffer::{Buffer, CACHE_LINE};
use crate::kernels::{Kernel, Lanes, MARGIN, MAX_WIDTH, Sweep};

/// The widths that a record can have.
pub const WIDTHS: [usize; 6] = [1, 2, 3, 4, 6, 8];

/// Every width divides this.
pub const COMMON_WIDTH: usize = 24;

/// Filters work on so many bytes at a time, so that their passes meet in the first-level cache.
const PIECE: usize = COMMON_WIDTH * CACHE_LINE * 6;

/// What is done to the records before they are split into planes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Filter {
    None,
    /// All bytes move up by one bit, which gives the exponent of a float32 or bfloat16 a byte of its own.
    Rotate,
    /// Differences from the record before, byte by byte; then the second byte is subtracted from its neighbours.
    Colour,
    /// Differences from the record before, in words of so many bytes, with zigzag unless they are single bytes.
    Difference(usize),
}

/// The filters by their number in the format.
pub const FILTERS: [Filter; 7] = [
    Filter::None,
    Filter::Rotate,
    Filter::Colour,
    Filter::Difference(1),
    Filter::Difference(2),
    Filter::Difference(4),
    Filter::Difference(8),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Transform {
    pub width: usize,
    pub filter: Filter,
}

impl Transform {
    /// The bytes as they are, in one plane.
    pub const PLAIN: Self = Self { width: 1, filter: Filter::None };

    /// The transform, if `filter` suits records of `width` bytes.
    pub fn new(width: usize, filter: Filter) -> Option<Self> {
        let suits = match filter {
            Filter::None => true,
            Filter::Rotate => width.is_multiple_of(2),
            Filter::Colour => width == 3 || width == 4,
            Filter::Difference(word) => width.is_multiple_of(word),
        };
        (suits && WIDTHS.contains(&width)).then_some(Self { width, filter })
    }

    pub fn from_byte(byte: u8) -> Option<Self> {
        Self::new(usize::from(byte % 16) + 1, *FILTERS.get(usize::from(byte / 16))?)
    }

    pub fn to_byte(self) -> u8 {
        (16 * FILTERS.iter().take_while(|&&filter| filter != self.filter).count() + self.width - 1) as u8
    }

    /// How many bytes before its first record the filter looks at.
    pub fn reach(self) -> usize {
        if self.word().is_some() { self.width } else { 0 }
    }

    /// The size of the words that are subtracted, if any are.
    fn word(self) -> Option<usize> {
        match self.filter {
            Filter::None | Filter::Rotate => None,
            Filter::Colour => Some(1),
            Filter::Difference(word) => Some(word),
        }
    }
}

impl fmt::Display for Transform {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match (self.width, self.filter) {
            (1, Filter::None) => f.write_str("no transform"),
            (1, _) => f.write_str("byte differences"),
            (width, Filter::None) => write!(f, "{width} planes"),
            (width, Filter::Rotate) => write!(f, "{width} planes, rotated by a bit"),
            (width, Filter::Colour) => write!(f, "{width} planes, byte differences less green"),
            (width, Filter::Difference(1)) => write!(f, "{width} planes, byte differences"),
            (width, Filter::Difference(word)) => write!(f, "{width} planes, {}-bit differences", 8 * word),
        }
    }
}

/// Applies transforms and undoes them.
pub struct Transformer {
    kernel: &'static Kernel,
    planes: Buffer,
    piece: Buffer,
}

impl Transformer {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self { kernel, planes: Buffer::default(), piece: Buffer::default() }
    }

    /// The planes of `bytes`, which are the transform's [reach](Transform::reach) and then whole records.
    pub fn forward<'a>(&'a mut self, transform: Transform, bytes: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        let (kernel, width) = (self.kernel, transform.width);
        let records = &bytes[transform.reach()..];
        let len = records.len() / width;
        // The extra line keeps the planes from falling on the same cache sets.
        let stride = len.next_multiple_of(CACHE_LINE) + CACHE_LINE;
        let planes = &mut self.planes.room(stride * width)[..stride * width];
        for (at, piece) in (0..).step_by(PIECE).zip(records.chunks(PIECE)) {
            let out = if width == 1 { &mut planes[at..] } else { self.piece.room(PIECE) };
            let out = &mut out[..piece.len()];
            if let Some(word) = transform.word() {
                kernel.sweep(Sweep::Difference { word, later: piece, earlier: &bytes[at..], out });
            }
            match transform.filter {
                Filter::Rotate => {
                    let before = records[(at + records.len() - 1) % records.len()];
                    kernel.sweep(Sweep::RotateLeft { before, bytes: piece, out });
                }
                Filter::None if width == 1 => out.copy_from_slice(piece),
                _ => {}
            }
            if width > 1 {
                let records = if transform.filter == Filter::None { piece } else { &self.piece[..piece.len()] };
                let mut parts: [&mut [u8]; MAX_WIDTH] = Default::default();
                parts
                    .iter_mut()
                    .zip(planes.chunks_mut(stride))
                    .for_each(|(part, plane)| *part = &mut plane[at / width..]);
                kernel.sweep(Sweep::Split { records, planes: &mut parts[..width] });
                if let (Filter::Colour, [red, green, blue, ..]) = (transform.filter, parts) {
                    for plane in [red, blue] {
                        kernel.sweep(Sweep::Subtract { green: &green[..piece.len() / width], plane });
                    }
                }
            }
        }
        planes.chunks(stride).map(move |plane| &plane[..len])
    }

    /// Undoes [`forward`](Self::forward). `out` starts with the transform's reach, and has a margin.
    pub fn inverse(&mut self, transform: Transform, planes: &[&[u8]], out: &mut [u8]) {
        let (kernel, width) = (self.kernel, transform.width);
        let total = planes[0].len() * width;
        for at in (0..total).step_by(PIECE) {
            let (len, out) = (PIECE.min(total - at), &mut out[at..]);
            let (piece, colours) = self.piece.room(2 * PIECE + MARGIN).split_at_mut(PIECE + MARGIN);
            let records = if transform.filter == Filter::None { &mut out[..len] } else { &mut piece[..len] };
            let mut parts: [&[u8]; MAX_WIDTH] = std::array::from_fn(|index| &planes[index % width][at / width..]);
            if transform.filter == Filter::Colour {
                for (index, out) in [0, 2].into_iter().zip(colours.chunks_exact_mut(PIECE / 2)) {
                    kernel.sweep(Sweep::Add { green: &parts[1][..len / width], plane: parts[index], out });
                    parts[index] = out;
                }
            }
            if width == 1 {
                records.copy_from_slice(&parts[0][..len]);
            } else {
                kernel.sweep(Sweep::Join { planes: &parts[..width], records });
            }
            match transform.filter {
                Filter::None | Filter::Colour | Filter::Difference(1) => {}
                Filter::Difference(word) => kernel.sweep(Sweep::Unzigzag { word, bytes: records }),
                Filter::Rotate => {
                    let after = planes[0][(at + len) % total / width];
                    kernel.sweep(Sweep::RotateRight { bytes: &piece[..len], after, out });
                }
            }
            if let Some(word) = transform.word() {
                kernel.running_sum(piece, len, Lanes { width, word }, out);
            }
        }
    }
}

/// A transform, and where the records start.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Choice {
    pub transform: Transform,
    /// Records start at the offsets that leave this remainder when divided by their width.
    pub phase: usize,
}

impl Choice {
    pub const PLAIN: Self = Self { transform: Transform::PLAIN, phase: 0 };

    /// The same records, for bytes that start `offset` further on.
    pub fn advanced(self, offset: usize) -> Self {
        let width = self.transform.width;
        Self { phase: (self.phase + width - offset % width) % width, ..self }
    }

    /// The bytes before the first record that is coded.
    pub fn head(self) -> usize {
        self.phase + self.transform.reach()
    }

    /// The part of `block`, which is no shorter than the head, that [`Transformer::forward`] takes.
    pub fn body(self, block: &[u8]) -> &[u8] {
        let rest = &block[self.phase..];
        &rest[..rest.len() - rest.len() % self.transform.width]
    }
}
