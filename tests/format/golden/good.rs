//! What each good file stands for.

use crate::common::METHODS;

/// Every transform of the format that has a filter.
pub const TRANSFORMS: [u8; 25] = [
    0x00, 0x01, 0x02, 0x03, 0x05, 0x07, 0x11, 0x13, 0x15, 0x17, 0x22, 0x23, 0x30, 0x31, 0x32, 0x33, 0x35, 0x37, 0x41,
    0x43, 0x45, 0x47, 0x53, 0x57, 0x67,
];

/// The name of each file, without `.huf`, and its content.
pub fn cases() -> Vec<(String, Vec<u8>)> {
    let mut cases = Vec::from_iter(
        singles()
            .into_iter()
            .chain(super::text::good())
            .chain(super::quotients::good())
            .chain(super::calls::good())
            .map(|(name, bytes)| (name.to_owned(), bytes)),
    );
    for method in METHODS {
        cases.push((format!("good-{method}-empty"), Vec::new()));
        cases.push((format!("good-{method}-stored"), abra(1)));
    }
    // Each has the greatest phase of its width, and a tail unless the width is 1.
    cases.extend(TRANSFORMS.map(|transform| (format!("good-transform-{transform:02x}"), padded(&noise(1000)))));
    cases
}

fn singles() -> Vec<(&'static str, Vec<u8>)> {
    vec![
        // Archives and streams
        ("good-concatenated", abra(7)),
        ("good-concatenated-static", abra(2)),
        ("good-version-2", abra(1)),
        ("good-version-2-chunk-largest", dots(8 << 20)),
        ("good-version-2-continuation", dots((1 << 20) + 64)),
        ("good-padding-after", abra(1)),
        ("good-padding-between", abra(2)),
        // Windows and copies
        ("good-window-widest", abra(2)),
        ("good-copies-one", abra(20)),
        ("good-copies-in-chunk", abra(17)),
        ("good-copies-across-chunks", abra(32)),
        ("good-copies-distances", abra(28)),
        ("good-copies-coded", dots(524)),
        ("good-copies-farthest", [abra(6), dots((1 << 20) - 66), abra(6)].concat()),
        // Chunks
        ("good-header-full-tagged", abra(3)),
        ("good-header-short-2", dots(1 + 128)),
        ("good-header-short-3", dots(1 + 2_048)),
        ("good-header-short-5", dots(1 + 524_288)),
        ("good-header-short-oversized", [abra(1), dots(2)].concat()),
        ("good-header-full-after-short", abra(3)),
        ("good-chunk-largest", dots(1 << 20)),
        ("good-chunk-longest-continuation", dots((1 << 20) + 2)),
        // Blocks and planes
        ("good-block-of-one-byte", padded(b"a")),
        ("good-transform-phase-zero", padded(&noise(64))),
        ("good-transform-head-only", padded(&abra(1))),
        ("good-transform-rotate-no-record", padded(b"abra")),
        ("good-transform-rotate-one-record", padded(&[0x01, 0x80])),
        ("good-plane-stored", padded(&abra(1))),
        ("good-plane-constant", dots(64)),
        ("good-plane-new-code", abra(4)),
        ("good-plane-same-code", abra(8)),
        ("good-plane-same-code-latest", abra(12)),
        ("good-plane-same-code-after-other-modes", [padded(&abra(5)), abra(4)].concat()),
        ("good-plane-same-code-by-number", abra(16)),
        ("good-plane-same-code-other-transform", abra(12)),
        ("good-plane-empty-every-mode", padded(&[abra(4), b"a".into(), abra(4)].concat())),
        // Sparse planes
        ("good-sparse-stored", padded(&specks(200))),
        ("good-sparse-constant", b"..a.a...".repeat(9)),
        ("good-sparse-coded", padded(&specks(1000))),
        ("good-sparse-length-203", padded(&[dots(200), b"a.b".into()].concat())),
        ("good-sparse-lengths-1-to-8", padded(b"a.a..a...a....a.....a......a.......a")),
        ("good-sparse-no-bytes", padded(b"a")),
        ("good-sparse-no-others", dots(61)),
        ("good-sparse-no-others-constant", dots(61)),
        ("good-sparse-all-others", padded(&abra(4))),
        ("good-sparse-others-include-common", padded(&abra(4))),
        ("good-sparse-others-two-slices", [dots(3), abra(3000)].concat()),
        ("good-sparse-bitmap-two-slices", [dots(87_383), b"a".into()].concat().repeat(3)),
        ("good-sparse-deepest-bitmap", padded(&specks(1003))),
        ("good-sparse-deepest-bitmap-of-plane-7", specks(4003)),
        ("good-sparse-deepest-others", padded(&specks(1003))),
        ("good-sparse-deepest-others-of-plane-7", specks(4003)),
        ("good-sparse-same-code", specks(203).repeat(2)),
        ("good-sparse-same-code-around", [abra(4), specks(203)].concat().repeat(2)),
        ("good-sparse-same-code-every-number", [specks(2001), dots(1003), abra(4), dots(1)].concat().repeat(8)),
        // Sorted planes
        ("good-sorted-2-classes", padded(&abra(27))),
        ("good-sorted-3-classes", padded(&abra(27))),
        ("good-sorted-4-classes", padded(&abra(27))),
        ("good-sorted-5-classes", padded(&abra(27))),
        ("good-sorted-6-classes", padded(&abra(27))),
        ("good-sorted-7-classes", padded(&abra(27))),
        ("good-sorted-8-classes", padded(&abra(27))),
        ("good-sorted-coded", [b"ab".repeat(16), b"cd".repeat(16)].concat().repeat(3)),
        ("good-sorted-constant", [dots(32), b"a".repeat(32)].concat().repeat(2)),
        ("good-sorted-sparse", specks(300)),
        ("good-sorted-empty-class", abra(8)),
        ("good-sorted-short-run-alone", abra(3)),
        ("good-sorted-one-byte", padded(b"a")),
        ("good-sorted-no-bytes", padded(b"a")),
        ("good-sorted-class-two-slices", b"ab".repeat(16500)),
        ("good-sorted-deepest", specks(1003)),
        ("good-sorted-same-code", [b"ab".repeat(16), b"cd".repeat(16)].concat().repeat(6)),
        ("good-sorted-same-code-of-other-plane", abra(12)),
        (
            "good-sorted-same-code-around",
            [abra(4), [b"ab".repeat(16), b"cd".repeat(16)].concat().repeat(3), abra(4)].concat(),
        ),
        ("good-sorted-same-code-in-sparse", specks(200).repeat(2)),
        // Matches
        ("good-matches-example", padded(b"abcabcabd")),
        ("good-matches-no-sequences", padded(&abra(1))),
        ("good-matches-no-bytes", padded(b"a")),
        ("good-matches-no-literals", padded(&abra(2))),
        ("good-matches-shortest", padded(b"abcabcabc")),
        ("good-matches-overlap", abra(8)),
        ("good-matches-every-short-offset", periods(66)),
        ("good-matches-low-bits-0", padded(&[noise(24), triples(&noise(24), 8)].concat())),
        ("good-matches-low-bits-1", padded(&[noise(24), triples(&noise(24), 8)].concat())),
        ("good-matches-low-bits-2", padded(&[noise(24), triples(&noise(24), 8)].concat())),
        ("good-matches-low-bits-3", padded(&[noise(24), triples(&noise(24), 8)].concat())),
        ("good-matches-repeat-before-first", b"abc".repeat(20)),
        ("good-matches-repeat-0", [b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3), b"fghi".repeat(3)].concat()),
        (
            "good-matches-repeat-1",
            padded(&[b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3), b"cde".repeat(3)].concat()),
        ),
        (
            "good-matches-repeat-2",
            padded(&[b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3), b"ab".repeat(3)].concat()),
        ),
        ("good-matches-repeat-of-repeat", [b"ab".repeat(3), b"cde".repeat(12)].concat()),
        ("good-matches-repeat-starts-anew", [abra(2), dots(40)].concat()),
        ("good-matches-longest-short-lengths", dots(511)),
        ("good-matches-long-lengths-zero", dots(513)),
        ("good-matches-long-lengths-in-order", [dots(300), b"a".repeat(70000), dots(600)].concat()),
        ("good-matches-earlier-block", [abra(1), dots(64), abra(1)].concat()),
        ("good-matches-across-blocks", abra(8)),
        ("good-matches-earlier-transform", abra(8)),
        ("good-matches-in-transform", abra(16)),
        ("good-matches-farthest", [abra(1), dots((8 << 20) - 14), b"abr".into()].concat()),
        ("good-matches-many-sequences", dots(160_000)),
        ("good-matches-coded", padded(&[b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3)].concat())),
        ("good-matches-sparse", padded(&[b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3)].concat())),
        ("good-matches-sorted", [b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3)].concat().repeat(12)),
        ("good-matches-deepest", specks(1003).repeat(2)),
        ("good-matches-same-code", padded(&[b"ab".repeat(3), b"cde".repeat(3), b"fghi".repeat(3)].concat().repeat(2))),
        ("good-matches-same-code-of-outer", abra(12)),
        ("good-matches-same-code-of-literals", abra(12)),
        ("good-matches-same-code-of-other-plane", abra(16)),
        ("good-matches-same-code-in-sparse", specks(200).repeat(3)),
        ("good-matches-same-code-of-class", b"ab".repeat(96)),
        // Blocks of records
        ("good-records-example", padded(&[0xEE, 3, 232, 0, 201, 3, 242, 0, 203, 3, 212, 0, 197])),
        ("good-records-small-scaled", padded(&noise(60))),
        ("good-records-small-dictionary", padded(&noise(60))),
        ("good-records-small-differences", noise(60)),
        ("good-records-small-median", padded(&noise(60))),
        ("good-records-small-weighted", padded(&noise(60))),
        ("good-records-small-linear", padded(&noise(60))),
        ("good-records-one-byte", padded(b"a")),
        ("good-records-words", padded(&noise(54))),
        ("good-records-words-big-endian", padded(&noise(54))),
        ("good-records-fourth-byte", padded(&noise(30))),
        ("good-records-head-and-tail", padded(&noise(28))),
        ("good-records-widest", [dots(2048), dots(300)].concat()),
        ("good-records-padding", padded(&noise(44))),
        ("good-records-padding-first-and-cut", padded(&noise(46))),
        ("good-records-padding-within-records", padded(&noise(50))),
        ("good-records-padding-late-start", padded(&noise(40))),
        ("good-records-padding-once", padded(&noise(20))),
        ("good-records-scaled", [noise(72), dots(300)].concat()),
        ("good-records-scaled-even", [noise(72), dots(300)].concat()),
        ("good-records-scaled-top-bit", [noise(72), dots(300)].concat()),
        ("good-records-dictionary", noise(54).repeat(3)),
        ("good-records-dictionary-one-entry", dots(64)),
        ("good-records-dictionary-disorderly", padded(&abra(4))),
        ("good-records-dictionary-256-entries", padded(&up_to(255))),
        ("good-records-dictionary-257-entries", words_up_to(256)),
        ("good-records-dictionary-largest", words_up_to(65_535)),
        ("good-records-references-1", padded(&noise(111))),
        ("good-records-references-2", padded(&noise(222))),
        ("good-records-references-4", padded(&noise(444))),
        ("good-records-references-8", padded(&noise(888))),
        ("good-records-references-same-field", padded(&noise(64))),
        ("good-records-references-to-index", padded(&noise(40))),
        ("good-records-every-stage", [noise(120), dots(300)].concat()),
        ("good-records-differences-1", padded(&noise(555))),
        ("good-records-differences-2", noise(555)),
        ("good-records-differences-3", noise(555)),
        ("good-records-differences-4", padded(&noise(555))),
        ("good-records-differences-5", padded(&noise(555))),
        ("good-records-differences-6", padded(&noise(555))),
        ("good-records-differences-7", padded(&noise(555))),
        ("good-records-differences-8", padded(&noise(555))),
        ("good-records-median-1", noise(1300)),
        ("good-records-median-2", noise(2600)),
        ("good-records-median-4", noise(5200)),
        ("good-records-median-narrow-and-wide", padded(&noise(80))),
        ("good-records-weighted-1", padded(&noise(1300))),
        ("good-records-weighted-2", padded(&noise(2600))),
        ("good-records-weighted-4", padded(&noise(5200))),
        ("good-records-weighted-narrow-and-wide", padded(&noise(80))),
        ("good-records-linear-2", [noise(1110), dots(300)].concat()),
        ("good-records-linear-2-extremes", padded(&noise(400))),
        ("good-records-linear-4", [noise(2220), dots(300)].concat()),
        ("good-records-linear-4-extremes", padded(&noise(800))),
        ("good-records-linear-one-record", padded(&abra(1))),
        ("good-records-same-code", abra(20)),
        ("good-records-same-code-by-number", [abra(16), dots(300)].concat()),
        ("good-records-matches-and-sorted", abra(16)),
        ("good-records-before-matches", abra(8)),
        // Tables, trees and slices
        ("good-table-rice-0", abra(4)),
        ("good-table-rice-1", abra(4)),
        ("good-table-rice-2", abra(4)),
        ("good-table-rice-3", abra(4)),
        ("good-table-first-and-last-value", [0, 255].repeat(20)),
        ("good-code-root-group", b"abcd".repeat(20)),
        ("good-code-root-group-8-bits", padded(&up_to(255))),
        ("good-code-every-group-size", [up_to(255), dots(2000)].concat()),
        ("good-code-unused-branch", b"a".repeat(40)),
        ("good-code-escape", abra(4)),
        ("good-code-escape-of-coded-value", abra(4)),
        ("good-code-length-24", [up_to(24), vec![0; 200]].concat()),
        ("good-code-escape-depth-24", [up_to(24), vec![0; 200]].concat()),
        ("good-slice-full", b"ab".repeat(16_384)),
        ("good-slices-two", abra(3000)),
        // What huff wrote at these levels
        ("good-level-4-lines", lines(60)),
        ("good-level-5-table", table(900)),
        ("good-level-5-picture", plaid(9000)),
        ("good-level-7-alphabets", alphabets(4000)),
        ("good-level-9-lines", lines(60)),
        ("good-level-9-sound", ringing(4500)),
        // The static method
        ("good-static-coded", abra(4)),
        ("good-static-several-chunks", abra(6)),
        ("good-static-stored-without-codes", [dots(3), abra(1)].concat()),
        ("good-static-tree-only", Vec::new()),
        ("good-static-tree-lone-eof", abra(1)),
        ("good-static-tree-deepest", [vec![255, 254, 127, 1], vec![0; 200]].concat()),
        // The fgk method
        ("good-fgk-coded", abra(4)),
        ("good-fgk-every-byte", [up_to(255), noise(1000), dots(1000)].concat()),
        ("good-fgk-continued", abra(2)),
        ("good-fgk-restarted", abra(2)),
        ("good-fgk-stored-inside-model", [abra(1), dots(9)].concat().repeat(2)),
        ("good-fgk-stored-starts-model", [dots(20), abra(2)].concat()),
        // The vitter method
        ("good-vitter-coded", abra(4)),
        ("good-vitter-every-byte", [up_to(255), noise(1000), dots(1000)].concat()),
        ("good-vitter-continued", abra(2)),
        ("good-vitter-restarted", abra(2)),
        ("good-vitter-stored-inside-model", [abra(1), dots(9)].concat().repeat(2)),
        ("good-vitter-stored-starts-model", [dots(20), abra(2)].concat()),
    ]
}

