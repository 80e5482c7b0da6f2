//! Every kernel, the portable one included, against the plainest statement of each primitive.

use super::*;
use crate::samples;

/// Each kernel at each small length, and at a start that goes through every alignment.
fn cases() -> impl Iterator<Item = (&'static Kernel, usize, usize)> {
    let lens = || (0..=200).chain([255, 256, 257, 511, 512, 513, 1000, 4099]);
    Kernel::available()
        .flat_map(move |kernel| lens().flat_map(move |len| [0, 1 + len % 63].map(|at| (kernel, len, at))))
}

fn noise(len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(len as u64);
    (0..len).map(|_| random.u8(..)).collect()
}

/// `data` at `at`, with rubbish before it and in a margin that is no longer than it must be.
fn placed(at: usize, data: &[u8]) -> Vec<u8> {
    [&noise(at), data, &noise(MARGIN)].concat()
}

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

#[test]
fn running_sum_undoes_difference() {
    let shapes =
        [(1, 1), (2, 1), (3, 1), (4, 1), (6, 1), (8, 1), (2, 2), (4, 2), (6, 2), (8, 2), (4, 4), (8, 4), (8, 8)];
    for ((kernel, records, at), (width, word)) in cases().flat_map(|case| shapes.map(|shape| (case, shape))) {
        let (len, bytes) = (records * width, noise((records + 1) * width));
        let difference = |kernel: &Kernel| {
            let mut out = noise(at + len + MARGIN);
            kernel.sweep(Sweep::Difference { word, later: &bytes[width..], earlier: &bytes, out: &mut out[at..] });
            out
        };
        let mut differences = difference(kernel);
        assert_eq!(differences, difference(&portable::KERNEL));
        kernel.sweep(Sweep::Unzigzag { word, bytes: &mut differences[at..at + len] });
        let mut out = [&bytes[..width], &noise(len + MARGIN)].concat();
        kernel.running_sum(&differences[at..], len, Lanes { width, word }, &mut out);
        assert_eq!(out[..bytes.len()], bytes, "{} at {records} of {width}, {word}", kernel.name);
    }
}

#[test]
fn split_and_join_deal_bytes_out() {
    for ((kernel, len, at), width) in cases().flat_map(|case| [2, 3, 4, 6, 8].map(|width| (case, width))) {
        let records = &noise(at + len * width)[at..];
        let mut planes = vec![vec![0; len]; width];
        kernel
            .sweep(Sweep::Split { records, planes: &mut planes.iter_mut().map(Vec::as_mut_slice).collect::<Vec<_>>() });
        assert!(records.iter().enumerate().all(|(index, &byte)| planes[index % width][index / width] == byte));
        let mut back = vec![0; len * width];
        kernel.sweep(Sweep::Join { planes: &planes.iter().map(Vec::as_slice).collect::<Vec<_>>(), records: &mut back });
        assert_eq!(back, records, "{} at {len} of {width}", kernel.name);
    }
}

#[test]
fn rotations_move_one_bit() {
    for (kernel, len, at) in cases() {
        let bytes = &noise(at + len)[at..];
        let (mut rotated, mut back) = (vec![0; len], vec![0; len]);
        kernel.sweep(Sweep::RotateLeft { before: *bytes.last().unwrap_or(&0), bytes, out: &mut rotated });
        assert!((0..len).all(|index| rotated[index] == bytes[index] << 1 | bytes[(index + len - 1) % len] >> 7));
        kernel.sweep(Sweep::RotateRight { bytes: &rotated, after: *rotated.first().unwrap_or(&0), out: &mut back });
        assert_eq!(back, bytes, "{} at {len}", kernel.name);
    }
}
