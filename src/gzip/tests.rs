//! Against zlib-rs, an inflater that is not ours.

use zlib_rs::{Inflate, InflateFlush, Status};

use super::deflate::{Blocks, Encoder, MAX_OFFSET, Settings};
use super::{compress, compress_live};
use crate::block::Level;
use crate::input::Input;
use crate::kernels::Kernel;
use crate::lz::READ_AHEAD;
use crate::options::Options;

/// Asserts that `coded` is one member with `bytes`, and nothing more.
#[track_caller]
fn assert_holds(coded: &[u8], bytes: &[u8]) {
    let (mut inflate, mut out) = (Inflate::new(true, 16 + 15), vec![0; bytes.len() + 1]);
    assert_eq!(inflate.decompress(coded, &mut out, InflateFlush::Finish), Ok(Status::StreamEnd));
    assert!(inflate.total_in() == coded.len() as u64 && out[..inflate.total_out() as usize] == *bytes);
}

#[track_caller]
fn gzip(bytes: &[u8], options: Options) -> Vec<u8> {
    let mut coded = Vec::new();
    let summary = compress(&Input::bytes(bytes), &mut coded, options).unwrap();
    assert_eq!((summary.uncoded, summary.coded), (bytes.len() as u64, coded.len() as u64));
    assert_holds(&coded, bytes);
    coded
}

/// Stretches of noise and of few symbols, runs, and copies whose lengths and offsets lie around the format's limits.
fn mixture(seed: u64, len: usize) -> Vec<u8> {
    let (mut random, mut bytes) = (fastrand::Rng::with_seed(seed), vec![0]);
    while bytes.len() < len {
        let count =
            [1, 3, 4, 257, 258, 259, 260, 261, 516, random.usize(..30), random.usize(..5000)][random.usize(..11)];
        let offset = [1, 2, MAX_OFFSET - 1, MAX_OFFSET, MAX_OFFSET + 1, random.usize(1..MAX_OFFSET)][random.usize(..6)];
        match random.u8(..4) {
            0 => bytes.extend((0..count).map(|_| random.u8(..))),
            1 => bytes.extend((0..count).map(|_| random.u32(..).trailing_zeros() as u8)),
            _ => (0..count).for_each(|_| bytes.push(bytes[bytes.len().saturating_sub(offset)])),
        }
    }
    bytes.truncate(len);
    bytes
}

fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    fastrand::Rng::with_seed(1).fill(&mut bytes);
    bytes
}

#[test]
fn every_level_comes_back_at_every_small_length_and_around_the_borders() {
    let lens = (0..70).chain([8 << 10, 32 << 10, 512 << 10].into_iter().flat_map(|border| border - 1..border + 4));
    for len in lens {
        for level in (1..=9).filter(|level| len < 100_000 || level % 4 == 1) {
            gzip(&mixture(len as u64, len), Options::default().level(level));
        }
    }
}

#[test]
fn the_bytes_depend_on_neither_kernel_nor_threads() {
    let bytes = mixture(1, 1_200_000);
    for level in [1, 5, 9] {
        let options = Options::default().level(level);
        assert!(gzip(&bytes, options.threads(1)) == gzip(&bytes, options.threads(2)));
    }
    for level in 1..=9 {
        let of_kernel = |kernel| {
            let (window, mut blocks) = (&bytes[..200_000 + READ_AHEAD], Blocks::default());
            Encoder::new(kernel).encode(
                Settings::of(Level::new(level)),
                window,
                MAX_OFFSET..200_000,
                true,
                &mut blocks,
            );
            blocks.bytes().to_vec()
        };
        let all: Vec<_> = Kernel::available().map(of_kernel).collect();
        assert!(all.iter().all(|one| *one == all[0]), "level {level}");
    }
}

#[test]
fn a_block_takes_the_smallest_of_the_three_forms() {
    const FIRST_BLOCK: usize = 10;
    let letters: Vec<u8> = noise(5000).iter().map(|byte| b'a' + byte % 16).collect();
    for (bytes, form) in [(noise(5000), 0), (b"abracadabra".to_vec(), 1), (letters, 2)] {
        assert_eq!(gzip(&bytes, Options::default())[FIRST_BLOCK] >> 1 & 3, form);
    }
    assert_eq!(gzip(&[], Options::default()), b"\x1f\x8b\x08\0\0\0\0\0\0\xff\x03\0\0\0\0\0\0\0\0\0");
    assert!(gzip(&noise(2_000_000), Options::default()).len() < 2_000_000 + 400);
}

#[test]
fn a_block_ends_where_the_data_changes() {
    let halves = [0, 128].map(|first| noise(32 << 10).iter().map(|byte| first + byte % 64).collect::<Vec<u8>>());
    // One code for both would take seven bits a byte.
    assert!(gzip(&halves.concat(), Options::default()).len() < (64 << 10) * 13 / 16);
}

#[test]
fn matches_reach_back_the_whole_window_and_into_the_last_job() {
    let coded = gzip(&noise(MAX_OFFSET).repeat(40), Options::default());
    assert!(coded.len() < MAX_OFFSET + 30_000, "{}", coded.len());
}

#[test]
fn a_live_stream_comes_back_however_it_is_cut() {
    struct Dribble<'a>(&'a [u8], fastrand::Rng);
    impl std::io::Read for Dribble<'_> {
        fn read(&mut self, out: &mut [u8]) -> std::io::Result<usize> {
            let len = out.len().min(1 + (self.1.usize(..1 << 14) >> self.1.u8(..14)));
            self.0.read(&mut out[..len])
        }
    }
    for level in [1, 5, 9] {
        let (bytes, mut coded) = (mixture(level.into(), 600_000), Vec::new());
        let input = Input::reader(Dribble(&bytes, fastrand::Rng::with_seed(1)));
        compress_live(&input, &mut coded, Options::default().level(level)).unwrap();
        assert_holds(&coded, &bytes);
    }
}

#[test]
fn runs_and_long_copies_take_little_more_than_the_format_needs() {
    for level in [1, 5, 9] {
        let size = |bytes: &[u8]| gzip(bytes, Options::default().level(level)).len();
        // Two bits stand for 258 bytes.
        assert!(size(&[0; 1_032_000]) < 1_400, "level {level}");
        let mut changing = noise(20_000).repeat(50);
        changing.iter_mut().step_by(30_011).for_each(|byte| *byte ^= 1);
        assert!(size(&changing) < 20_000 + 10_000, "level {level}: {}", size(&changing));
    }
}

#[test]
fn an_edit_changes_little_of_an_rsyncable_member() {
    let (before, options) = (mixture(2, 3_000_000), Options::default().rsyncable(true));
    let after = [&before[..100_000], b"one more line", &before[100_000..]].concat();
    let [old, new] = [&before, &after].map(|bytes| gzip(bytes, options));
    const TRAILER_LEN: usize = 8;
    let same_end = old.iter().rev().zip(new.iter().rev()).skip(TRAILER_LEN).take_while(|(a, b)| a == b).count();
    assert!(same_end > old.len() * 4 / 5 && old.len() < gzip(&before, Options::default()).len() * 102 / 100);
}
