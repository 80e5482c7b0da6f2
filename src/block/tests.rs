//! The block method as a whole, on every kernel.

use super::entropy::code::{Code, Lengths, MAX_LENGTH};
use super::entropy::layout::{self, DECODED_MARGIN, SLICE, Walk};
use super::entropy::payload::Payload;
use super::entropy::table;
use super::numeric::transform::{Transform, Transformer};
use super::*;
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::error::Damage;
use crate::kernels::MARGIN;
use crate::samples;
use crate::static_huffman::{Histogram, Tree};

const LEVELS: [u32; 3] = [1, 5, 9];

fn encode(encoder: &mut Encoder, chunk: &[u8], level: u32, rubbish: u8) -> Option<Vec<u8>> {
    let mut out = vec![rubbish; Encoder::room(chunk.len())];
    encoder.encode(chunk, Level::new(level), &mut out).map(|(len, _)| out[..len].to_vec())
}

fn decode(decoder: &mut Decoder, coded: &[u8], len: usize, rubbish: u8) -> Option<Vec<u8>> {
    let (padded, mut out) = ([coded, &[rubbish; Decoder::MARGIN]].concat(), vec![rubbish; len + Decoder::MARGIN]);
    decoder.decode(&padded, coded.len(), &mut out, len).ok().map(|()| out[..len].to_vec())
}

/// Checks that all kernels write the same bytes and read them back, and gives the size.
pub fn round_trip(chunk: &[u8], level: u32) -> usize {
    let all: Vec<_> = Kernel::available().map(|kernel| encode(&mut Encoder::new(kernel), chunk, level, 0)).collect();
    for (kernel, coded) in Kernel::available().zip(&all) {
        assert!(*coded == all[0], "{} writes other bytes for {} at level {level}", kernel.name(), chunk.len());
        let back = coded.as_ref().map(|coded| decode(&mut Decoder::new(kernel), coded, chunk.len(), 0xff).unwrap());
        assert!(back.is_none_or(|back| back == chunk), "{} at {} and level {level}", kernel.name(), chunk.len());
    }
    all[0].as_ref().map_or(chunk.len(), Vec::len)
}

fn optimal_size(bytes: &[u8]) -> usize {
    let histogram = Histogram::of(bytes);
    Tree::build(&histogram.counts).cost(&histogram) as usize / 8
}

/// Lengths for a random complete code with so many leaves.
fn random_lengths(random: &mut fastrand::Rng, leaves: usize) -> Lengths {
    let (mut depths, deep) = (vec![1, 1], random.bool());
    while depths.len() < leaves {
        let at = if deep && random.bool() { depths.len() - 1 } else { random.usize(..depths.len()) };
        if usize::from(depths[at]) < MAX_LENGTH {
            depths[at] += 1;
            depths.push(depths[at]);
        }
    }
    let escape = if random.bool() { depths.swap_remove(random.usize(..leaves)) } else { 0 };
    depths.resize(256, 0);
    random.shuffle(&mut depths);
    Lengths { bytes: depths.try_into().unwrap(), escape }
}

#[test]
fn lengths_around_slices_and_blocks_come_back() {
    let borders = [SLICE, 2 * SLICE, 128 << 10, 512 << 10].into_iter().flat_map(|len| [len - 1, len, len + 1]);
    for len in (1..150).chain(borders) {
        let chunk = samples::skewed(len as u64, len, [2, 20, 100, 256][len % 4]);
        assert!(LEVELS.iter().all(|&level| round_trip(&chunk, level) <= len));
    }
}

#[test]
fn sizes_are_near_the_optimum() {
    for (seed, symbols) in (0..8).zip([3, 256, 17, 90].into_iter().cycle()) {
        let chunk = samples::skewed(seed, 300_000, symbols);
        for (level, one_part_in) in LEVELS.into_iter().zip([80, 200, 250]) {
            let (size, optimal) = (round_trip(&chunk, level), optimal_size(&chunk));
            assert!(size <= optimal + optimal / one_part_in, "{size} for {optimal}, seed {seed}, level {level}");
        }
    }
}

