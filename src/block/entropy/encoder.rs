//! Choosing a plane's mode and code, and writing it.

use super::classes::{self, Sorting};
use super::code::Code;
use super::cost::{self, BIT};
use super::layout::{self, SLICE, Walk};
use super::trial::{Dropping, Trial, Writer};
use super::{CONSTANT, NEW_CODE, RUN_OF_CLASS, SAME_CODE, SORTED, SPARSE, STORED, Slot, class_borders, sparse};
use super::{lengths, sample, table};
use crate::bits::BitWriter;
use crate::buffer::Buffer;
use crate::kernels::{Kernel, MARGIN};
use crate::static_huffman::Histogram;

/// A sample is made of runs of this many bytes.
const RUN: usize = 32;

/// The first look at a plane takes this many runs, which tells noise from anything that shrinks by half a percent.
const PROBE_RUNS: usize = 64;

/// A shorter plane is always counted whole.
const LEAST_SAMPLED: usize = 15 << 10;

/// A plane that would shrink by less than one part in so many is stored, which is much faster both ways.
const LEAST_GAIN: u64 = 400;

/// A code is reused if it does worse than it did on its own plane by at most one part in so many, and a table.
const REUSE_SLACK: u64 = 1000;

/// A code fits the sample that it was made for better than another of the same source: by 1.44 bits for each distinct
/// byte, on average. Up to about twice that is taken for chance, on which a new code would not improve.
const CHANCE_BITS: u64 = 3;

/// If the rarest byte of a sample is this common, the sample has likely missed none. An escape would then only
/// lengthen that byte's code.
const COMMON: u64 = 8;

/// How much work goes into a plane.
#[derive(Clone, Copy)]
pub struct Settings {
    /// `None` counts all bytes. A sample has about this many for each distinct byte, divided by the ratio: its loss
    /// grows with the alphabet, and weighs more in a plane that shrinks more.
    pub sample: Option<usize>,
    pub may_be_sparse: bool,
    /// How it is tried with several codes, if it is.
    pub sorting: Option<Sorting>,
}

/// The room in which a plane of `len` bytes can be written: it is given up within a slice of outgrowing `len`.
pub const fn coded_room(len: usize) -> usize {
    const LONGEST_TABLE: usize = 512;
    LONGEST_TABLE + len + layout::coded_room(if len < SLICE { len } else { SLICE })
}

/// Whether `plane` is one byte, once or more.
pub fn is_constant(plane: &[u8]) -> bool {
    plane.split_first().is_some_and(|(_, rest)| *rest == plane[..rest.len()])
}

struct Sent {
    code: Code,
    ranks: [u8; 256],
    /// By how much it exceeded [`cost::of_codes`] on the counts that it was made for, per byte.
    excess: i64,
}

/// Why a plane was not written with a code.
enum Refusal {
    NoGain,
    /// The plane has a byte that neither the sample nor the code has.
    MissedByte,
    /// The plane came out far larger than the sample promised.
    UnlikeSample,
}

/// Writes planes, and remembers the last code of each slot.
pub struct Encoder {
    kernel: &'static Kernel,
    sent: Vec<Option<Box<Sent>>>,
    sample: Vec<u8>,
    table: BitWriter,
    stack: Buffer,
    /// Spare room for the parts of sparse and sorted planes, and for trials.
    spares: Vec<Buffer>,
}

impl Writer for Encoder {
    fn forget_codes(&mut self, _: Dropping) {
        self.sent.clear();
    }

