//! From level 4 up, arrays of all kinds get the stages that suit them, from their bytes alone.

use fastrand::Rng;
use huffpack::{Input, Options, decompress};

use crate::support::*;

/// The size of the archive, and the model that was used most.
fn compressed(bytes: &[u8], level: u32) -> (usize, String) {
    let mut archive = Vec::new();
    let summary = huffpack::compress_to(&Input::bytes(bytes), &mut archive, Options::default().level(level)).unwrap();
    assert!(decompress(&archive).unwrap() == bytes);
    (archive.len(), summary.transforms.described().remove(0).0)
}

/// Asserts that after a header of any length `bytes` get a model with this `name`, and take at most so many `bits` for
/// each `width` of them.
#[track_caller]
fn assert_takes(bytes: &[u8], name: &str, bits: f64, width: usize) {
    for (header, level) in [(0, 5), (77, 5), (130, 5), (1001, 4), (43, 9)] {
        let (size, model) = compressed(&[&text(0, header), bytes].concat(), level);
        let taken = (8 * (size - header) * width) as f64 / bytes.len() as f64;
        assert!(model.contains(name) && taken <= bits, "{taken:.2} bits as {model} after {header} at level {level}");
    }
}

fn little(size: usize, numbers: impl IntoIterator<Item = i64>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| number.to_le_bytes().into_iter().take(size)).collect()
}

fn big(size: usize, numbers: impl IntoIterator<Item = i64>) -> Vec<u8> {
    numbers.into_iter().flat_map(|number| number.to_be_bytes().into_iter().skip(8 - size)).collect()
}

/// A walk whose steps take three bits.
fn walk(seed: u64, len: usize) -> Vec<i64> {
    let (mut random, mut sum) = (Rng::with_seed(seed), 0);
    let step = |_| {
        sum += [-4, -3, -2, -1, 1, 2, 3, 4][random.usize(..8)];
        sum
    };
    (0..len).map(step).collect()
}

/// Rows that have all their detail in common, but for one bit of noise.
fn picture(row: usize, rows: usize) -> Vec<i64> {
    let (across, down, mut random) = (walk(1, row), walk(2, rows), Rng::with_seed(3));
    (0..row * rows).map(|at| 3 * across[at % row] + 2 * down[at / row] + random.i64(0..2)).collect()
}

/// Two tones, and three bits of noise.
fn sound(len: usize, height: f64) -> Vec<i64> {
    let mut random = Rng::with_seed(4);
    let tones = |at: f64| height * ((at / 3.1).sin() + (at / 11.7).sin());
    (0..len).map(|at| tones(at as f64) as i64 + random.i64(0..8)).collect()
}

#[test]
fn wide_records() {
    for (fields, size) in [(5, 1), (9, 3), (17, 2), (64, 4)] {
        let (count, width) = (600_000 / (fields * size), fields * size);
        let walks: Vec<_> = (0..fields).map(|field| walk(field as u64, count)).collect();
        let bytes = little(
            size,
            (0..count * fields).map(|at| walks[at % fields][at / fields] + 1_234_567 * (at % fields) as i64),
        );
        assert_takes(&bytes, "differences", 3.25 * fields as f64, width);
    }
}

#[test]
fn big_endian_words() {
    for size in [2, 3, 4, 8] {
        let numbers = walk(0, 60_000).into_iter().zip(walk(1, 60_000)).map(|(coarse, fine)| 9 * coarse + fine);
        assert_takes(&big(size, numbers), "big-endian", 5.8, size);
    }
}

#[test]
fn divisors_of_either_sign_with_strays() {
    for divisor in [1_000_000_000, -60_000_000_000] {
        let mut times: Vec<i64> =
            (0..).zip(walk(0, 50_000)).map(|(at, walk)| (1 << 60) + (5 * at + walk) * divisor).collect();
        (times[777], times[30_001]) = (i64::MIN, 12_345);
        assert_takes(&little(8, times), "divisor", 3.4, 8);
    }
    assert_takes(&little(2, walk(0, 90_000).into_iter().map(|sample| sample << 4)), "divisor", 3.2, 2);
}

