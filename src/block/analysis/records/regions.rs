//! Where in a chunk the arrays lie. Cells are judged one by one, and then the borders between them are refined.

use std::ops::Range;

use super::Settings;
use super::distance::{FAR, NEAR, Runs, between};
use super::width::Scan;
use crate::block::entropy::sample;
use crate::kernels::Kernel;

/// No shorter region is looked at.
const SHORTEST: usize = 4 << 10;

/// Regions are made of cells of about this size.
pub const CELL: usize = 64 << 10;

/// A longer array is looked at again after so many bytes, as its fields may change their ways.
const LONGEST: usize = 1 << 20;

/// A border is moved in steps of this size.
const STEP: usize = 2 << 10;

/// Bytes that are less distant than this at any lag are as good as constant, and fit any width.
const FLAT: u32 = FAR / 64;

/// Bytes of one kind.
pub struct Region {
    pub range: Range<usize>,
    /// The widths of a record that are worth a try, narrowest first.
    pub widths: Vec<usize>,
}

/// The parts of `chunk` that seem to have records.
pub fn find(kernel: &'static Kernel, chunk: &[u8], settings: &Settings) -> Vec<Region> {
    if chunk.len() < SHORTEST {
        return Vec::new();
    }
    let cells = chunk.len().div_ceil(CELL);
    let mut regions: Vec<Region> = Vec::new();
    let (mut known, mut profile) = (None, Profile::default());
    for range in (0..cells).map(|cell| cell * chunk.len() / cells..(cell + 1) * chunk.len() / cells) {
        let (bytes, last) = (&chunk[range.clone()], regions.last().map_or(&[][..], |last| &last.widths));
        let likeness = Likeness::of(kernel, bytes);
        let mut widths = last.to_vec();
        if !settings.is_exhaustive && likeness.is_text(bytes) {
            (widths, known) = (Vec::new(), None);
        } else if !likeness.is_flat() && !known.is_some_and(|known| likeness.is_like(known)) {
            (widths, known) = (Scan::new(kernel, bytes, settings.widest).widths_after(last), Some(likeness));
        }
        let before = std::mem::replace(&mut profile, Profile::of(chunk, range.clone(), widths.first().copied()));
        match regions.last_mut() {
            Some(last) if last.widths == widths && !profile.is_shifted(&before) => last.range.end = range.end,
            _ => regions.push(Region { range, widths }),
        }
    }
    for at in 1..regions.len() {
        let border = border(kernel, chunk, &regions[at - 1], &regions[at]);
        (regions[at - 1].range.end, regions[at].range.start) = (border, border);
    }
    let arrays = regions.into_iter().filter(|region| !region.widths.is_empty());
    let parts = arrays.flat_map(|Region { range, .. }| {
        let range = without_text(kernel, chunk, range);
        let parts = (range.len() / LONGEST).max(1);
        let start = move |part: usize| range.start + part * range.len() / parts;
        (0..parts).map(move |part| start(part)..start(part + 1))
    });
    // A second look has the whole region to go by, and weeds out the cells that resembled themselves by chance.
    let region = |range: Range<usize>| Region {
        widths: Scan::new(kernel, &chunk[range.clone()], settings.widest).widths(),
        range,
    };
    parts.map(region).filter(|region| !region.widths.is_empty()).collect()
}

/// Whether `bytes` start with what seems to be an array.
pub fn has_records(bytes: &[u8]) -> bool {
    let (kernel, cell) = (Kernel::selected(), &bytes[..bytes.len().min(CELL)]);
    cell.len() >= SHORTEST
        && !Likeness::of(kernel, cell).is_text(cell)
        && !Scan::new(kernel, cell, Settings::QUICK.widest).widths().is_empty()
}

/// `range` without the text at its ends, which was too short for a cell of its own.
fn without_text(kernel: &'static Kernel, chunk: &[u8], range: Range<usize>) -> Range<usize> {
    let is_text = |&at: &usize| Likeness::of(kernel, &chunk[at..at + STEP]).is_text(&chunk[at..at + STEP]);
    let steps = || 0..((range.len() - SHORTEST) / 2).min(CELL) / STEP;
    let before = steps().map(|step| range.start + step * STEP).take_while(is_text).count();
    let after = steps().map(|step| range.end - (step + 1) * STEP).take_while(is_text).count();
    // Text all the way is a table.
    if before == steps().len() { range } else { range.start + before * STEP..range.end - after * STEP }
}

/// The distances at a few lags, which tell cheaply that a cell is of the same kind as another.
#[derive(Clone, Copy)]
struct Likeness([u32; 6]);

