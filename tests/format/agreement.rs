//! What the library writes, the reference decoder reads.

use std::ops::RangeInclusive;

use fastrand::Rng;
use huffpack::{Effort, Method, Options};

use crate::common::{METHODS, pieces, write_flushed};
use crate::reference::{self, Part, Role, Used};
use crate::samples::{SAMPLES, Sample, size_up_to};
use crate::shapes::{SHAPES, Shape};
use crate::texts;

/// The levels whose archives release 1.0 reads.
const OLD_LEVELS: RangeInclusive<u32> = 1..=3;
const NEW_LEVELS: RangeInclusive<u32> = 4..=9;

/// Asserts that both decoders get `original` from `archive`, and returns what the archive used.
fn assert_decodes(archive: &[u8], original: &[u8], case: &str) -> Used {
    let decoded = reference::decode(archive).unwrap_or_else(|refusal| panic!("{case}: {refusal:?}"));
    assert!(decoded.bytes == original, "{case}: the reference decoder gives other bytes");
    assert!(huffpack::decompress(archive).is_ok_and(|bytes| bytes == original), "{case}: the library fails");
    decoded.used
}

fn assert_used(used: &Used, parts: impl IntoIterator<Item = Part>) {
    let missing: Vec<_> = parts.into_iter().filter(|part| !used.contains(part)).collect();
    assert!(missing.is_empty(), "no sample led the encoder to {missing:?}");
}

#[test]
fn the_reference_crc_has_the_standard_check_value() {
    assert_eq!(reference::crc(b"123456789"), 0xCBF4_3926);
}

#[test]
fn low_levels_use_what_release_1_0_knows_and_nothing_else() {
    let mut rng = Rng::with_seed(1);
    let mut used = Used::new();
    for sample in SAMPLES {
        for size in
            [size_up_to(8, &mut rng), size_up_to(13, &mut rng), rng.usize(8_000..40_000), rng.usize(270_000..300_000)]
        {
            let original = sample.make(size, &mut rng);
            for level in OLD_LEVELS {
                let archive = huffpack::compress(&original, Options::default().level(level));
                used.extend(assert_decodes(&archive, &original, &format!("{sample:?}, {size} bytes, level {level}")));
            }
        }
    }
    assert_used(&used, (0..=4).map(|mode| Part::PlaneMode(Role::Block, mode)));
    assert_used(
        &used,
        [Part::StoredChunk, Part::Phase, Part::Tail, Part::Escape, Part::RootGroup, Part::SeveralSlices],
    );
    for filter in 0..=6 {
        let has_filter = |part: &Part| matches!(part, Part::Transform(byte @ 1..) if byte / 16 == filter);
        assert!(used.iter().any(has_filter), "no sample led the encoder to filter {filter}");
    }
    let is_new = |part: &&Part| matches!(part, Part::PlaneMode(_, 5..) | Part::Transform(0x80..));
    assert_eq!(used.iter().find(is_new), None);
}

#[test]
fn high_levels_use_every_mode_stage_and_predictor() {
    use Part::*;

    let mut rng = Rng::with_seed(9);
    let originals = SHAPES.map(|shape| (shape, shape.make(40_000, &mut rng)));
    let mut by_any = Used::new();
    for level in NEW_LEVELS {
        let mut used = Used::new();
        for (shape, original) in &originals {
            let archive = huffpack::compress(original, Options::default().level(level));
            used.extend(assert_decodes(&archive, original, &format!("{shape:?}, level {level}")));
        }
        assert_used(&used, [PlaneMode(Role::Block, 5), Transform(0x80)]);
        assert_eq!(used.contains(&Values(3)), level > 4, "release 1.1 reads level 4");
        by_any.extend(used);
    }
    assert_used(&by_any, [Role::Block, Role::Literals].map(|role| PlaneMode(role, 6)));
    assert_used(&by_any, [LongLiterals, LongMatch, Overlap, Repeat(0), Repeat(1), Repeat(2)]);
    assert_used(&by_any, [RowPadding, RecordHead, RecordTail, WideDictionary, SeveralSegments, Shift]);
    assert_used(&by_any, [1, 2, 3, 4, 8].map(Word));
    assert!(by_any.iter().any(|part| matches!(part, Word(128..))), "no sample led to big-endian words");
    assert_used(&by_any, (0..=2).flat_map(|kind| [Values(kind), References(kind)]));
    assert_used(&by_any, [Correction, FloatException]);
    assert_used(&by_any, [0, 1, 9, 10, 11].map(Predictor));
    assert!((2..=8).any(|times| by_any.contains(&Predictor(times))), "no sample led to differences of differences");
}

#[test]
fn text_has_columns_from_level_5_up() {
    use Part::*;

    let mut used = Used::new();
    for (kind, level) in (0..texts::TEXT_KINDS).flat_map(|kind| [4, 5, 9].map(|level| (kind, level))) {
        let original = [b"A title, 0\n", &texts::text(kind, 7, 60_000)[..]].concat();
        let archive = huffpack::compress(&original, Options::default().level(level));
        let by_this = assert_decodes(&archive, &original, &format!("kind {kind}, level {level}"));
        assert_eq!(by_this.contains(&Transform(0x81)), level > 4, "kind {kind}, level {level}");
        used.extend(by_this);
    }
    assert_used(&used, [Form(0), Form(1), Form(3), Exceptions, StringsOfOneLength, Key]);
}

