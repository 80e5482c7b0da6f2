//! The golden files of floats that are quotients.

use huffpack::Damage::{CodesCutShort, Layout};
use huffpack::Error;

use crate::reference::Rule;

/// The name of each good file, and its content. A constant block follows, so that the payload is smaller than its chunk.
pub fn good() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    let doubles = |floats: &[f64]| floats.iter().flat_map(|float| float.to_le_bytes()).collect::<Vec<u8>>();
    let singles = |bits: &[u32]| bits.iter().flat_map(|bits| bits.to_le_bytes()).collect::<Vec<u8>>();
    let (price, limit) = (19.99f32.to_bits(), (1u64 << 52) as f64);
    let record =
        |first: f64, letter: u8, last: u32| [&first.to_be_bytes()[..], &[letter], &singles(&[last]), b"|"].concat();
    let cases = [
        ("good-quotients-example", doubles(&[0.3, 0.1 + 0.2, 0.0, -1.5])),
        ("good-quotients-corrections", singles(&[price, price - 127, price + 127, u32::MAX, 0x7fc0_0001, 1 << 31])),
        (
            "good-quotients-extremes",
            [
                doubles(&[limit + f64::from(i32::MAX), (f64::from(i32::MIN) - limit) / 3.0]),
                singles(&[1.0 / limit as f32, 16_777_216.0, 16_777_220.0].map(f32::to_bits)),
            ]
            .concat(),
        ),
        (
            "good-quotients-among-others",
            [record(0.25, b'a', 0.5f32.to_bits() + 1), record(f64::INFINITY, b'b', 1.5f32.to_bits())].concat(),
        ),
        // Rounded only once, it would be the float after this.
        ("good-quotients-rounded-twice", singles(&[0x3f80_01fe])),
    ];
    cases.into_iter().map(|(name, floats)| (name, [floats, vec![b'.'; 400]].concat()))
}

/// The name of each bad file, the rule that it breaks and the error that the library gives.
pub fn bad() -> impl Iterator<Item = (&'static str, Rule, Error)> {
    let cases = [
        ("bad-quotients-word-3", Rule::QuotientWord, Layout),
        ("bad-quotients-base-over-limit", Rule::QuotientBase, Layout),
        ("bad-quotients-base-under-limit", Rule::QuotientBase, Layout),
        ("bad-quotients-divisor-0", Rule::QuotientDivisor, Layout),
        ("bad-quotients-divisor-over-limit", Rule::QuotientDivisor, Layout),
        ("bad-quotients-cut-in-exceptions", Rule::PayloadSuffices, CodesCutShort),
    ];
    cases.into_iter().map(|(name, rule, damage)| (name, rule, Error::Damaged { at: 6, damage }))
}