#[test]
fn equally_common_symbols_take_whole_bits() {
    for (bits, level) in (1..8).flat_map(|bits| LEVELS.map(|level| (bits, level))) {
        let size = round_trip(&samples::skewed(0, 200_000, 1 << bits), level);
        assert!(size < 25_000 * bits * 201 / 200, "{size} for {bits} bits at level {level}");
    }
}

#[test]
fn a_run_is_nearly_free_and_noise_is_refused() {
    for level in LEVELS {
        assert!(round_trip(&[7; 512 << 10], level) <= 24);
        let noise = samples::skewed(0, 200_000, 256);
        assert_eq!(encode(&mut Encoder::new(Kernel::selected()), &noise, level, 0), None);
    }
}

#[test]
fn bytes_that_a_sample_misses_come_back() {
    for (symbols, at) in [1, 4, 16, 200].into_iter().flat_map(|symbols| [0, 77_777, 262_143].map(|at| (symbols, at))) {
        let mut chunk = samples::skewed(0, 256 << 10, symbols);
        chunk[at] = 255;
        assert!(LEVELS.iter().all(|&level| round_trip(&chunk, level) < chunk.len()));
    }
}

#[test]
fn a_very_common_byte_takes_far_less_than_a_bit() {
    let mut random = fastrand::Rng::with_seed(4);
    for (common, one_in, len) in [(0, 12, 300_001), (7, 100, 70_003), (255, 1000, 512 << 10), (0, 50_000, 400_000)] {
        let chunk: Vec<u8> =
            (0..len).map(|_| if random.usize(..one_in) == 0 { random.u8(..) } else { common }).collect();
        let entropy = len as f64 / one_in as f64 * (9.45 + (one_in as f64).log2()) / 8.0;
        for level in [5, 9] {
            let size = round_trip(&chunk, level);
            assert!((size as f64) < entropy * 1.15 + 1000.0, "{size} for {entropy}, one in {one_in}, level {level}");
        }
    }
}

#[test]
fn runs_between_noise_are_nearly_free() {
    let pieces = (0..30).map(|seed| [samples::skewed(4 * seed, 4000, 256), vec![0; 6001]].concat());
    assert!(round_trip(&pieces.collect::<Vec<_>>().concat(), 5) < 30 * 4200);
}

#[test]
fn a_block_whose_halves_differ_is_halved() {
    let halves = [samples::skewed(0, 64 << 10, 256), samples::skewed(0, 64 << 10, 16)];
    assert!(round_trip(&halves.concat(), 5) < (96 << 10) + 100);
}

#[test]
fn fibonacci_counts_come_back() {
    let counts = std::iter::successors(Some((1, 1)), |&(a, b)| Some((b, a + b))).map(|(count, _)| count);
    let mut chunk: Vec<u8> = (0..28).zip(counts).flat_map(|(symbol, count)| vec![symbol; count]).collect();
    for shuffled in [false, true] {
        if shuffled {
            fastrand::Rng::with_seed(0).shuffle(&mut chunk);
        }
        assert!(LEVELS.iter().all(|&level| round_trip(&chunk, level) < optimal_size(&chunk) * 101 / 100));
    }
}

#[test]
fn any_table_and_any_tree_come_back() {
    let mut random = fastrand::Rng::with_seed(1);
    for leaves in 2..=256 {
        let (lengths, mut writer) = (random_lengths(&mut random, leaves), BitWriter::default());
        table::write(&lengths, &mut writer);
        let padded = [writer.finish(), &[0xff; MARGIN]].concat();
        assert_eq!(table::read(&mut Payload::new(&padded, padded.len() - MARGIN)).as_ref(), Ok(&lengths));

        let sendable: Vec<u8> =
            (0..=255).filter(|&byte| lengths.escape > 0 || lengths.bytes[usize::from(byte)] > 0).collect();
        let slice: Vec<u8> = (0..random.usize(1..3000)).map(|_| *random.choice(&sendable).unwrap()).collect();
        let (code, mut stack) = (Code::new(lengths).unwrap(), Buffer::default());
        for walk in Kernel::available().map(|kernel| Walk { kernel, code: &code }) {
            let mut coded = vec![0xff; layout::coded_room(slice.len())];
            let len = walk.encode(&code.ranks(), false, &slice, &mut coded, &mut stack).unwrap();
            let (mut coded, mut back) = (Payload::new(&coded, len), vec![0; slice.len() + DECODED_MARGIN]);
            walk.decode(&mut coded, slice.len(), &mut back, &mut stack).unwrap();
            assert!(back.starts_with(&slice) && coded.rest().is_empty(), "{} with {leaves}", walk.kernel.name());
        }
    }
}

