//! The kernel for any processor: eight symbols at a time in a 64-bit word, in safe code.

use super::{Bitmap, Group, Left, Primitives, with_bits};
use crate::bits::low_first::{Reader, Writer};

pub const PRIMITIVES: Primitives = Primitives { map, partition, pack, count_ones, merge, unpack };

const EACH_BYTE: u64 = 0x0101_0101_0101_0101;
const TOP_BITS: u64 = 0x80 * EACH_BYTE;

/// How to gather the bytes that a mask selects at the low end of a word, in shifts of 1, 2 and 4 bytes (the
/// "compress" of Warren's Hacker's Delight, on bytes). Run backwards, it scatters them.
#[derive(Clone, Copy)]
struct Gather {
    selected: u64,
    /// The bytes that move in each round, where they are before it.
    moves: [u64; 3],
}

static GATHERS: [Gather; 256] = {
    let mut gathers = [Gather { selected: 0, moves: [0; 3] }; 256];
    let mut index = 0;
    while index < 256 * 8 {
        let (mask, byte) = (index / 8, index % 8);
        if mask >> byte & 1 == 1 {
            let distance = (!mask & ((1 << byte) - 1) as usize).count_ones() as usize;
            gathers[mask].selected |= 0xff << (8 * byte);
            let mut round = 0;
            while round < 3 {
                if distance >> round & 1 == 1 {
                    gathers[mask].moves[round] |= 0xff << (8 * (byte - distance % (1 << round)));
                }
                round += 1;
            }
        }
        index += 1;
    }
    gathers
};

/// Population counts, for processors without that instruction.
static ONES: [u8; 256] = {
    let mut ones = [0; 256];
    let mut mask = 0;
    while mask < 256 {
        ones[mask] = mask.count_ones() as u8;
        mask += 1;
    }
    ones
};

fn gather(word: u64, mask: u8) -> u64 {
    let Gather { selected, moves } = &GATHERS[usize::from(mask)];
    (0..3).fold(word & selected, |word, round| word & !moves[round] | (word & moves[round]) >> (8 << round))
}

fn scatter(word: u64, mask: u8) -> u64 {
    let Gather { selected, moves } = &GATHERS[usize::from(mask)];
    (0..3).rev().fold(word, |word, round| word ^ (word ^ word << (8 << round)) & moves[round]) & selected
}

fn load(bytes: &[u8], at: usize) -> u64 {
    u64::from_le_bytes(bytes[at..at + 8].try_into().expect("eight bytes"))
}

fn store(bytes: &mut [u8], at: usize, word: u64) {
    bytes[at..at + 8].copy_from_slice(&word.to_le_bytes());
}

pub fn map(table: &[u8; 256], bytes: &[u8], out: &mut [u8]) {
    out.iter_mut().zip(bytes).for_each(|(out, &byte)| *out = table[usize::from(byte)]);
}

fn partition(list: &mut [u8], len: usize, pivot: u8, bitmap: &mut [u8], mut left: Option<&mut [u8]>) -> usize {
    // A rank is at least the pivot if adding 256 - pivot carries out of its byte.
    let addend = u64::from(pivot.wrapping_neg()) * EACH_BYTE;
    let mut rights = 0;
    for (step, mask) in bitmap[..len.div_ceil(8)].iter_mut().enumerate() {
        let ranks = load(list, 8 * step);
        let into_top = (ranks & !TOP_BITS) + (addend & !TOP_BITS);
        let carries = (ranks & addend | (ranks | addend) & into_top) & TOP_BITS;
        // The product lines the eight top bits up in its highest byte.
        *mask = (carries.wrapping_mul(0x0002_0408_1020_4081) >> 56) as u8;
        if let Some(left) = &mut left {
            store(left, 8 * step - rights, gather(ranks, !*mask));
        }
        store(list, rights, gather(ranks, *mask));
        rights += usize::from(ONES[usize::from(*mask)]);
    }
    rights
}

fn pack(list: &[u8], len: usize, group: Group, out: &mut [u8]) {
    fn run<const BITS: usize>(list: &[u8], first: u8, out: &mut [u8]) {
        let mut writer = Writer::at(out, 0);
        for ranks in list.as_chunks::<8>().0 {
            let ones = u64::from_le_bytes(*ranks) - u64::from(first) * EACH_BYTE;
            let twos = ones & 0x00ff_00ff_00ff_00ff | (ones & 0xff00_ff00_ff00_ff00) >> (8 - BITS);
            let fours = twos & 0x0000_ffff_0000_ffff | (twos & 0xffff_0000_ffff_0000) >> (16 - 2 * BITS);
            writer.put(fours & 0xffff_ffff | fours >> 32 << (4 * BITS), 8 * BITS as u32);
        }
    }
    with_bits!(group.bits, run(&list[..len.next_multiple_of(8)], group.first, out));
}

#[inline(always)]
pub fn count_ones(bytes: &[u8], len: usize) -> usize {
    let whole: u32 = bytes[..len].as_chunks::<8>().0.iter().map(|word| u64::from_le_bytes(*word).count_ones()).sum();
    let rest = load(bytes, len / 8 * 8) & ((1 << (len % 8 * 8)) - 1);
    (whole + rest.count_ones()) as usize
}

fn merge(bitmap: &Bitmap, left: Left, out: &mut [u8], right_at: usize) {
    let mut rights = 0;
    for (step, &mask) in bitmap.bytes[..bitmap.len.div_ceil(8)].iter().enumerate() {
        let lefts = match left {
            Left::Leaf(symbol) => (u64::from(symbol) * EACH_BYTE) & GATHERS[usize::from(!mask)].selected,
            Left::List(list) => scatter(load(list, 8 * step - rights), !mask),
        };
        let merged = lefts | scatter(load(out, right_at + rights), mask);
        store(out, 8 * step, merged);
        rights += usize::from(ONES[usize::from(mask)]);
    }
}

fn unpack(packed: &[u8], len: usize, bits: u32, symbols: &[u8; 128], out: &mut [u8]) {
    fn run<const BITS: usize>(packed: &[u8], symbols: &[u8; 128], out: &mut [u8]) {
        for (step, out) in out.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let places = Reader::at(packed, step * 8 * BITS).peek();
            *out = std::array::from_fn(|index| symbols[(places >> (index * BITS)) as usize % (1 << BITS)]);
        }
    }
    with_bits!(bits, run(packed, symbols, &mut out[..len.next_multiple_of(8)]));
}