impl Likeness {
    fn of(kernel: &'static Kernel, bytes: &[u8]) -> Self {
        let sampled = Runs::new(kernel, bytes, 24, 32);
        Self([1, 2, 3, 4, 8, 24].map(|lag| sampled.distance(lag)))
    }

    fn is_flat(self) -> bool {
        self.0.iter().all(|&distance| distance < FLAT)
    }

    fn is_like(self, other: Self) -> bool {
        // The parts of one picture or recording differ much, but all are clearly nearest at the same lag.
        let slack = if self.nearest().is_some() && self.nearest() == other.nearest() { FAR / 4 } else { FAR / 12 };
        self.0.iter().zip(other.0).all(|(a, b)| a.abs_diff(b) < slack)
    }

    /// The index of the lag with the least distance, if that is well below the distance at the longest lag.
    fn nearest(self) -> Option<usize> {
        let [.., longest] = self.0;
        (0..self.0.len()).min_by_key(|&index| self.0[index]).filter(|&index| self.0[index] < longest * 3 / 4)
    }

    /// Whether `bytes` are printable ASCII, and not as near their neighbours as those of a dim picture are.
    fn is_text(self, bytes: &[u8]) -> bool {
        let is_printable = |byte: &u8| matches!(byte, b'\t' | b'\n' | b'\r' | b' '..=b'~');
        let is_odd = |start: &usize| !bytes[*start..][..8].iter().all(is_printable);
        self.0[..4].iter().all(|&distance| distance > FAR / 3)
            && sample::starts(bytes.len(), 32, 8).filter(is_odd).nth(3).is_none()
    }
}

/// How much each byte of a record differs from the record before, with records counted from the start of the chunk.
#[derive(Default)]
struct Profile(Vec<u32>);

impl Profile {
    const RECORDS: usize = 32;

    fn of(chunk: &[u8], cell: Range<usize>, width: Option<usize>) -> Self {
        let Some(width) = width.filter(|&width| (2..=cell.len() / (4 * Self::RECORDS)).contains(&width)) else {
            return Self::default();
        };
        let (records, mut sums) = (&chunk[cell.start.next_multiple_of(width)..cell.end], vec![0; width]);
        for record in sample::starts(records.len() / width, Self::RECORDS, 2) {
            let (earlier, later) = records[record * width..].split_at(width);
            sums.iter_mut()
                .zip(earlier.iter().zip(later))
                .for_each(|(sum, (&a, &b))| *sum += u32::from(between(a, b).min(NEAR)));
        }
        Self(sums)
    }

    /// Whether the records are like those `before` but start elsewhere, as those of the next member of a tar may.
    fn is_shifted(&self, before: &Self) -> bool {
        let width = self.0.len();
        let distance =
            |shift: usize| self.0.iter().cycle().skip(shift).zip(&before.0).map(|(a, b)| a.abs_diff(*b)).sum::<u32>();
        let in_place = distance(0);
        width == before.0.len()
            && in_place as usize > width * Self::RECORDS * usize::from(NEAR) / 5
            && (1..width).any(|shift| distance(shift) < in_place / 3)
    }
}

/// Where the distances change most, within a cell of the border between two regions. Neither becomes too short.
fn border(kernel: &'static Kernel, chunk: &[u8], earlier: &Region, later: &Region) -> usize {
    let width = |region: &Region| region.widths.last().map_or(1, |&width| width.min(STEP / 2));
    let (lags, middle) = ([1, 2, 3, 4, 8, width(earlier), width(later)], later.range.start);
    let steps = |region: &Region| region.range.len().saturating_sub(SHORTEST).min(CELL) / STEP;
    let (before, count) = (steps(earlier), steps(earlier) + steps(later));
    let start = middle - before * STEP;
    let mut sums = vec![[0i64; 7]];
    for (index, step) in chunk[start..].chunks(STEP).take(count).enumerate() {
        let sampled = Runs::new(kernel, step, lags.into_iter().fold(0, usize::max), 4);
        sums.push(std::array::from_fn(|lag| sums[index][lag] + i64::from(sampled.distance(lags[lag]))));
    }
    // This is the variance between the two sides, times a constant.
    let contrast = |&cut: &usize| {
        let deviations = sums[cut].iter().zip(sums[count]).map(|(sum, all)| sum * count as i64 - all * cut as i64);
        deviations.map(|deviation| deviation * deviation).sum::<i64>() / (cut * (count - cut)) as i64
    };
    start + STEP * (1..count).max_by_key(contrast).unwrap_or(before)
}