#[test]
fn rounded_decimals_and_codes_with_gaps() {
    let decimals = || walk(5, 80_000).into_iter().map(|hundredths| hundredths as f64 / 100.0);
    let mut doubles: Vec<i64> = decimals().map(|decimal| decimal.to_bits() as i64).collect();
    doubles[4321] = f64::NAN.to_bits() as i64 | 1954;
    assert_takes(&little(8, doubles), "64-bit words, d", 3.5, 8);
    assert_takes(
        &big(4, decimals().map(|decimal| (decimal as f32).to_bits().into())),
        "32-bit big-endian words, d",
        3.4,
        4,
    );
    let mut random = Rng::with_seed(6);
    assert_takes(
        &little(4, (0..80_000).map(|_| Rng::with_seed(random.u64(..64)).i64(0..20_000_000))),
        "dictionary",
        6.2,
        4,
    );
}

#[test]
fn rows_of_any_words() {
    let picture = || picture(701, 200).into_iter();
    assert_takes(&little(1, picture()), "rows", 2.5, 1);
    assert_takes(&big(2, picture()), "rows", 2.5, 2);
    assert_takes(&little(4, picture()), "rows", 2.5, 4);
    let heights = picture().map(|feet| (feet as f32 * 0.3048 + 900.0).to_bits().into());
    assert_takes(&big(4, heights), "dictionary, rows", 2.5, 4);
}

#[test]
fn padding_costs_next_to_nothing() {
    for (row, level) in [(301, 5), (302, 5), (303, 5), (101, 9)] {
        let pixels = little(1, picture(row, 300).into_iter().flat_map(|light| [light + 90, light, light - 70]));
        let padded: Vec<u8> = pixels.chunks(3 * row).flat_map(|bytes| [bytes, &[0; 3][..row % 4]].concat()).collect();
        let ((plain, _), (size, model)) = (compressed(&pixels, level), compressed(&padded, level));
        assert!(plain < pixels.len() / 7 && size < plain * 105 / 100, "{size} as {model} for {plain}, rows of {row}");
    }
}

#[test]
fn signals_and_their_channels() {
    assert_takes(&little(2, sound(100_000, 9000.0)), "linear prediction", 5.4, 2);
    assert_takes(&big(3, sound(100_000, 30_000.0)), "linear prediction", 5.7, 3);
    let stereo = sound(100_000, 9000.0).into_iter().flat_map(|sample| [sample, sample]);
    assert_takes(&little(2, stereo), "2 × 16-bit words", 5.4, 4);
    let leads = walk(1, 60_000).into_iter().zip(walk(2, 60_000)).flat_map(|(a, b)| [a, b, b - a]);
    assert_takes(&little(2, leads), "3 × 16-bit words", 6.4, 6);
}

#[test]
fn smooth_doubles() {
    let curve = (0..60_000).map(|at| (280.0 + (f64::from(at) / 300.0).sin()).to_bits() as i64);
    assert_takes(&little(8, curve), "64-bit words, differences", 5.3, 8);
}

#[test]
fn decimal_floats_cost_what_their_integers_do() {
    let cents: Vec<i64> =
        walk(1, 1_600_000).into_iter().step_by(16).zip((0..).step_by(7)).map(|(a, b)| a + b).collect();
    let price = |(at, &cent): (usize, &i64)| if at % 500 == 7 { f64::NAN } else { cent as f64 / 100.0 };
    let prices = || cents.iter().enumerate().map(price);
    let whole = compressed(&little(8, cents.iter().copied()), 5).0;
    let doubles = prices().map(|price| price.to_bits() as i64);
    let singles = prices().map(|price| (price as f32).to_bits().into());
    for (bytes, level) in [(little(8, doubles.clone()), 5), (big(8, doubles), 9), (little(4, singles), 5)] {
        let (size, model) = compressed(&[b"abc", &bytes[..]].concat(), level);
        assert!(size < whole + whole / 10 && model.contains("decimals"), "{size} as {model}, and {whole} as integers");
    }
}

#[test]
fn a_small_picture_has_codes_for_its_calm_and_its_busy_parts() {
    let mut random = Rng::with_seed(1);
    let noise = |at: usize| if at % 128 < 64 { random.i64(0..2) } else { random.i64(0..40) };
    let pixels = little(1, picture(512, 512).into_iter().zip((0..).map(noise)).map(|(pixel, noise)| pixel + noise));
    assert!(compressed(&pixels, 5).0 < compressed(&pixels, 4).0 * 19 / 20);
}
