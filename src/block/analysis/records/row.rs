//! The rows of images and grids. Their length shows as a long lag at which bytes resemble each other as neighbours do.

use std::cmp::Reverse;

use super::distance::{FAR, HIGHEST_CAP, LAGS, PLACES, Runs, at_all_lags, between};
use super::values::Words;
use crate::block::entropy::sample;
use crate::block::numeric::records::padding::Padding;
use crate::kernels::Kernel;

/// Wider records are no pixels.
pub const WIDEST_PIXEL: usize = 16;

/// A row has at least so many records, and an image so many rows.
pub const SHORTEST_ROW: usize = 24;
const FEWEST_ROWS: usize = 6;

/// A row has at most so many records, and bytes.
const LONGEST_ROW: usize = 12 << 10;
const MOST_BYTES: usize = 64 << 10;

/// Of longer words, so many are searched.
const WINDOW: usize = FEWEST_ROWS * (9 << 10);

/// All lags are tried on so many groups of landmarks, which are the best of so many times as many bytes.
const GROUPS: usize = 5;
const CHOICE: usize = 12;

/// The best lag of each so many stands for them, and so many of those get a closer look.
const BUCKET: usize = LAGS;
const FINALISTS: usize = 24;

/// A true row is told from a resemblance that is merely broad by a lag that is so many records off.
const ASIDE: usize = 29;

/// An image ends at a multiple of this, as far as [`border`] can tell.
const CELL: usize = 64 << 10;

/// The bytes from one row to the next, if `bytes` seem to have rows of records of `width` bytes.
pub fn stride(kernel: &'static Kernel, bytes: &[u8], width: usize) -> Option<usize> {
    let shortest = SHORTEST_ROW * width;
    let longest = (LONGEST_ROW * width).min(MOST_BYTES).min(bytes.len() / FEWEST_ROWS) / BUCKET * BUCKET;
    if width > WIDEST_PIXEL || shortest >= longest {
        return None;
    }
    let misfits = misfits(kernel, bytes, width, longest);
    let mut buckets: Vec<(u16, usize)> = (0..)
        .step_by(BUCKET)
        .zip(misfits[..longest - shortest].chunks(BUCKET))
        .map(|(at, bucket)| (bucket.iter().copied().fold(u16::MAX, u16::min), at))
        .collect();
    let finalists = FINALISTS.min(buckets.len());
    buckets.select_nth_unstable_by_key(finalists - 1, |&(misfit, at)| (misfit, Reverse(at)));
    let lag_of = |&(least, at): &(u16, usize)| {
        longest - at - misfits[at..].iter().take_while(|&&misfit| misfit != least).count()
    };

    let reach = longest + ASIDE * width;
    let (few_runs, sampled) = (Runs::new(kernel, bytes, reach, 48), Runs::new(kernel, bytes, reach, 160));
    let best = |sampled: &Runs, lags: &mut dyn Iterator<Item = usize>| {
        lags.filter(|lag| (shortest..=longest).contains(lag)).min_by_key(|&lag| (sampled.distance(lag), lag))
    };
    // What was found may be some rows up and a few records to the side.
    let around =
        |lag: usize, records: usize| (lag.saturating_sub(records * width)..=lag + records * width).step_by(width);
    let found = best(&few_runs, &mut buckets[..finalists].iter().map(lag_of))?;
    let found = best(&sampled, &mut around(found, 3))?;
    let fraction =
        best(&few_runs, &mut (2..=6).flat_map(|rows| (found / rows).saturating_sub(width)..=found / rows + width));
    let mut stride = best(&sampled, &mut fraction.into_iter().flat_map(|lag| around(lag, 1)).chain([found]))?;
    // In a smooth image the way to the least distance may be long, and in a grey one any channel resembles the next.
    for _ in 0..ASIDE {
        let next = best(
            &sampled,
            &mut (stride - width..=stride + width).step_by(if width.is_power_of_two() { width } else { 1 }),
        )?;
        if std::mem::replace(&mut stride, next) == next {
            break;
        }
    }
    let distance = sampled.distance(stride);
    (distance + distance / 48 < sampled.distance(aside(stride, width))).then_some(stride)
}

