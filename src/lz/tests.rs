use std::ops::Range;

use super::hash_table::{Candidates, HASH_LENS, LEAD, Table, insert_one};
use super::*;
use crate::kernels::Kernel;
use crate::samples;

/// A byte for each literal, and three for a match.
struct Flat;

impl Pricing for Flat {
    fn start(&mut self, _: &[u8]) {}

    fn prices(&self) -> Prices {
        const BYTE: u32 = 8 * PRICE_OF_BIT;
        let (literals, match_lengths, repeats, buckets) = ([BYTE; _], [BYTE; _], [2 * BYTE; _], [2 * BYTE; _]);
        Prices { literals, literal_lengths: [0; _], match_lengths, repeats, buckets, low_bits: [0; _] }
    }

    fn learn(&mut self, _: &[u8], _: Range<usize>, _: &[Match], _: usize) {}
}

#[test]
fn matches_keep_to_their_limits_and_copy_from_the_history() {
    let (history, far) = (samples::skewed(0, 20_000, 256), samples::words(1, 60_000));
    let bytes = [&history[..], &history, &far, &[7; 260], b"x", &[8; 5000], &far, &[0; READ_AHEAD]].concat();
    let (block, limits) = (
        history.len()..bytes.len() - READ_AHEAD,
        Limits { greatest_offset: 32 << 10, greatest_len: 258, has_repeats: false },
    );
    for parser in [Parser::Greedy, Parser::Lazy, Parser::Lazy2, Parser::Optimal] {
        let settings = Settings { hashes: &[Hash { len: 5, bits: 16 }], parser, limits, history_stride: 1 };
        let find = |kernel| MatchFinder::new(kernel).find(&settings, &bytes, block.clone(), &mut Flat).to_vec();
        let matches = find(Kernel::selected());
        assert!(Kernel::available().all(|kernel| find(kernel) == matches));
        assert!(matches.is_sorted_by(|a, b| a.end <= b.start) && matches[0].start as usize >= block.start);
        for one in &matches {
            let (start, offset) = (one.start as usize, one.offset as usize);
            assert!((LEAST_MATCH..=258).contains(&one.len()) && (1..=32 << 10).contains(&offset), "{one:?}");
            assert!(bytes[start..][..one.len()] == bytes[start - offset..][..one.len()]);
        }
        let copied: usize =
            matches.iter().filter(|one| one.offset as usize == history.len()).map(|one| one.len()).sum();
        assert!(copied > history.len() - 20, "{copied}");
    }
}

#[test]
fn a_table_finds_the_last_position_of_each_string() {
    let bytes = samples::words(1, 800);
    for (kernel, hash_len) in Kernel::available().flat_map(|kernel| HASH_LENS.map(move |hash_len| (kernel, hash_len))) {
        let (mut entries, mut found, end) = (vec![0; 1 << 20], Candidates::default(), 300 + 11 * hash_len);
        let mut table = Table { hash_len, entries: &mut entries, greatest_offset: u32::MAX };
        (0..100).for_each(|at| insert_one(&bytes, at, &mut table));
        table.insert(kernel, Window::new(&bytes, end), 100..end, &mut found);
        let mut false_hits = 0;
        for (place, at) in (100..end).enumerate() {
            let last = (1..=at).find(|offset| bytes[at - offset..].starts_with(&bytes[at..at + hash_len]));
            let hit = found.hits[place / 8] >> (place % 8) & 1 == 1;
            let offset = hit.then_some(found.offsets[LEAD + place] as usize);
            assert!(last.is_none() || offset == last, "{} at {at}", kernel.name());
            false_hits += usize::from(offset != last);
        }
        assert!(false_hits <= 2, "{false_hits} for strings of {hash_len}");
    }
}