    fn spares(&mut self) -> &mut Vec<Buffer> {
        &mut self.spares
    }
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            kernel,
            sent: Vec::new(),
            sample: Vec::new(),
            table: BitWriter::default(),
            stack: Buffer::default(),
            spares: Vec::new(),
        }
    }

    pub fn start_chunk(&mut self) {
        self.sent.clear();
    }

    /// Writes a plane to `out`, which has [`coded_room`], and gives the number of bytes.
    pub fn encode(&mut self, slot: Slot, plane: &[u8], settings: Settings, out: &mut [u8]) -> usize {
        if is_constant(plane) {
            out[..2].copy_from_slice(&[CONSTANT, plane[0]]);
            return 2;
        }
        if let Some(written) = self.encode_sorted(slot, plane, settings, out) {
            return written;
        }
        let per_symbol = settings.sample.filter(|_| plane.len() >= LEAST_SAMPLED);
        if per_symbol.is_some() {
            sample::take::<RUN, 1>(plane, PROBE_RUNS, &mut self.sample);
        }
        let first_look = Histogram::of(if per_symbol.is_some() { &self.sample } else { plane });
        if settings.may_be_sparse
            && let Some(written) = self.encode_sparse(slot, plane, &first_look, settings, out)
        {
            return written;
        }
        let mut counts = match per_symbol {
            Some(per_symbol) => self.count_more(plane, first_look, per_symbol),
            None => (!plane.is_empty()).then_some(first_look),
        };
        let is_sample = |counts: &Histogram| counts.total() < plane.len() as u64;
        let has_rare = |counts: &Histogram| counts.counts.iter().any(|count| (1..COMMON).contains(count));
        let mut total = counts.as_ref().is_some_and(|counts| is_sample(counts) && has_rare(counts));
        // Each refusal that leads to another attempt rules itself out for that attempt.
        while let Some(histogram) = &counts {
            match self.attempt(slot, plane, histogram, total, out) {
                Ok(written) => return written,
                Err(Refusal::NoGain) => break,
                Err(Refusal::MissedByte) => total = true,
                Err(Refusal::UnlikeSample) => (counts, total) = (Some(Histogram::of(plane)), false),
            }
        }
        out[0] = STORED;
        out[1..=plane.len()].copy_from_slice(plane);
        1 + plane.len()
    }

    /// Writes the plane with several codes, if that pays.
    fn encode_sorted(&mut self, slot: Slot, plane: &[u8], settings: Settings, out: &mut [u8]) -> Option<usize> {
        let (how, (names_slot, slots), mut names) = (settings.sorting?, slot.classes()?, Vec::new());
        let count = classes::sort(self.kernel, plane, how, &mut self.sample, &mut names)?;
        let (borders, mut spare) = (class_borders(&names, plane.len()), self.spares.pop().unwrap_or_default());
        let (sorted, mut ends) = (spare.room(plane.len()), borders);
        let (runs, rest) = plane.as_chunks::<RUN_OF_CLASS>();
        for (run, &class) in runs.iter().zip(&names) {
            let end = &mut ends[usize::from(class)];
            sorted[*end..*end + RUN_OF_CLASS].copy_from_slice(run);
            *end += RUN_OF_CLASS;
        }
        sorted[ends[usize::from(names[names.len() - 1])]..][..rest.len()].copy_from_slice(rest);

        out[..2].copy_from_slice(&[SORTED, count as u8]);
        let parts = (0..count).map(|class| (slots[class], &sorted[borders[class]..borders[class + 1]]));
        let written =
            self.encode_parts([(names_slot, &names[..])].into_iter().chain(parts), settings, 2, plane.len(), out);
        self.spares.push(spare);
        written
    }

    /// Writes the `parts` of a plane of `len` bytes after the first `start` of `out`, and gives where they end. Gives
    /// `None` as soon as they might take more than the plane has, so that its room will do for them.
    pub fn encode_parts<'a>(
        &mut self,
        mut parts: impl Iterator<Item = (Slot, &'a [u8])>,
        settings: Settings,
        start: usize,
        len: usize,
        out: &mut [u8],
    ) -> Option<usize> {
        let mut trial = Trial::new(out, coded_room(len));
        trial.add(self, |encoder, out| {
            parts.try_fold(start, |written, (slot, part)| {
                (written + part.len() <= len)
                    .then(|| written + encoder.encode(slot, part, settings, &mut out[written..]))
            })
        });
        trial.written()
    }

    /// Writes the plane as a sparse one, if that promises to pay.
    fn encode_sparse(
        &mut self,
        slot: Slot,
        plane: &[u8],
        counts: &Histogram,
        settings: Settings,
        out: &mut [u8],
    ) -> Option<usize> {
        let [bitmap_slot, others_slot] = slot.inner()?;
        let (common, len) = (sparse::common_byte(plane, counts, &mut self.sample)?, plane.len());
        let mut spare = self.spares.pop().unwrap_or_default();
        let (list, bitmap) = spare.room(len + len / 8 + 2 * MARGIN).split_at_mut(len + MARGIN);
        // The common byte becomes rank 0, and so goes left alone.
        list.iter_mut().zip(plane).for_each(|(rank, byte)| *rank = byte ^ common);
        let others = self.kernel.partition(list, len, 1, bitmap, None);
        // Then even two stored planes take less than this one would, and each has the room that it needs.
        let written = (others + len / 8 + 8 < len).then(|| {
            list[..others].iter_mut().for_each(|rank| *rank ^= common);
            out[..2].copy_from_slice(&[SPARSE, common]);
            let written = 2 + self.encode(bitmap_slot, &bitmap[..len.div_ceil(8)], settings, &mut out[2..]);
            written + self.encode(others_slot, &list[..others], settings, &mut out[written..])
        });
        self.spares.push(spare);
        written
    }

    /// Adds to the `histogram` of a first look, until it has at least two distinct bytes. Gives `None` for noise.
    fn count_more(&mut self, plane: &[u8], mut histogram: Histogram, per_symbol: usize) -> Option<Histogram> {
        let (coded, stored) = (cost::of_sample(&histogram), histogram.total() * 8 * BIT);
        if coded >= stored - stored / LEAST_GAIN {
            return None;
        }
        let size = (per_symbol * (histogram.symbols() + 16)) as u64 * stored / coded.max(stored / 8);
        let size = (size as usize).min(plane.len() / 6);
        sample::take::<RUN, RUN>(plane, size / RUN, &mut self.sample);
        histogram.add(&Histogram::of(&self.sample));
        Some(if histogram.symbols() > 1 { histogram } else { Histogram::of(plane) })
    }

    /// Writes the plane with the last code or a new one. A `total` code can send any byte.
    fn attempt(
        &mut self,
        slot: Slot,
        plane: &[u8],
        histogram: &Histogram,
        total: bool,
        out: &mut [u8],
    ) -> Result<usize, Refusal> {
        let (len, counted) = (plane.len() as u64, histogram.total());
        let sampled = counted < len;
        let ideal = cost::of_codes(histogram);
        let excess = |bits: u64| ((bits * BIT) as i64 - ideal as i64) / counted as i64;
        let chance = if sampled { histogram.symbols() as u64 * CHANCE_BITS * BIT } else { 0 };
        let allowance = (cost::of_table(histogram) / len + (ideal / REUSE_SLACK + chance) / counted) as i64;
        let last = slot.of(&mut self.sent);
        let reusable = last.as_ref().filter(|sent| !total || sent.code.lengths.is_total()).and_then(|sent| {
            let bits = sent.code.lengths.cost(histogram)?;
            (excess(bits) <= sent.excess + allowance).then_some((sent, bits))
        });

        let (mut written, mut new) = (1, None);
        out[0] = if reusable.is_some() { SAME_CODE } else { NEW_CODE };
        let (sent, bits) = match reusable {
            Some(reused) => reused,
            None => {
                let code = Code::new(lengths::for_histogram(histogram, total, plane.len()))
                    .expect("the lengths are those of a tree");
                let bits = code.lengths.cost(histogram).expect("each counted byte has a code");
                self.table.clear();
                table::write(&code.lengths, &mut self.table);
                let table = self.table.finish();
                out[1..=table.len()].copy_from_slice(table);
                written += table.len();
                (&*new.insert(Box::new(Sent { ranks: code.ranks(), code, excess: excess(bits) })), bits)
            }
        };
        let expected = written as u64 + bits * len / counted / 8;
        if expected + if sampled { len / LEAST_GAIN } else { 0 } >= len {
            return Err(Refusal::NoGain);
        }

        let (walk, check) = (Walk { kernel: self.kernel, code: &sent.code }, sampled && !sent.code.lengths.is_total());
        for slice in plane.chunks(SLICE) {
            if written <= plane.len() {
                written += walk
                    .encode(&sent.ranks, check, slice, &mut out[written..], &mut self.stack)
                    .ok_or(Refusal::MissedByte)?;
            }
        }
        if sampled && written as u64 > expected + expected / 4 {
            return Err(Refusal::UnlikeSample);
        }
        if written > plane.len() {
            return Err(Refusal::NoGain);
        }
        if new.is_some() {
            *last = new;
        }
        Ok(written)
    }
}