/// The records in a row, if `words` of several bytes seem to have rows.
///
/// Their low bytes may be noise and their high bytes all alike, so those eight bits are searched that tell most.
pub fn of_words(kernel: &'static Kernel, words: Words) -> Option<usize> {
    const PAIRS: usize = 128;
    let step = |at: usize| (words.get(at).abs_diff(words.get(at + 1)), at);
    let mut steps: Vec<(u64, usize)> =
        sample::starts(words.count, PAIRS, 2).map(step).filter(|&(step, _)| step > 0).collect();
    // The window goes where least is blank.
    let len = words.count.min(WINDOW);
    let within = |first: usize| steps.iter().filter(|(_, at)| (first..first + len).contains(at)).count();
    let first = [2, 1, 3, 0, 4]
        .map(|quarter| (words.count - len) * quarter / 4)
        .into_iter()
        .min_by_key(|&first| Reverse(within(first)))?;
    steps.sort_unstable();
    let shift = steps.get(steps.len() / 2)?.0.ilog2().saturating_sub(1);
    stride(kernel, &words.eight_bits(shift, first, len), 1)
}

/// A lag that is some records off `stride`, and not near the next row.
fn aside(stride: usize, width: usize) -> usize {
    stride + ASIDE.min(stride / width / 2) * width
}

/// For each lag from `longest` down to 1, how far some landmarks are from the bytes that far before them.
fn misfits(kernel: &Kernel, bytes: &[u8], width: usize, longest: usize) -> Vec<u16> {
    // A landmark is like its neighbours, and unlike what lies further off.
    let merit = |at: usize| {
        let distance = |other: usize| i32::from(between(bytes[at], bytes[other]).min(HIGHEST_CAP));
        let far: i32 = [7, 13, SHORTEST_ROW].iter().map(|records| distance(at - records * width)).sum();
        far - distance(at - width) - distance(at + width)
    };
    let places = sample::starts(bytes.len() - longest - width, GROUPS * PLACES * CHOICE, 1).map(|at| longest + at);
    let places: Vec<usize> = places.collect();
    let landmarks: Vec<usize> =
        places.chunks(CHOICE).filter_map(|near| near.iter().copied().max_by_key(|&at| merit(at))).collect();

    at_all_lags(kernel, bytes, &landmarks, longest, HIGHEST_CAP)
}

/// The padding of rows that are not whole records: the columns that change least from row to row.
pub fn padding(bytes: &[u8], width: usize, stride: usize) -> Option<Padding> {
    const ROWS: usize = 16;
    let (len, rows) = (stride % width, bytes.len() / stride - 1);
    if len == 0 || len >= 4 {
        return None;
    }
    let mut changes = vec![0u32; stride + len];
    let first = &bytes[rows / 2 * stride..][..stride + len];
    for row in (0..ROWS).map(|row| &bytes[row * rows / ROWS * stride..]) {
        // Of columns that never change, those of zeros are the likeliest.
        let changed = row.iter().zip(first).map(|(a, b)| 2 * u32::from(a != b) + u32::from(*a != 0));
        changes.iter_mut().zip(changed).for_each(|(changes, changed)| *changes += changed);
    }
    let start = (0..stride).min_by_key(|&at| changes[at..at + len].iter().sum::<u32>())?;
    Some(Padding { len, period: stride, start })
}

/// Where rows of this `stride` start or stop, if they do not fill `bytes`.
pub fn border(kernel: &'static Kernel, bytes: &[u8], width: usize, stride: usize) -> Option<usize> {
    let reach = aside(stride, width);
    let cell = CELL.max(2 * reach);
    // A cell of one colour has no say, nor has one in which the rows show faintly.
    let verdicts = bytes.chunks_exact(cell).enumerate().filter_map(|(index, bytes)| {
        let sampled = Runs::new(kernel, bytes, reach, 48);
        let is_double = stride.is_multiple_of(2 * width) && sampled.distance(stride / 2) < sampled.distance(stride);
        let (above, aside) = (sampled.distance(stride), sampled.distance(reach));
        let has_rows = above + above / 8 < aside;
        (aside > FAR / 16 && (has_rows || above + above / 64 > aside)).then_some((index, has_rows && !is_double))
    });
    // One cell alone may be wrong by chance.
    let verdicts: Vec<(usize, bool)> = verdicts.collect();
    let runs: Vec<_> = verdicts.chunk_by(|a, b| a.1 == b.1).filter(|run| run.len() > 1).collect();
    runs.windows(2).find(|pair| pair[0][0].1 != pair[1][0].1).map(|pair| pair[1][0].0 * cell)
}