#[test]
fn high_levels_on_the_other_samples() {
    let mut rng = Rng::with_seed(10);
    for sample in SAMPLES {
        for level in NEW_LEVELS {
            for size in [size_up_to(12, &mut rng), rng.usize(4_096..8_192), rng.usize(8_192..40_000)] {
                let original = sample.make(size, &mut rng);
                let archive = huffpack::compress(&original, Options::default().level(level));
                assert_decodes(&archive, &original, &format!("{sample:?}, {size} bytes, level {level}"));
            }
        }
    }
}

#[test]
fn matches_reach_as_far_as_the_chunk_allows() {
    let mut rng = Rng::with_seed(11);
    let ends = Sample::Noise.make(100_000, &mut rng);
    let original = [&ends[..], &Shape::Log.make(1 << 20, &mut rng), &ends].concat();
    for level in [4, 8] {
        let archive = huffpack::compress(&original, Options::default().level(level).window(0));
        let used = assert_decodes(&archive, &original, &format!("level {level}"));
        assert_used(&used, [Part::MatchInEarlierBlock]);
        assert_eq!(used.contains(&Part::OffsetBeyondMebibyte), level == 8);
    }
}

#[test]
fn far_copies() {
    let mut rng = Rng::with_seed(12);
    let mut original = Sample::Skewed.make(300_000, &mut rng).repeat(8);
    for _ in 0..3000 {
        let at = rng.usize(..original.len() - 2);
        original.splice(at..at + rng.usize(..2), std::iter::repeat_n(7, rng.usize(..2)));
    }
    let options = Options::default().level(2).window(1 << 20);
    let used = assert_decodes(&huffpack::compress(&original, options), &original, "whole");
    assert_used(&used, [Part::ChunkKind(4), Part::CodedColumn, Part::CodedRemainder, Part::CopyWithinChunk]);
    let flushed = write_flushed(options, pieces(&original, || size_up_to(17, &mut rng)));
    assert_used(&assert_decodes(&flushed, &original, "flushed"), [3, 4].map(Part::ChunkKind));
}

#[test]
fn very_sparse_bytes_give_nested_sparse_planes() {
    let original = Sample::Sparse(1000).make(300_001, &mut Rng::with_seed(8));
    for (effort, depth) in [(Effort::Default, 2), (Effort::Best, 3)] {
        let archive = huffpack::compress(&original, Options::default().effort(effort));
        let used = assert_decodes(&archive, &original, &format!("{effort:?}"));
        assert_used(&used, (1..=depth).map(Part::SparseDepth));
    }
}

#[test]
fn the_textbook_methods() {
    let mut rng = Rng::with_seed(2);
    let mut used = Used::new();
    for sample in SAMPLES {
        for size in [0, 1, size_up_to(8, &mut rng), size_up_to(12, &mut rng), rng.usize(8_000..20_000)] {
            let original = sample.make(size, &mut rng);
            for &method in &METHODS[1..] {
                let archive = huffpack::compress(&original, Options::default().method(method));
                used.extend(assert_decodes(&archive, &original, &format!("{sample:?}, {size} bytes, {method}")));
            }
        }
    }
    assert_used(&used, (2..=4).map(Part::CodedChunk).chain([Part::StoredChunk, Part::EmptyStream]));
}

#[test]
fn flushed_writers() {
    let mut rng = Rng::with_seed(3);
    let mut used = Used::new();
    for sample in SAMPLES {
        let original = sample.make(rng.usize(10_000..30_000), &mut rng);
        let efforts = [1, 2, 3, 5, 9].map(|level| Options::default().level(level));
        for options in METHODS[1..].iter().map(|&method| Options::default().method(method)).chain(efforts) {
            let archive = write_flushed(options, pieces(&original, || size_up_to(13, &mut rng)));
            used.extend(assert_decodes(&archive, &original, &format!("{sample:?}, {options:?}")));
        }
    }
    assert_used(&used, [2, 3, 5].map(Part::ShortHeader));
    assert_used(&used, [1, 3, 4].map(Part::CodedContinuation));
    assert_used(&used, [3, 4].map(Part::CodedAfterStored));
}

#[test]
fn inputs_beyond_the_limit_of_a_chunk() {
    let mut rng = Rng::with_seed(4);
    let original = Sample::Skewed.make((1 << 20) + 300_001, &mut rng);
    for method in METHODS {
        let options = Options::default().method(method);
        assert_decodes(&huffpack::compress(&original, options), &original, &format!("{method}"));
        let flushed = write_flushed(options, pieces(&original, || size_up_to(17, &mut rng)));
        assert_decodes(&flushed, &original, &format!("{method}, flushed"));
    }
}

#[test]
fn streams_of_all_methods_in_a_row() {
    let mut rng = Rng::with_seed(5);
    let (mut archive, mut original) = (Vec::new(), Vec::new());
    for method in [Method::Static].into_iter().chain(METHODS).cycle().take(20) {
        let bytes = Sample::Text.make(size_up_to(11, &mut rng) - 1, &mut rng);
        archive.extend(huffpack::compress(&bytes, Options::default().method(method)));
        archive.resize(archive.len() + rng.usize(..3), 0);
        original.extend(bytes);
    }
    assert_used(&assert_decodes(&archive, &original, "concatenation"), [Part::Concatenation, Part::Padding]);
}
