//! Matches and several codes within the block method, at every level and on every kernel.

use crate::block::tests::round_trip;
use crate::samples;

/// The levels that search.
const LEVELS: std::ops::RangeInclusive<u32> = 4..=9;

fn noise(seed: u64, len: usize) -> Vec<u8> {
    let mut random = fastrand::Rng::with_seed(seed);
    (0..len).map(|_| random.u8(..)).collect()
}

#[test]
fn text_of_every_short_length_and_around_the_limits_comes_back() {
    let borders = [4 << 10, 32 << 10, 128 << 10].into_iter().flat_map(|len| [len - 1, len, len + 1, len + 65]);
    for (len, level) in (1..200).chain(borders).zip(LEVELS.cycle()) {
        assert!(round_trip(&samples::words(len as u64, len), level) <= len);
    }
}

#[test]
fn each_level_is_smaller_than_the_one_before() {
    let text = samples::words(1, 600_000);
    let sizes: Vec<usize> = (3..=9).map(|level| round_trip(&text, level)).collect();
    assert!(sizes.is_sorted_by(|a, b| a > b) && sizes[1] < sizes[0] * 3 / 4, "{sizes:?}");
}

#[test]
fn a_pattern_of_any_period_is_nearly_free() {
    for (period, level) in (2..70).chain([255, 1000, 4097]).zip(LEVELS.cycle()) {
        let size = round_trip(&noise(period as u64, period).repeat(150_000 / period), level);
        assert!(size < period + 600, "{size} for a period of {period} at level {level}");
    }
}

#[test]
fn a_far_copy_of_noise_is_found() {
    let once = noise(1, 300_000);
    for level in LEVELS {
        let size = round_trip(&[&once[..], b"odd", &once].concat(), level);
        assert!(size < 303_000, "{size} at level {level}");
    }
}

#[test]
fn a_copy_of_noise_is_found_wherever_it_starts_in_its_block() {
    for (seed, len) in (0..).zip((2000..520_000).step_by(4999)) {
        let size = round_trip(&noise(seed, len).repeat(2), 4 + seed as u32 % 2);
        assert!(size < len + len / 100 + 1000, "{size} for twice {len}");
    }
}

#[test]
fn text_after_noise_shrinks_at_once() {
    let text = samples::words(2, 40_000);
    for level in LEVELS {
        let (alone, after) = (round_trip(&text, level), round_trip(&[noise(3, 300_000), text.clone()].concat(), level));
        assert!(after < 300_000 + alone * 5 / 4, "{after} and {alone} at level {level}");
    }
}

#[test]
fn chance_matches_are_left_alone() {
    let bases: Vec<u8> = noise(4, 300_000).iter().map(|byte| b"ACGT"[usize::from(byte % 4)]).collect();
    assert!(LEVELS.into_iter().all(|level| round_trip(&bases, level) < 75_100));
}

#[test]
fn a_column_that_repeats_has_matches_in_its_plane() {
    let (cycle, mut random, mut sum) = (noise(5, 1001), fastrand::Rng::with_seed(6), 0u8);
    let record = |step: &u8| {
        sum = sum.wrapping_add(*step | 1);
        [random.u8(..4), sum]
    };
    let records: Vec<u8> = cycle.iter().cycle().take(100_000).flat_map(record).collect();
    let (without, with) = (round_trip(&records, 3), round_trip(&records, 9));
    assert!(with < without / 2, "{with} against {without}");
}

#[test]
fn quiet_and_busy_runs_get_codes_of_their_own() {
    let mut random = fastrand::Rng::with_seed(7);
    let runs = (0..3000).map(|seed| (seed, if random.bool() { 12 } else { 255 }));
    let mut chunk: Vec<u8> =
        runs.flat_map(|(seed, symbols)| noise(seed, 32).into_iter().map(move |byte| byte % symbols)).collect();
    chunk.truncate(chunk.len() - 5);
    let (one, several) = (round_trip(&chunk, 3), [7, 9].map(|level| round_trip(&chunk, level)));
    assert!(several.iter().all(|&size| size < one * 19 / 20), "{several:?} against {one}");
}

#[test]
fn a_rare_change_in_a_pattern_costs_one_literal() {
    for (period, level) in [(64, 5), (256, 4), (1000, 7), (4099, 5)] {
        let (mut bytes, mut random) = (noise(1, period).repeat(400_000 / period), fastrand::Rng::with_seed(2));
        (0..2000).for_each(|_| bytes[random.usize(..390_000)] = random.u8(..));
        let size = round_trip(&bytes, level);
        assert!(size < period + 2000 * 17 / 4, "{size} for a period of {period} at level {level}");
    }
}
