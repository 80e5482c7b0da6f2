//! Taking archives apart and putting them together.

use std::ops::Range;

use huffpack::{Method, Options};

pub use crate::common::{METHODS, MIB, noise, text, write_flushed};

/// At level 3, whose chunks have 512 KiB and whose sizes do not depend on repeated strings.
pub fn options(method: Method) -> Options {
    Options::default().method(method).level(3)
}

/// The bytes in a chunk that huff writes.
pub fn chunk_len(method: Method) -> usize {
    if method == Method::Block { MIB / 2 } else { MIB }
}

/// An archive that was flushed after each piece.
pub fn flushed<'a>(method: Method, pieces: impl IntoIterator<Item = &'a [u8]>) -> Vec<u8> {
    write_flushed(options(method), pieces)
}

/// The archive of three stored chunks, continued with that of a version whose last two differ; and its chunks' bytes.
pub fn mixture() -> (Vec<u8>, Vec<u8>) {
    let old = noise(1, 3 * MIB / 2);
    let new = [&old[..MIB / 2], &noise(2, MIB)].concat();
    let [first, second] = [&old, &new].map(|version| huffpack::compress(version, options(Method::Block)));
    let at = parts(&first)[3].start;
    ([&first[..at], &second[at..]].concat(), [&old[..MIB], &new[MIB..]].concat())
}

/// Where the header of a sound stream, each of its chunks and its end marker lie.
#[expect(clippy::single_range_in_vec_init, reason = "a list of ranges")]
pub fn parts(stream: &[u8]) -> Vec<Range<usize>> {
    let (mut parts, mut at) = (vec![0..6], 6);
    while at < stream.len() {
        let start = at;
        if stream[start] == 0x1d {
            at += 2;
            let mut number = || {
                let len = 1 + stream[at..].iter().position(|&byte| byte < 0x80).unwrap();
                at += len;
                stream[at - len..at].iter().rev().fold(0, |sum, &byte| sum << 7 | usize::from(byte & 0x7f))
            };
            let tag = if number() > 0 { 2 } else { 0 };
            let rest = if stream[start + 1] >> 4 == 2 { 0 } else { number() - number() };
            let window_and_history = [0, 0, 0, 1, 5, 0][usize::from(stream[start + 1] >> 4)];
            at += window_and_history + 4 + tag + 2 + rest;
        } else {
            let len = [2, 3, 5][usize::from(stream[at] >> 6) - 1];
            let sizes = stream[at..at + len].iter().fold(0, |sum, &byte| sum << 8 | usize::from(byte));
            at += len + 4 + sizes % (1 << (4 * len - 1)) + 1;
        }
        parts.push(start..at);
    }
    parts
}

pub fn start(method: u8) -> Vec<u8> {
    vec![0x8f, b'H', b'U', b'F', 1, method]
}

pub fn crc(offset: u64, bytes: &[u8]) -> u32 {
    crc32fast::hash(&[&offset.to_le_bytes(), bytes].concat())
}

pub fn varint(mut number: u64) -> Vec<u8> {
    let mut bytes = Vec::new();
    while number >= 0x80 {
        bytes.push(number as u8 | 0x80);
        number >>= 7;
    }
    bytes.push(number as u8);
    bytes
}

/// A full header with a valid check. `numbers` are its offset and, for a chunk, the bytes that it holds and saves.
pub fn header(kind_and_method: u8, numbers: &[u64], crc: u32, tag: u16) -> Vec<u8> {
    let mut header = vec![0x1d, kind_and_method];
    header.extend(numbers.iter().copied().flat_map(varint));
    header.extend(crc.to_le_bytes());
    header.extend(if numbers[0] > 0 { tag.to_le_bytes().to_vec() } else { Vec::new() });
    header.extend((crc32fast::hash(&header) as u16).to_le_bytes());
    header
}
