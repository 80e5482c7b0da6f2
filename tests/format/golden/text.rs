//! The golden files of blocks of text.

use huffpack::Damage::{CodesCutShort, Layout, Text};
use huffpack::Error;

use crate::reference::Rule;

/// The name of each good file, and its content.
pub fn good() -> impl Iterator<Item = (&'static str, Vec<u8>)> {
    let made = [
        ("good-text-example", b"a=1.5 GET\na=1.75 GET\na=2 PUT\n".to_vec()),
        (
            "good-text-integers",
            b"0\n-1\n99999999\n100000000\n10000000000000000\n9223372036854775807\n-9223372036854775808\n".to_vec(),
        ),
        ("good-text-decimals", b"00,0\n-00,005\n01,5\n123,456\n100,0\n".to_vec()),
        ("good-text-greatest-scale", b"0.000000000000000001\n-9.223372036854775808\n1\n".to_vec()),
        ("good-text-padded", b"   $1k\n $-20k\n$1234k\n$-12345k\n".to_vec()),
        ("good-text-picture", b"v00-42\nv34-56\nv16-15\n".to_vec()),
        ("good-text-clock", b"2024-01-05T23:59:59Z\n0000-00-00T00:00:00Z\n8233-46-01T07:00:15Z\n".to_vec()),
        ("good-text-longest-picture", b"1:2:3:4:5:6:7:8:9:0:1:2:3:4:5:6:\n".to_vec()),
        ("good-text-exceptions", b"n\n1\n2\nNA\n\n3\n".to_vec()),
        ("good-text-no-columns", b"abxyzxyzab".to_vec()),
        ("good-text-holes-in-any-order", b"cab-d".to_vec()),
        ("good-text-long-strings", [&[b'x'; 254][..], &[b'y'; 255], &[b'z'; 300], &[]].join(&b'\n')),
        ("good-text-key", b"aX\nbY\naX\nbY\n".to_vec()),
        (
            "good-text-long-indices",
            (0..300).chain([252, 253, 299]).flat_map(|x| format!("{x}\n").into_bytes()).collect(),
        ),
        ("good-text-dictionary", b"70\n-5\n70\n".to_vec()),
        ("good-text-match-in-pool", b"abcdabcd".to_vec()),
    ];
    let line = |i: u32| {
        format!(
            "2024-03-{:02} {:02}:{:02}:07 {} took {}.{} ms\n",
            1 + i / 99,
            i / 5 % 24,
            i % 5 * 11,
            ["load", "save", "quit"][(i * i % 7 % 3) as usize],
            i * i % 89,
            i % 10
        )
    };
    let log = || (0..600).flat_map(|i| line(i).into_bytes()).collect();
    // A payload must be smaller than its chunk, so a constant block follows those that were not made by huff.
    let made = made.into_iter().map(|(name, text)| (name, [text, vec![b'.'; 400]].concat()));
    made.chain([("good-level-5-log", log()), ("good-level-9-log", log())])
}

/// The name of each bad file, the rule that it breaks and the error that the library gives.
pub fn bad() -> impl Iterator<Item = (&'static str, Rule, Error)> {
    let cases = [
        ("bad-text-size", Rule::TextSize, Text),
        ("bad-text-rows-0", Rule::RowCount, Text),
        ("bad-text-rows-over-size", Rule::RowCount, Text),
        ("bad-text-templates-0", Rule::TemplateCount, Text),
        ("bad-text-templates-over-rows", Rule::TemplateCount, Text),
        ("bad-text-templates-65025", Rule::TemplateCount, Text),
        ("bad-text-rows-over-limit", Rule::RowCount, Text),
        ("bad-text-columns-over-size", Rule::ColumnCount, Text),
        ("bad-text-columns-4097", Rule::ColumnCount, Text),
        ("bad-text-pool-size", Rule::PoolSize, Text),
        ("bad-text-piece-0", Rule::PieceInPool, Text),
        ("bad-text-piece-over-pool", Rule::PieceInPool, Text),
        ("bad-text-strings-cut", Rule::SectionSuffices, CodesCutShort),
        ("bad-text-low-cut", Rule::SectionSuffices, CodesCutShort),
        ("bad-text-literals-cut", Rule::SectionSuffices, CodesCutShort),
        ("bad-text-string-without-end", Rule::SectionSuffices, CodesCutShort),
        ("bad-text-stray-byte", Rule::SectionUsedUp, Text),
        ("bad-text-hole", Rule::HoleNamesColumn, Text),
        ("bad-text-values-over-size", Rule::ValueCount, Text),
        ("bad-text-column-without-value", Rule::ColumnHasValue, Text),
        ("bad-text-entries-over-values", Rule::EntriesInColumn, Text),
        ("bad-text-key-without-indices", Rule::KeyColumn, Text),
        ("bad-text-key-too-far", Rule::KeyColumn, Text),
        ("bad-text-too-few-new", Rule::NewEntries, Text),
        ("bad-text-too-many-new", Rule::NewEntries, Text),
        ("bad-text-prediction-first", Rule::IndexHasCome, Text),
        ("bad-text-index", Rule::IndexHasCome, Text),
        ("bad-text-no-numbers", Rule::FormHasNumber, Text),
        ("bad-text-gap", Rule::GapHasNumbers, Text),
        ("bad-text-string-length", Rule::StringLength, Text),
        ("bad-text-word-3", Rule::NumberWord, Text),
        ("bad-text-big-endian", Rule::NumberWord, Text),
        ("bad-text-quotients", Rule::NumberWord, Text),
        ("bad-text-reference", Rule::BackNamesField, Layout),
        ("bad-text-plane-beyond-word", Rule::PlanesInWord, Text),
        ("bad-text-prefix-33", Rule::TextLength, Text),
        ("bad-text-picture-17-digits", Rule::PictureDigits, Text),
        ("bad-text-width-33", Rule::DecimalWidth, Text),
        ("bad-text-scale-19", Rule::Scale, Text),
        ("bad-text-digits-0", Rule::LeastDigits, Text),
        ("bad-text-digits-20", Rule::LeastDigits, Text),
        ("bad-text-decimals-over-scale", Rule::LeastDecimals, Text),
        ("bad-text-rows-under-size", Rule::RowsFillBlock, Text),
        ("bad-text-rows-over-block", Rule::RowsFillBlock, Text),
    ];
    cases.into_iter().map(|(name, rule, damage)| (name, rule, Error::Damaged { at: 6, damage }))
}
