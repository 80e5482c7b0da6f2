//! The golden files of blocks of calls.

use huffpack::Damage::{BlockSize, MatchOffset};
use huffpack::Error;

use crate::reference::Rule;

/// The name of each good file, and its content. A constant block follows, so that the payload is smaller than its chunk.
pub fn good() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    let cases: [(_, &[u8]); 3] = [
        ("good-calls-x86", b"\x90\xe8\xff\xff\xff\xff\xe8\xe8\0\0\x01\xe8\xff\xff\xff\0\xe8\0\x01\0\0\xe8\0\0\0"),
        ("good-calls-arm64", b"a\x05\0\0\x94\xff\xff\xff\x97\x02\0\0\x14\0\0\0\x96\0\0\x94"),
        ("good-calls-before-matches", b"\x90\xe8\xff\xff\xff\xff\x90\xe8\xff\xff\xff\xff"),
    ];
    cases.into_iter().map(|(name, code)| (name, [code, &[b'.'; 400]].concat()))
}

/// The name of each bad file, the rule that it breaks and the error that the library gives.
pub fn bad() -> impl Iterator<Item = (&'static str, Rule, Error)> {
    let cases = [
        ("bad-calls-match-before-block", Rule::OffsetInWindow, MatchOffset),
        ("bad-calls-inner-too-long", Rule::BlockInChunk, BlockSize),
    ];
    cases.into_iter().map(|(name, rule, damage)| (name, rule, Error::Damaged { at: 6, damage }))
}
