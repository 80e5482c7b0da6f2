//! `compress` and `decompress`.

use huffpack::{Effort, Method, compress, decompress};

use crate::support::*;

#[track_caller]
fn round_trip(bytes: &[u8], method: Method) -> usize {
    let archive = compress(bytes, options(method));
    assert!(decompress(&archive).unwrap() == bytes, "{method} at {}", bytes.len());
    assert!(archive.len() <= bytes.len() + 32 + bytes.len() / 20_000, "{method} grows {} too much", bytes.len());
    archive.len()
}

#[test]
fn the_smallest_inputs_come_back() {
    for method in METHODS {
        assert!(round_trip(b"", method) <= 16);
        for bytes in [&[0][..], &[255], b"aa", b"ab", &[9; 1000], &(0..=255).collect::<Vec<u8>>()] {
            round_trip(bytes, method);
        }
    }
}

#[test]
fn mixtures_come_back() {
    for seed in 0..60 {
        let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), Vec::new());
        for _ in 0..random.usize(1..5) {
            let most = 1 << random.usize(..17);
            let len = random.usize(..=most);
            bytes.extend(match random.u8(..4) {
                0 => noise(seed, len),
                1 => text(seed, len),
                2 => vec![random.u8(..); len],
                _ => (0..len).map(|index| (index / 3) as u8).collect(),
            });
        }
        round_trip(&bytes, METHODS[seed as usize % 4]);
        for effort in [Effort::Fast, Effort::Default, Effort::Best] {
            assert!(decompress(&compress(&bytes, options(Method::Block).effort(effort))).unwrap() == bytes, "{seed}");
        }
    }
}

#[test]
fn lengths_around_a_chunk_come_back() {
    for method in METHODS {
        for len in chunk_len(method) - 1..=chunk_len(method) + 1 {
            assert!(round_trip(&text(1, len), method) < len * 6 / 10);
        }
    }
}

#[test]
fn noise_is_stored() {
    for method in METHODS {
        assert!(round_trip(&noise(2, MIB + 999), method) > MIB + 999);
    }
}

#[test]
fn a_run_is_nearly_free_in_the_block_method() {
    assert!(round_trip(&vec![0; 16 * MIB], Method::Block) < 100 * 16);
}

#[test]
fn the_thread_count_changes_no_byte() {
    let bytes = [text(3, 2 * MIB), noise(3, 100_000)].concat();
    for method in METHODS {
        let archive = compress(&bytes, options(method).threads(1));
        assert!([0, 2, 100_000].iter().all(|&threads| compress(&bytes, options(method).threads(threads)) == archive));
    }
}

#[test]
fn streams_of_any_method_concatenate_with_zeros_between() {
    let (mut archive, mut bytes) = (Vec::new(), Vec::new());
    for (index, method) in METHODS.into_iter().cycle().take(9).enumerate() {
        let piece = text(index as u64, index % 3 * 2000);
        archive.extend(compress(&piece, options(method)));
        archive.extend(vec![0; index % 2 * 10_240]);
        bytes.extend(piece);
    }
    assert_eq!(decompress(&archive).unwrap(), bytes);
}
