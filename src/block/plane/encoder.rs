//! Choosing a plane's mode and code, and writing it.

use super::{CONSTANT, NEW_CODE, SAME_CODE, STORED};
use crate::bits::BitWriter;
use crate::block::code::Code;
use crate::block::cost::{self, BIT};
use crate::block::kernels::{Kernel, MAX_WIDTH};
use crate::block::layout::{self, SLICE, Walk};
use crate::block::{lengths, sample, table};
use crate::buffer::Buffer;
use crate::static_huffman::Histogram;

/// A sample is made of runs of this many bytes.
const RUN: usize = 32;

/// The first look at a plane takes this many runs, which tells noise from anything that shrinks by half a percent.
const PROBE_RUNS: usize = 64;

/// A shorter plane is always counted whole.
const LEAST_SAMPLED: usize = 30 << 10;

/// A plane that would shrink by less than one part in so many is stored, which is much faster both ways.
const LEAST_GAIN: u64 = 400;

/// A code is reused if it does worse than it did on its own plane by at most one part in so many, and a table.
const REUSE_SLACK: u64 = 1000;

/// If the rarest byte of a sample is this common, the sample has likely missed none. An escape would then only
/// lengthen that byte's code.
const COMMON: u64 = 8;

/// How much of a plane is counted.
#[derive(Clone, Copy)]
pub enum Counting {
    All,
    /// About this many bytes for each distinct byte, divided by the ratio. The loss from a sample grows with its
    /// alphabet, and weighs more in a plane that shrinks more.
    Sample(usize),
}

/// The room in which a plane of `len` bytes can be written: it is given up within a slice of outgrowing `len`.
pub const fn coded_room(len: usize) -> usize {
    const LONGEST_TABLE: usize = 512;
    LONGEST_TABLE + len + layout::coded_room(if len < SLICE { len } else { SLICE })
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

/// Writes planes, and remembers the last code of each plane number.
pub struct Encoder {
    kernel: &'static Kernel,
    sent: [Option<Sent>; MAX_WIDTH],
    sample: Vec<u8>,
    table: BitWriter,
    stack: Buffer,
}

impl Encoder {
    pub fn new(kernel: &'static Kernel) -> Self {
        Self {
            kernel,
            sent: Default::default(),
            sample: Vec::new(),
            table: BitWriter::default(),
            stack: Buffer::default(),
        }
    }

    pub fn start_chunk(&mut self) {
        self.sent.fill_with(|| None);
    }

    /// Writes plane number `index` to `out`, which has [`coded_room`], and gives the number of bytes.
    pub fn encode(&mut self, index: usize, plane: &[u8], counting: Counting, out: &mut [u8]) -> usize {
        if let [first, ref rest @ ..] = *plane
            && *rest == plane[..rest.len()]
        {
            out[..2].copy_from_slice(&[CONSTANT, first]);
            return 2;
        }
        let mut counts = self.count(plane, counting);
        let is_sample = |counts: &Histogram| counts.total() < plane.len() as u64;
        let has_rare = |counts: &Histogram| counts.counts.iter().any(|count| (1..COMMON).contains(count));
        let mut total = counts.as_ref().is_some_and(|counts| is_sample(counts) && has_rare(counts));
        // Each refusal that leads to another attempt rules itself out for that attempt.
        while let Some(histogram) = &counts {
            match self.attempt(index, plane, histogram, total, out) {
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

    /// Counts `plane` or a sample of it, with at least two distinct bytes. Gives `None` for noise and for no bytes.
    fn count(&mut self, plane: &[u8], counting: Counting) -> Option<Histogram> {
        let per_symbol = match counting {
            Counting::Sample(per_symbol) if plane.len() >= LEAST_SAMPLED => per_symbol,
            _ => return (!plane.is_empty()).then(|| Histogram::of(plane)),
        };
        sample::take::<RUN, 1>(plane, PROBE_RUNS, &mut self.sample);
        let mut histogram = Histogram::of(&self.sample);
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
        index: usize,
        plane: &[u8],
        histogram: &Histogram,
        total: bool,
        out: &mut [u8],
    ) -> Result<usize, Refusal> {
        let (len, counted) = (plane.len() as u64, histogram.total());
        let sampled = counted < len;
        let ideal = cost::of_codes(histogram);
        let excess = |bits: u64| ((bits * BIT) as i64 - ideal as i64) / counted as i64;
        let allowance = (cost::of_table(histogram) / len + ideal / counted / REUSE_SLACK) as i64;
        let reusable =
            self.sent[index].as_ref().filter(|sent| !total || sent.code.lengths.is_total()).and_then(|sent| {
                let bits = sent.code.lengths.cost(histogram)?;
                (excess(bits) <= sent.excess + allowance).then_some((sent, bits))
            });

        let (mut written, mut new) = (1, None);
        out[0] = if reusable.is_some() { SAME_CODE } else { NEW_CODE };
        let (sent, bits) = match reusable {
            Some(reused) => reused,
            None => {
                let code =
                    Code::new(lengths::for_histogram(histogram, total)).expect("the lengths are those of a tree");
                let bits = code.lengths.cost(histogram).expect("each counted byte has a code");
                self.table.clear();
                table::write(&code.lengths, &mut self.table);
                let table = self.table.finish();
                out[1..=table.len()].copy_from_slice(table);
                written += table.len();
                (&*new.insert(Sent { ranks: code.ranks(), code, excess: excess(bits) }), bits)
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
            self.sent[index] = new;
        }
        Ok(written)
    }
}
