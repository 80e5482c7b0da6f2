//! Archives that ask for much. Work that grew faster than their size would not end in a test run's time.

use std::io;

use huffpack::internals::{self, Detail, Input};
use huffpack::{Damage, Error, Method, compress, decompress};

use crate::support::*;

#[test]
fn sizes_above_the_limit_are_refused() {
    let above = MIB as u64 + 1;
    for numbers in
        [[0, above, MIB as u64], [0, above, 0], [0, u64::MAX, 0], [0, 0, 0], [0, 5, u64::MAX], [u64::MAX, 1, 0]]
    {
        let result = decompress(&[start(1), header(0x01, &numbers, 0, 0)].concat());
        assert!(matches!(result, Err(Error::Damaged { at: 6, damage: Damage::ChunkSize })), "{numbers:?}");
    }
}

#[test]
fn many_tiny_chunks_come_back() {
    let bytes = text(1, 100_000);
    for method in [Method::Block, Method::Vitter] {
        assert!(decompress(&flushed(method, bytes.chunks(1))).unwrap() == bytes);
    }
}

#[test]
fn many_tiny_streams_come_back() {
    for method in METHODS {
        let pair = [compress(b"", options(method)), compress(&[b'a'; 40], options(method))].concat();
        assert!(decompress(&pair.repeat(20_000)).unwrap() == [b'a'; 800_000]);
    }
}

#[test]
fn recovery_gives_up_on_endless_headers_that_lie() {
    let tag = crc(0, b"a") as u16;
    let first = [start(1), header(0x01, &[0, 1, 0], crc(0, b"a"), tag), vec![b'a']].concat();
    // Each claims a payload that covers the next 50,000 of its kind.
    let long = header(0x01, &[1, MIB as u64, 0], 0, tag);
    for lie in [long, start(1), vec![0x1d]] {
        let (archive, mut losses) = ([&first[..], &lie.repeat(200_000)].concat(), 0);
        let summary = internals::recover(&Input::bytes(&archive), io::sink(), Detail::Sizes, &mut |_| losses += 1);
        assert!(summary.unwrap().uncoded == 1 && losses > 0);
    }
}
