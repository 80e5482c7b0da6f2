//! Every kernel, the portable one included, against the plainest statement of each primitive.

use super::*;
use crate::kernels::support::{cases, noise, placed};
use crate::samples;

fn packed(values: impl Iterator<Item = u8>, bits: u32) -> Vec<u8> {
    let bits: Vec<u8> = values.flat_map(|value| (0..bits).map(move |bit| value >> bit & 1)).collect();
    bits.chunks(8).map(|byte| byte.iter().rev().fold(0, |sum, bit| sum << 1 | bit)).collect()
}

#[test]
fn map_looks_every_byte_up() {
    let table: [u8; 256] = noise(256).try_into().unwrap();
    for (kernel, len, at) in cases() {
        for bytes in [noise(at + len), samples::skewed(0, at + len, 128)] {
            let mut out = placed(at, &noise(len));
            kernel.map(&table, &bytes[at..], &mut out[at..]);
            let expected: Vec<u8> = bytes[at..].iter().map(|&byte| table[usize::from(byte)]).collect();
            assert_eq!(out[at..at + len], expected, "{} at {len}", kernel.name);
        }
    }
}

#[test]
fn partition_and_merge_keep_the_order() {
    for ((kernel, len, at), pivot) in cases().flat_map(|case| [1, 40, 128, 129, 255].map(|pivot| (case, pivot))) {
        let name = format!("{} at {len}, pivot {pivot}", kernel.name);
        let ranks = noise(len);
        let (left, right): (Vec<u8>, Vec<u8>) = ranks.iter().partition(|&&rank| rank < pivot);
        let bits = packed(ranks.iter().map(|&rank| u8::from(rank >= pivot)), 1);
        for wanted in [true, false] {
            let (mut list, mut bitmap, mut side) = (placed(at, &ranks), noise(len / 8 + MARGIN), noise(len + MARGIN));
            let rights = kernel.partition(&mut list[at..], len, pivot, &mut bitmap, wanted.then_some(&mut side[..]));
            assert_eq!((&list[at..at + rights], &bitmap[..bits.len()]), (&right[..], &bits[..]), "{name}");
            assert!(!wanted || side.starts_with(&left), "{name}");
        }

        let (bits, list) = (placed(at, &bits), placed(at, &left));
        let bitmap = kernel.bitmap(&bits[at..], len);
        assert_eq!(bitmap.ones(), right.len(), "{name}");
        let with_leaf = ranks.iter().map(|&rank| if rank < pivot { 7 } else { rank }).collect();
        for (side, expected) in [(Left::List(&list[at..]), ranks), (Left::Leaf(7), with_leaf)] {
            let mut out = placed(at + left.len(), &right);
            kernel.merge(&bitmap, side, &mut out[at..], left.len());
            assert_eq!(out[at..at + len], expected, "{name}");
        }
    }
}

#[test]
fn pack_and_unpack_agree_with_plain_bits() {
    let symbols: [u8; 128] = noise(128).try_into().unwrap();
    for ((kernel, len, at), bits) in cases().flat_map(|case| (1..8).map(move |bits| (case, bits))) {
        let name = format!("{} at {len}, {bits} bits", kernel.name);
        let places: Vec<u8> = noise(len).iter().map(|byte| byte >> (8 - bits)).collect();
        let expected = packed(places.iter().copied(), bits);
        let first = (len % 129) as u8;
        let mut list = placed(at, &places.iter().map(|place| first + place).collect::<Vec<_>>());
        let mut out = noise(at + len * bits as usize / 8 + MARGIN);
        kernel.pack(&mut list[at..], len, Group { first, bits }, &mut out[at..]);
        assert_eq!(out[at..at + expected.len()], expected, "{name}");

        let mut out = noise(at + len + MARGIN);
        kernel.unpack(&placed(at, &expected)[at..], len, bits, &symbols, &mut out[at..]);
        assert!(places.iter().zip(&out[at..]).all(|(&place, &symbol)| symbols[usize::from(place)] == symbol), "{name}");
    }
}
