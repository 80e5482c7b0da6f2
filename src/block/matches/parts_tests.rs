//! Sequences to their parts and back, on every kernel.

use super::execute::execute;
use super::parts::{LONG, Parts};
use super::split::Splitter;
use crate::error::Damage;
use crate::kernels::support::noise;
use crate::kernels::{Kernel, MARGIN};
use crate::lz::{LEAST_MATCH, Match, READ_AHEAD, REPEATS};

/// Text of `len` bytes and its matches, with lengths and offsets on both sides of every limit.
fn made_of_matches(seed: u64, len: usize) -> (Vec<u8>, Vec<Match>) {
    let mut random = fastrand::Rng::with_seed(seed);
    let size = |random: &mut fastrand::Rng| {
        let most = *random.choice(&[2, 8, 40, 70, 300, 5000]).unwrap();
        random.usize(..most)
    };
    let (mut text, mut matches) = (vec![7], Vec::<Match>::new());
    while text.len() < len {
        text.extend((0..size(&mut random) / 2).map(|_| random.u8(..)));
        let earlier = matches.iter().rev().nth(random.usize(..8)).map(|one| one.offset as usize);
        let offset = earlier.unwrap_or(1);
        let offset = [offset, 1 + size(&mut random) % text.len(), random.usize(1..=text.len())][random.usize(..3)];
        let one = Match::new(text.len(), text.len() + LEAST_MATCH + size(&mut random), offset);
        (0..one.len()).for_each(|_| text.push(text[text.len() - offset]));
        matches.push(one);
    }
    text.extend(noise(size(&mut random)));
    (text, matches)
}

fn padded(bytes: &[u8], margin: usize) -> Vec<u8> {
    [bytes, &noise(margin)].concat()
}

fn executed(kernel: &Kernel, parts: Parts, len: usize) -> Result<Vec<u8>, Damage> {
    let (literals, mut out) = (padded(parts.literals, len + MARGIN - parts.literal_count), noise(len + MARGIN));
    let bits = execute(kernel, Parts { literals: &literals, ..parts }, &mut out, 0..len)?;
    assert!(bits <= 8 * parts.extra_bits.len());
    Ok(out[..len].to_vec())
}

#[test]
fn any_matches_are_split_alike_and_come_back() {
    for (seed, len) in (0..).zip((1..40).chain([1000, 50_000, 400_000, 1_500_000])) {
        let (text, matches) = made_of_matches(seed, len);
        let all = Kernel::available().map(|kernel| {
            let mut splitter = Splitter::default();
            let parts = splitter.split(kernel, &padded(&text, READ_AHEAD), 0..text.len(), &matches, seed as u32 % 4);
            assert!(executed(kernel, parts, text.len()).unwrap() == text, "{} at {len}", kernel.name());
            [parts.literals, parts.literal_lengths, parts.match_lengths, parts.offset_codes, parts.extra_bits].concat()
        });
        assert!(all.collect::<Vec<_>>().windows(2).all(|pair| pair[0] == pair[1]));
    }
}

#[test]
fn sequences_that_break_a_rule_are_damage() {
    let good = Parts {
        literals: b"abcd",
        literal_count: 4,
        literal_lengths: &[3],
        match_lengths: &[2],
        offset_codes: &[REPEATS as u8 + 1],
        low_bits: 0,
        long_lengths: &[],
        extra_bits: &[1],
    };
    let huge = &[0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 1];
    for kernel in Kernel::available() {
        assert_eq!(executed(kernel, good, 9).unwrap(), b"abcabcabd");
        for (parts, damage) in [
            (Parts { literal_lengths: &[2], ..good }, Damage::MatchOffset),
            (Parts { offset_codes: &[255], extra_bits: &[0xff; 8], ..good }, Damage::MatchOffset),
            (Parts { literal_lengths: &[0], offset_codes: &[0], ..good }, Damage::MatchOffset),
            (Parts { match_lengths: &[1], ..good }, Damage::MatchLengths),
            (Parts { match_lengths: &[3], ..good }, Damage::MatchLengths),
            (Parts { match_lengths: &[200], ..good }, Damage::MatchLengths),
            (Parts { literal_lengths: &[200], ..good }, Damage::MatchLengths),
            (Parts { match_lengths: &[LONG], ..good }, Damage::MatchLengths),
            (Parts { match_lengths: &[LONG], long_lengths: huge, ..good }, Damage::MatchLengths),
            (Parts { literal_lengths: &[LONG], long_lengths: huge, ..good }, Damage::MatchLengths),
            (Parts { long_lengths: &[0], ..good }, Damage::MatchLengths),
            (Parts { extra_bits: &[], ..good }, Damage::CodesCutShort),
        ] {
            assert_eq!(executed(kernel, parts, 9), Err(damage), "{}", kernel.name());
        }
    }
}