fn abra(count: usize) -> Vec<u8> {
    b"abracadabra".repeat(count)
}

fn dots(count: usize) -> Vec<u8> {
    vec![b'.'; count]
}

fn up_to(last: u8) -> Vec<u8> {
    (0..=last).collect()
}

fn words_up_to(last: u16) -> Vec<u8> {
    (0..=last).flat_map(u16::to_le_bytes).collect()
}

fn noise(count: u32) -> Vec<u8> {
    (0..count).map(|i| ((i * i).wrapping_mul(2_654_435_761) >> 24) as u8).collect()
}

/// Dots, of which about one in six has given way to a letter.
fn specks(count: u32) -> Vec<u8> {
    noise(count)
        .into_iter()
        .zip(abra(1).into_iter().cycle())
        .map(|(x, letter)| if x < 40 { letter } else { b'.' })
        .collect()
}

/// For each period from 1 to `last`, noise that repeats with it for longer than any vector.
fn periods(last: u32) -> Vec<u8> {
    (1..=last).flat_map(|period| noise(period).into_iter().cycle().take(2 * period as usize + 70)).collect()
}

/// Three bytes from each of the first `count` even places.
fn triples(bytes: &[u8], count: usize) -> Vec<u8> {
    bytes.windows(3).step_by(2).take(count).flatten().copied().collect()
}