#[test]
fn only_complete_codes_are_accepted() {
    let mut random = fastrand::Rng::with_seed(2);
    for leaves in 3..=256 {
        let mut lengths = random_lengths(&mut random, leaves);
        let length = &mut lengths.bytes[random.usize(..256)];
        *length = (*length + random.u8(1..=MAX_LENGTH as u8)) % (MAX_LENGTH as u8 + 1);
        assert_eq!(Code::new(lengths).err(), Some(Damage::CodeLengths));
    }
}

#[test]
fn every_transform_is_undone() {
    let transforms = || (0..=255).filter_map(Transform::from_byte);
    assert_eq!(transforms().count(), 25);
    for (kernel, transform) in Kernel::available().flat_map(|kernel| transforms().map(move |one| (kernel, one))) {
        for records in [1, 2, 63, 64, 65, 1152, 9217] {
            let bytes = samples::skewed(0, transform.reach() + records * transform.width, 256);
            let (mut forward, mut back) = (Transformer::new(kernel), vec![0; bytes.len() + MARGIN]);
            back[..transform.reach()].copy_from_slice(&bytes[..transform.reach()]);
            let planes: Vec<&[u8]> = forward.forward(transform, &bytes).collect();
            Transformer::new(kernel).inverse(transform, &planes, &mut back);
            assert!(back.starts_with(&bytes), "{} with {transform}, {records} records", kernel.name());
        }
    }
}

/// Bytes that shrink as they are, followed by 16-bit words that need a transform.
fn mixed(seed: u64, len: usize) -> Vec<u8> {
    let mut chunk = samples::skewed(seed, len, 5 + 20 * seed as usize % 250);
    let steps = samples::skewed(seed, len / 2, 9);
    chunk.extend(
        (0..).zip(steps).flat_map(|(index, step): (u32, u8)| ((index * 300) as u16 ^ u16::from(step)).to_le_bytes()),
    );
    chunk
}

#[test]
fn what_recycled_memory_holds_changes_nothing() {
    for kernel in Kernel::available() {
        let (mut encoder, mut decoder) = (Encoder::new(kernel), Decoder::new(kernel));
        for (seed, len) in (0..).zip([140_001, 999, 70_000, 301, 131_072, 5000]) {
            let (chunk, level) = (mixed(seed, len), LEVELS[seed as usize % 3]);
            let coded = encode(&mut encoder, &chunk, level, 0xa5).unwrap();
            assert!(Some(&coded) == encode(&mut Encoder::new(kernel), &chunk, level, 0).as_ref());
            assert!(decode(&mut decoder, &coded, chunk.len(), 0xa5) == Some(chunk));
        }
    }
}

#[test]
fn beneath_the_checksum_damage_gives_all_kernels_the_same_result() {
    let mut random = fastrand::Rng::with_seed(3);
    let mut decoders: Vec<Decoder> = Kernel::available().map(Decoder::new).collect();
    let sparse = |seed: u64| samples::skewed(seed, 5000, 256).iter().map(|byte| byte.saturating_sub(200)).collect();
    for seed in 0..12 {
        let chunk: &Vec<u8> =
            &if seed < 8 { mixed(seed, 3000)[seed as usize % 2 * 3000..][..3000].to_vec() } else { sparse(seed) };
        let good = encode(&mut Encoder::new(Kernel::selected()), chunk, 5, 0).unwrap();
        for _ in 0..200 {
            let mut coded = good.clone();
            let at = random.usize(..coded.len());
            coded[random.usize(..=at)] ^= 1 << random.u8(..8);
            let expected = decode(&mut Decoder::new(Kernel::selected()), &coded, chunk.len(), 0);
            assert!(decoders.iter_mut().all(|decoder| decode(decoder, &coded, chunk.len(), 0xff) == expected));
        }
    }
}
