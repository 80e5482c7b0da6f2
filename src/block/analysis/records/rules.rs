//! The exceptions to choosing by cost. Each says which data it is for, and has a test on such data.

use std::ops::Range;

use super::row::WIDEST_PIXEL;
use crate::block::entropy::{cost, sample};
use crate::block::matches::Probe;
use crate::block::numeric::records::predictor::Predictor;
use crate::block::numeric::records::values::{MOST_ENTRIES, Values};
use crate::block::numeric::records::{Field, Layout, width};
use crate::block::numeric::transform::WIDTHS;

/// Whether `region` is a short one among other things, and matches promise enough, as on the tables of programs and
/// databases. Looking at it would take longer than searching it.
pub fn is_table_among_matches(probe: &mut Probe, chunk: &[u8], region: Range<usize>) -> bool {
    const SHORT: usize = 512 << 10;
    const ENOUGH_PERCENT: u64 = 10;
    region.len() < SHORT.min(chunk.len() / 2) && probe.saving(&chunk[region]) >= ENOUGH_PERCENT
}

/// Whether records are single bytes that cost no less as `differences` than `plain`. They have no rows either.
pub fn are_unrelated_bytes(widths: &[usize], plain: u64, differences: u64) -> bool {
    widths == [1] && differences >= plain
}

/// Whether wide records cost so little as `plain` bytes that they are best left to matches, as a scanned page is.
pub fn is_nearly_blank(width: usize, plain: u64) -> bool {
    width > WIDEST_PIXEL && plain < 2 * cost::BIT
}

/// Whether records of `width` bytes mostly come many times in a row, as the pixels of a screenshot do.
pub fn is_mostly_runs(bytes: &[u8], width: usize) -> bool {
    const PLACES: usize = 64;
    let len = (4 * width).max(32);
    let starts = sample::starts(bytes.len().saturating_sub(width), PLACES.min(bytes.len() / (len + width)), len);
    starts.filter(|&at| bytes[at..at + len] == bytes[at + width..][..len]).count() > PLACES * 3 / 4
}

/// Whether wide records are nearly all one pattern. Their planes would be too short to be sparse, and matches do well.
pub fn is_one_pattern(bytes: &[u8], width: usize) -> bool {
    const RUN: usize = 32;
    let starts = sample::starts(bytes.len().saturating_sub(width), 64, RUN);
    let changed = |at: usize| bytes[at..at + RUN].iter().zip(&bytes[at + width..]).filter(|(a, b)| a != b).count();
    width > WIDEST_PIXEL && starts.clone().map(changed).sum::<usize>() < starts.count()
}

/// Whether a simple transform makes the same planes. It is faster, and knows a trick for floating point.
pub fn suits_a_transform(layout: &Layout) -> bool {
    let is_plain = |field: &Field| field.predictor == Predictor::None && field.values == Values::Plain;
    WIDTHS.contains(&width(&layout.fields)) && layout.fields.iter().all(is_plain)
}

/// The most entries of a dictionary of whole records. The colours of a photograph come up again, but only a palette is
/// worth a pass over all pixels.
pub fn most_entries(layout: &Layout, has_rows: bool) -> usize {
    const PALETTE: usize = 256;
    let has_colours = layout.fields.iter().any(|field| field.size == 1 && !field.references.is_empty());
    if has_rows && (width(&layout.fields) == 3 || has_colours) { PALETTE } else { MOST_ENTRIES }
}

/// `records` of `width` bytes without the first few, which may be a file's header and would mislead a small sample.
pub fn past_header(records: &[u8], width: usize) -> &[u8] {
    &records[records.len() / width / 24 * width..]
}

/// The bytes of whole records at the start of wide `records` that are unlike the rest, as a file's header is. In their
/// short planes, a few odd bytes cost much.
pub fn header_len(records: &[u8], width: usize) -> usize {
    const LONGEST: usize = 8 << 10;
    if width <= WIDEST_PIXEL {
        return 0;
    }
    let count = records.len() / width;
    let equal = |record: usize| {
        let (this, next) = records[record * width..].split_at(width);
        this.iter().zip(next).filter(|(a, b)| a == b).count()
    };
    let usual = sample::starts(count / 2, 8, 1).map(|record| equal(count / 4 + record)).min().unwrap_or(0);
    let last_odd = (0..(LONGEST / width).min(count / 8)).rev().find(|&record| equal(record) < usual * 3 / 4);
    // The first record may be only partly a header, and costs its bytes anyway.
    (last_odd.unwrap_or(0) + 1) * width
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::kernels::Kernel;
    use crate::kernels::support::noise;

    fn layout(sizes: &[usize]) -> Layout {
        Layout { padding: None, head: 0, fields: sizes.iter().map(|&size| Field::plain(size, false)).collect() }
    }

    #[test]
    fn only_a_table_that_repeats_within_a_chunk_is_left_to_matches() {
        let (table, probe) = (noise(500).repeat(200), &mut Probe::new(Kernel::selected()));
        assert!(is_table_among_matches(probe, &table, 1000..45_000));
        assert!(!is_table_among_matches(probe, &table, 0..90_000));
        assert!(!is_table_among_matches(probe, &noise(100_000), 1000..45_000));
    }

    #[test]
    fn bytes_and_blanks_go_by_their_cost() {
        assert!(
            are_unrelated_bytes(&[1], 5, 6) && !are_unrelated_bytes(&[1], 6, 5) && !are_unrelated_bytes(&[2], 5, 6)
        );
        assert!(
            is_nearly_blank(216, cost::BIT) && !is_nearly_blank(216, 3 * cost::BIT) && !is_nearly_blank(3, cost::BIT)
        );
    }

    #[test]
    fn a_screenshot_is_runs_and_a_photograph_is_not() {
        let screenshot: Vec<u8> = noise(300).chunks(3).flat_map(|pixel| pixel.repeat(500)).collect();
        assert!(is_mostly_runs(&screenshot, 3) && !is_mostly_runs(&noise(150_000), 3));
    }

    #[test]
    fn a_pattern_with_rare_changes_is_one_and_a_table_with_a_counter_is_not() {
        let (mut pattern, mut table) = (noise(256).repeat(400), noise(24).repeat(4000));
        pattern.iter_mut().step_by(199).for_each(|byte| *byte ^= 1);
        table.iter_mut().step_by(24).zip(0..).for_each(|(byte, count): (_, u32)| *byte = count as u8);
        assert!(is_one_pattern(&pattern, 256) && !is_one_pattern(&table, 24));
    }

    #[test]
    fn plain_words_are_left_to_transforms() {
        let mut predicted = layout(&[4]);
        predicted.fields[0].predictor = Predictor::LEFT;
        assert!(
            suits_a_transform(&layout(&[4])) && !suits_a_transform(&layout(&[4, 1])) && !suits_a_transform(&predicted)
        );
    }

    #[test]
    fn only_pixels_in_rows_are_held_to_a_palette() {
        let most = [(&[1, 1, 1][..], true), (&[1, 1, 1], false), (&[4], true)]
            .map(|(sizes, rows)| most_entries(&layout(sizes), rows));
        assert_eq!(most, [256, MOST_ENTRIES, MOST_ENTRIES]);
    }

    #[test]
    fn a_header_is_passed_over() {
        let file = [noise(200), noise(20).repeat(1000)].concat();
        assert_eq!((header_len(&file, 20), header_len(&file, 10)), (200, 0));
        assert!(past_header(&file, 20).starts_with(&noise(20)));
    }
}