/// One value for each byte of noise, given with its index.
fn from_noise<T>(count: u32, mut make: impl FnMut(usize, u8) -> T) -> impl Iterator<Item = T> {
    noise(count).into_iter().enumerate().map(move |(i, x)| make(i, x))
}

fn lines(count: u32) -> Vec<u8> {
    let line = |i, x| format!("{:04} {} is {}\n", 7 * i, &"abracadabra"[..usize::from(3 + x % 9)], x / 16);
    from_noise(count, line).collect::<String>().into()
}

/// Records of a serial number, a round number and one of four keys.
fn table(count: u32) -> Vec<u8> {
    let keys = noise(24);
    let record = |i, x| {
        let round = 1_000_000 + 60_000 * u32::from(x % 8);
        [&(i as u16).to_le_bytes()[..], &round.to_le_bytes(), &keys[usize::from(8 + x / 64 * 4)..][..4]].concat()
    };
    from_noise(count, record).flatten().collect()
}

/// Stretches of 256 bytes, which take turns with three alphabets.
fn alphabets(count: u32) -> Vec<u8> {
    from_noise(count, |i, x| (64 * (i / 256 % 3) as u8 + x / 8).wrapping_mul(107)).collect()
}

/// Rows of 100 pixels, with stripes both ways.
fn plaid(count: u32) -> Vec<u8> {
    let stripes = noise(count);
    from_noise(count, |i, x| stripes[i % 100 / 3].wrapping_add(stripes[40 + i / 300]).wrapping_add(x / 128)).collect()
}

/// Samples of 16 bits from a resonator.
fn ringing(count: u32) -> Vec<u8> {
    let (mut last, mut before) = (0_i16, 0_i16);
    let sample = |_, x| {
        (last, before) = (((27 * last - 15 * before) >> 4) + i16::from(x / 16) - 8, last);
        last.to_le_bytes()
    };
    from_noise(count, sample).flatten().collect()
}

/// A payload must be smaller than its chunk, so blocks that save nothing are followed by a constant one.
fn padded(bytes: &[u8]) -> Vec<u8> {
    [bytes, &dots(64)].concat()
}
