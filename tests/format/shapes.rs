//! Seeded inputs that lead the encoder to matches, sorted planes and each stage of records.

use std::iter;

use fastrand::Rng;

use crate::samples::{Sample, normal};

#[derive(Clone, Copy, Debug)]
pub enum Shape {
    /// Lines that differ in a few columns, with now and then a long stretch of noise or a long repeat.
    Log,
    /// Short stretches that take their bytes from one of several alphabets.
    Alphabets,
    /// Records of 15 bytes: a serial number, a time in whole minutes, a choice of a few keys, and a flag.
    Table,
    /// Floats, each one of this many.
    Choices(usize),
    /// Three channels of 16 bits, the third made of the other two.
    Leads,
    /// A picture of small overlapping rectangles, a byte to a pixel.
    Drawing,
    /// A soft picture of big-endian 16-bit pixels.
    Terrain,
    /// A soft picture of three-byte pixels, whose rows are padded to a multiple of four bytes.
    Bitmap,
    /// Noise that rings at two pitches, in samples of this many bytes.
    Sound(usize),
    /// A smooth curve of `f64`.
    Curve,
    /// Prices in cents as `f64`, some a little off and some missing.
    Prices,
}

use Shape::*;

#[rustfmt::skip]
pub const SHAPES: [Shape; 14] = [
    Log, Alphabets, Table, Choices(40), Choices(600), Leads, Drawing, Terrain, Bitmap, Sound(2), Sound(3), Sound(4),
    Curve, Prices,
];

impl Shape {
    /// Makes `size` bytes, which start and may end in the middle of a record.
    pub fn make(self, size: usize, rng: &mut Rng) -> Vec<u8> {
        let keys: Vec<f64> = iter::repeat_with(|| normal(rng)).take(600).collect();
        let mut walks = [0.0; 2];
        let mut resonators = [[0.0; 2]; 2];
        let mut row = [0; 200];
        let mut bytes = vec![b'#'];
        for i in 0.. {
            if bytes.len() >= size {
                break;
            }
            walks = walks.map(|walk| 0.999 * walk + normal(rng));
            match self {
                Prices if i % 50 == 7 => bytes.extend(f64::NAN.to_le_bytes()),
                Prices => bytes.extend(((1e5 + 300.0 * walks[0]).round() * 0.01).to_le_bytes()),
                Log if i % 97 == 40 => bytes.extend(Sample::Noise.make(300, rng)),
                Log if i % 97 == 90 => bytes.extend_from_within(100..500),
                Log => {
                    bytes.extend(format!("{:06} worker {} said: ", 7 * i, rng.u8(..4)).bytes());
                    bytes.extend(Sample::Text.make(rng.usize(..30), rng));
                    bytes.extend(b" (done)\n");
                }
                Alphabets => {
                    let first = rng.u8(..4);
                    bytes.extend((0..rng.usize(200..600)).map(|_| (40 * first + rng.u8(..40)).wrapping_mul(107)));
                }
                Table => {
                    bytes.extend((i as u16).to_le_bytes());
                    bytes.extend((60_000_000_000 * rng.u64(29_000_000..29_050_000)).to_le_bytes());
                    bytes.extend((keys[rng.usize(..12)] as f32).to_le_bytes());
                    bytes.push(rng.u8(..2));
                }
                Choices(count) => bytes.extend(keys[rng.usize(..count)].to_le_bytes()),
                Leads => {
                    let [a, b] = walks.map(|walk| (100.0 * walk) as i16);
                    bytes.extend([a, b, a - b].into_iter().flat_map(i16::to_le_bytes));
                }
                Drawing => {
                    for _ in 0..6 {
                        let left = rng.usize(..row.len() - 20);
                        row[left..left + rng.usize(5..20)].fill(rng.u8(..250));
                    }
                    bytes.extend(row.map(|light| light + rng.u8(..2)));
                }
                Terrain => {
                    let height = 9000.0 + 3000.0 * hills(i % 150, i / 150) + 30.0 * normal(rng);
                    bytes.extend((height as u16).to_be_bytes());
                }
                Bitmap => {
                    let light = 100.0 + 40.0 * hills(i % 101, i / 101) + 4.0 * normal(rng);
                    bytes.extend([0, 20, 50].map(|tint| light as u8 + tint + rng.u8(..2)));
                    bytes.extend((i % 101 == 100).then_some(0));
                }
                Sound(width) => {
                    let mut sample = normal(rng) * f64::from(1 << (8 * width - 12));
                    for ([last, before], pitch) in resonators.iter_mut().zip([1.7, 0.9]) {
                        sample += pitch * *last - 0.92 * *before;
                        (*before, *last) = (*last, sample);
                    }
                    bytes.extend(&(sample as i32).to_le_bytes()[..width]);
                }
                Curve => bytes.extend((3.0 + (f64::from(i) / 300.0).sin()).to_le_bytes()),
            }
        }
        bytes.truncate(size);
        bytes
    }
}

/// A height from −2 to 2.
fn hills(x: i32, y: i32) -> f64 {
    let (x, y) = (f64::from(x), f64::from(y));
    (x / 7.0 + y / 19.0).sin() + (x * y / 900.0 - y / 5.0).sin()
}
